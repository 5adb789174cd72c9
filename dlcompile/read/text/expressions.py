"""Drafts class expressions, terms and atoms from the trees of DL notation and Manchester syntax."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from dlcompile.model import axioms, concepts
from dlcompile.model.axioms import Axiom, RuleAtom, Statement
from dlcompile.model.concepts import BOTTOM, INDISCERNIBLE, TOP, Class, Concept, Datatype, OneOf, Role
from dlcompile.model.notation import FACETS
from dlcompile.model.terms import OWL, RDFS, SWRLB, XSD, literal
from dlcompile.read.names import NameKind, Names
from dlcompile.read.text.sorts import Drafted, is_built_in_datatype
from dlcompile.read.text.tree import LITERALS, NAMES, Node, Source, TreeReader

_COUNTING: dict[str, Callable[[int, Role, Concept], Concept]] = {"min": concepts.AtLeast, "max": concepts.AtMost}
_FACETS = {spelling: iri for iri, spelling in FACETS.items()} | {
    ">=": XSD + "minInclusive",
    "<=": XSD + "maxInclusive",
}
_BARE_DATATYPES = ("integer", "decimal", "float", "string")
"""Manchester syntax lets these stand without a prefix."""
_ANNOTATION_PROPERTIES = {RDFS + name for name in ("label", "comment", "seeAlso", "isDefinedBy")} | {
    OWL + name for name in ("deprecated", "versionInfo", "priorVersion", "backwardCompatibleWith", "incompatibleWith")
}
PROPERTY = (NameKind.OBJECT_PROPERTY, NameKind.DATA_PROPERTY)
CONCEPT = (NameKind.CLASS, NameKind.DATATYPE)


class ExpressionReader(TreeReader):
    """With `names`, the source speaks about a loaded ontology, and can use only the names found there."""

    parsed: Drafted

    def __init__(self, source: Source, names: Names | None = None) -> None:
        super().__init__(source, Drafted())
        self.names = names
        self.entities: set[Class | Role | Datatype] = set()
        """The declared ones."""

    def finish(self) -> Drafted:
        self.parsed.declared = frozenset(self.entities)
        if not self.names:
            self.parsed.declare_by_use()
        return self.parsed

    def add(self, axiom: Axiom, node: Node, annotations: Sequence[tuple[str, str]] = ()) -> None:
        if isinstance(axiom, axioms.PropertyAssertion) and self.is_annotation_property(axiom.role.iri):
            self.parsed.annotations.append((axiom.subject, axiom.role.iri, axiom.value))
        else:
            self.parsed.written.append(Statement(axiom, self.source.file, node.line, tuple(annotations)))

    def is_annotation_property(self, iri: str) -> bool:
        if Role(iri) in self.entities or Role(iri, data=True) in self.entities:
            return False
        return iri in _ANNOTATION_PROPERTIES or iri in self.parsed.annotation_properties

    def declare(self, kind: NameKind, node: Node) -> str:
        iri = self.blank(node) if node.kind == "BLANK" and kind is NameKind.INDIVIDUAL else self.name(node, kind)
        if kind is NameKind.INDIVIDUAL:
            self.parsed.individuals.append(iri)
        elif kind is NameKind.ANNOTATION_PROPERTY:
            self.parsed.annotation_properties.add(iri)
        elif kind in PROPERTY:
            self.entities.add(Role(iri, data=kind is NameKind.DATA_PROPERTY))
        else:
            self.entities.add(Class(iri) if kind is NameKind.CLASS else Datatype(iri))
        return iri

    def name(self, node: Node, *kinds: NameKind) -> str:
        if node.kind not in NAMES:
            raise self.expected(f"the name of {kinds[0].with_article}", node)
        if self.names:
            text = self.unquoted(node)
            return self.names.resolve({"IRI": f"<{text}>", "QUOTED": f"'{text}'"}.get(node.kind, node.text), *kinds)
        if node.text in _BARE_DATATYPES and NameKind.DATATYPE in kinds and Class(self.iri(node)) not in self.entities:
            return XSD + node.text
        return self.iri(node)

    def datatype_iri(self, node: Node) -> str:
        return self.name(node, NameKind.DATATYPE)

    def role(self, node: Node) -> Role:
        inverted = False
        while node.kind == "inverse":
            node, inverted = node.children[0], not inverted
        return Role(self.name(node, *PROPERTY), inverted)

    def individual(self, node: Node, in_rule: bool = False) -> str:
        if node.kind == "VARIABLE" and in_rule:
            return self.variable(node.text[1:].strip("<>"))
        return self.blank(node) if node.kind == "BLANK" else self.name(node, NameKind.INDIVIDUAL)

    def term(self, node: Node, in_rule: bool = False) -> str:
        if node.kind == "NAME" and node.text in ("true", "false"):
            return literal(node.text, XSD + "boolean")
        return self.literal(node) if node.kind in LITERALS else self.individual(node, in_rule)

    def annotation(self, name: Node, value: Node) -> tuple[str, str]:
        """On the command line too these names are free, as they mean nothing."""
        return self.iri(name), self.iri(value) if self.names and value.kind in NAMES else self.term(value)

    def concept(self, node: Node, depth: int = 1) -> Concept:
        if node.kind in NAMES:
            iri = self.name(node, *CONCEPT)
            return Datatype(iri) if is_built_in_datatype(iri) else Class(iri)
        if node.kind in ("TOP", "BOTTOM"):
            return TOP if node.kind == "TOP" else BOTTOM
        self.check_depth(depth, node)
        match node.kind, node.children:
            case (("union" | "intersection"), operands):
                connective = concepts.Or if node.kind == "union" else concepts.And
                return connective(tuple([self.concept(operand, depth + 1) for operand in operands]))
            case "complement", [operand]:
                return concepts.Not(self.concept(operand, depth + 1))
            case "enumeration", members:
                return OneOf(tuple(map(self.term, members)))
            case "restricted", [named, *facets]:
                return Datatype(self.datatype_iri(named), tuple(map(self._facet, facets)))
            case "self", [role]:
                return concepts.HasSelf(self.role(role))
            case "value", [role, value]:
                return concepts.Some(self.role(role), OneOf((self.term(value),)))
            case "rough", [keyword, operand]:
                quantifier = concepts.Some if keyword.text == "upper" else concepts.All
                return quantifier(INDISCERNIBLE, self.concept(operand, depth + 1))
            case (("some" | "only"), [role, *filler]):
                quantifier = concepts.Some if node.kind == "some" else concepts.All
                return quantifier(self.role(role), self.concept(filler[0], depth + 1) if filler else TOP)
            case (("min" | "max" | "exactly"), [first, second, *filler]):
                count, role = (first, second) if first.kind == "COUNT" else (second, first)
                counting = _COUNTING.get(node.kind, concepts.exactly)
                return counting(
                    self.count(count), self.role(role), self.concept(filler[0], depth + 1) if filler else TOP
                )
        raise self.expected("a class expression", node)

    def _facet(self, node: Node) -> tuple[str, str]:
        facet, value = node.children
        if facet.text in _FACETS:
            return _FACETS[facet.text], self.literal(value)
        if ":" in facet.text:
            return self.iri(facet._replace(kind="IRI" if facet.text[0] == "<" else "NAME")), self.literal(value)
        raise self.expected(f"a facet ({', '.join(_FACETS)})", facet)

    def application(self, node: Node, in_rule: bool = False) -> RuleAtom:
        """A class with one argument, a property with two, or in a rule a built-in."""
        predicate, *arguments = node.children
        if in_rule and (built_in := self._built_in(predicate, len(arguments))):
            return axioms.BuiltIn(built_in, tuple(self.term(argument, in_rule) for argument in arguments))
        if len(arguments) == 1:
            read = self.term if in_rule else self.individual
            return axioms.ClassAssertion(self.concept(predicate), read(arguments[0], in_rule))
        if len(arguments) > 2:
            raise self.error("a class takes one argument, and a property two", arguments[2])
        subject, value = self.individual(arguments[0], in_rule), self.term(arguments[1], in_rule)
        return axioms.PropertyAssertion(self.role(predicate), subject, value)

    def _built_in(self, predicate: Node, arity: int) -> str | None:
        if predicate.kind not in NAMES or (self.names and not predicate.text.startswith(("swrlb:", f"<{SWRLB}"))):
            return None
        iri = self.iri(predicate)
        return iri if arity > 2 or iri.startswith(_BUILT_IN_NAMESPACES) else None


_BUILT_IN_NAMESPACES = (SWRLB, "http://swrl.stanford.edu/ontologies/built-ins/", "http://sqwrl.stanford.edu/")
