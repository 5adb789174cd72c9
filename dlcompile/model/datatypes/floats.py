"""The IEEE 754 formats, with their values numbered in order.

The ranks run from -INF through -0 (rank -1) and +0 (rank 0) to INF. The one NaN comes after INF.

>>> [FORMATS[FLOAT].rank(number) for number in (-1e-45, -0.0, 0.0, 1e-45)]
[-2, -1, 0, 1]
"""

import math
import struct
from decimal import Decimal
from fractions import Fraction

from dlcompile.model.datatypes.spaces import DOUBLE, FLOAT

Exact = int | Decimal | Fraction


class Format:
    def __init__(self, float_code: str, integer_code: str) -> None:
        self._float, self._integer = struct.Struct("<" + float_code), struct.Struct("<" + integer_code)
        self.infinity: int = self._integer.unpack(self._float.pack(math.inf))[0]
        self.nan: int = self.infinity + 1

    def rank(self, number: float) -> int:
        """The rank of the value that is nearest to the number."""
        if math.isnan(number):
            return self.nan
        try:
            magnitude: int = self._integer.unpack(self._float.pack(abs(number)))[0]
        except OverflowError:
            magnitude = self.infinity
        return magnitude if math.copysign(1, number) > 0 else ~magnitude

    def number(self, rank: int) -> float:
        if rank < 0:
            return -self.number(~rank)
        return math.nan if rank == self.nan else float(self._float.unpack(self._integer.pack(rank))[0])


FORMATS = {FLOAT: Format("f", "i"), DOUBLE: Format("d", "q")}


def nearest(space: str, number: Exact | float | str) -> int:
    """The rank of the float or double that is nearest to a number or a numeral."""
    try:
        double = float(number)
    except OverflowError:
        double = math.inf if Fraction(number) > 0 else -math.inf
    if space == FLOAT and _is_tie(double):
        # Rounding to a double may have made the tie, so the number itself must break it.
        exact, tie = Decimal(number) if isinstance(number, str) else number, Fraction(double)
        if exact != tie:
            double = math.nextafter(double, math.inf if exact > tie else -math.inf)
    return FORMATS[space].rank(double)


def _is_tie(double: float) -> bool:
    """Whether a double is halfway between two floats, which have 24 bits and a least step of 2⁻¹⁴⁹."""
    step = max(math.frexp(double)[1] - 24, -149)
    return math.ldexp(double, -step) % 1 == 0.5


def numeral(space: str, rank: int) -> str:
    """A short lexical form of the value."""
    number = FORMATS[space].number(rank)
    if not math.isfinite(number):
        return "NaN" if math.isnan(number) else "INF" if number > 0 else "-INF"
    if space == DOUBLE:
        return repr(number)
    shortened = (repr(float(f"{number:.{digits}e}")) for digits in range(9))
    return next(text for text in shortened if nearest(FLOAT, text) == rank)
