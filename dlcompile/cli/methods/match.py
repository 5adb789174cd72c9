"""Write the results of `match`: for one pair, or `ranked` for every named class."""

from collections.abc import Iterator

from dlcompile.cli import tables
from dlcompile.cli.job import Job
from dlcompile.cli.methods import ignoring
from dlcompile.cli.methods.ignoring import Shorten, cell
from dlcompile.cli.options import Exit
from dlcompile.cli.report import report_verdict, shortener
from dlcompile.model.answers import Table, Verdict
from dlcompile.model.notation import show
from dlcompile.modes.ignoring import Ignorable
from dlcompile.modes.match import Match, Ranking

_ALTERNATIVES = 3
_WORDS = {
    Match(True, False): "matches",
    Match(True, True): "matches vacuously",
    Match(True, None): "matches, perhaps vacuously",
    Match(False, False): "no match",
    Match(None, None): "undecided",
}


def report_minimal_sets(job: Job, ranking: Ranking[Ignorable], ranked: bool) -> Exit:
    results, shorten = ranking.results, shortener(job)
    complete = bool(ranking.consistent) and all(found.complete for found in results.values())
    matching = sum(bool(found.ignoring) for found in results.values())
    if ranked:
        entries = [{"class": cell(named), **ignoring.fields(found)} for named, found in results.items()]
        fields: dict[str, object] = {"ranking": entries, "complete": complete}
        lines = [f"{show(named, shorten)}: {_best(found, shorten)}" for named, found in results.items()]
        closing = f"{'Complete' if complete else 'Incomplete'}: {matching:,} of {len(results):,} classes can match."
    else:
        found = next(iter(results.values()), Ignorable())
        fields, closing = ignoring.fields(found), ignoring.summary(found)
        lines = [line for request in results for line in _all_sets(show(request, shorten), found, shorten)]
    if ranking.consistent is False and job.options.format != "json":
        return _inconsistent(job, ranking.warnings)
    fields |= {"tests": ranking.tests, "consistent": ranking.consistent}
    rows = ignoring.tsv(results)
    ignoring.write(job, json=fields, rows=rows, lines=lines, closing=closing, exact=complete, warnings=ranking.warnings)
    return ignoring.status(job, matching > 0, complete or ranking.consistent is False)


def _all_sets(request: str, found: Ignorable, shorten: Shorten) -> Iterator[str]:
    if found.complete and not found.ignoring:
        yield f"{request}: no match"
    yield from ignoring.sentences(request, "matches", found, shorten)


def _best(found: Ignorable, shorten: Shorten) -> str:
    if not found.ignoring:
        if found.unproved:
            return f"matches{ignoring.condition(found.unproved[0], shorten)}, perhaps vacuously"
        return "no match" if found.complete else "undecided"
    best, *others = found.ignoring
    remarks = [f"or {ignoring.listed(names, shorten)}" for names in others[:_ALTERNATIVES]]
    remarks += [f"{len(others) - _ALTERNATIVES} more ways"] * (len(others) > _ALTERNATIVES)
    remarks += ["search incomplete"] * (not found.complete)
    return f"matches{ignoring.condition(best, shorten)}" + f" ({'; '.join(remarks)})" * bool(remarks)


def report_matches(job: Job, ranking: Ranking[Match], ranked: bool) -> Exit:
    if ranking.consistent is False and job.options.format != "json":
        return _inconsistent(job, ranking.warnings)
    results, shorten = ranking.results, shortener(job)
    decided = bool(results or ranking.consistent) and all(found.holds is not None for found in results.values())
    matching = sum(bool(found.holds) for found in results.values())
    entries = [{"matches": found.holds, "vacuous": found.vacuous} for found in results.values()]
    fields: dict[str, object]
    if ranked:
        fields = {"ranking": [{"class": cell(named), **entry} for named, entry in zip(results, entries, strict=True)]}
        closing = f"{'Complete' if decided else 'Incomplete'}: {matching:,} of {len(results):,} classes match."
    else:
        fields = {"matches": None, "vacuous": None, **(entries[0] if entries else {})}
        closing = "Exact." if decided else "Undecided."
    by_status = {
        words: Table.of([[cell(named)] for named, found in results.items() if found == outcome], 1)
        for outcome, words in _WORDS.items()
    }
    ignoring.write(
        job,
        json={**fields, "consistent": ranking.consistent},
        rows=tables.tsv(("class",), by_status),
        lines=(f"{show(named, shorten)}: {_WORDS[found]}" for named, found in results.items()),
        closing=closing,
        exact=decided,
        warnings=ranking.warnings,
    )
    return ignoring.status(job, matching > 0, decided or ranking.consistent is False)


def _inconsistent(job: Job, warnings: tuple[str, ...]) -> Exit:
    return report_verdict(job, Verdict(None, False, warnings), "matches", "", "")
