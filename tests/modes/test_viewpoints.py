"""Viewpoints: the family example, each kind of axiom, and the definitions tried on every vocabulary."""

import random
from itertools import combinations

import pytest
from query_cases import EXAMPLES

from dlcompile.model.axioms import EquivalentClasses, SubClassOf
from dlcompile.model.concepts import TOP, All, And, AtLeast, AtMost, Class, Not, Or, Role, Some
from dlcompile.model.deadline import Deadline
from dlcompile.model.errors import OutOfTime
from dlcompile.model.notation import DEFAULT_NAMESPACE as DL
from dlcompile.model.notation import show
from dlcompile.model.ontology import Ontology
from dlcompile.model.terms import local_name
from dlcompile.modes.viewpoints import compare, maximal_vocabularies, viewpoint
from dlcompile.read import load, load_text
from dlcompile.read.text import parse_concept
from dlcompile.reason.reasoner import Reasoner

FAMILY = load([str(EXAMPLES / "family-viewpoints.dl")])


def short(rows):
    return [" ".join(map(local_name, row)) for row in rows]


def read(ontology):
    return load_text(ontology, "test.dl") if isinstance(ontology, str) else ontology


def differences(ontology, ignore):
    ontology = read(ontology)
    found = compare(Reasoner(ontology), Reasoner(viewpoint(ontology, [DL + ignore])))
    assert found.complete
    return short(found.merged), short(found.gained), short(found.lost)


def vocabularies(ontology, sub, sup, **options):
    ontology = read(ontology)
    sides = (parse_concept(side, ontology) for side in (sub, sup))
    return maximal_vocabularies(Reasoner(ontology), *sides, **options).sets


def test_without_gender():
    assert differences(FAMILY, "has-gender") == (["Father Mother Parent", "Man Person Woman"], [], [])


def test_without_children():
    assert differences(FAMILY, "has-child") == (["Father Man", "Grandmother Mother Woman", "Parent Person"], [], [])


def test_ignoring_is_not_monotone():
    assert differences("A ⊑ B; B ⊑ C", "B") == ([], [], ["A C"])


def test_what_was_equivalent_before_has_not_merged():
    assert differences("A ≡ B; C ≡ A ⊓ X; D ⊑ A; E ≡ F", "X") == (["A B C"], [], [])


def test_a_wider_definition_gains_subclasses_or_empties_a_class():
    assert differences("A ≡ P ⊓ Q ⊓ X; B ⊑ P ⊓ Q", "X") == ([], ["B A"], [])
    assert differences("A ≡ P ⊓ X; B ⊑ P ⊓ ¬A", "X") == (["A P"], ["B Nothing"], [])


def test_individuals_are_seen_from_the_viewpoint():
    view = Reasoner(viewpoint(FAMILY, [DL + "has-gender"]))
    assert short(view.instances(Class(DL + "Mother")).certain) == ["ada", "ben"]
    view = Reasoner(viewpoint(read("r(a, b); X(c)"), [DL + "r", DL + "X"]))
    assert short(view.instances(TOP).certain) == ["a", "b", "c"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("A ⊑ B ⊓ ¬X ⊓ ∀x.B", ["A ⊑ B ⊓ ¬⊥ ⊓ ⊤"]),
        ("X ≡ A ⊓ B; X ⊑ A; A ⊑ X", []),
        ("B ⊓ X ≡ A", ["A ≡ B ⊓ ⊤"]),
        ("A ⊔ X ⊑ ∃r.X", ["A ⊔ ⊥ ⊑ ∃r.⊤"]),
        ("A ⊓ X ≡ B ⊓ C", ["A ⊓ ⊥ ⊑ B ⊓ C", "B ⊓ C ⊑ A ⊓ ⊤"]),
        ("A ⊑ ≥2 r.X ⊓ ≤3 r.X", ["A ⊑ ≥2 r.⊤ ⊓ ≤3 r.⊥"]),
        ("Disjoint(A, X, B); Disjoint(C, X)", ["Disjoint(A, B)"]),
        ("DisjointUnion(X, A, B)", ["Disjoint(A, B)"]),
        ("DisjointUnion(A, X, B)", ["A ≡ ⊤ ⊔ B"]),
        ("Trans(x); r ⊑ x; x ⊑ s; r ∘ x ⊑ s; Inverse(r, x); Key(A, x); ¬x(a, b); Domain(x, A); r ≡ x ≡ s", ["r ≡ s"]),
        ("Range(r, A ⊓ X); (A ⊓ X)(a)", ["Range(r, A ⊓ ⊤)", "(A ⊓ ⊤)(a)"]),
        ("A(?a) → X(?a) ∧ B(?a); x(?a, ?b) → A(?a)", ["A(?a) → B(?a)"]),
    ],
)
def test_each_kind_of_axiom(text, expected):
    view = viewpoint(read(text), [DL + "X", DL + "x"])
    assert [statement.axiom for statement in view.statements] == [
        statement.axiom for statement in read("\n".join(["property r, s", *expected])).statements
    ], [show(statement.axiom) for statement in view.statements]


def test_a_pair_can_have_two_maximal_vocabularies():
    text = "D ≡ Q ⊓ ∃R.Q; C ≡ Q ⊓ ∃R.¬Q"
    for sides in ("C", "D"), ("Q ⊓ ∃R.¬Q", "Q ⊓ ∃R.Q"):
        found = vocabularies(text, *sides)
        assert (short(found.ignoring), found.vacuous, found.complete) == (["Q", "R"], (), True)


def test_a_name_that_gains_can_also_lose():
    text = "C ⊑ X; X ⊑ Y; D ≡ X ⊓ Y ⊓ Z ⊓ (Y ⊔ Z); E ≡ Y ⊓ ∃r.X; C ⊑ ∃r.⊤"
    assert short(vocabularies(text, "C", "E").ignoring) == ["r", "X Y"]


def test_a_search_cut_short_keeps_what_it_found():
    class UntilOneIsFound(Deadline):
        def check(self, activity=None):
            if activity == "searching vocabularies: 1 found":
                raise OutOfTime

    found = vocabularies(FAMILY, "Father", "Mother", deadline=UntilOneIsFound())
    assert (len(found.ignoring), found.complete) == (1, False)
    assert found.ignoring[0] in vocabularies(FAMILY, "Father", "Mother").ignoring


CLASSES, R = [Class(DL + name) for name in "CDEPQ"], Role(DL + "r")


def random_concept(chance, names, depth=2):
    """In negation normal form, and without qualified counting."""
    kind = chance.choice([And, And, And, Or, Some, All, AtLeast, AtMost, Not, Class] if depth else [Not, Class, Class])
    if kind in (And, Or):
        return kind(tuple(random_concept(chance, names, depth - 1) for _ in "12"))
    if kind in (Some, All):
        return kind(R, random_concept(chance, names, depth - 1))
    if kind in (AtLeast, AtMost):
        return kind(chance.randint(1, 2), R, TOP)
    return Not(chance.choice(names)) if kind is Not else chance.choice(names)


def approx(concept, ignored):
    """Definition 10 of the deliverable, word for word."""
    match concept:
        case Class(iri) | Not(Class(iri)):
            return TOP if iri in ignored else concept
        case And(operands) | Or(operands):
            return type(concept)(tuple(approx(operand, ignored) for operand in operands))
        case _ if concept.role.iri in ignored:
            return TOP
        case Some(role, filler) | All(role, filler):
            return type(concept)(role, approx(filler, ignored))
    return concept


@pytest.mark.parametrize("seed", range(30))
def test_viewpoints_and_vocabularies_are_those_of_the_definitions(seed):
    chance, (sub, sup, *others) = random.Random(seed), CLASSES
    lines = [(sub, chance.random() < 0.5, others), (sup, True, others), (others[0], chance.random() < 0.6, others[1:])]
    lines = [
        (name, defines, random_concept(chance, names)) for name, defines, names in [*lines, (others[1], False, others)]
    ]

    def terminology(ignored):
        """Definition 11."""
        kept = [(name, defines, approx(body, ignored)) for name, defines, body in lines if name.iri not in ignored]
        declared = frozenset(entity for entity in (*CLASSES, R) if entity.iri not in ignored)
        return Ontology(declared=declared).plus(
            EquivalentClasses((n, b)) if d else SubClassOf(n, b) for n, d, b in kept
        )

    full, names, holding = terminology(()), sorted(entity.iri for entity in (*others, R)), {}
    for ignored in (frozenset(chosen) for size in range(5) for chosen in combinations(names, size)):
        answer = Reasoner(terminology(ignored)).classify()
        rows = short(answer.certain)
        assert short(Reasoner(viewpoint(full, ignored)).classify().certain) == rows
        vacuous = "C Nothing" in rows or answer.consistent is False
        if vacuous or "C D" in rows:
            holding[ignored] = vacuous
    least = {tuple(sorted(one)): vacuous for one, vacuous in holding.items() if not any(o < one for o in holding)}
    found = maximal_vocabularies(Reasoner(full), sub, sup).sets
    assert dict.fromkeys(found.ignoring, False) | dict.fromkeys(found.vacuous, True) == least
    assert found.complete
