"""The cases of entailments.txt, by each way to an answer."""

from pathlib import Path

import pytest

from dlcompile.read import load_text
from dlcompile.read.text import parse_axiom
from dlcompile.reason.approximate import answer_with_engine
from dlcompile.reason.reasoner import Reasoner


def cases():
    for case in Path(__file__).with_name("entailments.txt").read_text(encoding="utf-8").split("\n== ")[1:]:
        title, *lines = case.strip().splitlines()
        claims = {line[2:]: line[0] == "⊨" for line in lines if line[0] in "⊨⊭"}
        yield pytest.param("\n".join(line for line in lines if line[0] not in "⊨⊭"), claims, id=title)


@pytest.mark.parametrize(("text", "claims"), list(cases()))
def test_entailment(make_reasoner, text, claims):
    ontology = load_text(text)
    reasoner = make_reasoner(ontology)
    assert reasoner.check().holds is ("⊥" not in claims)
    claims = {claim: holds for claim, holds in claims.items() if claim != "⊥"}
    assert {claim: reasoner.entails(parse_axiom(claim, ontology)).holds for claim in claims} == claims


@pytest.mark.parametrize(("text", "claims"), list(cases()))
def test_the_printed_program_claims_nothing_false(text, claims):
    ontology = load_text(text)
    answer = answer_with_engine(ontology, "types", "clingo")
    assert answer.consistent in (None, "⊥" not in claims)
    if "⊥" not in claims:
        assert set(answer.certain) <= set(Reasoner(ontology).realize().certain) <= {*answer.certain, *answer.possible}
