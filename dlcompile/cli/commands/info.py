"""`dlcompile info`: what was read, and what was not."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dlcompile.cli.options import Commands, Exit, add_command, add_shared_options

if TYPE_CHECKING:
    from dlcompile.cli.job import Job


def register(commands: Commands) -> None:
    parser = add_command(commands, "info", run, "describe an ontology, and say what was set aside", "schema.owl")
    add_shared_options(parser)


def run(job: Job) -> Exit:
    from dlcompile.cli.methods import info

    return info.run(job)
