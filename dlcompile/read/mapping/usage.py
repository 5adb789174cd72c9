"""What the triples use a name for, whatever it is declared to be."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence, Set

import numpy as np

from dlcompile.model.graphs import reachable
from dlcompile.model.terms import OWL, SWRL
from dlcompile.read.mapping import vocabulary as v
from dlcompile.read.mapping.triples import Triples

EQUIVALENCES = (OWL + "equivalentClass", OWL + "equivalentProperty")
FILLERS = (OWL + "someValuesFrom", OWL + "allValuesFrom", OWL + "onClass")
_ON_BOTH_SIDES = (
    *(v.SUBCLASS, v.SUBPROPERTY, v.DOMAIN, v.RANGE, v.INVERSE, v.ON_PROPERTY, *FILLERS),
    *(OWL + name for name in ("disjointWith", "propertyDisjointWith", "complementOf", "onDatatype", "onDataRange")),
)
_OVER_LISTS = (v.CHAIN, *(OWL + name for name in ("intersectionOf", "unionOf", "disjointUnionOf", "hasKey")))
_OF_THE_OBJECT = (OWL + "assertionProperty", *(SWRL + name for name in ("classPredicate", "propertyPredicate")))


def vocabulary_in_use(document: Triples) -> Iterator[str]:
    """The nodes that stand where only a class, a property or a datatype can, but for the sides of equivalences."""
    pairs = document.by_predicate
    yield from (*document.members, *document.pairs)
    yield from (node for predicate in _ON_BOTH_SIDES for pair in pairs[predicate] for node in pair)
    yield from (value for predicate in _OF_THE_OBJECT for _, value in pairs[predicate])
    yield from (node for node, _ in pairs[OWL + "oneOf"])
    lists = [pair for predicate in _OVER_LISTS for pair in pairs[predicate]]
    lists += (pair for pair in pairs[OWL + "members"] if OWL + "AllDifferent" not in document.objects(pair[0], v.TYPE))
    yield from (member for node, head in lists for member in (node, *document.readable_items(head)))


def individuals_among(names: Set[str], documents: Sequence[Triples]) -> set[str]:
    """The names that are declared as individuals, or are members of a named class."""
    found: set[str] = set()
    for document in documents if names else ():
        typed = np.zeros(len(document.names), np.bool_)
        for rows in document.members.values():
            typed[rows] = True
        found.update(filter(names.__contains__, map(document.names.__getitem__, np.flatnonzero(typed).tolist())))
    return found


def with_equivalents(names: Iterable[str], documents: Sequence[Triples]) -> Set[str]:
    """The names, and all that are said to be equivalent to them."""
    partners = defaultdict(list)
    for first, second in equivalences(documents):
        partners[first].append(second)
        partners[second].append(first)
    return reachable(names, lambda name: partners.get(name, ())).keys()


def equivalences(documents: Sequence[Triples]) -> Iterator[tuple[str, str]]:
    return (pair for document in documents for predicate in EQUIVALENCES for pair in document.by_predicate[predicate])
