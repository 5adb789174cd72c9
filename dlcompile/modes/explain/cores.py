"""Where in the data a contradiction lies, as the engines see it. These are hints, which the caller has to verify."""

from __future__ import annotations

from contextlib import suppress

import numpy as np

from dlcompile.engines.database import Database
from dlcompile.engines.evaluation import Clash, HornEvaluation
from dlcompile.engines.relation import NOTHING, Relation, pack
from dlcompile.engines.search import Impossible, Search
from dlcompile.engines.trees import Trees
from dlcompile.engines.witnesses import WitnessCheck
from dlcompile.model.deadline import Deadline
from dlcompile.model.facts import Ids, Mask
from dlcompile.model.ontology import Ontology
from dlcompile.model.rules import THING, Predicate, predicate_of
from dlcompile.reason.bounds import Squeeze
from dlcompile.reason.reasoner import BUDGET
from dlcompile.translate.assumptions import Assumptions
from dlcompile.translate.data import Data
from dlcompile.translate.facts import initial_facts
from dlcompile.translate.reduce import Reduction, reduce

_MOST_COUNTED = 4
"""A SAT solver takes exponential time to see that more things do not fit into fewer places."""


def clashing_individuals(ontology: Ontology, assumptions: Assumptions, deadline: Deadline) -> Ids:
    """Those of the first constraint that the Horn rules break, if they break any."""
    data = Data(ontology)
    try:
        Squeeze(reduce(ontology, data.shape, (), assumptions, BUDGET, deadline), data, deadline).raise_lower_bound()
    except Clash as clash:
        return np.concatenate([NOTHING, *(column[:1] for column in clash.elements)])
    return NOTHING


def needed_facts(ontology: Ontology, assumptions: Assumptions, deadline: Deadline) -> list[Mask] | None:
    """For each block of an inconsistent ontology, the rows in an unsatisfiable core. `None` if none is found.

    The facts are no part of the lower bound here: each is a variable of the SAT solver, and is assumed to be true.
    """
    data = Data(ontology)
    reduction = reduce(ontology, data.shape, (), assumptions, BUDGET, deadline)
    if any(limit.number > _MOST_COUNTED for limit in reduction.form.limits):
        return None
    blocks = ontology.facts.blocks
    # A table begins with the rows of its blocks, in order, and has their values respelled.
    rest, assumed = initial_facts(reduction.form, reduction.rules, data), []
    for block in blocks:
        predicate, size = predicate_of(block.predicate), len(block.rows)
        if predicate == THING:
            assumed.append((predicate, block.rows[:, 0]))
        else:
            assumed.append((predicate, pack(list(rest[predicate][:size].T))))
            rest[predicate] = rest[predicate][size:]
    with suppress(Clash):
        return _core(_search(reduction, rest, data, deadline), assumed)
    return [np.zeros(len(block.rows), np.bool_) for block in blocks]


def _search(reduction: Reduction, facts: dict[Predicate, Ids], data: Data, deadline: Deadline) -> Search:
    lower = HornEvaluation(reduction.rules, reduction.form, Database(data.terms), deadline)
    for predicate, rows in facts.items():
        lower.add_facts(predicate, pack(list(rows.T)))
    lower.run()
    check = WitnessCheck(Trees(reduction.steps, deadline)) if reduction.steps else None
    return Search(lower, reduction.given, check, Database(data.terms))


def _core(search: Search, assumed: list[tuple[Predicate, Ids]]) -> list[Mask] | None:
    grounding, solver = search.grounding, search.solver
    variables = []
    for predicate, keys in assumed:
        keys = grounding.lower.resolve(keys, predicate.arity)
        variables.append(grounding.literals(predicate, keys))
        grounding.add_facts(predicate, keys)
    grounding.run()
    everything, facts = solver.reserve(1), np.concatenate([NOTHING, *variables]).tolist()
    solver.add([-everything, fact] for fact in facts)
    # The search leaves in the solver all the instances and lemmas that its proof took.
    if not isinstance(next(search.grant([everything]), None), Impossible) or solver.solve(facts):
        return None
    core = Relation.of(np.array(solver.core(), np.int64))
    return list(map(core.contains, variables))
