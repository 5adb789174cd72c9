"""Answer a question about individuals in the way that `--mode` and `--engine` ask for."""

from collections.abc import Callable

from dlcompile.cli.job import Job
from dlcompile.cli.options import Exit
from dlcompile.cli.report import no_rows, report_answer, report_approximation, unknown_answer
from dlcompile.model.answers import Answer, Approximation
from dlcompile.reason.questions import Question


def plain_columns(job: Job) -> tuple[str, ...]:
    """Those of `query` or `realize`, as far as they are known before anything is read."""
    if job.options.command == "realize":
        return ("subject", "property", "object") if job.options.links else ("individual", "class")
    return () if job.options.expression is None else ("individual",)


def retrieve(
    job: Job,
    question: Callable[[], Question],
    direct: bool = False,
    report: Callable[[Job, Answer], Exit] = report_answer,
) -> Exit:
    """The question comes as a function since reading it takes the ontology, which may not load in time."""
    columns = plain_columns(job)
    if job.options.mode:
        return report_approximation(job, job.attempt(lambda: _approximate(job, question()), no_rows(columns)))
    return report(job, job.attempt(lambda: _answer(job, question(), direct), unknown_answer(columns)))


def _approximate(job: Job, question: Question) -> Approximation:
    from dlcompile.reason.approximate import approximate

    mode, engine = job.options.mode, job.options.engine
    return approximate(job.ontology, question, mode, engine=engine, assumptions=job.assumptions, deadline=job.deadline)


def _answer(job: Job, question: Question, direct: bool) -> Answer:
    if engine := job.options.engine:
        from dlcompile.reason.approximate import answer_with_engine

        return answer_with_engine(job.ontology, question, engine, assumptions=job.assumptions, deadline=job.deadline)
    if not isinstance(question, str):
        return job.reasoner.instances(question, deadline=job.deadline)
    if question == "links":
        return job.reasoner.links(deadline=job.deadline)
    return job.reasoner.realize(direct=direct, deadline=job.deadline)
