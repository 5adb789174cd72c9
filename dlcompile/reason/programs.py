"""Compile an ontology to a program that runs by itself: equality, built-ins and the domain become rules and facts."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from dlcompile.engines.database import Database
from dlcompile.engines.evaluation import load
from dlcompile.model.answers import Guarantee
from dlcompile.model.concepts import BOTTOM, Class, Role
from dlcompile.model.deadline import NEVER, Deadline
from dlcompile.model.errors import InputError
from dlcompile.model.facts import Ids
from dlcompile.model.notation import ShortNames, show
from dlcompile.model.ontology import Ontology
from dlcompile.model.rules import NAMED, SAME, THING, UNEQUAL, Atom, Kind, Predicate, Program, Rule, X, Y, predicate_of
from dlcompile.model.terms import is_hidden, is_literal, local_name
from dlcompile.translate.assumptions import NO_ASSUMPTIONS, Assumptions
from dlcompile.translate.data import Data, Shape, members
from dlcompile.translate.equality import congruence_rules, equivalence_rules, needing_congruence
from dlcompile.translate.facts import SOMEONE, constants_of, initial_facts
from dlcompile.translate.modes import Variant, disjunctive_origin, variant
from dlcompile.translate.normalise import describe
from dlcompile.translate.prune import useful
from dlcompile.translate.reduce import Reduction, reduce
from dlcompile.translate.split import is_horn, split

BUDGET = 100_000_000
"""Work spent on saturation, which is some ten seconds."""
UNNAMED = Predicate("unnamed", 1)
_CALLED = Predicate("called", 1)


def compile_program(
    ontology: Ontology,
    mode: str,
    *,
    assumptions: Assumptions = NO_ASSUMPTIONS,
    horn_only: bool = False,
    with_facts: bool = True,
    keep: Collection[Predicate] | None = None,
    deadline: Deadline = NEVER,
) -> Program:
    """Without facts, the rules hold for any data, and `Program.facts` is what to print separately."""
    data = Data(ontology)
    wanted = own_predicates(ontology) if keep is None else list(keep)
    reduction = _reduce(ontology, data, wanted, assumptions, with_facts, deadline)
    if horn_only and mode == "exact" and not is_horn(reduction.rules):
        cause = describe(ontology, disjunctive_origin(reduction.rules), most=20)
        raise InputError(
            f"the exact program is disjunctive, so choose --mode split or lower, or clingo. The cause: {cause}"
        )
    return _Assembly(ontology, data, reduction, wanted, with_facts, deadline).program(
        variant(ontology, reduction, mode, wanted)
    )


def own_predicates(ontology: Ontology) -> list[Predicate]:
    entities: list[Class | Role] = [*map(Class, ontology.classes), *map(Role, ontology.object_properties)]
    return [*map(predicate_of, entities), *(predicate_of(Role(iri, data=True)) for iri in ontology.data_properties)]


def _reduce(
    ontology: Ontology,
    data: Data,
    wanted: list[Predicate],
    assumptions: Assumptions,
    with_facts: bool,
    deadline: Deadline,
) -> Reduction:
    """Rules for the whole schema if they come easily, and else for just what the data can reach."""
    shape = replace(data.shape, predicates=None) if with_facts else Shape(opaque=data.shape.opaque)
    whole = reduce(ontology, shape, wanted, assumptions, BUDGET // 20 if with_facts else BUDGET, deadline.share(0.7))
    if with_facts and whole.shortfalls:
        return reduce(ontology, data.shape, wanted, assumptions, BUDGET, deadline.share(0.7))
    return whole


class _Assembly:
    def __init__(
        self,
        ontology: Ontology,
        data: Data,
        reduction: Reduction,
        wanted: list[Predicate],
        with_facts: bool,
        deadline: Deadline,
    ) -> None:
        self.ontology, self.data, self.form, self.given = ontology, data, reduction.form, reduction.given
        self.wanted, self.with_facts, self.deadline = wanted, with_facts, deadline
        self.facts: dict[Predicate, Ids] = {}

    def program(self, chosen: Variant) -> Program:
        rules, guarantee, reasons, constrained = chosen
        self.facts = initial_facts(self.form, rules, self.data)
        if self.with_facts:
            rules, doubts = self._fitted_to_data(rules)
        else:
            rules, doubts = self._open_to_data(rules)
        rules += self._equality(rules, constrained)
        used = {atom.predicate for rule in rules for atom in rule.body}
        facts = {p: rows for p, rows in self.facts.items() if len(rows) and (p in used or p in self.wanted)}
        inputs = frozenset(() if self.with_facts else self._inputs()) & {*used, *self.wanted}
        names = ShortNames(self.ontology)
        meanings = {
            predicate: meaning.phrase.format(meaning.concept and show(meaning.concept, names)[:200])
            for predicate, meaning in self.form.meanings.items()
            if predicate in used
        }
        guarantee = Guarantee.of(guarantee.sound, guarantee.complete and not doubts)
        return Program(
            tuple(rules), facts, self.data.terms, guarantee, (*reasons, *doubts), self.ontology, inputs, meanings
        )

    def _fitted_to_data(self, rules: list[Rule]) -> tuple[list[Rule], list[str]]:
        """The split rules show what can happen at all: which built-ins are called, and whether any names merge."""
        if not any(_calls(rule) or SAME in (atom.predicate for atom in rule.head) for rule in rules):
            return list(rules), []
        callers = [Rule((_CALLED(SOMEONE),), rule.body) for rule in rules if _calls(rule)]
        upper = load(useful(split(rules) + callers, [_CALLED]), self.form, self.data, self.deadline, apart=False)
        upper.run()
        for predicate in self.form.ranges.keys() & self.facts.keys():
            computed = members(self.form.ranges[predicate], sorted(set(upper.database.computed)), self.data.terms)
            self.facts[predicate] = np.union1d(self.facts[predicate], computed).reshape(-1, 1)
        if not len(upper.database.representatives):
            rules = [rule for rule in rules if all(atom.predicate != SAME for atom in rule.head)]
        return [self._tabulated(rule, upper.database) for rule in rules], list(upper.database.doubts)

    def _tabulated(self, rule: Rule, upper: Database) -> Rule:
        """The engines' numbers are not portable, so a built-in becomes a table of the calls that can be made."""
        body = list(rule.body)
        for call in _calls(rule):
            table = Predicate(f"builtin_{local_name(call.predicate.name)}_{call.predicate.arity}", call.predicate.arity)
            if table not in self.facts:
                answers = {answer for found in upper.calls.get(call.predicate, {}).values() for answer in found}
                self.facts[table] = np.array(sorted(answers), np.int64).reshape(-1, table.arity)
            body.remove(call)
            body.append(Atom(table, call.arguments))
        return replace(rule, body=tuple(body))

    def _inputs(self) -> list[Predicate]:
        return [THING, UNNAMED, predicate_of(BOTTOM), *own_predicates(self.ontology), *self.form.ranges]

    def _open_to_data(self, rules: list[Rule]) -> tuple[list[Rule], list[str]]:
        """The facts of the schema become rules, and the individuals are found in whatever facts come."""
        form, terms = self.form, self.data.terms
        computing = frozenset[int]().union(*(rule.origin for rule in rules if _calls(rule)))
        doubts = [f"built-ins need the data, so this is left out: {describe(self.ontology, computing)}"] * bool(
            computing
        )
        rules = [rule for rule in rules if not _calls(rule)]
        constants = constants_of(form, rules)
        values = terms.numbers(filter(is_literal, constants)).tolist()
        schema = [predicate(*row) for predicate, rows in form.assertions.items() for row in rows]
        schema += [p(terms.names[n]) for p, found in form.ranges.items() for n in members(found, values, terms)[:, 0]]
        individuals = [SOMEONE, *(term for term in constants if not is_literal(term))]
        schema += [THING(term) for term in individuals] + [UNNAMED(term) for term in individuals if is_hidden(term)]
        domain = [Rule((NAMED(X),), (THING(X), Atom(UNNAMED, (X,), negated=True)))]
        for predicate in own_predicates(self.ontology):
            atom = predicate(*(X, Y)[: predicate.arity])
            domain += [
                Rule((THING(end),), (atom,)) for end in atom.arguments[: 1 + (predicate.kind is Kind.OBJECT_PROPERTY)]
            ]
        hidden = np.setdiff1d(self.data.individuals, self.data.named, assume_unique=True)
        self.facts = {p: rows for p, rows in self.facts.items() if p in form.ranges} | self.data.tables
        self.facts |= {THING: self.data.individuals.reshape(-1, 1), UNNAMED: hidden.reshape(-1, 1)}
        needed = {*self.wanted, *form.apart, SAME, *(atom.predicate for rule in rules for atom in rule.body)}
        return useful([Rule((atom,), ()) for atom in dict.fromkeys(schema)] + domain, needed) + rules, doubts

    def _equality(self, rules: list[Rule], constrained: bool) -> list[Rule]:
        if not len(self.facts.get(SAME, ())) and all(atom.predicate != SAME for rule in rules for atom in rule.head):
            return []
        given = [p for p, rows in self.facts.items() if len(rows)] if self.with_facts else self.given
        used = {*self.wanted, *(atom.predicate for rule in rules for atom in rule.body)} - {UNNAMED}
        copied = [p for p in needing_congruence(rules, given, self.form.apart) if p in used]
        values_too = bool(self.form.vague) or not constrained
        congruence = [rule for predicate in copied for rule in congruence_rules(predicate, values_too)]
        return [*equivalence_rules(self.form.apart if constrained else ()), *congruence]


def _calls(rule: Rule) -> list[Atom]:
    return [atom for atom in rule.body if atom.predicate.kind is Kind.TEST and atom.predicate != UNEQUAL]
