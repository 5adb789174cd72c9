"""`dlcompile relax`: the nearest queries that have answers."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING

from dlcompile.cli.options import Commands, Exit, add_command, add_emit_option, add_shared_options

if TYPE_CHECKING:
    from dlcompile.cli.job import Job


def register(commands: Commands) -> None:
    summary = "rewrite a query that has no answers until it has some"
    examples = "jobs.owl --sparql applicants.rq", "courses.owl --sparql course.rq --rules preferences.rules"
    parser = add_command(commands, "relax", run, summary, *examples)
    parser.add_argument("--sparql", required=True, metavar="FILE", help="the query: a file, - or the text itself")
    parser.add_argument("--rules", metavar="FILE", help="how to rewrite (default: generalise, make optional, unfilter)")
    parser.add_argument("--depth", type=_steps, default=4, metavar="N", help="apply at most N rules (default: 4)")
    add_emit_option(parser)
    add_shared_options(parser)


def _steps(text: str) -> int:
    if not (text.isascii() and text.isdigit()):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number of steps")
    return int(text)


def run(job: Job) -> Exit:
    from dlcompile.cli.methods import relax

    return relax.run(job)
