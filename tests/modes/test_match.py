"""Partial matches: the land-use example, and the definitions evaluated over every small model."""

import random
from itertools import combinations, product

import numpy as np
import pytest
from query_cases import EXAMPLES

from dlcompile.model.axioms import EquivalentClasses, SubClassOf
from dlcompile.model.concepts import TOP, All, And, AtLeast, AtMost, Class, Not, Or, Role, Some
from dlcompile.model.deadline import Deadline
from dlcompile.model.errors import LimitError, OutOfTime
from dlcompile.model.notation import DEFAULT_NAMESPACE as DL
from dlcompile.model.ontology import Ontology
from dlcompile.model.terms import local_name
from dlcompile.modes.match import Match, match, match_ignoring
from dlcompile.read import load, load_text
from dlcompile.read.text import parse_concept
from dlcompile.reason.reasoner import Reasoner

LAND_USE = load([str(EXAMPLES / "land-use.dl")])


def short(sets):
    return [" ".join(map(local_name, names)) for names in sets]


def asked(ontology, *texts):
    ontology = load_text(ontology, "test.dl") if isinstance(ontology, str) else ontology
    return Reasoner(ontology), *(text and parse_concept(text, ontology) for text in texts)


def sets_for(ontology, offer, request, **options):
    (found,) = match(*asked(ontology, offer, request), **options).results.values()
    return found


def outcome(ontology, offer, request, *ignore):
    (found,) = match_ignoring(*asked(ontology, offer, request), [DL + name for name in ignore]).results.values()
    return found


@pytest.mark.parametrize(
    ("request_", "ignore", "expected"),
    [
        ("Vegetation", [], Match(True, False)),
        ("Forests", [], Match(False, False)),
        ("Herbaceous", [], Match(False, False)),
        ("Forests", ["shrubs"], Match(True, False)),
        ("Herbaceous", ["trees"], Match(True, False)),
        ("Forests", ["herbs"], Match(False, False)),
        ("Forests", ["vegetation"], Match(False, False)),
        ("herbs", ["Region"], Match(True, True)),
    ],
)
def test_mixed_forest(request_, ignore, expected):
    assert outcome(LAND_USE, "Mixed-Forest", request_, *ignore) == expected


def test_vacuous_sets_stand_apart():
    found = sets_for(LAND_USE, "Mixed-Forest", "Forests")
    assert short(found.ignoring) == ["shrubs", "trees"]
    assert short(found.vacuous) == ["Coniferophyta", "Magnoliophyta", "Region"]
    assert found.complete


def test_ranking_is_by_size_and_by_preference():
    def order(offer, request, *prefer):
        results = match(*asked(LAND_USE, offer, request), [DL + name for name in prefer]).results
        return [local_name(named.iri) for named in results]

    assert order("Mixed-Forest", None)[:5] == ["Mixed-Forest", "Region", "Vegetation", "Forests", "Herbaceous"]
    assert order("Mixed-Forest", None, "trees", "shrubs")[3:7] == ["Herbaceous", "herbs", "Forests", "shrubs"]
    assert order(None, "Forests")[:3] == ["Forests", "Herbaceous", "Mixed-Forest"]


@pytest.mark.parametrize(
    ("text", "offer", "request_", "ignoring", "vacuous"),
    [
        ("Wood ≡ Forest; Wood ≡ A ⊓ B", "A", "Forest", ["B"], ["A"]),
        ("Forest ≡ Wood; Wood ≡ A ⊓ B", "A", "Forest", ["B"], ["A"]),
        ("Loop ≡ A ⊓ ∃r.Loop", "A", "Loop", ["Loop"], ["A"]),
        ("DisjointUnion(Pet, Cat, Dog)", "Pet", "Cat", ["Cat", "Dog"], []),
        ("A ⊑ B; class C", "A", "B ⊓ C", ["C"], ["A"]),
        ("A ⊑ ⊥; class B", "A", "B", [], [""]),
        ("Func(r); class A", "∃r.⊤", "A", ["A"], ["r"]),
        ("r ⊑ s; ⊤ ⊑ ≤2 s.B; ⊤ ⊑ ≤2 s.¬B; class A", "∃r.⊤", "A", ["A"], ["r"]),
        ("Trans(r); class A", "∃r⁻.∃r⁻.A", "∃r⁻.A", [""], []),
        ("r(a, b); class A", "∃r.{a, b}", "A", ["A"], ["r"]),
        ("age(a, 5)", "∃age.integer[≥ 18]", "≥2 age.integer", ["age"], []),
        ("age(a, 5); class A", "∃age.integer[≥ 18, ≤ 65]", "A", ["A"], ["age"]),
        ("A(a); class B", "{a}", "A ⊓ B", ["B"], []),
        ("class A, B", "lower(A)", "upper(A ⊓ B)", ["B"], ["A"]),
    ],
)
def test_the_rest_of_the_ontology_counts(text, offer, request_, ignoring, vacuous):
    found = sets_for(text, offer, request_)
    assert (short(found.ignoring), short(found.vacuous), found.complete) == (ignoring, vacuous, True)


def test_an_ontology_that_is_not_whole_refutes_nothing():
    partial = Ontology(LAND_USE.statements, set_aside=("an import is missing",))
    found = sets_for(partial, "Mixed-Forest", "Forests")
    assert (found.ignoring, found.vacuous, found.complete) == ((), (), False)
    assert "shrubs" in short(found.unproved)
    assert outcome(partial, "Mixed-Forest", "Forests") == Match(None, None)


def test_a_search_cut_short_keeps_what_it_found():
    class Rounds(Deadline):
        left = 5

        def check(self, activity=None):
            self.left -= (activity or "").startswith("matching")
            if self.left < 0:
                raise OutOfTime

    pairs = range(6)
    request = " ⊔ ".join(["Z", *(f"(A{n} ⊓ B{n})" for n in pairs)])
    found = sets_for(f"O ⊑ ¬({request})", "O", request, deadline=Rounds())
    assert (short(found.ignoring)[0], short(found.vacuous), found.complete) == ("Z", ["O"], False)


def test_an_enormous_unfolding_is_refused():
    text = "\n".join(f"A{n} ≡ ∃r.A{n + 1} ⊓ ∃s.A{n + 1}" for n in range(40))
    with pytest.raises(LimitError, match="unfolds into more than"):
        sets_for(text, "A0", "A1")


A, B, C, R = Class(DL + "A"), Class(DL + "B"), Class(DL + "C"), Role(DL + "r")
NAMES = [entity.iri for entity in (A, B, C, R)]
SUBSETS = [frozenset(names) for size in range(5) for names in combinations(NAMES, size)]


class Models:
    """Every element in or out of A, B and C, with 0, 1, 2, 3 or infinitely many successors of each kind by A and B."""

    def __init__(self):
        self.table = np.array(list(product(*[[0, 1]] * 3, *[[0, 1, 2, 3, np.inf]] * 4)))
        self.root = dict(zip((A, B, C), self.table[:, :3].T > 0, strict=True))
        self.successor = dict(zip((A, B), np.array(list(product([False, True], repeat=2))).T, strict=True))

    def extension(self, concept, ignored, lower, world=None):
        """Definitions 1 and 2 of the paper, word for word."""
        world = world or self.root
        match concept:
            case Class(iri) if iri in ignored or concept == TOP:
                return np.full(len(world[A]), concept == TOP or not lower)
            case Class():
                return world[concept]
            case Not(operand):
                return ~self.extension(operand, ignored, not lower, world)
            case And(operands) | Or(operands):
                join = np.all if isinstance(concept, And) else np.any
                return join([self.extension(operand, ignored, lower, world) for operand in operands], axis=0)
            case Some(role, filler):
                return self.extension(AtLeast(1, role, filler), ignored, lower)
            case All(role, filler):
                return self.extension(AtMost(0, role, Not(filler)), ignored, lower)
            case AtLeast(0):
                return self.extension(TOP, ignored, lower)
            case AtLeast(count, role, filler):
                number = self.count(filler, ignored, lower)
                return number >= count if role.iri not in ignored else number == np.inf if lower else number > 0
            case AtMost(count, role, filler):
                number = self.count(filler, ignored, not lower)
                return number <= count if role.iri not in ignored else number == 0 if lower else number < np.inf

    def count(self, filler, ignored, lower):
        return self.table[:, 3:][:, self.extension(filler, ignored, lower, self.successor)].sum(axis=1)


def random_concept(chance, depth=2, inside=False):
    kind = chance.choice(["name", "not", "and", "and", "or", *["some", "all", "least", "most"] * (not inside)])
    if kind == "name" or (not depth and kind in ("not", "and", "or")):
        return chance.choice([A, B, A, B, TOP] if inside else [A, B, C])
    if kind in ("not", "and", "or"):
        first, second = (random_concept(chance, depth - 1, inside) for _ in "12")
        return {"not": Not(first), "and": And((first, second)), "or": Or((first, second))}[kind]
    filler, count = random_concept(chance, 1, inside=True), chance.randint(0, 2)
    made = Some(R, filler), All(R, filler), AtLeast(count + chance.randint(0, 1), R, filler), AtMost(count, R, filler)
    return made[["some", "all", "least", "most"].index(kind)]


@pytest.mark.parametrize("seed", range(60))
def test_matches_are_those_of_the_definitions(seed):
    chance, models = random.Random(seed), Models()
    offer, request = random_concept(chance), random_concept(chance)
    limits = [AtMost(chance.randint(1, 2), R, random_concept(chance, 1, inside=True)) for _ in range(seed % 3)]
    allowed = models.extension(And((TOP, *limits)), (), True)
    named = Class(DL + "Offer"), Class(DL + "Request")
    axioms = [*map(EquivalentClasses, zip(named, (offer, request), strict=True)), *(SubClassOf(TOP, c) for c in limits)]
    reasoner = Reasoner(Ontology(declared=frozenset([A, B, C, R])).plus(axioms))

    def is_empty(concept, ignored):
        return not (allowed & models.extension(concept, ignored, lower=True)).any()

    matching = {ignored for ignored in SUBSETS if is_empty(And((offer, Not(request))), ignored)}
    outcomes = {
        s: match_ignoring(reasoner, *named, s).results[named[1]] for s in [SUBSETS[0], *chance.sample(SUBSETS, 5)]
    }
    assert outcomes == {ignored: Match(ignored in matching, is_empty(offer, ignored)) for ignored in outcomes}
    assert outcomes[frozenset()].holds == reasoner.entails([SubClassOf(offer, request)]).holds
    assert all(outcomes[more].holds for less in outcomes for more in outcomes if less <= more and outcomes[less].holds)

    least = {tuple(sorted(ignored)) for ignored in matching if not any(other < ignored for other in matching)}
    found = match(reasoner, *named).results[named[1]]
    assert set(found.vacuous) == {ignored for ignored in least if is_empty(offer, ignored)}
    assert set(found.ignoring) == least - set(found.vacuous)
    assert found.complete
