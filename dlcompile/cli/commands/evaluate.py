"""`dlcompile evaluate`: what each approximation gains and loses on one ontology."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dlcompile.cli.options import FORMATS, Commands, Exit, add_command, add_shared_options, whole_number

if TYPE_CHECKING:
    from dlcompile.cli.job import Job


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
    from dlcompile.cli.methods import evaluate

    return evaluate.run(job)
