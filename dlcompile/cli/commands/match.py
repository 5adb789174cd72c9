"""`dlcompile match`: whether an offer fits a request, if need be with some names ignored."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dlcompile.cli.options import Commands, Exit, add_command, add_emit_option, add_shared_options

if TYPE_CHECKING:
    from dlcompile.cli.job import Job


def register(commands: Commands) -> None:
    examples = (
        "land-use.dl --offer Mixed-Forest --request Forests",
        "land-use.dl --offer Mixed-Forest --request Forests --ignore shrubs",
        "land-use.dl --offer Mixed-Forest --prefer trees",
    )
    parser = add_command(commands, "match", run, "find what to ignore for an offer to fit a request", *examples)
    parser.add_argument("--offer", metavar="EXPRESSION", help="what there is (default: rank every named class)")
    parser.add_argument("--request", metavar="EXPRESSION", help="what is wanted (default: rank every named class)")
    names = parser.add_mutually_exclusive_group()
    names.add_argument(
        "--ignore",
        nargs="*",
        action="extend",
        metavar="NAME",
        help="test just with these classes and properties ignored",
    )
    names.add_argument(
        "--prefer", nargs="+", action="extend", metavar="NAME", help="names to spare, the most important first"
    )
    add_emit_option(parser)
    add_shared_options(parser)


def run(job: Job) -> Exit:
    from dlcompile.cli.methods import match

    return match.run(job)
