"""SQWRL queries, which editors save as SWRL rules whose heads say what to show."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from dlcompile.model.axioms import BuiltIn, RuleAtom, SafeRule, Statement
from dlcompile.model.notation import show
from dlcompile.read.mapping.remarks import Remarks

NAMESPACES = (
    "http://sqwrl.stanford.edu/ontologies/built-ins/3.4/sqwrl.owl#",
    "http://swrl.stanford.edu/ontologies/built-ins/3.3/query.owl#",
)


def without_queries(statements: Iterable[Statement], warnings: Remarks) -> Iterator[Statement]:
    """A query concludes nothing, so leaving it out loses nothing. Any other atoms of its head are kept."""
    for statement in statements:
        rule = statement.axiom
        if not isinstance(rule, SafeRule) or not any(map(_is_query, rule.head)):
            yield statement
            continue
        warnings.file = statement.file
        warnings.add("a SQWRL query has no logical meaning, and is not run", show(rule))
        if head := tuple(atom for atom in rule.head if not _is_query(atom)):
            yield replace(statement, axiom=SafeRule(rule.body, head))


def _is_query(atom: RuleAtom) -> bool:
    return isinstance(atom, BuiltIn) and atom.iri.startswith(NAMESPACES)
