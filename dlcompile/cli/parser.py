"""The argument parser, put together from the commands."""

import argparse
from collections.abc import Sequence
from typing import Any

from dlcompile.cli.commands import COMMANDS

_EPILOG = """example:
  dlcompile realize family.owl
  dlcompile compile family.owl --to swi -o family.pl

exit status: 0 done, 1 the answer is no, 2 bad usage or input, 3 undecided"""


class _Version(argparse.Action):
    """Looks the version up only when it is asked for."""

    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib.metadata import version

        print("dlcompile", version("dlcompile"))
        parser.exit()


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="dlcompile",
        description="Compile OWL and description-logic ontologies to logic programs, and answer from them.",
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", dest="command", required=True)
    for command in COMMANDS:
        command.register(commands)
    return parser


def parse(words: Sequence[str]) -> argparse.Namespace:
    """Files may stand before, between and after the options. A command may set a `check` of the whole."""
    parser = build_parser()
    options, rest = parser.parse_known_args(words)
    if unknown := [word for word in rest if "files" not in options or (word.startswith("-") and word != "-")]:
        parser.error(f"unrecognized arguments: {' '.join(unknown)}")
    if rest:
        options.files += rest
    if "check" in options:
        options.check(options)
    return options
