"""OWL 2 functional syntax, with DL-safe rules."""

from __future__ import annotations

from itertools import takewhile

from dlcompile.model.axioms import Axiom, ClassAssertion, PropertyAssertion, Statement
from dlcompile.model.concepts import Class, Role
from dlcompile.read.text.grammar import parse_tree
from dlcompile.read.text.parsed import Parsed
from dlcompile.read.text.structure import StructureReader
from dlcompile.read.text.tree import NAMES, Node, SourceText


def read(source: SourceText) -> Parsed:
    reader = _FunctionalReader(source)
    *prefixes, ontology = parse_tree(source, "functional").children
    for prefix in prefixes:
        if prefix.kind != "Prefix" or [part.kind for part in prefix.children] != ["NAME", "EQUALS", "IRI"]:
            raise reader.error("expected Prefix(name:=<IRI>), or one Ontology(...) that ends the file", prefix)
        reader.declare_prefix(prefix.children[0], prefix.children[2])
    if ontology.kind != "Ontology":
        raise reader.expected("Ontology(...) to end the file", ontology)
    names = [reader.iri(child) for child in takewhile(lambda child: child.kind in NAMES, ontology.children[:2])]
    reader.parsed.iri, reader.parsed.version_iri = [*names, None, None][:2]
    return reader.read(ontology.children[len(names) :])


class _FunctionalReader(StructureReader):
    """Also reads the token FACTS, whose lines the grammar has checked. Each distinct word is resolved once."""

    def __init__(self, source: SourceText) -> None:
        super().__init__(source, Parsed())
        self._terms: dict[str, str] = {}
        self._predicates: dict[str, Class | Role] = {}

    def _element(self, node: Node) -> None:
        if node.kind != "FACTS":
            return super()._element(node)
        for line, text in enumerate(node.text.split("\n"), node.line):
            if text:
                self.parsed.written.append(Statement(self._fact(text, line), self.source.file, line))

    def _fact(self, text: str, line: int) -> Axiom:
        opening, *words = text[:-1].split(" ", 2)
        predicate = self._predicates.get(opening) or self._predicate(opening, line)
        terms = [self._terms.get(word) or self._word(word, line) for word in words]
        if isinstance(predicate, Class):
            return ClassAssertion(predicate, *terms)
        return PropertyAssertion(predicate, *terms)

    def _predicate(self, opening: str, line: int) -> Class | Role:
        kind, _, name = opening.partition("Assertion(")
        entity = self._entity(kind, "", self._leaf(name, line))
        assert isinstance(entity, Class | Role)
        return self._predicates.setdefault(opening, entity)

    def _word(self, word: str, line: int) -> str:
        if not word.startswith('"'):
            return self._terms.setdefault(word, self.iri(self._leaf(word, line)))
        end = word.index('"', 1) + 1
        parts = [self._leaf(part, line) for part in (word[:end], word[end:].removeprefix("^^")) if part]
        return self._terms.setdefault(word, self.literal(Node("literal", "", parts, line, 1)))

    @staticmethod
    def _leaf(word: str, line: int) -> Node:
        return Node({"<": "IRI", '"': "STRING", "@": "LANGUAGE"}.get(word[0], "NAME"), word, (), line, 1)
