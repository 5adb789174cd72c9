"""Bounds on the class hierarchy. A set of classes is an integer, with a bit for each."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from dlcompile.model.answers import Table
from dlcompile.model.concepts import BOTTOM
from dlcompile.model.facts import Ids


def members(mask: int) -> list[int]:
    """The places of the bits.

    >>> members(0b10110)
    [1, 2, 4]
    """
    octets = np.frombuffer(mask.to_bytes((mask.bit_length() + 7) // 8, "little"), np.uint8)
    return list(np.flatnonzero(np.unpackbits(octets, bitorder="little").view(np.bool_)).tolist())


@dataclass(eq=False)
class Taxonomy:
    """Each class counts among its own superclasses. Reduction is quickest when superclasses come first."""

    names: list[str]
    certain: list[int]
    upper: list[int]
    """All that may be superclasses. It is -1, which has every bit, until the class has a model."""
    empty: list[bool | None]

    @staticmethod
    def unknown(names: list[str]) -> Taxonomy:
        return Taxonomy(names, [1 << place for place in range(len(names))], [-1] * len(names), [None] * len(names))

    def refute(self, place: int, classes: int) -> None:
        """Note that a member of the class can be in just these classes."""
        self.upper[place] &= classes
        self.empty[place] = False

    def undecided(self, place: int) -> int:
        return 0 if self.empty[place] else self.upper[place] & ~self.certain[place] & (1 << len(self.names)) - 1

    def equivalents(self) -> list[int]:
        alike: dict[int, int] = defaultdict(int)
        for place, mask in enumerate(self.certain):
            alike[mask] |= 1 << place
        return [alike[mask] for mask in self.certain]

    def directly_above(self) -> list[int]:
        """The most specific superclasses of each class, its equivalents apart."""
        above = [mask & ~same for mask, same in zip(self.certain, self.equivalents(), strict=True)]
        direct = list(above)
        for place, left in enumerate(above):
            while left:
                nearest = left.bit_length() - 1
                direct[place] &= ~above[nearest]
                left &= ~(above[nearest] | 1 << nearest)
        return direct

    def certain_rows(self, direct: bool) -> Table:
        kept = map(int.__or__, self.directly_above(), self.equivalents()) if direct else self.certain
        masks = [mask & ~(1 << place) for place, mask in enumerate(kept)]
        nothing = 1 << len(self.names)
        return self._table([nothing if empty else mask for mask, empty in zip(masks, self.empty, strict=True)])

    def possible_rows(self) -> Table:
        nothing = 1 << len(self.names)
        return self._table([self.undecided(p) | nothing * (empty is None) for p, empty in enumerate(self.empty)])

    def _table(self, masks: list[int]) -> Table:
        sups = [np.array(members(mask), np.int64) for mask in masks]
        subs: Ids = np.repeat(np.arange(len(masks)), [len(column) for column in sups]).astype(np.int64)
        return Table(np.column_stack((subs, np.concatenate([subs[:0], *sups]))), [*self.names, BOTTOM.iri])
