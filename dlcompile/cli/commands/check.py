"""`dlcompile check`: whether the ontology has a model, and if not, one reason why."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dlcompile.cli.options import Commands, Exit, add_command, add_emit_option, add_shared_options
from dlcompile.cli.wording import INCONSISTENT

if TYPE_CHECKING:
    from dlcompile.cli.job import Job


def register(commands: Commands) -> None:
    parser = add_command(commands, "check", run, "say whether an ontology is consistent", "schema.owl data.ttl")
    add_emit_option(parser)
    add_shared_options(parser)


def run(job: Job) -> Exit:
    from dlcompile.cli.programs import print_program
    from dlcompile.cli.report import report_verdict
    from dlcompile.model.answers import Verdict

    if job.options.emit:
        return print_program(job, job.ontology, job.options.emit)
    verdict = job.attempt(lambda: job.reasoner.check(deadline=job.deadline), Verdict(None, None))
    if verdict.holds is False and job.options.format == "text":
        from dlcompile.cli.methods.justifications import report_inconsistency

        job.warn(verdict.warnings)
        return report_inconsistency(job)
    return report_verdict(job, verdict, "consistent", "The ontology is consistent.", INCONSISTENT)
