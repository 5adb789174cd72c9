"""Carry out `evaluate`, and write its figures as tables, JSON or a plot."""

from collections.abc import Callable, Iterator

from dlcompile.cli import tables
from dlcompile.cli.job import Job
from dlcompile.cli.options import Exit
from dlcompile.cli.report import shortener
from dlcompile.cli.terminal import printable
from dlcompile.model.concepts import Class, Concept
from dlcompile.model.errors import InputError
from dlcompile.modes.evaluate import Evaluation, Score, Trial, evaluate, populate
from dlcompile.modes.evaluate.experiment import percent
from dlcompile.read.text import parse_concept

_FIGURES = ("expected", "found", "correct", "precision", "recall", "seconds")


def run(job: Job) -> Exit:
    if job.options.seed is not None and job.options.populate is None:
        raise InputError("--seed needs --populate")
    write = _writer(job)
    result = job.attempt(lambda: _evaluate(job), Evaluation((), None))
    write(result)
    if not result.trials and result.consistent is not False:
        return Exit.UNDECIDED
    return job.status_of_rows(result.exact, result.consistent)


def _evaluate(job: Job) -> Evaluation:
    ontology, queries, wanted = job.ontology, _queries(job), job.options.populate or 0
    seed, deadline = job.options.seed or 0, job.deadline.share(0.5)
    populated = populate(ontology, wanted, seed, assumptions=job.assumptions, deadline=deadline)
    result = evaluate(populated, queries, assumptions=job.assumptions, deadline=job.deadline)
    if result.trials and (added := len(populated.individuals) - len(ontology.individuals)) < wanted:
        job.warn([f"only {added:,} of the {wanted:,} random individuals fit the ontology"])
    if result.trials and not len(populated.individuals):
        job.warn(["there are no individuals to measure with: add some with --populate N"])
    return result


def _queries(job: Job) -> dict[str, Concept] | None:
    if job.options.expression:
        return {text: parse_concept(text, job.ontology) for text in job.options.expression}
    return {iri: Class(iri) for iri in job.ontology.classes} if job.options.separately else None


def _writer(job: Job) -> Callable[[Evaluation], None]:
    """Made before the experiment, so that a missing plotting library is reported at once."""
    form = job.options.format
    if form == "svg":
        from dlcompile.modes.evaluate.plot import plot

    def write(result: Evaluation) -> None:
        warnings = job.warn(result.warnings)
        if form == "json":
            fields = {"consistent": result.consistent, "exact": result.exact}
            job.write(tables.json_object({**fields, "modes": list(map(_json, result.trials)), "warnings": warnings}))
        elif result.consistent is False:
            job.warn(["the ontology is inconsistent, so there is nothing to measure"])
        elif result.trials and form == "svg":
            job.write([plot(result)])
        elif result.trials:
            job.write(_tsv(result) if form == "tsv" else _text(job, result))

    return write


def _figures(score: Score) -> dict[str, float | None]:
    values = {name: getattr(score, name) for name in _FIGURES}
    return values | {"seconds": score.seconds and round(score.seconds, 4)}


def _json(trial: Trial) -> dict[str, object]:
    classes = [{"class": name, **_figures(score)} for name, score in trial.classes.items()]
    standing = {"mode": trial.mode, "guarantee": trial.guarantee, "finished": trial.finished}
    return {**standing, **_figures(trial.total), "classes": classes}


def _tsv(result: Evaluation) -> Iterator[str]:
    """A mode's total has an empty class."""
    yield "\t".join(("mode", "class", *_FIGURES)) + "\n"
    for trial in result.trials:
        for name, score in ("", trial.total), *trial.classes.items():
            figures = ("" if value is None else str(value) for value in _figures(score).values())
            yield "\t".join((trial.mode, printable(name), *figures)) + "\n"


def _text(job: Job, result: Evaluation) -> Iterator[str]:
    """Of the classes that were asked together, only those that some mode gets wrong."""
    shorten = str if job.options.expression else shortener(job)
    exact, timed = result.trials[0], bool(job.options.expression or job.options.separately)
    by_class = []
    for name in exact.classes:
        for trial in result.trials:
            score = trial.classes[name]
            if timed or not score.expected == score.found == score.correct:
                by_class.append((shorten(name), trial.mode, *_cells(score)))
    header = ("rows", "wrong", "missed", "precision", "recall", "seconds")
    if by_class:
        yield from tables.with_header(("class", "mode", *header[: len(by_class[0]) - 2]), by_class)
        yield "\n"
    totals = (
        (trial.mode, trial.guarantee if trial.finished else "cut short", *_cells(trial.total))
        for trial in result.trials
    )
    yield from tables.with_header(("mode", "guarantee", *header), totals)
    right = sum(all(t.classes[name][:3] == score[:3] for t in result.trials) for name, score in exact.classes.items())
    yield f"Every mode agrees with the exact run on {right:,} of {len(exact.classes):,} classes.\n"


def _cells(score: Score) -> list[str]:
    counts = (score.found, score.found - score.correct, score.expected - score.correct)
    times = [] if score.seconds is None else [f"{score.seconds:.3f}"]
    return [*(f"{count:,}" for count in counts), percent(score.precision), percent(score.recall), *times]
