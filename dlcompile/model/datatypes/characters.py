"""Sets of characters, and those that XML Schema names.

A set is the sorted code points at which membership changes: `(48, 58)` holds the ten digits.
"""

import sys
import unicodedata
from bisect import bisect_right
from collections import defaultdict
from functools import cache
from itertools import groupby

Characters = tuple[int, ...]

_END = sys.maxunicode + 1


def span(first: str, last: str) -> Characters:
    return ord(first), ord(last) + 1


def has(characters: Characters, code: int) -> bool:
    return bisect_right(characters, code) % 2 == 1


def union(*sets: Characters) -> Characters:
    merged: list[int] = []
    for start, stop in sorted(run for each in sets for run in zip(each[::2], each[1::2], strict=True)):
        if merged and start <= merged[-1]:
            merged[-1] = max(merged[-1], stop)
        else:
            merged += start, stop
    return tuple(merged)


def complement(characters: Characters) -> Characters:
    return tuple(sorted({*characters} ^ {0, _END}))


def difference(kept: Characters, removed: Characters) -> Characters:
    return complement(union(complement(kept), removed))


def _spans(*ends: str) -> Characters:
    return union(*(span(pair[0], pair[-1]) for pair in ends))


OCTETS = span("\x00", "\xff")
XML_CHARACTERS = _spans("\t", "\n", "\r", " \ud7ff", "\ue000\ufffd", "\U00010000\U0010ffff")
NOT_NEWLINE = complement(_spans("\n", "\r"))

_NAME_START = union(
    _spans(":", "AZ", "_", "az", "\xc0\xd6", "\xd8\xf6", "\xf8\u02ff", "\u0370\u037d", "\u037f\u1fff", "\u200c\u200d"),
    _spans("\u2070\u218f", "\u2c00\u2fef", "\u3001\ud7ff", "\uf900\ufdcf", "\ufdf0\ufffd", "\U00010000\U000effff"),
)
_ESCAPES = {
    "s": _spans(" ", "\t", "\n", "\r"),
    "i": _NAME_START,
    "c": union(_NAME_START, _spans("-", ".", "09", "\xb7", "\u0300\u036f", "\u203f\u2040")),
}
_BLOCKS = {
    "IsBasicLatin": span("\x00", "\x7f"),
    "IsLatin-1Supplement": span("\x80", "\xff"),
    "IsLatinExtended-A": span("\u0100", "\u017f"),
    "IsLatinExtended-B": span("\u0180", "\u024f"),
    "IsGreek": span("\u0370", "\u03ff"),
    "IsCyrillic": span("\u0400", "\u04ff"),
    "IsHebrew": span("\u0590", "\u05ff"),
    "IsArabic": span("\u0600", "\u06ff"),
    "IsHiragana": span("\u3040", "\u309f"),
    "IsKatakana": span("\u30a0", "\u30ff"),
    "IsCJKUnifiedIdeographs": span("\u4e00", "\u9fff"),
}


@cache
def escaped(letter: str) -> Characters:
    r"""What `\s`, `\i`, `\c`, `\d` or `\w` matches. A capital letter gives the complement."""
    if letter.isupper():
        return complement(escaped(letter.lower()))
    if letter == "w":
        return complement(union(*(_categories()[major] for major in "PZC")))
    return _categories()["Nd"] if letter == "d" else _ESCAPES[letter]


def with_property(name: str) -> Characters | None:
    r"""What `\p{name}` matches, if the category or block is known."""
    return _BLOCKS.get(name) or _categories().get(name)


@cache
def _categories() -> dict[str, Characters]:
    runs = defaultdict(list)
    start = 0
    for category, run in groupby(map(unicodedata.category, map(chr, range(_END)))):
        stop = start + len(list(run))
        runs[category].append((start, stop))
        runs[category[0]].append((start, stop))
        start = stop
    return {name: union(*found) for name, found in runs.items()}
