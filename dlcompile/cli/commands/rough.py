"""`dlcompile rough`: who is definitely, possibly and definitely not a member of a rough concept."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dlcompile.cli.options import Commands, Exit, add_command, add_emit_option, add_shared_options

if TYPE_CHECKING:
    from dlcompile.cli.job import Job


def register(commands: Commands) -> None:
    summary = "list who is definitely, possibly and definitely not a member"
    examples = "sepsis.dl -q Septic", "trials.dl patients.dl -q Septic --trials TrialA TrialB TrialC"
    parser = add_command(commands, "rough", run, summary, *examples)
    parser.add_argument("-q", "--expression", required=True, help="the rough concept: a class or an expression")
    parser.add_argument(
        "--trials",
        nargs="+",
        action="extend",
        metavar="EXPRESSION",
        help="list instead who shows that these entry criteria do not fit the concept",
    )
    add_emit_option(parser)
    add_shared_options(parser)


def run(job: Job) -> Exit:
    from dlcompile.cli.methods import rough

    return rough.run(job)
