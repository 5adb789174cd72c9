"""Where the hand-written Prolog library is."""

from pathlib import Path

from dlcompile.model.errors import InputError

_PARTS = {"swi": "prolog/dlcompile.pl", "xsb": "prolog/dlcompile/portable.pl", "pack": ""}


def prolog_library(part: str = "swi") -> Path:
    """The file to load in "swi" or in "xsb", or the folder of the SWI-Prolog "pack"."""
    if part not in _PARTS:
        raise InputError(f"the Prolog library has no part {part!r}: choose from {', '.join(_PARTS)}")
    # A wheel has the pack inside the package, and a checkout has it beside.
    package = Path(__file__).resolve().parents[1]
    pack = package / "prolog" if (package / "prolog").is_dir() else package.parent / "prolog"
    return pack / _PARTS[part]
