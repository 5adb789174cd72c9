"""Carry out `rough`."""

from collections.abc import Iterator

from dlcompile.cli import tables
from dlcompile.cli.job import Job
from dlcompile.cli.options import Exit
from dlcompile.cli.programs import print_program
from dlcompile.cli.report import report_answer, shortener, unknown_answer
from dlcompile.model.answers import Answer, Table
from dlcompile.modes.rough import COLUMNS, Groups, group_members, regions, trial_checks, with_groups
from dlcompile.read.text import parse_concept


def run(job: Job) -> Exit:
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
    concept, *trials = (parse_concept(e, job.ontology) for e in (job.options.expression, *(job.options.trials or ())))
    return trial_checks(concept, trials) if trials else regions(concept)


def _sections(job: Job, answer: Answer, groups: list[str]) -> Iterator[str]:
    rows, names, shorten = answer.certain.ids, answer.certain.names, shortener(job)
    for number, group in enumerate(groups, len(names) - len(groups)):
        members = Table(rows[rows[:, 1] == number, :1], names)
        yield f"{group.replace('-', ' ').capitalize()}: {len(members):,}\n"
        yield from tables.aligned(members, shorten, "  ")
