"""What each IRI is: by its declarations in any document, or else by how it is used."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from dlcompile.model.concepts import BOTTOM_DATA_ROLE, BOTTOM_ROLE, TOP_DATA_ROLE, TOP_ROLE, Class, Datatype, Role
from dlcompile.model.terms import OWL, RDF, RDFS, SWRL, is_blank, is_literal
from dlcompile.read.mapping import usage
from dlcompile.read.mapping import vocabulary as v
from dlcompile.read.mapping.triples import Triples

Entity = Class | Role | Datatype
_BETWEEN_PROPERTIES = (v.SUBPROPERTY, OWL + "equivalentProperty", OWL + "propertyDisjointWith")
_HIERARCHIES = (v.SUBCLASS, OWL + "disjointWith", v.SUBPROPERTY, OWL + "propertyDisjointWith")
_FOR_BOTH_KINDS = (OWL + "FunctionalProperty", OWL + "InverseFunctionalProperty")
_BUILT_IN_CLASSES = v.EVERYTHING | {OWL + "Nothing"}
_BUILT_IN_ROLES = (TOP_ROLE, BOTTOM_ROLE, TOP_DATA_ROLE, BOTTOM_DATA_ROLE)


class Kinds:
    def __init__(self, documents: Sequence[Triples], known: set[Entity], annotations: Iterable[str]) -> None:
        """`known` and `annotations` are the entities and annotation properties of documents in other syntaxes."""
        self.declared: set[Entity] = set()
        """What the RDF documents declare, with undeclared properties in the kinds that their use shows."""
        self.annotation_properties = {*v.ANNOTATION_PROPERTIES, *annotations}
        self.variables: set[str] = set()
        self.schema_names = set(_BUILT_IN_CLASSES)
        """Classes, properties, datatypes and ontologies: an unknown property of one of them is an annotation."""
        self.constrained: set[str] = set()
        """The properties that some axiom speaks of, or may."""
        self._plain_properties: set[str] = set()
        for document in documents:
            self._read_declarations(document)
        self._entities = {*self.declared, *known, *_BUILT_IN_ROLES}
        self.schema_names |= {entity.iri for entity in self._entities} | self.annotation_properties
        self._inferred: dict[str, set[bool]] = defaultdict(set)
        self._infer_datatypes(documents)
        self.only_individuals = self._sort_by_use(documents)
        """The individuals that nothing but an equivalence takes for a class or a property."""
        self._infer_properties(documents)
        self.constrained |= {entity.iri for entity in known if isinstance(entity, Role)}
        self.asserted = _asserted(documents)

    def declared_roles(self, iri: str) -> list[Role]:
        return [role for role in (Role(iri), Role(iri, data=True)) if role in self._entities]

    def roles(self, iri: str) -> list[Role]:
        """The object property, the data property or both that an IRI names; neither for an annotation property."""
        if declared := self.declared_roles(iri):
            return declared
        if iri in self.annotation_properties:
            return []
        return [Role(iri, data=data) for data in sorted(self._inferred.get(iri) or {False})]

    def is_class(self, iri: str) -> bool:
        return Class(iri) in self._entities or iri in _BUILT_IN_CLASSES

    def is_data_range(self, node: str, document: Triples) -> bool:
        waiting, seen = [node], {node}
        while waiting:
            node = waiting.pop()
            if not is_blank(node):
                if is_literal(node) or v.is_built_in_datatype(node):
                    return True
                if Datatype(node) in self._entities and not self.is_class(node):
                    return True
                continue
            about = document.about.get(node, {})
            if OWL + "onDatatype" in about or not v.DATATYPE_TYPES.isdisjoint(about.get(v.TYPE, ())):
                return True
            fresh = {part for key in (*v.BOOLEANS, v.FIRST) for part in about.get(key, ())} - seen
            seen |= fresh
            waiting.extend(fresh)
        return False

    def _sort_by_use(self, documents: Sequence[Triples]) -> set[str]:
        used = {node for document in documents for node in usage.vocabulary_in_use(document) if v.is_iri(node)}
        equated = {node for pair in usage.equivalences(documents) for node in pair}
        individuals = usage.individuals_among((used | equated) - self.schema_names, documents)
        self.schema_names |= (used | equated) - individuals
        only_individuals = equated - usage.with_equivalents(self.schema_names | used, documents)
        self.schema_names |= equated - only_individuals
        return only_individuals

    def _read_declarations(self, document: Triples) -> None:
        self.schema_names.update(document.ontologies, document.imports, filter(None, [document.version_iri]))
        for node, kind in document.by_predicate[v.TYPE]:
            if kind == SWRL + "Variable":
                self.variables.add(node)
            if kind in v.ANNOTATION_TYPES and node not in v.LOGICAL:
                self.annotation_properties.add(node)
            if kind in v.SCHEMA_TYPES and not is_blank(node):
                self.schema_names.add(node)
            if is_blank(node) or v.is_reserved(node):
                continue
            if kind in v.CLASS_TYPES and node not in _BUILT_IN_CLASSES:
                self.declared.add(Class(node))
            elif kind in v.DATATYPE_TYPES:
                self.declared.add(Datatype(node))
            elif kind in (OWL + "ObjectProperty", OWL + "DatatypeProperty"):
                self.declared.add(Role(node, data=kind == OWL + "DatatypeProperty"))
            elif kind == RDF + "Property":
                self._plain_properties.add(node)
        for predicate in _HIERARCHIES:
            self.schema_names.update(node for pair in document.by_predicate[predicate] for node in pair)

    def _infer_datatypes(self, documents: Sequence[Triples]) -> None:
        for document in documents:
            for predicate in (OWL + "equivalentClass", OWL + "onDatatype", OWL + "oneOf"):
                for node, value in document.by_predicate[predicate]:
                    if v.is_iri(node) and not self.is_class(node) and self.is_data_range(value, document):
                        self._entities.add(Datatype(node))

    def _infer_properties(self, documents: Sequence[Triples]) -> None:
        """An undeclared property has the kinds that its own uses show, and those of the properties related to it."""
        related: dict[str, set[str]] = defaultdict(set)
        for document in documents:
            for first, second in _related_properties(document):
                related[first].add(second)
                related[second].add(first)
            for iri, data in self._evidence(document):
                self.constrained.add(iri)
                if data is not None:
                    self._inferred[iri].add(data)
        self._infer_annotation_properties(documents)
        self.constrained |= related.keys()
        for document in documents:
            for iri, rows in document.pairs.items():
                if len(rows) and not self.declared_roles(iri):
                    values = document.literals[rows[:, 1]]
                    self._inferred[iri] |= {bool(values.min()), bool(values.max())}
        self._spread(related)
        self.schema_names |= self.constrained - self.only_individuals
        used = (iri for iri in self._plain_properties | self.constrained if v.is_iri(iri) and not v.is_reserved(iri))
        self.declared.update(role for iri in used if self._inferred.get(iri) for role in self.roles(iri))

    def _infer_annotation_properties(self, documents: Sequence[Triples]) -> None:
        """An undeclared subproperty of an annotation property is one too, unless an axiom says more of it."""
        parents = defaultdict(set)
        for document in documents:
            for sub, sup in document.by_predicate[v.SUBPROPERTY]:
                parents[sub].add(sup)
        for iri, above in parents.items():
            if iri not in self.constrained and not self.declared_roles(iri) and not any(map(self.roles, above)):
                self.annotation_properties.add(iri)

    def _spread(self, related: dict[str, set[str]]) -> None:
        for iri in related:
            if declared := self.declared_roles(iri):
                self._inferred[iri] = {role.data for role in declared}
            elif iri in self.annotation_properties:
                self._inferred[iri] = set()
        waiting = list(related)
        while waiting:
            kinds = self._inferred[iri := waiting.pop()]
            for other in related[iri]:
                is_open = not self.declared_roles(other) and other not in self.annotation_properties
                if is_open and not kinds <= self._inferred[other]:
                    self._inferred[other] |= kinds
                    waiting.append(other)

    def _evidence(self, document: Triples) -> Iterator[tuple[str, bool | None]]:
        """Each property that an axiom speaks of, and whether that shows it to be a data property."""
        pairs = document.by_predicate
        yield from ((node, False) for pair in pairs[v.INVERSE] for node in pair)
        yield from ((node, None) for node, _ in pairs[v.DOMAIN])
        yield from ((node, self._shows_data(value, document)) for node, value in pairs[v.RANGE])
        for node, kind in pairs[v.TYPE]:
            if kind in v.TRAITS:
                yield node, None if kind in _FOR_BOTH_KINDS else False
        for node, head in pairs[v.CHAIN]:
            yield from ((link, False) for link in (node, *document.readable_items(head)))
        for _, head in pairs[OWL + "hasKey"]:
            yield from ((key, None) for key in document.readable_items(head))
        for node, iri in pairs[v.ON_PROPERTY]:
            yield iri, self.restricts_data(node, document)
        for node, iri in pairs[SWRL + "propertyPredicate"]:
            yield iri, SWRL + "DatavaluedPropertyAtom" in document.objects(node, v.TYPE)
        for node, iri in pairs[OWL + "assertionProperty"]:
            yield iri, bool(document.objects(node, OWL + "targetValue"))

    def restricts_data(self, restriction: str, document: Triples) -> bool | None:
        """Whether the restriction is on a data property, if its filler shows that."""
        about = document.about[restriction]
        if OWL + "onDataRange" in about or OWL + "hasSelf" in about:
            return OWL + "onDataRange" in about
        for value in about.get(OWL + "hasValue", ()):
            return is_literal(value)
        fillers = (filler for predicate in usage.FILLERS for filler in about.get(predicate, ()))
        return next((self._shows_data(filler, document) for filler in fillers), None)

    def _shows_data(self, filler: str, document: Triples) -> bool | None:
        return None if filler == RDFS + "Resource" else self.is_data_range(filler, document)


def _asserted(documents: Sequence[Triples]) -> set[str]:
    """The properties that have assertions, or inherit some."""
    heirs = defaultdict(set)
    for document in documents:
        for predicate in (v.SUBPROPERTY, OWL + "equivalentProperty", v.INVERSE):
            for first, second in document.by_predicate[predicate]:
                heirs[first].add(second)
                heirs[second].update(() if predicate == v.SUBPROPERTY else (first,))
    waiting = [iri for document in documents for iri, rows in document.pairs.items() if len(rows)]
    found = set(waiting)
    while waiting:
        waiting.extend(fresh := heirs[waiting.pop()] - found)
        found |= fresh
    return found


def _related_properties(document: Triples) -> Iterator[tuple[str, str]]:
    for predicate in _BETWEEN_PROPERTIES:
        yield from document.by_predicate[predicate]
    for node in document.typed(OWL + "AllDisjointProperties"):
        for head in document.objects(node, OWL + "members"):
            members = document.readable_items(head)
            yield from pairwise(members)
