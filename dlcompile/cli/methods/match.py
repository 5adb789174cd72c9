"""Carry out `match`: for one pair, or `ranked` for every named class."""

from collections.abc import Iterator

from dlcompile.cli import tables
from dlcompile.cli.job import Job
from dlcompile.cli.methods import ignoring
from dlcompile.cli.methods.ignoring import Shorten, cell
from dlcompile.cli.options import Exit
from dlcompile.cli.programs import print_program
from dlcompile.cli.report import report_verdict, shortener, write_result
from dlcompile.cli.terminal import mood_of
from dlcompile.cli.wording import UNDECIDED, listed
from dlcompile.model.answers import Table, Verdict
from dlcompile.model.concepts import Concept
from dlcompile.model.errors import InputError
from dlcompile.model.notation import show
from dlcompile.modes.ignoring import Ignorable, resolve
from dlcompile.modes.match import Match, Ranking, match, match_ignoring, match_question
from dlcompile.read.text import parse_concept
from dlcompile.reason.questions import with_query

_ALTERNATIVES = 3
_WORDS = {
    Match(True, False): "matches",
    Match(True, True): "matches vacuously",
    Match(True, None): "matches, perhaps vacuously",
    Match(False, False): "no match",
    Match(None, None): "undecided",
}


def run(job: Job) -> Exit:
    missing = [job.options.offer, job.options.request].count(None)
    if missing == 2:
        raise InputError("give --offer, --request or both")
    if job.options.emit:
        return _emit(job)
    if job.options.ignore is None:
        return _report_minimal_sets(job, job.attempt(lambda: _search(job), Ranking({})), ranked=bool(missing))
    return _report_matches(job, job.attempt(lambda: _test(job), Ranking({})), ranked=bool(missing))


def _sides(job: Job) -> tuple[Concept | None, Concept | None]:
    offer, request = (
        None if text is None else parse_concept(text, job.ontology) for text in (job.options.offer, job.options.request)
    )
    return offer, request


def _search(job: Job) -> Ranking[Ignorable]:
    return match(job.reasoner, *_sides(job), resolve(job.ontology, job.options.prefer or ()), job.deadline)


def _test(job: Job) -> Ranking[Match]:
    return match_ignoring(job.reasoner, *_sides(job), resolve(job.ontology, job.options.ignore), job.deadline)


def _emit(job: Job) -> Exit:
    """The test for the names to ignore, or else for the best set of them."""
    offer, request = _sides(job)
    if not offer or not request:
        raise InputError("--emit needs both --offer and --request")
    if job.options.ignore is None:
        ignore = next(iter(_search(job).results[request].ignoring), ())
    else:
        ignore = resolve(job.ontology, job.options.ignore)
    ontology, answers = with_query(*match_question(job.ontology, offer, request, ignore))
    return print_program(job, ontology, job.options.emit, keep=[answers])


def _report_minimal_sets(job: Job, ranking: Ranking[Ignorable], ranked: bool) -> Exit:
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
    write_result(
        job,
        warnings=ranking.warnings,
        json=fields,
        tsv=ignoring.tsv(results),
        text=ignoring.as_text(lines),
        summary=closing,
        mood=mood_of(complete),
    )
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
    remarks = [f"or {listed(map(shorten, names))}" for names in others[:_ALTERNATIVES]]
    if len(others) > _ALTERNATIVES:
        remarks.append(f"{len(others) - _ALTERNATIVES} more ways")
    if not found.complete:
        remarks.append("search incomplete")
    verdict = f"matches{ignoring.condition(best, shorten)}"
    return f"{verdict} ({'; '.join(remarks)})" if remarks else verdict


def _report_matches(job: Job, ranking: Ranking[Match], ranked: bool) -> Exit:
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
        closing = "Exact." if decided else UNDECIDED
    by_status = {
        words: Table.of([[cell(named)] for named, found in results.items() if found == outcome], 1)
        for outcome, words in _WORDS.items()
    }
    write_result(
        job,
        warnings=ranking.warnings,
        json={**fields, "consistent": ranking.consistent},
        tsv=tables.tsv(("class",), by_status),
        text=ignoring.as_text(f"{show(named, shorten)}: {_WORDS[found]}" for named, found in results.items()),
        summary=closing,
        mood=mood_of(decided),
    )
    return ignoring.status(job, matching > 0, decided or ranking.consistent is False)


def _inconsistent(job: Job, warnings: tuple[str, ...]) -> Exit:
    return report_verdict(job, Verdict(None, False, warnings), "matches", "", "")
