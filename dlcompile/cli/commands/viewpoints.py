"""`--ignore` on the commands that reason, and `dlcompile viewpoints`: the vocabularies that make a subsumption hold."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from dlcompile.cli.options import Commands, Exit, Run, add_command, add_emit_option, add_shared_options, take_over

if TYPE_CHECKING:
    from dlcompile.cli.job import Job


def register(commands: Commands) -> None:
    summary = "find the largest vocabularies under which one class is below another"
    parser = add_command(commands, "viewpoints", run, summary, "family.owl --sub Father --super Mother")
    parser.add_argument("--sub", required=True, metavar="EXPRESSION", help="the class that should be below")
    parser.add_argument("--super", required=True, metavar="EXPRESSION", help="the class that should be above")
    add_emit_option(parser)
    add_shared_options(parser)
    for name in "classify", "realize", "query", "compile":
        command = commands.choices[name]
        command.add_argument(
            "--ignore",
            nargs="*",
            action="extend",
            metavar="NAME",
            help="take the viewpoint that ignores these classes and properties",
        )
        take_over(command, lambda options: options.ignore, partial(_from_viewpoint, command.get_default("run")))


def _from_viewpoint(usual: Run, job: Job) -> Exit:
    from dlcompile.cli.methods.viewpoints import run_from_viewpoint

    return run_from_viewpoint(job, usual)


def run(job: Job) -> Exit:
    from dlcompile.cli.methods import viewpoints

    return viewpoints.run(job)
