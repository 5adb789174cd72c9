"""Encode number restrictions: at-least by witnesses, and at-most by functional edges."""

from __future__ import annotations

from itertools import combinations

from dlcompile.model.concepts import TOP, AtLeast, AtMost, Some
from dlcompile.model.notation import show
from dlcompile.model.rules import THING, Rule, X, Y, role_atom
from dlcompile.model.terms import local_name
from dlcompile.translate.chains import has_loops
from dlcompile.translate.clauses import Literal, Witness
from dlcompile.translate.clausify import Clausifier, Count, hint
from dlcompile.translate.simplify import simplified

WIDEST = 64
"""The largest count that is encoded in full when it interacts with others."""


def skolemise(clausifier: Clausifier) -> list[tuple[Count, Witness]]:
    """Encode each at-most restriction, and give each at-least restriction its first witness."""
    # A filler can bring up further restrictions, so the lists grow while they are read.
    links: list[tuple[Count, Witness]] = []
    encoded = 0
    while encoded < len(clausifier.at_most) or len(links) < len(clausifier.at_least):
        for count in clausifier.at_most[encoded:]:
            _colour(clausifier, count)
            encoded += 1
        links += [(count, _witness(clausifier, count)) for count in clausifier.at_least[len(links) :]]
    _compare_counts(clausifier)
    return links


def add_siblings(clausifier: Clausifier, first_witnesses: list[tuple[Count, Witness]]) -> None:
    """Give `≥ n` its other witnesses, all different, where one cannot stand for them."""
    form, reflexive = clausifier.form, has_loops(clausifier.form)
    for count, first in first_witnesses:
        if count.number == 1 or _can_be_copied(clausifier, count, reflexive):
            continue
        if count.number > WIDEST:
            restriction = AtLeast(count.number, count.role, count.filler)
            form.lost.append(f"{show(restriction)} is weakened: counting stops at {WIDEST}")
        siblings = [first, *(_witness(clausifier, count) for _ in range(min(count.number, WIDEST) - 1))]
        form.local += [Rule((), (a.link(X, Y), b.link(X, Y)), count.origin) for a, b in combinations(siblings, 2)]


def _colour(clausifier: Clausifier, count: Count) -> None:
    """There are at most n neighbours just when they can be given n colours, each of which is used at most once.

    A(x) ∧ r(x,y) ∧ B(y) → colour₁(x,y) ∨ … ∨ colourₙ(x,y)
    """
    form, edge = clausifier.form, role_atom(count.role, X, Y)
    restriction = AtMost(count.number, count.role, count.filler)
    if count.number == 1 and count.trigger == THING and count.filler == TOP:
        form.functional[edge] = count.origin
        form.value_edges.update({edge.predicate: edge.predicate} if count.role.data else {})
    elif count.number > WIDEST:
        form.lost.append(f"{show(restriction)} is set aside: counting stops at {WIDEST}")
    else:
        name = f"counted {local_name(count.role.iri)}"
        colours = [form.helper(name, 2, "is one place in {}", restriction)(X, Y) for _ in range(count.number)]
        form.functional.update(dict.fromkeys(colours, count.origin))
        form.value_edges.update((colour.predicate, edge.predicate) for colour in colours if count.role.data)
        given = [Literal(colour, True) for colour in colours]
        if count.trigger != THING:
            given.append(Literal(count.trigger(X), False))
        clausifier.origin = count.origin
        clausifier.along(edge, simplified(count.filler, negated=True), count.role, given)


def _witness(clausifier: Clausifier, count: Count) -> Witness:
    form, restriction = clausifier.form, Some(count.role, count.filler)
    name = hint(restriction).removeprefix("some")
    link = form.helper(f"witness {name}", 2, "links to the witness of {}", restriction)
    marker = form.helper(f"unnamed {name}", 1, "is a witness of {}", restriction)
    witness = Witness(count.trigger, link, marker, count.origin)
    form.witnesses.append(witness)
    form.local.append(Rule((role_atom(count.role, X, Y),), (link(X, Y),), count.origin))
    clausifier.origin = count.origin
    clausifier.along(link(X, Y), count.filler, count.role)
    if count.role.data:
        clausifier.values.witnessed(witness, count.role, count.filler, count.number)
    else:
        form.unnamed.append(Rule((THING(X),), (marker(X),), count.origin))
    return witness


def _can_be_copied(clausifier: Clausifier, count: Count, reflexive: bool) -> bool:
    """Whether one witness can stand for all: nothing counts it, so a model stays one when its tree is repeated."""
    form = clausifier.form
    if count.role.data or form.nominals or form.unruly:
        return False
    relatives = clausifier.automata.hierarchy.relatives(count.role)
    # A witness with a loop counts itself among its neighbours, and may so be forced to be its own parent.
    counting = {role for limit in clausifier.at_most for role in (limit.role, limit.role.inverse)[: 1 + reflexive]}
    return counting.isdisjoint(relatives)


def _compare_counts(clausifier: Clausifier) -> None:
    """State the clashes that arithmetic shows at once, and that resolution would find as a pigeonhole problem."""
    for least in clausifier.at_least:
        if least.number > 1:
            above = clausifier.automata.hierarchy.above(least.role)
            for most in clausifier.at_most:
                if least.number > most.number and most.role in above and most.filler in (TOP, least.filler):
                    body = (least.trigger(X), most.trigger(X))
                    clausifier.form.local.append(Rule((), body, least.origin | most.origin))
