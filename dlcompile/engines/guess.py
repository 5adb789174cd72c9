"""Guess a model, choosing the same disjunct for many rule instances at once.

A guess never backtracks, and may fail where a model exists. One that succeeds is a real model: it proves
consistency, and refutes every candidate that is false in it, at about the price of the Horn rules alone.
"""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from dlcompile.engines.database import Database
from dlcompile.engines.evaluation import Clash, HornEvaluation
from dlcompile.engines.join import Bindings, matches
from dlcompile.engines.relation import NOTHING, Relation, pack, unpack
from dlcompile.engines.witnesses import Wanting
from dlcompile.model.facts import Ids
from dlcompile.model.rules import THING, Atom, Predicate, Rule, variables_in
from dlcompile.translate.split import consequences

_RETRIES = 3
"""How often a disjunct is tried again on those instances that were not to blame."""


class Guess:
    def __init__(self, lower: HornEvaluation, avoid: Mapping[Predicate, Ids]) -> None:
        self.state, self.avoid = lower.fork(), avoid
        self.is_stuck = False
        """Whether some rule instance is left unsatisfied. What there is can still be a good start for a search."""
        self._weight = consequences(lower.rules + lower.disjunctive)

    def complete(self) -> Database:
        """Satisfy the disjunctive rules, with as few of the facts to avoid as comes easily."""
        before, hopeless = None, set[Rule]()
        while self.state is not before:
            before = self.state
            for rule in self.state.disjunctive:
                variables = variables_in(rule.head)
                for bindings in () if rule in hopeless else list(matches(self.state.database, rule.body, variables)):
                    unmet = self._unmet(rule, bindings.project(variables))
                    if unmet.size and not self._satisfy(rule, unmet):
                        hopeless.add(rule)
                        self.is_stuck = True
        return self.state.database

    def fold(self, wanting: list[Wanting]) -> None:
        """Link each element to a shared witness."""
        trial = self.state.fork()
        for witness, elements, shared in wanting:
            target = np.full(len(elements), trial.database.element(shared))
            trial.add_facts(THING, target[:1])
            trial.add_facts(witness.link, pack([elements, target]))
        try:
            trial.run()
            self.state = trial
        except Clash:
            self.is_stuck = True

    def _unmet(self, rule: Rule, bindings: Bindings) -> Bindings:
        database = self.state.database
        bindings = Bindings({v: database.resolve(ids) for v, ids in bindings.columns.items()}, bindings.size)
        for head in rule.head:
            bindings = bindings.select(~database.holds(head.predicate, bindings.keys(head, database)))
        return bindings

    def _satisfy(self, rule: Rule, unmet: Bindings) -> bool:
        heads = sorted(rule.head, key=self._weight)
        for careful in (True, False) if self.avoid else (False,):
            for head in heads:
                if self._try(head, unmet, careful) and not (unmet := self._unmet(rule, unmet)).size:
                    return True
        return False

    def _try(self, head: Atom, instances: Bindings, careful: bool) -> bool:
        """Make the head true for the instances where it does no harm. Returns whether there were any."""
        for _ in range(_RETRIES):
            trial = self.state.fork()
            trial.add_facts(head.predicate, instances.keys(head, trial.database))
            try:
                trial.run()
                blamed = self._unwelcome(trial.database) if careful else []
                if not blamed:
                    self.state = trial
                    return True
            except Clash as clash:
                blamed = clash.elements
            suspects = Relation.of(np.concatenate([NOTHING, *blamed]))
            involved = np.zeros(instances.size, np.bool_)
            for ids in instances.columns.values():
                involved |= suspects.contains(ids)
            if involved.all() or not involved.any():
                return False
            instances = instances.select(~involved)
        return False

    def _unwelcome(self, trial: Database) -> list[Ids]:
        """Columns of the elements for which the trial has made a fact to avoid true."""
        before, columns = self.state.database, []
        for predicate, keys in self.avoid.items():
            if trial[predicate] is not before[predicate]:
                keys = keys[trial.holds(predicate, keys) & ~before.holds(predicate, keys)]
                columns += unpack(before.resolve(keys, predicate.arity), predicate.arity) if len(keys) else []
        return columns
