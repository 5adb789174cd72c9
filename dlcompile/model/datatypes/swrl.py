"""The SWRL built-ins. A test relates its arguments; a function equates the first with its result on the others."""

import math
import operator
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

from dlcompile.model.datatypes import arithmetic, strings
from dlcompile.model.datatypes.literals import literal_of, value_of
from dlcompile.model.datatypes.order import NUMBERS, STRINGS, compare_values
from dlcompile.model.datatypes.ranges import is_known, required_value
from dlcompile.model.datatypes.spaces import BOOLEAN, INTEGER, MAX_DIGITS, SPACES, STRING, TIMES, Undecidable, Value
from dlcompile.model.terms import SWRLB, is_literal, literal_parts

# The spaces that a parameter takes. A text is passed as a `str`, and anything else as its value.
_TEXT, _NUMBER, _TRUTH, _ANY = STRINGS, NUMBERS, (BOOLEAN,), SPACES


class _BuiltIn(NamedTuple):
    run: Callable[..., Any]
    parameters: Sequence[tuple[str, ...]]
    is_test: bool = False
    optional: int = 0
    """How many of the last parameters may be left out."""
    repeats: bool = False
    """Whether the last parameter may be given any number of times."""


def _equal(left: Value, right: Value) -> bool:
    order = compare_values(left, right)
    return order == 0 or (left == right and left[0] not in NUMBERS)


def _not_equal(left: Value, right: Value) -> bool:
    if left[0] in NUMBERS and right[0] in NUMBERS:
        return not _equal(left, right)
    if left[0] == right[0] and left[0] not in TIMES:
        return left != right
    return compare_values(left, right) in (-1, 1)


def _ordered(*orders: int) -> _BuiltIn:
    return _BuiltIn(lambda left, right: compare_values(left, right) in orders, [_ANY] * 2, is_test=True)


def _text_test(test: Callable[[str, str], bool]) -> _BuiltIn:
    return _BuiltIn(test, [_TEXT] * 2, is_test=True)


_BUILT_INS = {
    "equal": _BuiltIn(_equal, [_ANY] * 2, is_test=True),
    "notEqual": _BuiltIn(_not_equal, [_ANY] * 2, is_test=True),
    "lessThan": _ordered(-1),
    "lessThanOrEqual": _ordered(-1, 0),
    "greaterThan": _ordered(1),
    "greaterThanOrEqual": _ordered(0, 1),
    "add": _BuiltIn(arithmetic.add, [_NUMBER], repeats=True),
    "subtract": _BuiltIn(arithmetic.subtract, [_NUMBER] * 2),
    "multiply": _BuiltIn(arithmetic.multiply, [_NUMBER], repeats=True),
    "divide": _BuiltIn(arithmetic.divide, [_NUMBER] * 2),
    "integerDivide": _BuiltIn(arithmetic.integer_divide, [_NUMBER] * 2),
    "mod": _BuiltIn(arithmetic.modulo, [_NUMBER] * 2),
    "pow": _BuiltIn(arithmetic.power, [_NUMBER] * 2),
    "unaryPlus": _BuiltIn(arithmetic.plus, [_NUMBER]),
    "unaryMinus": _BuiltIn(arithmetic.minus, [_NUMBER]),
    "abs": _BuiltIn(arithmetic.absolute, [_NUMBER]),
    "ceiling": _BuiltIn(arithmetic.ceiling, [_NUMBER]),
    "floor": _BuiltIn(arithmetic.floor, [_NUMBER]),
    "round": _BuiltIn(arithmetic.round_half_up, [_NUMBER]),
    "roundHalfToEven": _BuiltIn(arithmetic.round_half_to_even, [_NUMBER] * 2, optional=1),
    "sin": _BuiltIn(partial(arithmetic.trigonometric, math.sin), [_NUMBER]),
    "cos": _BuiltIn(partial(arithmetic.trigonometric, math.cos), [_NUMBER]),
    "tan": _BuiltIn(partial(arithmetic.trigonometric, math.tan), [_NUMBER]),
    "booleanNot": _BuiltIn(lambda truth: (BOOLEAN, 1 - truth[1]), [_TRUTH]),
    "stringEqualIgnoreCase": _text_test(lambda left, right: left.casefold() == right.casefold()),
    "contains": _text_test(operator.contains),
    "containsIgnoreCase": _text_test(lambda text, part: part.casefold() in text.casefold()),
    "startsWith": _text_test(str.startswith),
    "endsWith": _text_test(str.endswith),
    "matches": _text_test(strings.matches),
    "stringConcat": _BuiltIn(strings.concatenate, [_ANY], optional=1, repeats=True),
    "stringLength": _BuiltIn(lambda text: (INTEGER, len(text)), [_TEXT]),
    "substring": _BuiltIn(strings.substring, [_TEXT, _NUMBER, _NUMBER], optional=1),
    "substringBefore": _BuiltIn(strings.before, [_TEXT] * 2),
    "substringAfter": _BuiltIn(strings.after, [_TEXT] * 2),
    "normalizeSpace": _BuiltIn(strings.normalize_space, [_TEXT]),
    "upperCase": _BuiltIn(str.upper, [_TEXT]),
    "lowerCase": _BuiltIn(str.lower, [_TEXT]),
    "translate": _BuiltIn(strings.translate, [_TEXT] * 3),
    "replace": _BuiltIn(strings.replace, [_TEXT] * 3),
    "tokenize": _BuiltIn(strings.tokenize, [_TEXT] * 2),
}
_BY_IRI = {SWRLB + name: built_in for name, built_in in _BUILT_INS.items()}


def can_evaluate(iri: str, bound: Sequence[bool]) -> bool:
    """Whether the built-in is supported with this many arguments, of which these are bound."""
    if (built_in := _BY_IRI.get(iri)) is None or not bound:
        return False
    inputs = bound if built_in.is_test else bound[1:]
    missing = len(built_in.parameters) - len(inputs)
    return all(inputs) and missing <= built_in.optional and (missing >= 0 or built_in.repeats)


def evaluate(iri: str, arguments: Sequence[str | None]) -> list[tuple[str, ...]]:
    """The ways to fill in the unbound arguments, given as `None`, so that the built-in holds. A type error has none.

    Raises `Undecidable` where the answer is not known, as on a literal of an unknown datatype, and `LimitError` for a
    result that is too large.

    >>> evaluate(SWRLB + "stringConcat", [None, '"sun"', '"set"'])
    [('"sunset"', '"sun"', '"set"')]
    """
    if not can_evaluate(iri, [argument is not None for argument in arguments]):
        raise Undecidable(f"the built-in {iri} is not supported with these arguments")
    built_in = _BY_IRI[iri]
    terms = tuple(argument for argument in arguments if argument is not None)
    values = [value for value in map(_argument, terms) if value]
    if len(values) < len(terms):
        return []
    expected = None if built_in.is_test or arguments[0] is None else values.pop(0)
    outcome = _run(built_in, values)
    if built_in.is_test:
        return [terms] if outcome else []
    results = _results(outcome)
    if expected:
        return [terms] if any(result == expected or _equal(result, expected) for result in results) else []
    return [(literal_of(result), *terms) for result in results]


def _argument(term: str) -> Value | None:
    """`None` is a type error: an individual, or a literal that is surely ill-typed."""
    if len(term) <= MAX_DIGITS and (value := value_of(term)):
        return value
    if not is_literal(term) or (len(term) <= MAX_DIGITS and is_known(literal_parts(term)[1])):
        return None
    return required_value(term)


def _run(built_in: _BuiltIn, values: list[Value]) -> Any:
    inputs = []
    for index, value in enumerate(values):
        parameter = built_in.parameters[min(index, len(built_in.parameters) - 1)]
        if value[0] not in parameter:
            return None
        inputs.append(value[1] if parameter is _TEXT else value)
    return built_in.run(*inputs)


def _results(outcome: Value | str | list[str] | None) -> list[Value]:
    if outcome is None:
        return []
    if isinstance(outcome, tuple):
        return [outcome]
    texts = [outcome] if isinstance(outcome, str) else outcome
    strings.check_length(max(map(len, texts), default=0))
    return [(STRING, text) for text in dict.fromkeys(texts)]
