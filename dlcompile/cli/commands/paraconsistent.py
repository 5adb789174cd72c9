"""`--mode paraconsistent` on `query`, `realize` and `compile`: answers that are true, false or both."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING

from dlcompile.cli.options import Commands, Exit, add_choice, take_over
from dlcompile.model.errors import InputError

if TYPE_CHECKING:
    from dlcompile.cli.job import Job


def register(commands: Commands) -> None:
    for name in "query", "realize", "compile":
        parser = commands.choices[name]
        add_choice(parser, "--mode", "paraconsistent")
        add_inclusion_option(parser)
        take_over(parser, lambda options: options.mode == "paraconsistent" or options.inclusion, run)


def add_inclusion_option(parser: argparse.ArgumentParser) -> None:
    kinds = "internal", "material", "strong"
    parser.add_argument("--inclusion", choices=kinds, help="how --mode paraconsistent reads ⊑ (default: internal)")


def run(job: Job) -> Exit:
    from dlcompile.cli.methods import paraconsistent

    if job.options.mode != "paraconsistent":
        raise InputError("--inclusion needs --mode paraconsistent")
    if job.options.command == "compile":
        return paraconsistent.compile_program(job)
    return paraconsistent.print_rules(job) if job.options.emit else paraconsistent.answer(job)
