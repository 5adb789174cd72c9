"""The definitions that an expression unfolds into."""

from __future__ import annotations

from collections import defaultdict
from functools import cache

from dlcompile.model.concepts import Class, Concept, conjunction, walk
from dlcompile.model.graphs import reachable
from dlcompile.model.ontology import Ontology
from dlcompile.modes.ignoring import definitions_in, own_name


class Unfolding:
    """Only equivalences are unfolded, and only those that do not lead back to the class that they define."""

    def __init__(self, ontology: Ontology) -> None:
        self._stated: dict[Concept, list[Concept]] = defaultdict(list)
        self._synonyms: dict[Concept, list[Concept]] = defaultdict(list)
        for statement in ontology.statements:
            for name, body in definitions_in(statement.axiom):
                self._stated[name].append(body)
                if isinstance(body, Class):
                    self._synonyms[name].append(body)
                    self._synonyms[body].append(name)
        self._bodies = cache(self._own_or_shared)
        self.definition = cache(self._definition)
        self.names = cache(self._names)
        self.size = cache(self._size)

    def _own_or_shared(self, name: Concept) -> list[Concept]:
        """Synonyms share their expressions, whichever way round they were equated."""
        synonyms = reachable([name], self._synonyms.__getitem__)
        shared = [body for other in synonyms for body in self._stated[other] if not isinstance(body, Class)]
        return list(dict.fromkeys(shared or self._stated[name]))

    def _used(self, name: Concept) -> list[Concept]:
        return [used for body in self._bodies(name) for used in _classes(body)]

    def _definition(self, name: Concept) -> Concept | None:
        acyclic = [body for body in self._bodies(name) if name not in reachable(_classes(body), self._used)]
        return conjunction(acyclic) if acyclic else None

    def _unfolded(self, concept: Concept) -> Concept | None:
        return self.definition(concept) if isinstance(concept, Class) else None

    def _names(self, concept: Concept) -> frozenset[str]:
        """The classes and properties that are left after unfolding."""
        found: set[str] = set()
        for part in walk(concept):
            if definition := self._unfolded(part):
                found |= self.names(definition)
            elif name := own_name(part):
                found.add(name)
        return frozenset(found)

    def _size(self, concept: Concept) -> int:
        """The number of subexpressions after unfolding."""
        return sum(self.size(body) if (body := self._unfolded(part)) else 1 for part in walk(concept))


def _classes(concept: Concept) -> list[Concept]:
    return [part for part in walk(concept) if isinstance(part, Class)]
