"""`dlcompile rough`: who is definitely, possibly and definitely not a member of a rough concept."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dlcompile.cli.options import Commands, Exit, add_command, add_emit_option, add_shared_options

if TYPE_CHECKING:
    from collections.abc import Iterator

    from dlcompile.cli.job import Job
    from dlcompile.model.answers import Answer
    from dlcompile.modes.rough import Groups


def register(commands: Commands) -> None:
    summary = "list who is definitely, possibly and definitely not a member"
    examples = "sepsis.dl -q Septic", "trials.dl patients.dl -q Septic --trials TrialA TrialB TrialC"
    parser = add_command(commands, "rough", run, summary, *examples)
    parser.add_argument("-q", "--expression", required=True, help="the rough concept: a class or an expression")
    parser.add_argument(
        "--trials",
        nargs="+",
        action="extend",
        metavar="EXPRESSION",
        help="list instead who shows that these entry criteria do not fit the concept",
    )
    add_emit_option(parser)
    add_shared_options(parser)


def run(job: Job) -> Exit:
    from dlcompile.cli.programs import print_program
    from dlcompile.cli.report import report_answer, unknown_answer
    from dlcompile.modes.rough import COLUMNS, group_members, with_groups

    if job.options.emit:
        extended, wanted = with_groups(job.reasoner, _groups(job))
        # Splitting the negated groups would put everyone in them, and in the others too.
        mode = "exact" if job.options.emit == "clingo" else "lower"
        return print_program(job, extended.ontology, job.options.emit, mode, keep=wanted)
    groups: dict[str, object] = {}

    def compute() -> Answer:
        groups.update(asked := _groups(job))
        return group_members(job.reasoner, asked, job.deadline)

    answer = job.attempt(compute, unknown_answer(COLUMNS))
    as_text = job.options.format == "text" and answer.consistent is not False
    return report_answer(job, answer, _sections(job, answer, list(groups)) if as_text else None)


def _groups(job: Job) -> Groups:
    from dlcompile.modes.rough import regions, trial_checks
    from dlcompile.read.text import parse_concept

    concept, *trials = (parse_concept(e, job.ontology) for e in (job.options.expression, *(job.options.trials or ())))
    return trial_checks(concept, trials) if trials else regions(concept)


def _sections(job: Job, answer: Answer, groups: list[str]) -> Iterator[str]:
    from dlcompile.cli import tables
    from dlcompile.cli.report import shortener
    from dlcompile.model.answers import Table

    rows, names, shorten = answer.certain.ids, answer.certain.names, shortener(job)
    for number, group in enumerate(groups, len(names) - len(groups)):
        members = Table(rows[rows[:, 1] == number, :1], names)
        yield f"{group.replace('-', ' ').capitalize()}: {len(members):,}\n"
        yield from tables.aligned(members, shorten, "  ")
