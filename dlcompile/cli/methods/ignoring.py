"""Write minimal sets of ignored names, for `match` and `viewpoints`."""

from collections.abc import Callable, Iterable, Iterator, Mapping

from dlcompile.cli import tables
from dlcompile.cli.job import Job
from dlcompile.cli.options import Exit
from dlcompile.cli.terminal import printable
from dlcompile.cli.wording import counted, listed
from dlcompile.model.answers import Table
from dlcompile.model.concepts import Class, Concept
from dlcompile.model.notation import show, written_iri
from dlcompile.modes.ignoring import Ignorable, NameSet

Shorten = Callable[[str], str]
_KINDS = ("ignoring", "vacuous", "unproved")


def condition(names: NameSet, shorten: Shorten) -> str:
    if not names:
        return ""
    return f" if {listed(map(shorten, names))} {'is' if len(names) == 1 else 'are'} ignored"


def sentences(subject: str, verb: str, found: Ignorable, shorten: Shorten) -> Iterator[str]:
    """One for each set."""
    yield from (f"{subject}: {verb}{condition(names, shorten)}" for names in found.ignoring)
    yield from (f"{subject}: {verb} vacuously{condition(names, shorten)}" for names in found.vacuous)
    for names in found.unproved:
        doubt = "perhaps vacuously, or with fewer" if names else "perhaps vacuously"
        yield f"{subject}: {verb}{condition(names, shorten)} ({doubt})"


def summary(found: Ignorable) -> str:
    counts = f"{counted(len(found.ignoring), 'minimal set')} and {len(found.vacuous):,} vacuous"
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


def as_text(lines: Iterable[str]) -> Iterator[str]:
    return (printable(line) + "\n" for line in lines)


def status(job: Job, found: bool, exact: bool) -> Exit:
    if found:
        return job.status_of_proof(exact)
    return job.status(True, Exit.NO) if exact else Exit.UNDECIDED
