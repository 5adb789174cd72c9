"""From rules to the text of a program."""

from dlcompile.emit.printer import Printer, emit

__all__ = ["Printer", "emit"]
