"""Rough concepts: the sepsis example, the trial checks, and every small rough interpretation."""

import random
from itertools import product

import pytest
from query_cases import EXAMPLES

from dlcompile.model.concepts import INDISCERNIBLE, Class
from dlcompile.model.notation import DEFAULT_NAMESPACE as DL
from dlcompile.model.rules import predicate_of
from dlcompile.model.terms import local_name
from dlcompile.modes.rough import group_members, regions, trial_checks
from dlcompile.read import load, load_text
from dlcompile.read.text import parse_axiom
from dlcompile.reason.programs import compile_program
from dlcompile.reason.reasoner import Reasoner

SEPSIS = load([str(EXAMPLES / "sepsis.dl")])
SEPTIC = Class(DL + "Septic")


def members(ontology, groups):
    answer = group_members(Reasoner(ontology), groups)
    assert answer.exact
    return {name: [local_name(who) for who, group in answer.certain if group == name] for name in groups}


@pytest.mark.parametrize(
    ("axiom", "follows"),
    [
        ("upper(Septic) ⊑ lower(Inf)", True),
        ("upper(Septic) ⊑ upper(OF)", True),
        ("lower(lower(Septic)) ≡ lower(Septic)", True),
        ("lower(NTS) ⊑ ⊥", True),
        ("lower(upper(Septic)) ≡ Bone", True),
        ("Strict SubClassOf lower(MOF)", True),
        ("NTS ⊑ ⊥", False),
        ("upper(Septic) ⊑ OF", False),
        ("Septic ⊑ lower(Septic)", False),
        ("cem ~ bea", True),
        ("ana ~ ana", True),
        ("bea ~ dov", False),
    ],
)
def test_sepsis(axiom, follows):
    assert Reasoner(SEPSIS).entails(parse_axiom(axiom, SEPSIS)).holds is follows


def test_the_three_regions():
    expected = {"definitely": ["ana"], "possibly": ["ana", "bea", "cem"], "definitely-not": ["dov", "eli"]}
    assert members(SEPSIS, regions(SEPTIC)) == expected


def test_the_four_trial_checks():
    ontology = load([str(EXAMPLES / "trials.dl"), str(EXAMPLES / "patients.dl")])
    trials = [Class(f"{DL}Trial{letter}") for letter in "ABC"]
    assert list(members(ontology, trial_checks(SEPTIC, trials)).values()) == [["p3"], ["p4"], ["p5"], ["p6"]]


def test_indiscernible_patients_must_agree_on_the_criteria():
    assert Reasoner(SEPSIS).plus(parse_axiom("ana ~ eli", SEPSIS)).check().holds is False


def test_a_long_chain_is_never_closed_pair_by_pair():
    size = 2000
    ontology = load_text("upper(Septic) ≡ Bone; Septic(p7)\n" + " ~ ".join(f"p{n}" for n in range(size)), "chain.dl")
    program, similar = compile_program(ontology, "exact"), predicate_of(INDISCERNIBLE)
    assert len(program.facts[similar]) == size - 1
    assert len(set(program.facts[similar][:, 0].tolist())) == 1
    assert all(sum(atom.predicate == similar for atom in rule.body) <= 1 for rule in program.rules)
    assert len(members(ontology, regions(SEPTIC))["possibly"]) == size


STATES = {"C": lambda own, kinds: own, "upper(C)": lambda own, kinds: True in kinds}
STATES["lower(C)"] = lambda own, kinds: False not in kinds


def interpretations():
    """For three individuals: a class of indiscernibles each, whether each is a C, and what else those classes hold."""
    for blocks in ([0, 0, 0], [0, 0, 1], [0, 1, 0], [0, 1, 1], [0, 1, 2]):
        for own, mixed in product(product([False, True], repeat=3), repeat=2):
            kinds = [{False, True} if mixed[b] else {own[n] for n in range(3) if blocks[n] == b} for b in blocks]
            yield blocks, [{state: holds(own[n], kinds[n]) for state, holds in STATES.items()} for n in range(3)]


@pytest.mark.parametrize("seed", range(40))
def test_regions_are_what_all_rough_interpretations_share(seed):
    chance = random.Random(seed)
    links = [chance.sample(range(3), 2) for _ in range(chance.randint(0, 2))]
    told = [(chance.randrange(3), chance.choice(list(STATES)), chance.random() < 0.5) for _ in range(2)]
    lines = ["class C", "individual i0, i1, i2", *(f"i{a} ~ i{b}" for a, b in links)]
    ontology = load_text(
        "\n".join(lines + [f"({'' if sign else '¬'}{state})(i{n})" for n, state, sign in told]), "t.dl"
    )
    models = [
        states
        for blocks, states in interpretations()
        if all(blocks[a] == blocks[b] for a, b in links) and all(states[n][state] == sign for n, state, sign in told)
    ]
    assert Reasoner(ontology).check().holds == bool(models)
    if models:
        asked = ("lower(C)", True), ("upper(C)", True), ("upper(C)", False)
        expected = [[f"i{n}" for n in range(3) if all(m[n][state] == sign for m in models)] for state, sign in asked]
        assert list(members(ontology, regions(Class(DL + "C"))).values()) == expected
