"""`dlcompile entails`: whether axioms follow from the ontology."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dlcompile.cli.options import Commands, Exit, add_command, add_emit_option, add_shared_options

if TYPE_CHECKING:
    from dlcompile.cli.job import Job
    from dlcompile.model.answers import Verdict


def register(commands: Commands) -> None:
    examples = "family.owl --axiom 'Mother SubClassOf Parent'", "family.owl --axioms expected.ttl"
    parser = add_command(commands, "entails", run, "say whether axioms follow from an ontology", *examples)
    asking = parser.add_mutually_exclusive_group(required=True)
    asking.add_argument("--axiom", action="append", metavar="TEXT", help="in Manchester syntax or DL notation")
    asking.add_argument("--axioms", metavar="FILE", help="an ontology, all of whose axioms must follow")
    add_emit_option(parser)
    add_shared_options(parser)


def run(job: Job) -> Exit:
    from dlcompile.cli.programs import print_program
    from dlcompile.cli.report import report_verdict
    from dlcompile.model.answers import Verdict

    if job.options.emit:
        return print_program(job, job.ontology, job.options.emit)
    verdict = job.attempt(lambda: _decide(job), Verdict(None, None))
    return report_verdict(job, verdict, "entailed", "Entailed.", "Not entailed.")


def _decide(job: Job) -> Verdict:
    from dataclasses import replace

    from dlcompile.read.text import parse_axiom

    if job.options.axiom:
        axioms = [axiom for text in job.options.axiom for axiom in parse_axiom(text, job.ontology)]
        return job.reasoner.entails(axioms, deadline=job.deadline)
    goal = job.load([job.options.axioms], context=job.ontology)
    axioms = [statement.axiom for statement in (*goal.statements, *goal.facts.statements())]
    verdict = job.reasoner.entails(axioms, deadline=job.deadline)
    if verdict.holds and goal.set_aside and verdict.consistent is not False:
        doubt = f"part of {job.options.axioms} was set aside, and the rest is entailed"
        return replace(verdict, holds=None, warnings=(*verdict.warnings, doubt))
    return verdict
