"""The arithmetic of XPath: exact on integers, decimals and rationals, and IEEE 754 once a float or double joins in.

Each function takes numbers, and gives `None` where XPath raises an error.
"""

import math
import operator
from collections.abc import Callable
from decimal import Context
from fractions import Fraction
from functools import partial
from typing import Any

from dlcompile.model.datatypes.floats import FORMATS, nearest
from dlcompile.model.datatypes.literals import exact_value
from dlcompile.model.datatypes.order import floating_space, promoted
from dlcompile.model.datatypes.spaces import DOUBLE, INTEGER, MAX_DIGITS, RATIONAL, Value
from dlcompile.model.errors import LimitError

QUOTIENT_DIGITS = 34

_TOO_LARGE = 10**MAX_DIGITS
_PAST_LIMIT = f"a built-in gives a number of more than {MAX_DIGITS} digits"


def _exact(number: Fraction | int) -> Value:
    if max(abs(number.numerator), number.denominator) >= _TOO_LARGE:
        raise LimitError(_PAST_LIMIT)
    return exact_value(Fraction(number))


def _apply(operation: Callable[..., Any], *numbers: Value) -> Value:
    if space := floating_space(*numbers):
        return space, FORMATS[space].rank(operation(*(promoted(number, space) for number in numbers)))
    return _exact(operation(*(Fraction(number[1]) for number in numbers)))


def _fold(operation: Callable[[Any, Any], Any], result: Value, *numbers: Value) -> Value:
    for number in numbers:
        result = _apply(operation, result, number)
    return result


add = partial(_fold, operator.add)
multiply = partial(_fold, operator.mul)
subtract = partial(_apply, operator.sub)
plus = partial(_apply, operator.pos)
minus = partial(_apply, operator.neg)
absolute = partial(_apply, abs)


def divide(dividend: Value, divisor: Value) -> Value | None:
    if floating_space(dividend, divisor):
        return _apply(lambda x, y: x / y if y else x * math.copysign(math.inf, y), dividend, divisor)
    if not divisor[1]:
        return None
    quotient = _apply(operator.truediv, dividend, divisor)
    return quotient if RATIONAL in (dividend[0], divisor[0]) else _as_decimal(quotient)


def _as_decimal(number: Value) -> Value:
    """XPath keeps decimals among the decimals, and leaves the precision to us."""
    if number[0] != RATIONAL:
        return number
    return _exact(Fraction(Context(prec=QUOTIENT_DIGITS).divide(number[1].numerator, number[1].denominator)))


def integer_divide(dividend: Value, divisor: Value) -> Value | None:
    if space := floating_space(dividend, divisor):
        quotient = divide(dividend, divisor)
        number = promoted(quotient, space) if quotient else math.nan
        return (INTEGER, math.trunc(number)) if math.isfinite(number) else None
    return _apply(lambda x, y: math.trunc(x / y), dividend, divisor) if divisor[1] else None


def modulo(dividend: Value, divisor: Value) -> Value | None:
    """The remainder has the sign of the dividend."""
    if floating_space(dividend, divisor):
        return _apply(lambda x, y: math.fmod(x, y) if y and math.isfinite(x) else math.nan, dividend, divisor)
    return _apply(lambda x, y: x - y * math.trunc(x / y), dividend, divisor) if divisor[1] else None


def power(base: Value, exponent: Value) -> Value | None:
    """Exact for an exact base and an integer exponent, and otherwise a double."""
    if floating_space(base) or exponent[0] != INTEGER:
        return DOUBLE, FORMATS[DOUBLE].rank(_floating_power(promoted(base, DOUBLE), promoted(exponent, DOUBLE)))
    number, times = Fraction(base[1]), exponent[1]
    if not number and times < 0:
        return None
    if (max(abs(number.numerator), number.denominator).bit_length() - 1) * abs(times) > _TOO_LARGE.bit_length():
        raise LimitError(_PAST_LIMIT)
    result = _exact(number**times)
    return result if base[0] == RATIONAL else _as_decimal(result)


def _floating_power(base: float, exponent: float) -> float:
    try:
        return math.pow(base, exponent)
    except (OverflowError, ValueError):
        if base < 0 and not exponent.is_integer():
            return math.nan
        return math.copysign(math.inf, base) if exponent % 2 == 1 else math.inf


def _rounded(method: Callable[[Fraction], Fraction | int], number: Value) -> Value:
    def keeping_sign(double: float) -> float:
        if not math.isfinite(double):
            return double
        result = method(Fraction(double))
        return math.copysign(FORMATS[DOUBLE].number(nearest(DOUBLE, result)), double)

    return _apply(keeping_sign if floating_space(number) else method, number)


ceiling = partial(_rounded, math.ceil)
floor = partial(_rounded, math.floor)
round_half_up = partial(_rounded, lambda number: math.floor(number + Fraction(1, 2)))


def round_half_to_even(number: Value, places: Value = (INTEGER, 0)) -> Value | None:
    if places[0] != INTEGER:
        return None
    if abs(places[1]) > MAX_DIGITS:
        raise LimitError(f"a built-in rounds to more than {MAX_DIGITS} places")
    return _rounded(lambda exact: round(exact, int(places[1])), number)


def trigonometric(function: Callable[[float], float], angle: Value) -> Value:
    radians = promoted(angle, DOUBLE)
    return DOUBLE, FORMATS[DOUBLE].rank(function(radians) if math.isfinite(radians) else math.nan)
