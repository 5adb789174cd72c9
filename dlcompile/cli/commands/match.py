"""`dlcompile match`: whether an offer fits a request, if need be with some names ignored."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dlcompile.cli.options import Commands, Exit, add_command, add_emit_option, add_shared_options
from dlcompile.model.errors import InputError

if TYPE_CHECKING:
    from dlcompile.cli.job import Job
    from dlcompile.model.concepts import Concept
    from dlcompile.modes.ignoring import Ignorable
    from dlcompile.modes.match import Match, Ranking


def register(commands: Commands) -> None:
    examples = (
        "land-use.dl --offer Mixed-Forest --request Forests",
        "land-use.dl --offer Mixed-Forest --request Forests --ignore shrubs",
        "land-use.dl --offer Mixed-Forest --prefer trees",
    )
    parser = add_command(commands, "match", run, "find what to ignore for an offer to fit a request", *examples)
    parser.add_argument("--offer", metavar="EXPRESSION", help="what there is (default: rank every named class)")
    parser.add_argument("--request", metavar="EXPRESSION", help="what is wanted (default: rank every named class)")
    names = parser.add_mutually_exclusive_group()
    names.add_argument(
        "--ignore",
        nargs="*",
        action="extend",
        metavar="NAME",
        help="test just with these classes and properties ignored",
    )
    names.add_argument(
        "--prefer", nargs="+", action="extend", metavar="NAME", help="names to spare, the most important first"
    )
    add_emit_option(parser)
    add_shared_options(parser)


def run(job: Job) -> Exit:
    from dlcompile.cli.methods.match import report_matches, report_minimal_sets
    from dlcompile.modes.match import Ranking

    missing = [job.options.offer, job.options.request].count(None)
    if missing == 2:
        raise InputError("give --offer, --request or both")
    if job.options.emit:
        return _emit(job)
    if job.options.ignore is None:
        return report_minimal_sets(job, job.attempt(lambda: _search(job), Ranking({})), ranked=bool(missing))
    return report_matches(job, job.attempt(lambda: _test(job), Ranking({})), ranked=bool(missing))


def _sides(job: Job) -> tuple[Concept | None, Concept | None]:
    from dlcompile.read.text import parse_concept

    offer, request = (
        None if text is None else parse_concept(text, job.ontology) for text in (job.options.offer, job.options.request)
    )
    return offer, request


def _search(job: Job) -> Ranking[Ignorable]:
    from dlcompile.modes.ignoring import resolve
    from dlcompile.modes.match import match

    return match(job.reasoner, *_sides(job), resolve(job.ontology, job.options.prefer or ()), job.deadline)


def _test(job: Job) -> Ranking[Match]:
    from dlcompile.modes.ignoring import resolve
    from dlcompile.modes.match import match_ignoring

    return match_ignoring(job.reasoner, *_sides(job), resolve(job.ontology, job.options.ignore), job.deadline)


def _emit(job: Job) -> Exit:
    """The test for the names to ignore, or else for the best set of them."""
    from dlcompile.cli.programs import print_program
    from dlcompile.modes.ignoring import resolve
    from dlcompile.modes.match import match_question
    from dlcompile.reason.questions import with_query

    offer, request = _sides(job)
    if not offer or not request:
        raise InputError("--emit needs both --offer and --request")
    if job.options.ignore is None:
        ignore = next(iter(_search(job).results[request].ignoring), ())
    else:
        ignore = resolve(job.ontology, job.options.ignore)
    ontology, answers = with_query(*match_question(job.ontology, offer, request, ignore))
    return print_program(job, ontology, job.options.emit, keep=[answers])
