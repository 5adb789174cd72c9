"""`dlcompile realize`: the classes of every individual, or the links between them."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dlcompile.cli.options import Commands, Exit, add_command, add_retrieval_options, add_shared_options

if TYPE_CHECKING:
    from dlcompile.cli.job import Job


def register(commands: Commands) -> None:
    summary = "list the classes of every individual"
    examples = "family.owl --direct", "schema.owl data.nt --links --format tsv -o links.tsv"
    parser = add_command(commands, "realize", run, summary, *examples)
    parser.add_argument("--direct", action="store_true", help="keep only the most specific classes")
    parser.add_argument("--links", action="store_true", help="list the object property assertions instead")
    add_retrieval_options(parser)
    add_shared_options(parser)


def run(job: Job) -> Exit:
    from dlcompile.cli.programs import print_program
    from dlcompile.cli.retrieval import retrieve

    job.refuse_together("direct", "links", "mode", "engine", "emit")
    job.refuse_together("emit", "engine")
    if job.options.emit:
        return print_program(job, job.ontology, job.options.emit, job.options.mode)
    if job.options.links:
        return retrieve(job, ("subject", "property", "object"), lambda: "links")
    return retrieve(job, ("individual", "class"), lambda: "types", job.options.direct)
