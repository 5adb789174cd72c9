"""`dlcompile network`: query a target across many sources and their mappings. Also `realize --scheduler`."""

from __future__ import annotations

import argparse
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

from dlcompile.cli.commands.paraconsistent import add_inclusion_option
from dlcompile.cli.options import (
    FORMATS,
    Commands,
    Exit,
    Run,
    add_command,
    add_emit_option,
    add_shared_options,
    take_over,
    whole_number,
)
from dlcompile.model.errors import InputError, OutOfTime

if TYPE_CHECKING:
    from dlcompile.cli.job import Job


def register(commands: Commands) -> None:
    summary = "query a network of ontologies and mappings, a segment at a time"
    examples = "network.toml -q Author --complete", "network.toml --segments --format dot"
    parser = add_command(commands, "network", run, summary, *examples)
    asking = parser.add_mutually_exclusive_group(required=True)
    asking.add_argument("-q", "--expression", help="a class expression, in Manchester syntax or DL notation")
    asking.add_argument("--cq", metavar="QUERY", help="a conjunctive query, such as 'Q(X) <- wrote(X, Y)'")
    asking.add_argument("--sparql", metavar="FILE", help="a SPARQL query")
    asking.add_argument("--segments", action="store_true", help="list the segments, or draw them with --format dot")
    parser.add_argument("--complete", action="store_true", help="end with the answer over the whole network")
    parser.add_argument("--mode", choices=["paraconsistent"], help="answer an inconsistent segment four-valued")
    add_inclusion_option(parser)
    parser.add_argument("--scheduler", metavar="ADDRESS", help="use this Dask cluster, instead of a local one")
    parser.add_argument(
        "--workers",
        type=whole_number,
        metavar="N",
        help="processes of the local cluster; 0 is none (default: a core each)",
    )
    add_emit_option(parser)
    add_shared_options(parser, (*FORMATS, "dot"))
    actions = {action.dest: action for action in parser._actions}
    actions["files"].nargs, actions["files"].metavar, actions["files"].help = 1, "NETWORK.toml", "the manifest"
    # With --emit this is a folder, which the check that all commands share would refuse.
    actions["output"].dest, actions["output"].help = "destination", "write there; with --emit, a folder"
    _extend_realize(commands.choices["realize"])


def _extend_realize(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--scheduler", metavar="ADDRESS", help="solve the hard parts on this Dask cluster")
    usual_run, usual_check = parser.get_default("run"), parser.get_default("check")

    def check(options: argparse.Namespace) -> None:
        usual_check(options)
        for other in "mode", "engine", "emit", "meta", "trust":
            if options.scheduler is not None and getattr(options, other):
                raise InputError(f"--scheduler cannot be used with --{other}")

    parser.set_defaults(check=check)
    take_over(parser, lambda options: options.scheduler is not None, partial(_on_cluster, usual_run))


def _on_cluster(usual: Run, job: Job) -> Exit:
    from dlcompile.modes.network.cluster import connect
    from dlcompile.reason.reasoner import Reasoner

    with connect(job.options.scheduler) as cluster:
        # If time runs out while reading, the usual run reports that.
        with suppress(OutOfTime):
            job.reasoner = Reasoner(job.ontology, job.assumptions, partial(cluster.map, deadline=job.deadline))
        return usual(job)


def run(job: Job) -> Exit:
    from dlcompile.cli.methods import network

    _check_options(job)
    return network.run(job)


def _check_options(job: Job) -> None:
    options = job.options
    if len(options.files) > 1:
        raise InputError(f"give one manifest, and list {options.files[1]} in it")
    job.refuse_together("segments", "complete", "mode", "emit")
    job.refuse_together("emit", "mode")
    for other in "segments", "emit":
        job.refuse_together(other, "scheduler")
    for other in "segments", "emit", "scheduler":
        if options.workers is not None and getattr(options, other):
            raise InputError(f"--workers cannot be used with --{other}")
    if options.inclusion and not options.mode:
        raise InputError("--inclusion needs --mode paraconsistent")
    if options.format == "dot" and not options.segments:
        raise InputError("--format dot needs --segments")
