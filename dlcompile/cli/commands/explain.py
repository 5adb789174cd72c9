"""`dlcompile explain`: why something follows. It also gives `query` and `realize` their `--meta`."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING

from dlcompile.cli.options import Commands, Exit, add_command, add_emit_option, add_shared_options, take_over
from dlcompile.model.errors import InputError

if TYPE_CHECKING:
    from dlcompile.cli.job import Job


def register(commands: Commands) -> None:
    examples = (
        "family.owl --axiom 'Mother SubClassOf Parent' --all",
        "schema.owl data.ttl --inconsistency",
        "news.ttl -q RealCity --meta dc:source=sources --meta dc:date=date",
    )
    parser = add_command(commands, "explain", run, "show the axioms from which something follows", *examples)
    asking = parser.add_mutually_exclusive_group()
    asking.add_argument("--axiom", metavar="TEXT", help="in Manchester syntax or DL notation")
    asking.add_argument("--inconsistency", action="store_true", help="why the ontology has no model")
    asking.add_argument("--unsatisfiable", action="store_true", help="why classes can have no member (the default)")
    asking.add_argument("-q", "--expression", help="why each member of a class expression is one")
    asking.add_argument("--cq", metavar="QUERY", help="why each answer to a conjunctive query is one")
    parser.add_argument("--row", action="append", metavar="NAME", help="only this answer: give one for each column")
    many = parser.add_mutually_exclusive_group()
    many.add_argument("--all", action="store_true", help="every justification, not just one")
    many.add_argument("--limit", type=_count, metavar="N", help="at most so many justifications")
    _add_meta_options(parser)
    add_emit_option(parser)
    add_shared_options(parser)
    for name in "query", "realize":
        _add_meta_options(commands.choices[name])
        take_over(commands.choices[name], lambda options: options.meta or options.trust, _run_with_meta)


def _add_meta_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--meta",
        action="append",
        default=[],
        metavar="PROPERTY=DIMENSION",
        help="evaluate this annotation of the axioms as sources, date, confidence or trust; may be repeated",
    )
    parser.add_argument("--trust", metavar="FILE", help="the order of the sources, in lines such as 'agency > blog'")


def _count(text: str) -> int:
    if not (text.isdecimal() and 0 < int(text) < 2**31):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number of justifications")
    return int(text)


def run(job: Job) -> Exit:
    from dlcompile.cli.methods import explain

    if job.options.row and job.options.expression is None and job.options.cq is None:
        raise InputError("--row needs -q or --cq")
    job.refuse_together("emit", "all", "limit", "unsatisfiable")
    return explain.print_rules(job) if job.options.emit else explain.explain(job)


def _run_with_meta(job: Job) -> Exit:
    from dlcompile.cli.methods.meta import answer_with_meta

    return answer_with_meta(job)
