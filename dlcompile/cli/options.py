"""The options and exit statuses that commands share."""

from __future__ import annotations

import argparse
import math
from collections.abc import Callable, Sequence
from enum import IntEnum
from typing import TYPE_CHECKING, TypeAlias

if TYPE_CHECKING:
    from dlcompile.cli.job import Job

Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"
Run: TypeAlias = "Callable[[Job], Exit]"

TARGETS = ("xsb", "swi", "clingo", "nemo")
FORMATS = ("text", "json", "tsv")
APPROXIMATIONS = ("lower", "split", "one")
_WEAKENINGS = ("nominals", "datatypes")


class Exit(IntEnum):
    DONE = 0
    NO = 1
    BAD_INPUT = 2
    UNDECIDED = 3


def add_command(
    commands: Commands, name: str, run: Callable[[Job], Exit], summary: str, *examples: str
) -> argparse.ArgumentParser:
    parser = commands.add_parser(
        name,
        help=summary,
        description=f"{summary[0].upper()}{summary[1:]}.",
        epilog="example:\n" + "\n".join(f"  dlcompile {name} {example}" for example in examples),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.set_defaults(run=run, output=None, timeout=None)
    return parser


def add_shared_options(parser: argparse.ArgumentParser, formats: Sequence[str] = FORMATS) -> None:
    """The files, and the options of every command that reads an ontology."""
    parser.add_argument("files", nargs="+", metavar="FILE", help="ontologies and data; - is standard input")
    shared = parser.add_argument_group("options of every command")
    shared.add_argument("--format", choices=formats, default="text", help="how to write an answer (default: text)")
    shared.add_argument("-o", "--output", metavar="FILE", help="write there; a failed run leaves an old file whole")
    shared.add_argument("--timeout", type=_seconds, metavar="SECONDS", help="stop then, and give what is known")
    shared.add_argument("--strict", action="store_true", help="exit 3 unless exact, with no axiom set aside")
    shared.add_argument(
        "--import",
        dest="imports",
        type=_import,
        action="append",
        default=[],
        metavar="IRI=PATH",
        help="read an imported ontology from this file",
    )
    shared.add_argument("--allow-network", action="store_true", help="fetch imports that are not found locally")
    shared.add_argument("--unique-names", action="store_true", help="assume that different names differ")
    shared.add_argument(
        "--weaken",
        type=_weakenings,
        default=frozenset(),
        metavar=",".join(_WEAKENINGS),
        help="approximate either or both of these constructs away",
    )


def add_emit_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--emit", choices=TARGETS, help="print the rules instead of running them")


def add_retrieval_options(parser: argparse.ArgumentParser, modes: Sequence[str] = APPROXIMATIONS) -> None:
    """The other ways to answer a question about individuals."""
    parser.add_argument("--mode", choices=modes, help="give one approximation, with its guarantee")
    parser.add_argument("--engine", choices=("clingo", "swi", "xsb"), help="run the printed program in this engine")
    add_emit_option(parser)


def add_choice(parser: argparse.ArgumentParser, flag: str, choice: str) -> None:
    """Allow one more value of an option, for a method that extends a command."""
    action = next(action for action in parser._actions if flag in action.option_strings)
    action.choices = (*(action.choices or ()), choice)


def take_over(parser: argparse.ArgumentParser, asked: Callable[[argparse.Namespace], object], run: Run) -> None:
    """Let a method carry out a command whenever the options ask for it. A later method is asked first."""
    otherwise = parser.get_default("run")
    parser.set_defaults(run=lambda job: (run if asked(job.options) else otherwise)(job))


def whole_number(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 10):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number")
    return int(text)


def _seconds(text: str) -> float:
    try:
        if 0 <= float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a number of seconds")


def _import(text: str) -> tuple[str, str]:
    """The last = divides them, since an IRI often has others."""
    iri, _, path = text.rpartition("=")
    if not iri or not path:
        raise argparse.ArgumentTypeError(f"{text!r} is not of the form IRI=PATH")
    return iri.removeprefix("<").removesuffix(">"), path


def _weakenings(text: str) -> frozenset[str]:
    chosen = frozenset(word.strip() for word in text.split(","))
    if unknown := sorted(chosen.difference(_WEAKENINGS)):
        raise argparse.ArgumentTypeError(f"cannot weaken {unknown[0]!r}: choose from {', '.join(_WEAKENINGS)}")
    return chosen
