"""Dates as people write them.

>>> [read_date(text)[1] for text in ("Sept. 10th, 2009", "25/12/2009", "2009-9", "2009-09-10T14:30+02:00")]
['2009-09-10', '2009-12-25', '2009-09', '2009-09-10T14:30:00+02:00']
"""

import re
from contextlib import suppress
from datetime import UTC, date, datetime, time

_MONTHS = "january february march april may june july august september october november december"
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\b")
_CLOCK = re.compile(
    r"(?:(?<=\d)t|\s)(?P<hour>\d\d?)(?P<rest>:\d\d(?::\d\d(?:\.\d+)?)?)\s*(?P<half>am|pm)?"
    r"\s*(?:z|utc|gmt)?(?P<offset>[+-]\d\d(?::?\d\d)?)?$"
)
_ZONE_OF_DAY = re.compile(r"(?<=\d{4}-\d\d-\d\d)(z|[+-]\d\d:\d\d)$")
_PART = re.compile(r"([0-9]+)(?:st|nd|rd|th)?|([a-z]+)|[\s,./-]+|(.)")


def read_date(text: str) -> tuple[datetime, str]:
    """When it begins, in UTC unless it says otherwise, and its ISO form. Raises `ValueError` with the reason."""
    rest = _ZONE_OF_DAY.sub("", _WEEKDAY.sub("", text.strip().lower()))
    clock = _CLOCK.search(rest)
    parts = _calendar_parts(rest[: clock.start()] if clock else rest)
    start = datetime.combine(_first_day(parts), _time(clock) if clock else time())
    if clock and len(parts) < 3:
        raise ValueError("is no date")
    written = start.isoformat() if clock else start.isoformat()[: 1 + 3 * len(parts)]
    return start.replace(tzinfo=start.tzinfo or UTC), written


def _time(clock: re.Match[str]) -> time:
    hour = int(clock["hour"])
    if clock["half"]:
        hour = hour % 12 + 12 * (clock["half"] == "pm")
    try:
        return time.fromisoformat(f"{hour:02}{clock['rest']}{clock['offset'] or ''}")
    except ValueError:
        raise ValueError("has no such time of day") from None


def _first_day(parts: tuple[int, ...]) -> date:
    return date(*(*parts, 1, 1)[:3])


def _calendar_parts(text: str) -> tuple[int, ...]:
    """The year, and if they are given the month and the day."""
    numbers, months = [], []
    for digits, word, other in _PART.findall(re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", text)):
        named = [n for n, month in enumerate(_MONTHS.split(), 1) if len(word) >= 3 and month.startswith(word)]
        if other or len(digits) > 4 or (word and not named and word not in ("of", "the", "at")):
            raise ValueError("is no date")
        if digits:
            numbers.append(digits)
        months += named
    years = [number for number in numbers if len(number) == 4]
    if not years and len(numbers) + len(months) == 3:
        raise ValueError("is ambiguous: its year needs four digits")
    if len(years) != 1 or len(months) > 1 or len(numbers) + len(months) > 3 or text.startswith("-"):
        raise ValueError("is no date")
    others = [int(number) for number in numbers if len(number) < 4]
    orders = [(*months, *others)] if months or numbers[0] == years[0] else [tuple(others), tuple(others[::-1])]
    readings: dict[tuple[int, ...], date] = {}
    for order in orders:
        with suppress(ValueError):
            readings[int(years[0]), *order] = _first_day((int(years[0]), *order))
    if len(readings) > 1:
        raise ValueError(f"is ambiguous: write {' or '.join(map(str, sorted(readings.values())))}")
    if not readings:
        raise ValueError("is no day of the calendar")
    return next(iter(readings))
