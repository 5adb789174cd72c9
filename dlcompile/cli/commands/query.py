"""`dlcompile query`: the answers to a class expression, a conjunctive query or a SPARQL query."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING

from dlcompile.cli.options import (
    APPROXIMATIONS,
    FORMATS,
    Commands,
    Exit,
    add_command,
    add_retrieval_options,
    add_shared_options,
)
from dlcompile.model.errors import InputError

if TYPE_CHECKING:
    from dlcompile.cli.job import Job

_W3C_FORMATS = ("csv", "sparql-json")
_STRATEGIES = ("node", "breadth", "depth", "cost", "selectivity", "top", "bottom")


def register(commands: Commands) -> None:
    examples = (
        "family.owl -q 'Person and hasChild some Female'",
        "family.owl --sparql parents.rq --format csv",
        "family.owl --cq 'Q(X) <- fatherOf(X, Y), Female(Y)' --anytime depth",
        "--store family.duckdb -q '∃hasChild.Female'",
    )
    parser = add_command(commands, "query", run, "list the answers to a query", *examples)
    asking = parser.add_mutually_exclusive_group(required=True)
    asking.add_argument("-q", "--expression", help="a class expression, in Manchester syntax or DL notation")
    asking.add_argument("--cq", metavar="QUERY", help="a conjunctive query; what is not in its head may be unnamed")
    asking.add_argument("--sparql", metavar="FILE", help="a SELECT or ASK query: a file, - or the text itself")
    parser.add_argument("--anytime", choices=_STRATEGIES, help="answer a chain of easier queries first, in this order")
    parser.add_argument("--store", metavar="FILE", help="answer -q from what materialize wrote, in place of the files")
    add_retrieval_options(parser, (*APPROXIMATIONS, "extension"))
    add_shared_options(parser, (*FORMATS, *_W3C_FORMATS))
    next(action for action in parser._actions if action.dest == "files").nargs = "*"
    parser.set_defaults(check=_check)


def _check(options: argparse.Namespace) -> None:
    """What holds whichever method carries the command out."""
    if not options.files and options.store is None:
        raise InputError("query needs a FILE, or --store")
    if options.files.count("-") and options.sparql == "-":
        raise InputError("standard input can hold the ontology or the query, but not both")
    if options.format in _W3C_FORMATS and (options.mode or options.anytime or options.store or options.emit):
        raise InputError(f"--format {options.format} cannot be used with --mode, --anytime, --store or --emit")
    if options.store is not None and (options.mode not in (None, "extension") or options.ignore):
        raise InputError("--store holds approximate extensions, so it cannot be used with another --mode, or --ignore")
    if options.expression is None and (options.store is not None or options.mode == "extension"):
        raise InputError("--store and --mode extension answer a class expression: give it with -q")
    if options.expression is None and options.anytime in ("top", "bottom"):
        raise InputError(f"--anytime {options.anytime} answers a class expression: give it with -q")


def run(job: Job) -> Exit:
    from dlcompile.cli.methods import query

    options = job.options
    job.refuse_together("emit", "engine")
    job.refuse_together("anytime", "sparql", "engine", "store")
    if options.store is not None or options.mode == "extension":
        from dlcompile.cli.methods import extension

        return extension.query(job)
    if options.anytime:
        from dlcompile.cli.methods import anytime

        return anytime.run(job)
    return query.join(job) if options.expression is None else query.members(job)
