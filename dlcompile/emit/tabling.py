"""Which predicates Prolog must table. A table costs far more than a plain call, so there are as few as is safe."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

from dlcompile.model.graphs import postorder, reachable
from dlcompile.model.rules import Kind, Predicate, Rule, variables_in

_MOST_CALLS = 100
"""How many calls one call may unfold into before its answers are worth remembering."""


def tabled_predicates(rules: Sequence[Rule], stored: Collection[Predicate]) -> set[Predicate]:
    """Those that are recursive, and those that would otherwise be derived again an exponential number of times.

    That happens in two ways: diamonds in a hierarchy double the paths to each fact, and joins multiply the repeated
    answers of their parts.
    """
    defining = defaultdict(list)
    for rule in rules:
        defining[rule.head[0].predicate].append(rule)
    callees = {p: [atom.predicate for rule in found for atom in rule.body] for p, found in defining.items()}
    joined = {atom.predicate for rule in rules if _is_join(rule) for atom in rule.body}
    order = postorder(callees, lambda predicate: callees.get(predicate, ()))
    tabled = _recursive(order, callees)
    calls: dict[Predicate, int] = {}
    repeating: set[Predicate] = set()
    for predicate in order:
        if predicate in tabled or not callees.get(predicate):
            continue
        unfolded = 1 + sum(calls.get(callee, 1) for callee in callees[predicate])
        first, *more = defining[predicate]
        projects = len(variables_in(first.body)) > len(variables_in(first.head))
        repeats = more or projects or predicate in stored or not repeating.isdisjoint(callees[predicate])
        if unfolded > _MOST_CALLS or (repeats and predicate in joined):
            tabled.add(predicate)
            continue
        calls[predicate] = unfolded
        if repeats:
            repeating.add(predicate)
    return tabled


def _is_join(rule: Rule) -> bool:
    return sum(atom.predicate.kind is not Kind.TEST for atom in rule.body) > 1


def _recursive(order: list[Predicate], callees: Mapping[Predicate, list[Predicate]]) -> set[Predicate]:
    """Kosaraju's algorithm: taken callers first, what leads to a predicate and is not yet placed is its component."""
    callers = defaultdict(list)
    for caller, found in callees.items():
        for callee in found:
            callers[callee].append(caller)
    placed: set[Predicate] = set()
    recursive: set[Predicate] = set()
    for predicate in reversed(order):
        if predicate not in placed:
            component = reachable([predicate], lambda p: (caller for caller in callers[p] if caller not in placed))
            placed.update(component)
            if len(component) > 1 or predicate in callers[predicate]:
                recursive.update(component)
    return recursive
