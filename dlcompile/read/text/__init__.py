"""Readers of the text syntaxes, and of the expressions and axioms that are given on the command line.

Each reader is imported when first used, so that a run pays for no grammar but its own.
"""

from __future__ import annotations

from importlib import import_module

from dlcompile.read.text.parsed import Parsed
from dlcompile.read.text.tree import Source

__all__ = ["Parsed", "parse"]

_READERS = {"functional": "functional", "manchester": "manchester", "dl": "dl", "owl/xml": "owlxml"}


def parse(syntax: str, text: str, file: str, base: str, blank_prefix: str = "") -> Parsed:
    """Read one document. Relative IRIs are resolved against `base`, and `_:b` becomes `_:{blank_prefix}b`."""
    text = text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    parsed: Parsed = import_module(f"{__name__}.{_READERS[syntax]}").read(Source(file, text, base, blank_prefix))
    return parsed
