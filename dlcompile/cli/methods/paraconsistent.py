"""Carry out `--mode paraconsistent`."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from dlcompile.cli import tables
from dlcompile.cli.job import Job
from dlcompile.cli.methods.meta import DOUBT, NOT_EXACT, OTHER_WAYS, Meta, as_json, dimensions, headed, refuse_others
from dlcompile.cli.options import Exit
from dlcompile.cli.programs import print_program
from dlcompile.cli.report import no_rows, shortener, write_result
from dlcompile.cli.retrieval import plain_columns
from dlcompile.cli.terminal import mood_of
from dlcompile.model.answers import Approximation, Guarantee
from dlcompile.model.errors import InputError
from dlcompile.model.ontology import Ontology
from dlcompile.model.rules import predicate_of
from dlcompile.modes.explain import Pool
from dlcompile.modes.paraconsistent import FourValued, Inclusion, four_valued
from dlcompile.modes.paraconsistent.answers import ANSWER, VALUES, halves
from dlcompile.modes.paraconsistent.weighing import SIDES, weigh
from dlcompile.read.names import NameKind, Names
from dlcompile.read.text import parse_concept
from dlcompile.reason.questions import Question

_Weights = list[dict[str, Meta]]
"""For each row, the meta-knowledge of each side that has evidence."""
_METHOD = "--mode paraconsistent"
_NOTE = (
    "This is said of the four-valued ontology, with {} inclusion, which is always consistent. A class or property "
    "holds where there is evidence for it, and not_NAME where there is evidence against."
)


def _translated(job: Job, any_data: bool = False) -> FourValued:
    inclusion = Inclusion(job.options.inclusion or Inclusion.INTERNAL)
    return four_valued(job.ontology, inclusion, assumptions=job.assumptions, any_data=any_data, deadline=job.deadline)


def compile_program(job: Job) -> Exit:
    options = job.options
    refuse_others(job, _METHOD, "show")
    if options.module is not None and options.to != "swi":
        raise InputError("--module needs --to swi")
    four, keep = _translated(job, any_data=options.no_facts or options.facts_only), None
    if options.keep:
        names, kinds = Names(job.ontology), (NameKind.CLASS, NameKind.OBJECT_PROPERTY, NameKind.DATA_PROPERTY)
        iris = {names.resolve(text, *kinds) for text in options.keep}
        keep = sorted(predicate_of(half) for e in job.ontology.entities if e.iri in iris for half in halves(e))
    return print_program(
        job,
        _for_program(job, four, four.ontology),
        options.to,
        keep=keep,
        iri_view=options.iri_view,
        rules=not options.facts_only,
        facts=not options.no_facts,
        module=options.module,
        notes=[_NOTE.format(four.rewriting.inclusion)],
    )


def print_rules(job: Job) -> Exit:
    refuse_others(job, _METHOD, "cq", *OTHER_WAYS)
    job.refuse_together("emit", "meta", "trust")
    four, question = _translated(job), _question(job)
    ontology, keep = four.ontology, None
    if not isinstance(question, str):
        ontology, keep = ontology.plus(four.defining(question)), list(map(predicate_of, halves(ANSWER)))
    notes = [_NOTE.format(four.rewriting.inclusion)]
    return print_program(job, _for_program(job, four, ontology), job.options.emit, keep=keep, notes=notes)


def _for_program(job: Job, four: FourValued, ontology: Ontology) -> Ontology:
    """What was weakened lowers the guarantee, and so is named in the header."""
    job.warn(remark for remark in four.remarks if remark not in four.weakened)
    return replace(ontology, set_aside=(*ontology.set_aside, *four.weakened))


def _question(job: Job) -> Question:
    if job.options.command == "realize":
        return "links" if job.options.links else "types"
    return parse_concept(job.options.expression, job.ontology)


def answer(job: Job) -> Exit:
    refuse_others(job, _METHOD, "cq", *OTHER_WAYS)
    result, weights = job.attempt(lambda: _answer(job), (no_rows([*plain_columns(job), "value"]), _Weights()))
    settled = all(value.exact for sides in weights for meta in sides.values() for value in meta.values())
    exact = result.guarantee is Guarantee.EXACT
    fields: dict[str, object] = {"guarantee": result.guarantee, "columns": result.columns, "rows": result.rows}
    if job.options.meta or job.options.trust:
        fields["meta"] = [{side: as_json(meta) for side, meta in sides.items()} for sides in weights]
    write_result(
        job,
        warnings=result.warnings if settled else [*result.warnings, NOT_EXACT],
        json=fields,
        tsv=_table(job, result, weights),
        text=_table(job, result, weights),
        summary=_summary(result) + ("" if settled else f" {DOUBT}"),
        mood=mood_of(exact and settled),
    )
    return job.status(exact and settled)


def _answer(job: Job) -> tuple[Approximation, _Weights]:
    question, four = _question(job), _translated(job)
    pool = Pool(four.ontology, job.assumptions)
    chosen = dimensions(job, pool)
    result = four.answer(question, job.deadline)
    return result, weigh(four, question, result.rows, pool, chosen, job.deadline) if chosen else []


def _table(job: Job, result: Approximation, weights: _Weights) -> Iterator[str]:
    """As TSV or text. Each dimension of the weights has a column for either side."""
    names = next(iter(weights[0].values())) if weights else ()
    places = [(name, side) for name in names for side in SIDES]
    columns = [*result.columns, *(f"{name} {side}" for name, side in places)]
    texts = [[sides[side][name].text if side in sides else None for name, side in places] for sides in weights]
    if job.options.format == "tsv":
        yield from tables.tsv(columns, {"certain": tables.widened(result.rows, texts) if weights else result.rows})
    else:
        shorten = keeping_values(shortener(job))
        yield from headed(columns, result.rows, texts, shorten) if weights else tables.aligned(result.rows, shorten)


def keeping_values(shorten: Callable[[str], str]) -> Callable[[str], str]:
    """A truth value is a word, and no IRI to shorten."""
    return lambda cell: cell if cell in VALUES else shorten(cell)


def _summary(result: Approximation) -> str:
    numbers, times = np.unique(result.rows.ids[:, -1], return_counts=True)
    found = dict(zip(map(result.rows.names.__getitem__, numbers.tolist()), times.tolist(), strict=True))
    counts = ", ".join(f"{found.get(value, 0):,} {value}" for value in VALUES)
    if result.guarantee is Guarantee.EXACT:
        return f"Exact: {counts}."
    return f"Not exact: {counts}. There may be more evidence, for and against."
