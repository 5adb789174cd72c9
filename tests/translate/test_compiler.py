"""What the compiler makes of small schemas, and that long axioms stay small."""

from pathlib import Path

import pytest

import dlcompile
from dlcompile.model.deadline import NEVER
from dlcompile.model.terms import local_name
from dlcompile.read import load_text
from dlcompile.reason import programs
from dlcompile.reason.reasoner import Reasoner
from dlcompile.translate.assumptions import NO_ASSUMPTIONS
from dlcompile.translate.clauses import WIDEST_CLAUSE
from dlcompile.translate.data import Shape
from dlcompile.translate.normalise import normalise


def rules(text, **options):
    program = dlcompile.load_text(text).compile("clingo", **options)
    return program.guarantee, {line for line in program.text.splitlines() if ":-" in line and line[0] != "%"}


def test_splitting_benelux_adds_two_facts():
    benelux = dlcompile.load(Path(__file__).parents[2] / "ontologies" / "benelux.dl")
    exact, split = set(benelux.realize().certain), set(benelux.approximate("split").rows)
    assert exact < split
    assert {tuple(map(local_name, row)) for row in split - exact} == {("saartje", "dutch"), ("saartje", "luxembourgian")}


@pytest.mark.parametrize(
    ("schema", "lemma"),
    [
        ("A ⊑ ∃r.B; ∃r.B ⊑ C", "c(X) :- a(X)."),
        ("A ⊑ ∃r.∃s.B; B ⊑ ∀s⁻.∀r⁻.C", "c(X) :- a(X)."),
        ("A ⊑ ∃r.B; Func(r)", "b(Y) :- a(X), r(X, Y)."),
        ("A ⊑ ≥3 r.B ⊓ ≤2 r", ":- a(_)."),
    ],
)
def test_existentials_leave_rules_without_functions(schema, lemma):
    guarantee, found = rules(schema)
    assert guarantee == "exact" and lemma in found


def test_horn_axioms_stay_horn():
    assert Reasoner(load_text("∃r.(A ⊔ ∃s.B) ⊓ C ⊑ ∀r.(¬D ⊔ ∃s.E); ¬A ⊑ ¬B")).is_horn
    assert not Reasoner(load_text("∀r.A ⊑ B")).is_horn


def test_without_a_budget_programs_keep_the_guarantee_of_their_mode(monkeypatch):
    monkeypatch.setattr(programs, "BUDGET", 0)
    base = dlcompile.load_text("A ⊑ ∃r.B; ∃r.B ⊑ C; A(a)")
    lower, split = base.compile("swi", mode="lower"), base.compile("swi", mode="split")
    assert (lower.guarantee, split.guarantee) == ("sound", "complete")
    assert "A ⊑ ∃r.B" in lower.reasons[0]


@pytest.mark.parametrize("operator", ["⊓", "⊔"])
def test_a_long_list_makes_short_clauses_and_the_same_answers(operator):
    names = [f"C{number}" for number in range(1100)]
    ontology = load_text(f"L ≡ {operator.join(names)}; L(a); C7(b); {'⊔'.join(names)} ⊑ D")
    form = normalise(ontology, Shape(), (), NO_ASSUMPTIONS, NEVER)
    assert max(len(side) for rule in form.local for side in (rule.head, rule.body)) <= WIDEST_CLAUSE
    found = {tuple(map(local_name, row)) for row in Reasoner(ontology).realize().certain}
    more = {("a", name) for name in names} if operator == "⊓" else {("b", "L")}
    assert found == {("a", "L"), ("a", "D"), ("b", "C7"), ("b", "D"), *more}


def test_a_member_of_a_long_enumeration():
    names = ", ".join(f"i{number}" for number in range(300))
    base = dlcompile.load_text(f"E ≡ {{{names}}}; Different({names}); {{{names}}} ⊑ D; F ⊑ E; E(a)")
    assert base.entails("D(a)") and base.entails("F ⊑ D") and base.entails("F ⊑ ⊥").holds is False
