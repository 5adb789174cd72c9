"""Write minimal sets of ignored names, for `match` and `viewpoints`."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from dlcompile.cli import tables
from dlcompile.cli.job import Job
from dlcompile.cli.options import Exit
from dlcompile.cli.terminal import coloured, printable
from dlcompile.model.answers import Table
from dlcompile.model.concepts import Class, Concept
from dlcompile.model.notation import show, written_iri
from dlcompile.modes.ignoring import Ignorable, NameSet

Shorten = Callable[[str], str]
_KINDS = ("ignoring", "vacuous", "unproved")


def listed(names: NameSet, shorten: Shorten) -> str:
    """
    >>> listed(("a", "b", "c"), str.upper)
    'A, B and C'
    """
    *others, last = map(shorten, names)
    return f"{', '.join(others)} and {last}" if others else last


def condition(names: NameSet, shorten: Shorten) -> str:
    return f" if {listed(names, shorten)} {'are' if names[1:] else 'is'} ignored" if names else ""


def sentences(subject: str, verb: str, found: Ignorable, shorten: Shorten) -> Iterator[str]:
    """One for each set."""
    yield from (f"{subject}: {verb}{condition(names, shorten)}" for names in found.ignoring)
    yield from (f"{subject}: {verb} vacuously{condition(names, shorten)}" for names in found.vacuous)
    for names in found.unproved:
        yield f"{subject}: {verb}{condition(names, shorten)} (perhaps vacuously{', or with fewer' * bool(names)})"


def summary(found: Ignorable) -> str:
    counts = f"{len(found.ignoring):,} minimal set{'s' * (len(found.ignoring) != 1)} and {len(found.vacuous):,} vacuous"
    return f"Complete: {counts}." if found.complete else f"Incomplete: {counts} so far."


def fields(found: Ignorable) -> dict[str, object]:
    return {**{kind: getattr(found, kind) for kind in _KINDS}, "complete": found.complete}


def cell(concept: Concept) -> str:
    return concept.iri if isinstance(concept, Class) else show(concept, written_iri)


def tsv(results: Mapping[Concept, Ignorable]) -> Iterator[str]:
    """A row a set, with spaces between its names."""

    def table(kind: str) -> Table:
        rows = [
            (cell(subject), " ".join(names)) for subject, found in results.items() for names in getattr(found, kind)
        ]
        return Table.of(rows, 2, ordered=True)

    return tables.tsv(("class", "names"), {kind: table(kind) for kind in _KINDS})


def write(
    job: Job,
    *,
    json: Mapping[str, object],
    rows: Iterable[str],
    lines: Iterable[str],
    closing: str,
    exact: bool,
    warnings: Sequence[str],
) -> None:
    """Whichever of the three forms was asked for. Text ends with the `closing` line."""
    told = job.warn(warnings)
    if job.options.format == "json":
        job.write(tables.json_object({**json, "warnings": told}))
    elif job.options.format == "tsv":
        job.warn([] if exact else [closing])
        job.write(rows)
    else:
        last = coloured(closing, "good" if exact else "warning", job.screen)
        job.write(f"{line}\n" for line in (*map(printable, lines), last))


def status(job: Job, found: bool, exact: bool) -> Exit:
    return job.status(exact, Exit.DONE if found else Exit.NO if exact else Exit.UNDECIDED)
