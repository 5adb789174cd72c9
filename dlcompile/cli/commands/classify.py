"""`dlcompile classify`: the class hierarchy."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dlcompile.cli.options import FORMATS, Commands, Exit, add_command, add_emit_option, add_shared_options

if TYPE_CHECKING:
    from dlcompile.cli.job import Job


def register(commands: Commands) -> None:
    examples = "pizza.owl", "pizza.owl --format dot | dot -Tsvg -o pizza.svg"
    parser = add_command(commands, "classify", run, "show the class hierarchy", *examples)
    parser.add_argument("--direct", action="store_true", help="keep only the nearest superclasses, as text and dot do")
    add_emit_option(parser)
    add_shared_options(parser, (*FORMATS, "dot"))


def run(job: Job) -> Exit:
    from dlcompile.cli.drawings import Hierarchy
    from dlcompile.cli.programs import print_program
    from dlcompile.cli.report import report_answer, shortener, unknown_answer

    if job.options.emit:
        return print_program(job, job.ontology, job.options.emit, facts=False)
    drawn = job.options.format in ("text", "dot")
    answer = job.attempt(
        lambda: job.reasoner.classify(direct=drawn or job.options.direct, deadline=job.deadline),
        unknown_answer(("sub", "super")),
    )
    if not drawn or (answer.consistent is False and job.options.format == "text"):
        return report_answer(job, answer)
    hierarchy = Hierarchy(answer, [] if answer.consistent is False else job.known.classes, shortener(job))
    return report_answer(job, answer, hierarchy.dot() if job.options.format == "dot" else hierarchy.tree())
