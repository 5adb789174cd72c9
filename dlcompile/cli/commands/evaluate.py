"""`dlcompile evaluate`: what each approximation gains and loses on one ontology."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dlcompile.cli.commands.network import whole_number
from dlcompile.cli.options import FORMATS, Commands, Exit, add_command, add_shared_options
from dlcompile.model.errors import InputError

if TYPE_CHECKING:
    from dlcompile.cli.job import Job
    from dlcompile.model.concepts import Concept
    from dlcompile.modes.evaluate import Evaluation


def register(commands: Commands) -> None:
    summary = "measure the precision, recall and time of each approximate mode"
    examples = "wine.owl", "pizza.owl --populate 500 --format svg -o modes.svg"
    parser = add_command(commands, "evaluate", run, summary, *examples)
    asking = parser.add_mutually_exclusive_group()
    asking.add_argument(
        "-q", "--expression", action="append", help="measure on this instead of the classes; may be repeated"
    )
    asking.add_argument("--separately", action="store_true", help="ask for each class by itself, to time each")
    parser.add_argument("--populate", type=whole_number, metavar="N", help="first add so many random individuals")
    parser.add_argument("--seed", type=whole_number, metavar="N", help="for --populate (default: 0)")
    add_shared_options(parser, (*FORMATS, "svg"))


def run(job: Job) -> Exit:
    from dlcompile.cli.methods.evaluate import writer
    from dlcompile.modes.evaluate import Evaluation

    if job.options.seed is not None and job.options.populate is None:
        raise InputError("--seed needs --populate")
    write = writer(job)
    result = job.attempt(lambda: _evaluate(job), Evaluation((), None))
    write(result)
    if result.consistent is False:
        return job.status(True, Exit.NO)
    return job.status(result.exact) if result.trials else Exit.UNDECIDED


def _evaluate(job: Job) -> Evaluation:
    from dlcompile.modes.evaluate import evaluate, populate

    ontology, queries, wanted = job.ontology, _queries(job), job.options.populate or 0
    seed, deadline = job.options.seed or 0, job.deadline.share(0.5)
    populated = populate(ontology, wanted, seed, assumptions=job.assumptions, deadline=deadline)
    result = evaluate(populated, queries, assumptions=job.assumptions, deadline=job.deadline)
    if result.trials and (added := len(populated.individuals) - len(ontology.individuals)) < wanted:
        job.warn([f"only {added:,} of the {wanted:,} random individuals fit the ontology"])
    if result.trials and not len(populated.individuals):
        job.warn(["there are no individuals to measure with: add some with --populate N"])
    return result


def _queries(job: Job) -> dict[str, Concept] | None:
    from dlcompile.model.concepts import Class
    from dlcompile.read.text import parse_concept

    if job.options.expression:
        return {text: parse_concept(text, job.ontology) for text in job.options.expression}
    return {iri: Class(iri) for iri in job.ontology.classes} if job.options.separately else None
