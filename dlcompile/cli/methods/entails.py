"""Carry out `entails`."""

from dataclasses import replace

from dlcompile.cli.job import Job
from dlcompile.cli.options import Exit
from dlcompile.cli.programs import print_program
from dlcompile.cli.report import report_verdict
from dlcompile.model.answers import Verdict
from dlcompile.model.axioms import Axiom
from dlcompile.read.text import parse_axiom

_DENIED = "The axiom in question is denied here, so it is entailed just if this ontology is inconsistent."
_NO_SINGLE_TEST = "the question is no single test, so this is the ontology's own program: ask for one inclusion or fact"


def run(job: Job) -> Exit:
    if job.options.emit:
        return _print_test(job)
    verdict = job.attempt(lambda: _decide(job), Verdict(None, None))
    return report_verdict(job, verdict, "entailed", "Entailed.", "Not entailed.")


def _asked(job: Job) -> tuple[list[Axiom], bool]:
    """The axioms in question, and whether those are all: a part of their file may have been set aside."""
    if job.options.axiom:
        return [axiom for text in job.options.axiom for axiom in parse_axiom(text, job.ontology)], True
    goal = job.load([job.options.axioms], context=job.ontology)
    return [statement.axiom for statement in (*goal.statements, *goal.facts.statements())], not goal.set_aside


def _decide(job: Job) -> Verdict:
    axioms, is_whole = _asked(job)
    verdict = job.reasoner.entails(axioms, deadline=job.deadline)
    if verdict.holds and not is_whole and verdict.consistent is not False:
        doubt = f"part of {job.options.axioms} was set aside, and the rest is entailed"
        return replace(verdict, holds=None, warnings=(*verdict.warnings, doubt))
    return verdict


def _print_test(job: Job) -> Exit:
    from dlcompile.modes.explain import Goal

    target = job.options.emit
    axioms, is_whole = _asked(job)
    goal = Goal.of(axioms, job.assumptions)
    if len(goal.tests) != 1 or goal.doubts or not is_whole:
        job.warn([_NO_SINGLE_TEST])
        return print_program(job, job.ontology, target)
    # A split program can break a constraint that the ontology keeps, which would read as a yes.
    mode = "exact" if target == "clingo" else "lower"
    return print_program(job, job.ontology.plus(goal.tests[0].axioms), target, mode, notes=[_DENIED])
