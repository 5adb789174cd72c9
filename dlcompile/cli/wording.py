"""Phrases that several results share, so that they read alike."""

from collections.abc import Iterable

INCONSISTENT = "The ontology is inconsistent."
UNDECIDED = "Undecided."


def counted(number: int, one: str, several: str | None = None) -> str:
    """
    >>> counted(1, "row"), counted(1200, "row"), counted(0, "class", "classes")
    ('1 row', '1,200 rows', '0 classes')
    """
    noun = one if number == 1 else several or f"{one}s"
    return f"{number:,} {noun}"


def listed(words: Iterable[str]) -> str:
    """
    >>> listed("abc")
    'a, b and c'
    """
    *others, last = words
    return f"{', '.join(others)} and {last}" if others else last
