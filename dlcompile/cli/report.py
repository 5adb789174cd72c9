"""Write each kind of result in the format that was asked for, and give its exit status."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import chain

from dlcompile.cli import tables
from dlcompile.cli.job import Job
from dlcompile.cli.options import Exit
from dlcompile.cli.terminal import coloured, mood_of
from dlcompile.cli.wording import INCONSISTENT, UNDECIDED, counted
from dlcompile.model.answers import Answer, Approximation, Guarantee, Table, Verdict
from dlcompile.model.notation import ShortNames

_GUARANTEES = {
    Guarantee.EXACT: "they are the whole answer",
    Guarantee.SOUND: "each is entailed, and there may be more",
    Guarantee.COMPLETE: "none is missing, and some may not be entailed",
    Guarantee.NONE: "some may be missing, and some may not be entailed",
}


def unknown_answer(columns: Sequence[str]) -> Answer:
    return Answer(tuple(columns), Table.of([], len(columns)), None, None)


def no_rows(columns: Sequence[str]) -> Approximation:
    return Approximation(tuple(columns), Table.of([], len(columns)), Guarantee.SOUND)


def shortener(job: Job) -> Callable[[str], str]:
    return ShortNames(job.known)


def write_result(
    job: Job,
    *,
    warnings: Iterable[str],
    json: Mapping[str, object],
    tsv: Iterable[str],
    text: Iterable[str],
    summary: str,
    mood: str,
) -> None:
    """Whichever form was asked for. Text ends with the summary; bare rows have it as a warning, unless all is good."""
    told = job.warn(warnings)
    if job.options.format == "json":
        job.write(tables.json_object({**json, "warnings": told}))
    elif job.options.format == "text":
        job.write(chain(text, [coloured(summary, mood, job.screen) + "\n"]))
    else:
        if mood != "good":
            job.warn([summary])
        job.write(tsv)


def report_answer(
    job: Job, answer: Answer, drawing: Iterable[str] | None = None, doubt: str = "", **more: object
) -> Exit:
    """A `drawing` stands in for the certain rows in text, and is all of a format of the command's own.

    The summary ends with any `doubt` about what else the drawing shows. JSON gets `more` as further fields.
    """
    rows = {"certain": answer.certain, "possible": answer.possible}
    write_result(
        job,
        warnings=answer.warnings,
        json={"consistent": answer.consistent, "exact": answer.exact, "columns": answer.columns, **rows, **more},
        tsv=drawing or tables.tsv(answer.columns, rows),
        text=_text(job, answer.certain, answer.possible, drawing),
        summary=f"{_summary(answer)} {doubt}".rstrip(),
        mood=mood_of(answer.exact and not doubt, answer.consistent),
    )
    return job.status_of_rows(answer.exact, answer.consistent)


def _text(job: Job, rows: Table, possible: Table | None = None, drawing: Iterable[str] | None = None) -> Iterator[str]:
    shorten = shortener(job)
    yield from drawing or tables.aligned(rows, shorten)
    if possible:
        yield "Possible:\n"
        yield from tables.aligned(possible, shorten, "  ")


def _summary(answer: Answer) -> str:
    if answer.consistent is False:
        return INCONSISTENT
    if answer.exact:
        return f"Exact: {counted(len(answer.certain), 'row')}."
    doubt = "" if answer.consistent else " Consistency is not proved."
    return f"Not exact: {bounds_in_words(answer)}.{doubt}"


def bounds_in_words(answer: Answer) -> str:
    rest = "there may be more" if answer.possible is None else f"{len(answer.possible):,} possible"
    return f"{counted(len(answer.certain), 'row')} certain, and {rest}"


def report_approximation(job: Job, result: Approximation) -> Exit:
    guarantee, exact = result.guarantee, result.guarantee is Guarantee.EXACT
    summary = f"{counted(len(result.rows), 'row')}, guarantee {guarantee}: {_GUARANTEES[guarantee]}."
    write_result(
        job,
        warnings=result.warnings,
        json={"guarantee": guarantee, "consistent": result.consistent, "columns": result.columns, "rows": result.rows},
        tsv=tables.tsv(result.columns, {"certain" if guarantee.sound else "possible": result.rows}),
        text=_text(job, result.rows),
        summary=INCONSISTENT if result.consistent is False else summary,
        mood=mood_of(exact, result.consistent),
    )
    return job.status_of_rows(exact, result.consistent)


def report_verdict(job: Job, verdict: Verdict, question: str, yes: str, no: str) -> Exit:
    """`question` names the field that holds the verdict; `yes` and `no` are its sentences."""
    warnings = job.warn(verdict.warnings)
    fields = {question: verdict.holds, "consistent": verdict.consistent}
    if job.options.format == "json":
        job.write(tables.json_object({**fields, "warnings": warnings}))
    elif job.options.format == "tsv":
        job.write(tables.tsv_record(fields))
    else:
        sentences = {True: yes, False: no, None: UNDECIDED}
        sentence = INCONSISTENT if verdict.consistent is False else sentences[verdict.holds]
        job.write([coloured(sentence, mood_of(bool(verdict.holds), verdict.consistent), job.screen), "\n"])
    if verdict.holds is False or verdict.consistent is False:
        return job.status(True, Exit.NO)
    return job.status_of_proof(True) if verdict.holds else Exit.UNDECIDED
