"""Prints axioms, class expressions and terms in DL notation, so that they can be read back.

>>> from dlcompile.model.concepts import exactly
>>> show(ax.SubClassOf(Class("urn:zoo:Bird"), exactly(2, Role("urn:zoo:partOf").inverse, Class("urn:zoo:Wing"))))
'Bird ⊑ =2 partOf⁻.Wing'
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING

from dlcompile.model import axioms as ax
from dlcompile.model.axioms import Axiom, RuleAtom, Trait
from dlcompile.model.concepts import (
    BOTTOM,
    INDISCERNIBLE,
    LITERAL,
    TOP,
    All,
    And,
    AtLeast,
    AtMost,
    Class,
    Concept,
    Datatype,
    HasSelf,
    Not,
    OneOf,
    Or,
    Role,
    Some,
    anything,
)
from dlcompile.model.terms import (
    RDF,
    STANDARD_PREFIXES,
    XSD,
    is_blank,
    is_literal,
    is_variable,
    literal_parts,
    local_name,
)

if TYPE_CHECKING:
    from dlcompile.model.ontology import Ontology

DEFAULT_NAMESPACE = "http://example.org/dl#"
"""Where the bare names of every file in DL notation live."""

TRAITS = {
    Trait.FUNCTIONAL: "Func",
    Trait.INVERSE_FUNCTIONAL: "InvFunc",
    Trait.TRANSITIVE: "Trans",
    Trait.SYMMETRIC: "Sym",
    Trait.ASYMMETRIC: "Asym",
    Trait.REFLEXIVE: "Refl",
    Trait.IRREFLEXIVE: "Irrefl",
}
STATEMENT_WORDS = {word: "r" for trait, short in TRAITS.items() for word in (short, trait.value)} | {
    "Domain": "r, C",
    "Range": "r, C",
    "Inverse": "r, s",
    "Disjoint": "C, D, ...",
    "DisjointUnion": "A, C, D, ...",
    "Key": "C, r, ...",
    "Different": "a, b, ...",
}
"""The words that open an axiom, with the arguments that each takes."""
FACETS = {
    XSD + "minInclusive": "≥",
    XSD + "maxInclusive": "≤",
    XSD + "minExclusive": ">",
    XSD + "maxExclusive": "<",
    **{XSD + name: name for name in ("length", "minLength", "maxLength", "pattern", "totalDigits", "fractionDigits")},
    RDF + "langRange": "langRange",
}
BARE_NAMES = {
    **{name: XSD + name for name in ("integer", "int", "decimal", "float", "double", "string", "boolean", "dateTime")},
    **{local_name(entity.iri): entity.iri for entity in (TOP, BOTTOM, LITERAL)},
}
"""The built-in classes and datatypes that need no prefix."""

_RESERVED = {"not", "exists", "forall", "Self", "upper", "lower", "true", "false", *STATEMENT_WORDS, *BARE_NAMES}
_BARE = re.compile(r"[^\W\d]\w*(-\w+)*")
_AFTER_PREFIX = re.compile(r"\w+(-\w+)*")
_PLAIN_LITERALS = {
    XSD + "integer": re.compile(r"[+-]?[0-9]+"),
    XSD + "decimal": re.compile(r"[+-]?[0-9]+\.[0-9]+"),
    XSD + "boolean": re.compile("true|false"),
}

Namer = Callable[[str], str]


def _escaped(text: str, special: str = "") -> str:
    def escape(character: str) -> str:
        return f"\\u{ord(character):04X}" if ord(character) < 0x10000 else f"\\U{ord(character):08X}"

    if text.isprintable() and not any(map(text.__contains__, special)):
        return text
    return "".join(c if c.isprintable() and c not in special else escape(c) for c in text)


def written_iri(iri: str) -> str:
    """An IRI in full, between angle brackets."""
    return "<" + _escaped(iri, "<>\\") + ">"


def _can_stand_bare(name: str) -> bool:
    return bool(_BARE.fullmatch(name)) and name not in _RESERVED


def _quoted(text: str) -> str:
    return "'" + _escaped(text.replace("\\", "\\\\").replace("'", "\\'")) + "'"


def _prefixed(iri: str, prefixes: Iterable[tuple[str, str]]) -> str | None:
    for prefix, namespace in prefixes:
        if iri.startswith(namespace) and _AFTER_PREFIX.fullmatch(iri, len(namespace)):
            return f"{prefix}:{iri[len(namespace) :]}"
    return None


def _unnamed(term: str, name: Namer) -> str | None:
    """How a literal, blank node or variable is written."""
    if not is_literal(term):
        return _escaped(term) if is_blank(term) or is_variable(term) else None
    lexical, datatype, _ = literal_parts(term)
    if datatype in _PLAIN_LITERALS and _PLAIN_LITERALS[datatype].fullmatch(lexical):
        return lexical
    if not term.endswith(">"):
        return _escaped(term)
    return _escaped(term[: term.rindex('"') + 1]) + "^^" + name(datatype)


def plain_name(term: str) -> str:
    """The local name, for when no ontology is at hand to say whether it is ambiguous."""
    if written := _unnamed(term, plain_name) or _prefixed(term, STANDARD_PREFIXES.items()):
        return written
    local = local_name(term)
    return local if _can_stand_bare(local) else _quoted(local)


class ShortNames:
    """Gives each term the shortest name that means nothing else in the ontology.

    That is its label (on request), else its local name, else a prefixed name, else the IRI.
    """

    def __init__(self, ontology: Ontology, labels: bool = False) -> None:
        self._ontology, self._labels = ontology, ontology.labels if labels else {}
        usable = {prefix: iri for prefix, iri in ontology.prefixes.items() if _BARE.fullmatch(prefix or "default")}
        self._prefixes = sorted((STANDARD_PREFIXES | usable).items(), key=lambda pair: (len(pair[0]), pair))
        self._standard = [pair for pair in self._prefixes if pair in STANDARD_PREFIXES.items()]
        self._shown: dict[str, str] = {}

    def __call__(self, term: str) -> str:
        if term not in self._shown:
            self._shown[term] = _unnamed(term, self) or _prefixed(term, self._standard) or self._shortest(term)
        return self._shown[term]

    @cached_property
    def _schema(self) -> _LocalNames:
        return _LocalNames(entity.iri for entity in self._ontology.entities | self._ontology.declared)

    @cached_property
    def _everything(self) -> _LocalNames:
        mentioned = (term for statement in self._ontology.statements for term in ax.terms_in(statement.axiom))
        terms = chain(self._schema.iris, mentioned, self._ontology.facts.terms.names)
        return _LocalNames(term for term in terms if not term.startswith(('"', "_:")))

    @cached_property
    def _label_uses(self) -> Counter[str]:
        return Counter(label for labels in self._labels.values() for label in set(labels))

    def _shortest(self, iri: str) -> str:
        for label in self._labels.get(iri, ())[:1]:
            if label and self._label_uses[label] == 1 and self._everything.is_free(label, iri):
                return label if _can_stand_bare(label) else _quoted(label)
        # Individuals give way to classes and properties, which can so be named without a look at the data.
        rivals = self._schema if iri in self._schema.iris else self._everything
        local = local_name(iri)
        if _can_stand_bare(local) and rivals.is_free(local, iri):
            return local
        return _prefixed(iri, self._prefixes) or written_iri(iri)


class _LocalNames:
    def __init__(self, iris: Iterable[str]) -> None:
        self.iris = set(iris)
        self._uses = Counter(map(local_name, self.iris))

    def is_free(self, name: str, iri: str) -> bool:
        """Whether no other IRI has this local name."""
        return self._uses[name] == (iri in self.iris and local_name(iri) == name)


def show(item: Axiom | RuleAtom | Concept | Role, name: Namer = plain_name) -> str:
    """An axiom, expression or role on one line, with `name` spelling each term."""
    printer = _Printer(name)
    if isinstance(item, Role):
        return printer.role(item)
    return printer.concept(item) if isinstance(item, Concept) else printer.axiom(item)


def _is_exact(concept: Concept) -> bool:
    match concept:
        case And((AtLeast() as least, AtMost() as most)):
            return (least.count, least.role, least.filler) == (most.count, most.role, most.filler)
    return False


class _Printer:
    def __init__(self, name: Namer) -> None:
        self.name = name

    def role(self, role: Role) -> str:
        return self.name(role.iri) + "⁻" * role.inverted

    def concept(self, concept: Concept, enclosed: bool = False) -> str:
        """With `enclosed`, as the operand of a constructor."""
        match concept:
            case Class(iri):
                return "⊤" if concept == TOP else "⊥" if concept == BOTTOM else self.name(iri)
            case Datatype(iri, facets):
                shown = [f"{FACETS.get(facet) or written_iri(facet)} {self.name(value)}" for facet, value in facets]
                return self.name(iri) + (f"[{', '.join(shown)}]" if shown else "")
            case OneOf(members):
                return "{" + ", ".join(map(self.name, members)) + "}"
            case Not(operand):
                return "¬" + self.concept(operand, True)
            case And((AtLeast() as least, _)) if _is_exact(concept):
                return "=" + self.concept(least)[1:]
            case And(operands) | Or(operands):
                text = (" ⊓ " if isinstance(concept, And) else " ⊔ ").join([self.concept(c, True) for c in operands])
                return f"({text})" if enclosed else text
            case HasSelf(role):
                return f"∃{self.role(role)}.Self"
            case Some(role, filler) | All(role, filler):
                if role == INDISCERNIBLE:
                    return f"{'upper' if isinstance(concept, Some) else 'lower'}({self.concept(filler)})"
                return f"{'∃' if isinstance(concept, Some) else '∀'}{self.role(role)}.{self.concept(filler, True)}"
            case AtLeast(count, role, filler) | AtMost(count, role, filler):
                qualifier = "" if filler == anything(role) else "." + self.concept(filler, True)
                return f"{'≥' if isinstance(concept, AtLeast) else '≤'}{count} {self.role(role)}{qualifier}"

    def axiom(self, axiom: Axiom | RuleAtom) -> str:
        match axiom:
            case ax.SubClassOf(sub, sup):
                return self._joined(" ⊑ ", sub, sup)
            case ax.SubPropertyOf(links, role):
                return f"{self._joined(' ∘ ', *links)} ⊑ {self.role(role)}"
            case ax.EquivalentClasses(operands) | ax.EquivalentProperties(operands):
                return self._joined(" ≡ ", *operands)
            case ax.DatatypeDefinition(iri, definition):
                return self._joined(" ≡ ", iri, definition)
            case ax.DisjointClasses(operands) | ax.DisjointProperties(operands):
                return self._applied("Disjoint", *operands)
            case ax.DisjointUnion(whole, operands):
                return self._applied("DisjointUnion", whole, *operands)
            case ax.InverseProperties(first, second):
                return self._applied("Inverse", first, second)
            case ax.Domain(role, concept) | ax.Range(role, concept):
                return self._applied(type(axiom).__name__, role, concept)
            case ax.Characteristic(trait, role):
                return self._applied(TRAITS[trait], role)
            case ax.HasKey(concept, roles):
                return self._applied("Key", concept, *roles)
            case ax.SafeRule(body, head):
                return f"{' ∧ '.join(map(self.axiom, body)) or '⊤'} → {' ∧ '.join(map(self.axiom, head)) or '⊥'}"
        return self._assertion(axiom)

    def _assertion(self, atom: ax.Assertion | ax.BuiltIn) -> str:
        match atom:
            case ax.ClassAssertion(concept, individual):
                shown = self.concept(concept)
                named = isinstance(concept.operand if isinstance(concept, Not) else concept, Class | Datatype)
                return self._applied(shown if named else f"({shown})", individual)
            case ax.PropertyAssertion(role, subject, value):
                if role == INDISCERNIBLE:
                    return self._joined(" ~ ", subject, value)
                return self._applied(self.role(role), subject, value)
            case ax.NegativePropertyAssertion(role, subject, value):
                return self._applied("¬" + self.role(role), subject, value)
            case ax.SameIndividuals(terms):
                return self._joined(" = ", *terms)
            case ax.DifferentIndividuals(terms):
                return self._joined(" ≠ ", *terms) if len(terms) == 2 else self._applied("Different", *terms)
            case ax.BuiltIn(iri, arguments):
                return self._applied(self.name(iri), *arguments)

    def _joined(self, separator: str, *items: Concept | Role | str) -> str:
        return separator.join(self.name(item) if isinstance(item, str) else show(item, self.name) for item in items)

    def _applied(self, head: str, *arguments: Concept | Role | str) -> str:
        return f"{head}({self._joined(', ', *arguments)})"
