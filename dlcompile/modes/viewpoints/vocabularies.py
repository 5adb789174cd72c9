"""The maximal vocabularies under which one class is below another, as the minimal sets of names to ignore.

Ignoring more can lose a subsumption, so the true test is not monotone. But only widened definitions gain one.
The *hopeful* test keeps all that a viewpoint says, and adds what ignoring further names would gain. It is monotone,
and passes wherever the true test does. So each larger set that works holds a minimal one of the hopeful test,
and the search goes on from those.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from dlcompile.model.axioms import EquivalentClasses, SubClassOf
from dlcompile.model.concepts import And, Class, Concept, Not, walk
from dlcompile.model.deadline import NEVER, Deadline
from dlcompile.model.errors import OutOfTime
from dlcompile.model.ontology import Ontology
from dlcompile.model.terms import HELPER
from dlcompile.modes.ignoring import Ignorable, NameSet, are_empty, definitions_in, own_name, terminology, vocabulary
from dlcompile.modes.minimal_sets import MinimalSets
from dlcompile.modes.viewpoints.rewriting import blurred, viewpoint
from dlcompile.reason.bounds import TIME_IS_UP
from dlcompile.reason.reasoner import Reasoner


@dataclass(frozen=True)
class Vocabularies:
    question: SubClassOf
    sets: Ignorable
    """Each maximal vocabulary is all names but one of these sets."""
    warnings: tuple[str, ...] = ()


def maximal_vocabularies(reasoner: Reasoner, sub: Concept, sup: Concept, deadline: Deadline = NEVER) -> Vocabularies:
    """A class is never ignored in a question about itself. An expression is blurred like a definition."""
    search = _Search(reasoner, sub, sup, deadline)
    try:
        search.explore(frozenset(), minimal=True)
    except OutOfTime:
        search.complete = False
        search.warnings[TIME_IS_UP] = None
    return Vocabularies(SubClassOf(sub, sup), search.result(), tuple(search.warnings))


class _Search:
    def __init__(self, reasoner: Reasoner, sub: Concept, sup: Concept, deadline: Deadline) -> None:
        schema = terminology(reasoner.ontology, [sub, sup])
        self._names = set(vocabulary(schema)) - {side.iri for side in (sub, sup) if isinstance(side, Class)}
        self._sub, self._sup = Class(HELPER + "sub"), Class(HELPER + "super")
        self._schema = schema.plus([EquivalentClasses((self._sub, sub)), EquivalentClasses((self._sup, sup))])
        self._counterexample = And((self._sub, Not(self._sup)))
        self._assumptions, self._deadline = reasoner.assumptions, deadline
        self._visited: set[frozenset[str]] = set()
        self._found: dict[frozenset[str], tuple[bool | None, bool]] = {}
        """Whether each set is vacuous, and whether it was minimal from the start."""
        self.complete = True
        self.warnings: dict[str, None] = {}

    def explore(self, ignored: frozenset[str], minimal: bool) -> None:
        """Find the minimal sets among those that hold this one."""
        if ignored in self._visited or any(found <= ignored for found in self._found):
            return
        self._visited.add(ignored)
        view = viewpoint(self._schema, ignored)
        holds, vacuous = self._are_empty(view, [self._counterexample, self._sub])
        if holds:
            self._found[ignored] = vacuous, minimal
            return
        definitions = [pair for statement in view.statements for pair in definitions_in(statement.axiom)]

        def hopeful(more: NameSet) -> Collection[str] | bool | None:
            for found in self._found:
                if found <= ignored.union(more):
                    return found - ignored
            gains = [SubClassOf(wider, name) for name, body in definitions if (wider := blurred(body, more)) != body]
            return self._are_empty(view.plus(gains), [self._counterexample])[0] if more else holds

        used = {own_name(part) for _, body in definitions for part in walk(body)}
        search = MinimalSets(sorted(self._names & used), hopeful, self._deadline)
        for further in search:
            self.explore(ignored.union(further.items), further.minimal and not ignored)
        self._deadline.check()
        self.complete &= search.complete and holds is False

    def _are_empty(self, ontology: Ontology, concepts: Sequence[Concept]) -> list[bool | None]:
        self._deadline.check(f"searching vocabularies: {len(self._found)} found")
        outcomes, warnings = are_empty(Reasoner(ontology, self._assumptions), concepts, self._deadline)
        self.warnings.update(dict.fromkeys(warnings))
        return outcomes

    def result(self) -> Ignorable:
        vacuity = {
            tuple(sorted(names)): vacuous if minimal or self.complete else None
            for names, (vacuous, minimal) in self._found.items()
            if not any(other < names for other in self._found)
        }
        return Ignorable.of(vacuity, self.complete)
