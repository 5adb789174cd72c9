"""Tells properties from classes, and data from objects, where the syntax does not.

Manchester syntax and DL notation are first read as drafts, in which every name is a class or an object
property. Evidence (a declaration, a literal, a datatype) then spreads to the names that must be of one
sort with it. A name that no evidence reaches stays as drafted.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from dlcompile.model import axioms as ax
from dlcompile.model.axioms import Axiom, RuleAtom, Statement, Trait, concepts_in, roles_in
from dlcompile.model.concepts import (
    BOTTOM,
    BOTTOM_DATA_ROLE,
    BOTTOM_ROLE,
    LITERAL,
    TOP,
    TOP_DATA_ROLE,
    TOP_ROLE,
    And,
    Class,
    Concept,
    Datatype,
    HasSelf,
    Not,
    OneOf,
    Or,
    Restriction,
    Role,
    map_parts,
    parts,
)
from dlcompile.model.errors import ParseError
from dlcompile.model.notation import show
from dlcompile.model.terms import HELPER, XSD, is_literal, is_variable
from dlcompile.read.names import STANDARD_DATATYPES
from dlcompile.read.text.parsed import Entity, Parsed

_Key = TypeVar("_Key", bound=Hashable)
_Member = Role | Concept
_BUILT_IN_ROLES = (TOP_ROLE, BOTTOM_ROLE, TOP_DATA_ROLE, BOTTOM_DATA_ROLE)
_PROPERTY_AXIOMS = (ax.SubPropertyOf, ax.EquivalentProperties, ax.DisjointProperties)
_AN_OBJECT = HasSelf(TOP_ROLE)
"""Stands in a group for evidence that its members are not data, as `LITERAL` does for the opposite."""


def is_built_in_datatype(iri: str) -> bool:
    return iri.startswith(XSD) or iri in STANDARD_DATATYPES


@dataclass
class Drafted(Parsed):
    """A document whose `written` axioms are drafts."""

    undecided: set[int] = field(default_factory=set)
    """The positions of the drafts that relate bare names, which may be classes or properties."""

    def statements(self, known: Collection[Entity]) -> list[Statement]:
        known = {*known, *self.declared}
        drafts = self._with_properties(known)
        sorts = _Sorts(drafts, known)
        statements, self.set_aside = [], []
        for draft in drafts:
            try:
                statements.append(Statement(sorts.axiom(draft.axiom), draft.file, draft.line, draft.annotations))
            except _Punned as doubt:
                self.set_aside.append(str(_error(f"is left out: {doubt}", draft)))
            except _Mismatch as mismatch:
                raise _error(f"mixes data with objects: {mismatch}", draft) from None
        return statements

    def declare_by_use(self) -> None:
        """Add to `declared` what the drafts leave no doubt about, so that other files can rely on it."""
        drafts = self._with_properties(self.declared)
        sorts = _Sorts(drafts, self.declared)
        shown: set[Entity] = set()
        for position, draft in enumerate(drafts):
            if position in self.undecided and not isinstance(draft.axiom, _PROPERTY_AXIOMS):
                shown.update(sorts.datatypes_among(concepts_in(draft.axiom)))
            else:
                shown.update(sorts.shown_by(draft.axiom))
        self.declared |= {entity for entity in shown if not entity.iri.startswith(HELPER)}

    def _with_properties(self, known: Collection[Entity]) -> list[Statement]:
        """The drafts, with the undecided ones about properties rewritten as such."""
        if not self.undecided:
            return self.written
        roles = {entity.iri for entity in (*known, *_BUILT_IN_ROLES) if isinstance(entity, Role)}
        classes = {entity.iri for entity in known if not isinstance(entity, Role)}
        groups = {}
        for position, draft in enumerate(self.written):
            names = [concept.iri for concept in concepts_in(draft.axiom) if isinstance(concept, Class)]
            if position in self.undecided:
                groups[position] = names
            else:
                classes.update(names)
                roles.update(role.iri for role in roles_in(draft.axiom))
        properties = _reached(roles - classes, groups.values(), classes)
        drafts = list(self.written)
        for position, names in groups.items():
            if properties.intersection(names):
                if any(name in classes and name not in roles for name in names):
                    raise _error("relates a class to a property", drafts[position])
                drafts[position] = replace(drafts[position], axiom=_on_properties(drafts[position].axiom, names))
        return drafts


def sorted_concept(draft: Concept, known: Collection[Entity], file: str) -> Concept:
    """The class expression that a draft stands for."""
    try:
        return _Sorts([Statement(ax.SubClassOf(draft, TOP))], known).concept(draft)
    except _Mismatch as mismatch:
        raise ParseError(str(mismatch), file) from None


def _on_properties(axiom: Axiom, names: Sequence[str]) -> Axiom:
    roles = tuple(map(Role, names))
    if isinstance(axiom, ax.SubClassOf):
        return ax.SubPropertyOf(roles[:1], roles[1])
    return ax.EquivalentProperties(roles) if isinstance(axiom, ax.EquivalentClasses) else ax.DisjointProperties(roles)


def _reached(seeds: Iterable[_Key], groups: Iterable[Sequence[_Key]], barred: Collection[_Key]) -> set[_Key]:
    """The seeds, and whatever shares a group with something reached, unless it is barred."""
    groups_of: dict[_Key, list[list[_Key]]] = defaultdict(list)
    for group in groups:
        unvisited = list(group)
        for member in group:
            groups_of[member].append(unvisited)
    reached = set(seeds)
    waiting = list(reached)
    while waiting:
        for unvisited in groups_of.pop(waiting.pop(), ()):
            waiting += (fresh := {member for member in unvisited if member not in reached and member not in barred})
            reached |= fresh
            unvisited.clear()
    return reached


def _error(problem: str, draft: Statement) -> ParseError:
    return ParseError(f"{show(draft.axiom)[:200]} {problem}", draft.file, draft.line)


def _leaves(concept: Concept) -> Iterator[Concept]:
    """The operands under the Boolean constructors, with all but class names reduced to the evidence they give."""
    waiting = [concept]
    while waiting:
        match current := waiting.pop():
            case And() | Or() | Not():
                waiting += parts(current)
            case Class():
                yield from () if current in (TOP, BOTTOM) else (current,)
            case OneOf(members):
                yield from (evidence for member in members for evidence in _evidence(member))
            case _:
                yield LITERAL if isinstance(current, Datatype) else _AN_OBJECT


def _evidence(term: str) -> tuple[Concept, ...]:
    return () if is_variable(term) else (LITERAL if is_literal(term) else _AN_OBJECT,)


def _group(axiom: Axiom | RuleAtom | Concept) -> list[_Member]:
    """The roles and operands of one construct that must be of the same sort."""
    match axiom:
        case ax.Range(role, filler):
            return [role, *_leaves(filler)]
        case ax.PropertyAssertion(role, _, value) | ax.NegativePropertyAssertion(role, _, value):
            return [role, *_evidence(value)]
        case ax.SubPropertyOf(chain, sup):
            return [*chain, sup] if len(chain) == 1 else [*chain, sup, _AN_OBJECT]
        case ax.EquivalentProperties(roles) | ax.DisjointProperties(roles):
            return list(roles)
        case ax.InverseProperties(first, second):
            return [first, second, _AN_OBJECT]
        case ax.Characteristic(trait, role):
            return [role] if trait is Trait.FUNCTIONAL else [role, _AN_OBJECT]
        case HasSelf(role):
            return [role, _AN_OBJECT]
        case ax.EquivalentClasses(operands):
            return [leaf for operand in operands for leaf in _leaves(operand)]
        case ax.DatatypeDefinition(_, definition):
            return [LITERAL, *_leaves(definition)]
        case ax.ClassAssertion(concept, term):
            return [*_leaves(concept), *_evidence(term)]
    return [axiom.role, *_leaves(axiom.filler)] if isinstance(axiom, Restriction) else []


def _atoms(axiom: Axiom) -> tuple[RuleAtom, ...]:
    return axiom.body + axiom.head if isinstance(axiom, ax.SafeRule) else ()


def _groups(axiom: Axiom) -> Iterator[list[_Member]]:
    return filter(None, map(_group, (axiom, *_atoms(axiom), *concepts_in(axiom))))


def _variable_groups(axiom: Axiom) -> Iterable[list[_Member]]:
    """For each variable of a rule, what its values belong to."""
    groups: dict[str, list[_Member]] = defaultdict(list)
    for atom in _atoms(axiom):
        match atom:
            case ax.PropertyAssertion(role, subject, value):
                groups[subject].append(_AN_OBJECT)
                groups[value].append(role)
            case ax.ClassAssertion(concept, term):
                groups[term] += _leaves(concept)
            case ax.BuiltIn(_, arguments):
                for argument in arguments:
                    groups[argument].append(LITERAL)
    return [group for term, group in groups.items() if is_variable(term)]


class _Mismatch(Exception):
    """Data stands where an object belongs, or the reverse."""


class _Punned(_Mismatch):
    """Nothing tells which of a name's two meanings is meant."""


class _Sorts:
    """Which drafted names are data, and the axioms that follow from that."""

    def __init__(self, drafts: Iterable[Statement], known: Iterable[Entity]) -> None:
        entities = [*known, *_BUILT_IN_ROLES]
        self.objects: set[_Member] = {_AN_OBJECT, *(entity for entity in entities if not _is_data(entity))}
        seeds: list[_Member] = [LITERAL, *(_drafted(entity) for entity in entities if _is_data(entity))]
        axioms = [draft.axiom for draft in drafts]
        groups = {tuple(group) for axiom in axioms for group in _groups(axiom)}
        self.objects |= {member for group in groups if _AN_OBJECT in group for member in group} - set(seeds)
        groups.update(tuple(group) for axiom in axioms for group in _variable_groups(axiom))
        self.data = _reached(seeds, (group for group in groups if _AN_OBJECT not in group), self.objects)

    def datatypes_among(self, concepts: Iterable[_Member]) -> Iterator[Datatype]:
        return (Datatype(concept.iri) for concept in concepts if isinstance(concept, Class) and concept in self.data)

    def shown_by(self, axiom: Axiom) -> Iterator[Entity]:
        """The entities of a draft, but for those whose sort another file may well settle."""
        groups = list(_groups(axiom))
        fillers = {member for group in groups if isinstance(group[0], Role) for member in group}
        for concept in concepts_in(axiom):
            if isinstance(concept, Class) and (concept in self.data or concept not in fillers):
                yield Datatype(concept.iri) if concept in self.data else concept
        for group in groups:
            filled = any(not isinstance(member, Role) or member in self.objects for member in group)
            for role in group:
                if isinstance(role, Role) and (filled or role.inverted or role in self.data):
                    yield Role(role.iri, data=role in self.data)

    def _is_data(self, group: Collection[_Member]) -> bool:
        """Each use decides for itself, since files do use one name for both kinds of property."""
        if LITERAL in group or _AN_OBJECT in group:
            return LITERAL in group
        if any(member in self.objects and member not in self.data for member in group):
            return False
        data = [member for member in group if member in self.data]
        if data and all(member in self.objects for member in data):
            raise _Punned(f"{show(data[0])} is used both for data and for objects, and here could be either")
        return bool(data)

    def _role(self, role: Role, data: bool) -> Role:
        if data and role not in self.data:
            raise _Mismatch(f"{show(role)} is an object property")
        if not data and Role(role.iri) in self.data and Role(role.iri) not in self.objects:
            raise _Mismatch(f"{show(Role(role.iri))} is a data property")
        return Role(role.iri, data=True) if data else role

    def concept(self, concept: Concept, data: bool = False) -> Concept:
        match concept:
            case And() | Or() | Not():
                return map_parts(concept, lambda part: self.concept(part, data))
            case Class() if concept in (TOP, BOTTOM):
                return (LITERAL if concept == TOP else Not(LITERAL)) if data else concept
            case Class(iri) if data and concept in self.data:
                return Datatype(iri)
            case Class() if not data and (concept not in self.data or concept in self.objects):
                return concept
            case OneOf(members) if all(is_literal(member) == data for member in members):
                return concept
            case Datatype() if data:
                return concept
            case HasSelf(role) if not data:
                return HasSelf(self._role(role, False))
        if data or not isinstance(concept, Restriction):
            raise _Mismatch(f"{show(concept)[:100]} is not a {'data range' if data else 'class expression'}")
        data = self._is_data(_group(concept))
        return replace(concept, role=self._role(concept.role, data), filler=self.concept(concept.filler, data))

    def axiom(self, axiom: Axiom | RuleAtom) -> Any:
        data = self._is_data(_group(axiom))
        match axiom:
            case ax.SafeRule(body, head):
                return _checked(ax.SafeRule(tuple(map(self.axiom, body)), tuple(map(self.axiom, head))))
            case ax.EquivalentClasses((Class(iri), definition)) | ax.EquivalentClasses((definition, Class(iri))) if (
                data
            ):
                return ax.DatatypeDefinition(iri, self.concept(definition, True))
            case ax.Domain(role, concept):
                return ax.Domain(self._role(role, self._is_data([role])), self.concept(concept))
            case ax.HasKey(concept, roles):
                return ax.HasKey(
                    self.concept(concept), tuple(self._role(role, self._is_data([role])) for role in roles)
                )
            case ax.EquivalentClasses():
                data = False
        return type(axiom)(*(self._operand(getattr(axiom, name), data) for name in axiom.__match_args__))

    def _operand(self, operand: object, data: bool) -> Any:
        if isinstance(operand, tuple):
            return tuple(self._operand(item, data) for item in operand)
        if isinstance(operand, Role):
            return self._role(operand, data)
        return self.concept(operand, data) if isinstance(operand, Concept) else operand


def _checked(rule: ax.SafeRule) -> ax.SafeRule:
    """Catches a built-in that was taken for a property, with which the rule would never fire."""
    links = [atom for atom in _atoms(rule) if isinstance(atom, ax.PropertyAssertion)]
    if both := {link.subject for link in links} & {link.value for link in links if link.role.data}:
        raise _Mismatch(f"{min(both)} is a value, and also has a property (built-ins start with 'swrlb:')")
    return rule


def _is_data(entity: Entity) -> bool:
    return entity.data if isinstance(entity, Role) else isinstance(entity, Datatype)


def _drafted(entity: Entity) -> _Member:
    return Role(entity.iri) if isinstance(entity, Role) else Class(entity.iri)
