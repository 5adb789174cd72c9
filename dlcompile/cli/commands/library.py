"""`dlcompile library`: where to find the Prolog library."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dlcompile.cli.options import Commands, Exit, add_command

if TYPE_CHECKING:
    from dlcompile.cli.job import Job


def register(commands: Commands) -> None:
    parser = add_command(commands, "library", run, "print the path of the Prolog library", "swi", "xsb")
    parser.add_argument("part", choices=("swi", "xsb", "pack"), help="the file for that system, or the SWI-Prolog pack")


def run(job: Job) -> Exit:
    from dlcompile.emit.library import prolog_library

    job.write([f"{prolog_library(job.options.part)}\n"])
    return Exit.DONE
