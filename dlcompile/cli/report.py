"""Write each kind of result in the format that was asked for, and give its exit status."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain

from dlcompile.cli import tables
from dlcompile.cli.job import Job
from dlcompile.cli.options import Exit
from dlcompile.cli.terminal import coloured
from dlcompile.model.answers import Answer, Approximation, Guarantee, Table, Verdict
from dlcompile.model.notation import ShortNames

_INCONSISTENT = "The ontology is inconsistent."
_GUARANTEES = {
    Guarantee.EXACT: "they are the whole answer",
    Guarantee.SOUND: "each is entailed, and there may be more",
    Guarantee.COMPLETE: "none is missing, and some may not be entailed",
    Guarantee.NONE: "some may be missing, and some may not be entailed",
}


def unknown_answer(columns: Sequence[str]) -> Answer:
    return Answer(tuple(columns), Table.of([], len(columns)), None, None)


def shortener(job: Job) -> Callable[[str], str]:
    return ShortNames(job.known)


def report_answer(job: Job, answer: Answer, drawing: Iterable[str] | None = None, **more: object) -> Exit:
    """A `drawing` stands in for the certain rows in text, and is all of a format of the command's own.

    JSON gets `more` as further fields.
    """
    warnings, form = job.warn(answer.warnings), job.options.format
    if form == "json":
        fields = {"consistent": answer.consistent, "exact": answer.exact, "columns": answer.columns}
        rows = {"certain": answer.certain, "possible": answer.possible}
        job.write(tables.json_object({**fields, **rows, **more, "warnings": warnings}))
    elif form == "text":
        job.write(_answer_text(job, answer, drawing))
    else:
        if not answer.exact:
            job.warn([_summary(answer)])
        job.write(drawing or tables.tsv(answer.columns, {"certain": answer.certain, "possible": answer.possible}))
    return job.status(True, Exit.NO) if answer.consistent is False else job.status(answer.exact)


def _answer_text(job: Job, answer: Answer, drawing: Iterable[str] | None) -> Iterator[str]:
    shorten = shortener(job)
    yield from drawing or tables.aligned(answer.certain, shorten)
    if answer.possible:
        yield "Possible:\n"
        yield from tables.aligned(answer.possible, shorten, "  ")
    yield _closing_line(job, _summary(answer), answer.exact, answer.consistent)


def _summary(answer: Answer) -> str:
    if answer.consistent is False:
        return _INCONSISTENT
    if answer.exact:
        return f"Exact: {_count(answer.certain)}."
    rest = "there may be more" if answer.possible is None else f"{len(answer.possible):,} possible"
    doubt = "" if answer.consistent else " Consistency is not proved."
    return f"Not exact: {_count(answer.certain)} certain, and {rest}.{doubt}"


def report_approximation(job: Job, result: Approximation) -> Exit:
    warnings, exact = job.warn(result.warnings), result.guarantee is Guarantee.EXACT
    summary = f"{_count(result.rows)}, guarantee {result.guarantee}: {_GUARANTEES[result.guarantee]}."
    if result.consistent is False:
        summary = _INCONSISTENT
    if job.options.format == "json":
        fields = {"guarantee": result.guarantee, "consistent": result.consistent, "columns": result.columns}
        job.write(tables.json_object({**fields, "rows": result.rows, "warnings": warnings}))
    elif job.options.format == "tsv":
        if not exact or result.consistent is False:
            job.warn([summary])
        job.write(tables.tsv(result.columns, {"certain" if result.guarantee.sound else "possible": result.rows}))
    else:
        closing = _closing_line(job, summary, exact, result.consistent)
        job.write(chain(tables.aligned(result.rows, shortener(job)), [closing]))
    return job.status(True, Exit.NO) if result.consistent is False else job.status(exact)


def report_verdict(job: Job, verdict: Verdict, question: str, yes: str, no: str) -> Exit:
    """`question` names the field that holds the verdict; `yes` and `no` are its sentences."""
    warnings = job.warn(verdict.warnings)
    fields = {question: verdict.holds, "consistent": verdict.consistent}
    if job.options.format == "json":
        job.write(tables.json_object({**fields, "warnings": warnings}))
    elif job.options.format == "tsv":
        words = {True: "true", False: "false", None: "unknown"}
        job.write(["\t".join(fields) + "\n", "\t".join(words[value] for value in fields.values()) + "\n"])
    else:
        sentence = (
            _INCONSISTENT if verdict.consistent is False else {True: yes, False: no, None: "Undecided."}[verdict.holds]
        )
        job.write([_closing_line(job, sentence, bool(verdict.holds), verdict.consistent)])
    if verdict.holds is False or verdict.consistent is False:
        return job.status(True, Exit.NO)
    return job.status(True) if verdict.holds else Exit.UNDECIDED


def _closing_line(job: Job, sentence: str, good: bool, consistent: bool | None) -> str:
    mood = "error" if consistent is False else "good" if good else "warning"
    return coloured(sentence, mood, job.screen) + "\n"


def _count(table: Table) -> str:
    return "1 row" if len(table) == 1 else f"{len(table):,} rows"
