"""DL notation, as described in docs/dl-notation.md."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise

from dlcompile.model import axioms
from dlcompile.model.axioms import Axiom, RuleAtom
from dlcompile.model.concepts import INDISCERNIBLE, Class
from dlcompile.model.notation import DEFAULT_NAMESPACE, STATEMENT_WORDS, TRAITS
from dlcompile.model.terms import unescape
from dlcompile.read.names import NameKind
from dlcompile.read.text.expressions import CONCEPT, PROPERTY, ExpressionReader
from dlcompile.read.text.grammar import parse_tree
from dlcompile.read.text.sorts import Drafted, is_built_in_datatype
from dlcompile.read.text.tree import NAMES, Node, Source

_TRAITS = {word: trait for trait, short in TRAITS.items() for word in (short, trait.value)}
_DECLARATIONS = {kind.value: kind for kind in NameKind} | {"property": NameKind.OBJECT_PROPERTY}
# Any other backslash stands for itself, as in a pattern facet.
_ESCAPE = re.compile(r"""\\(u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8}|[nrtbf"'\\])""")


def read(source: Source) -> Drafted:
    return DLReader(source).document(parse_tree(source, "terms", "dl"))


class DLReader(ExpressionReader):
    def document(self, tree: Node) -> Drafted:
        self.parsed.prefixes[""] = DEFAULT_NAMESPACE
        for line in tree.children:
            first, *rest = line.children
            if line.kind == "directive":
                self._directive(first, rest)
                continue
            annotations = [self.annotation(*annotation.children) for annotation in rest]
            for axiom in self._axioms(first):
                self.add(axiom, line, annotations)
        return self.finish()

    def unquoted(self, node: Node) -> str:
        return _ESCAPE.sub(lambda escape: unescape(escape[0]), node.text[1:-1])

    def _directive(self, keyword: Node, names: Sequence[Node]) -> None:
        match keyword.text, names:
            case "prefix", [name, namespace]:
                self.declare_prefix(name, namespace)
            case "ontology", [name]:
                self.parsed.iri = self.iri(name)
            case "import", _:
                self.parsed.imports += map(self.iri, names)
            case word, _ if word in _DECLARATIONS:
                for name in names:
                    self.declare(_DECLARATIONS[word], name)
            case _:
                raise self.error("expected 'prefix name: <IRI>' or 'ontology <IRI>'", keyword)

    def _axioms(self, node: Node) -> Sequence[Axiom]:
        match node.kind, node.children:
            case "inclusion", [sub, sup] if sub.kind == "chain":
                return [axioms.SubPropertyOf(tuple(map(self.role, sub.children)), self.role(sup))]
            case (("inclusion" | "equivalence"), operands):
                return [self._relation(node.kind, operands)]
            case "rule", [body, head]:
                return [axioms.SafeRule(self._rule_atoms(body, "TOP"), self._rule_atoms(head, "BOTTOM"))]
            case "application", [word, *arguments] if word.kind == "NAME" and word.text in STATEMENT_WORDS:
                return [self._worded(word, arguments)]
            case "application", [negation, subject, value] if negation.kind == "complement":
                role = self.role(negation.children[0])
                return [axioms.NegativePropertyAssertion(role, self.individual(subject), self.term(value))]
            case "constant", _:
                raise self.error("expected an axiom, found only an expression", node)
        return [atom for atom in self._atoms(node, False) if not isinstance(atom, axioms.BuiltIn)]

    def _relation(self, kind: str, operands: Sequence[Node]) -> Axiom:
        """An inclusion, equivalence or disjointness, which read the same for classes and for properties."""
        if any(operand.kind == "inverse" for operand in operands):
            roles = tuple(map(self.role, operands))
            if kind == "inclusion":
                return axioms.SubPropertyOf(roles[:1], roles[1])
            return axioms.EquivalentProperties(roles) if kind == "equivalence" else axioms.DisjointProperties(roles)
        bare = all(operand.kind in NAMES for operand in operands)
        names = [self.name(operand, *CONCEPT, *PROPERTY) for operand in operands] if bare else []
        if names and not any(map(is_built_in_datatype, names)):
            self.parsed.undecided.add(len(self.parsed.written))
            concepts = tuple(map(Class, names))
        else:
            concepts = tuple(map(self.concept, operands))  # type: ignore[arg-type]
        if kind == "inclusion":
            return axioms.SubClassOf(*concepts)
        return axioms.EquivalentClasses(concepts) if kind == "equivalence" else axioms.DisjointClasses(concepts)

    def _worded(self, word: Node, arguments: Sequence[Node]) -> Axiom:
        match word.text, arguments:
            case trait, [role] if trait in _TRAITS:
                return axioms.Characteristic(_TRAITS[trait], self.role(role))
            case "Domain", [role, concept]:
                return axioms.Domain(self.role(role), self.concept(concept))
            case "Range", [role, concept]:
                return axioms.Range(self.role(role), self.concept(concept))
            case "Inverse", [first, second]:
                return axioms.InverseProperties(self.role(first), self.role(second))
            case "Disjoint", [_, _, *_]:
                return self._relation("disjointness", arguments)
            case "DisjointUnion", [whole, *parts] if parts:
                return axioms.DisjointUnion(Class(self.name(whole, NameKind.CLASS)), tuple(map(self.concept, parts)))
            case "Key", [concept, *roles] if roles:
                return axioms.HasKey(self.concept(concept), tuple(map(self.role, roles)))
            case "Different", [_, _, *_]:
                return axioms.DifferentIndividuals(tuple(map(self.individual, arguments)))
        usage = f"{word.text}({STATEMENT_WORDS[word.text]})"
        raise self.error(f"expected {usage}; a class or property of this name is written '{word.text}'", word)

    def _rule_atoms(self, node: Node, empty: str) -> tuple[RuleAtom, ...]:
        if node.kind != "constant":
            return tuple(atom for child in node.children for atom in self._atoms(child, True))
        if node.children[0].kind != empty:
            raise self.expected("an atom such as C(?x)", node.children[0])
        return ()

    def _atoms(self, node: Node, in_rule: bool) -> Sequence[RuleAtom]:
        if node.kind == "application":
            word = node.children[0]
            if word.kind == "NAME" and word.text in STATEMENT_WORDS:
                raise self.error(f"{word.text}(...) cannot stand in a rule", word)
            return [self.application(node, in_rule)]
        terms = tuple(self.individual(child, in_rule) for child in node.children)
        if node.kind == "indiscernible":
            return [axioms.PropertyAssertion(INDISCERNIBLE, *pair) for pair in pairwise(terms)]
        if node.kind == "different":
            return [axioms.DifferentIndividuals(terms)]
        return [axioms.SameIndividuals(same) for same in (pairwise(terms) if in_rule else [terms])]
