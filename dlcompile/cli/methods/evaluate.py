"""Write an evaluation as tables, JSON or a plot."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from dlcompile.cli import tables
from dlcompile.cli.job import Job
from dlcompile.cli.report import shortener
from dlcompile.cli.terminal import printable
from dlcompile.model.answers import Table
from dlcompile.modes.evaluate import Evaluation, Score, Trial
from dlcompile.modes.evaluate.experiment import percent

_FIGURES = ("expected", "found", "correct", "precision", "recall", "seconds")


def writer(job: Job) -> Callable[[Evaluation], None]:
    """Made before the experiment, so that a missing plotting library is reported at once."""
    form = job.options.format
    if form == "svg":
        from dlcompile.modes.evaluate.plot import plot

    def write(result: Evaluation) -> None:
        warnings = job.warn(result.warnings)
        if form == "json":
            fields = {"consistent": result.consistent, "exact": result.exact}
            job.write(tables.json_object({**fields, "modes": list(map(_json, result.trials)), "warnings": warnings}))
        elif not result.trials:
            job.warn(["the ontology is inconsistent, so there is nothing to measure"] * (result.consistent is False))
        else:
            job.write([plot(result)] if form == "svg" else _tsv(result) if form == "tsv" else _text(job, result))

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
    by_class = [
        (shorten(name), trial.mode, *_cells(score))
        for name in exact.classes
        for trial in result.trials
        if not (score := trial.classes[name]).expected == score.found == score.correct or timed
    ]
    header = ("rows", "wrong", "missed", "precision", "recall", "seconds")
    if by_class:
        yield from _aligned([("class", "mode", *header[: len(by_class[0]) - 2]), *by_class])
        yield "\n"
    totals = (
        (trial.mode, trial.guarantee if trial.finished else "cut short", *_cells(trial.total))
        for trial in result.trials
    )
    yield from _aligned([("mode", "guarantee", *header), *totals])
    right = sum(all(t.classes[name][:3] == score[:3] for t in result.trials) for name, score in exact.classes.items())
    yield f"Every mode agrees with the exact run on {right:,} of {len(exact.classes):,} classes.\n"


def _cells(score: Score) -> list[str]:
    counts = (score.found, score.found - score.correct, score.expected - score.correct)
    times = [] if score.seconds is None else [f"{score.seconds:.3f}"]
    return [*(f"{count:,}" for count in counts), percent(score.precision), percent(score.recall), *times]


def _aligned(rows: Sequence[Sequence[str]]) -> Iterable[str]:
    return tables.aligned(Table.of(rows, len(rows[0]), ordered=True), str)
