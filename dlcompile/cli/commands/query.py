"""`dlcompile query`: the members of a class expression."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dlcompile.cli.options import Commands, Exit, add_command, add_retrieval_options, add_shared_options

if TYPE_CHECKING:
    from dlcompile.cli.job import Job


def register(commands: Commands) -> None:
    examples = "family.owl -q 'Person and hasChild some Female'", "family.owl -q '∃hasChild.Female' --mode split"
    parser = add_command(commands, "query", run, "list the answers to a query", *examples)
    asking = parser.add_mutually_exclusive_group(required=True)
    asking.add_argument("-q", "--expression", help="a class expression, in Manchester syntax or DL notation")
    add_retrieval_options(parser)
    add_shared_options(parser)


def run(job: Job) -> Exit:
    from dlcompile.cli.programs import print_program
    from dlcompile.cli.retrieval import retrieve
    from dlcompile.read.text import parse_concept
    from dlcompile.reason.questions import with_query

    job.refuse_together("emit", "engine")
    if job.options.emit:
        ontology, answers = with_query(job.ontology, parse_concept(job.options.expression, job.ontology))
        return print_program(job, ontology, job.options.emit, job.options.mode, keep=[answers])
    return retrieve(job, ("individual",), lambda: parse_concept(job.options.expression, job.ontology))
