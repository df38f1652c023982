"""The days of a column of time stamps, in whatever way they are spelt."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import datetime

import polars as pl

from coeffgen.errors import InputError, option, quote, require_extra

_THREE_NUMBERS = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d\d|\d{4})\.?")
_YEAR_FIRST = re.compile(r"(\d{4})(?:[-/]|\.(?=\d+\.))(\d\d?)(?:[-/.](\d\d?))?")
_MONTH_AND_YEAR = re.compile(r"(\d\d?)[-/](\d{4})")
_NO_YEAR = r"\d\d?[-/]\d\d?|[A-Za-z]{3} +\d\d?"
"""Before a time of day, as in 08/01 or Aug 1."""
_LEAP_DAY = r"(?i)^(?:(?:0?2|feb)\W+29|29\W0?2)$"
_ORDERS = ("dmy", "mdy", "ymd")


class UnreadableError(ValueError):
    """Holds the text that is no date or time."""


def read_days(
    texts: list[str], order: str | None, place: Callable[[str], str]
) -> dict[str, datetime]:
    """The start of each day. `order` is such as "dmy"; without it, the days must show it."""
    numbered = {text: match for text in texts if (match := _THREE_NUMBERS.fullmatch(text))}
    days = {text: _spelt(text) for text in texts if text not in numbered}
    if numbered:
        days |= _in_order(numbered, order) if order else _in_the_one_order(numbered, place)
    return days


def is_ambiguous(text: str) -> bool:
    """Whether either of its first two numbers could be the month."""
    match = _THREE_NUMBERS.fullmatch(text)
    return bool(match and all(1 <= int(number) <= 12 for number in match.group(1, 3)))


def lacks_a_year(text: str) -> bool:
    return bool(re.fullmatch(_NO_YEAR, text))


def with_a_year(days: pl.Series) -> pl.Series:
    """Any year gives the same rates, if it is a leap year just when the days show that."""
    year = 2000 if days.str.contains(_LEAP_DAY).any() else 2001
    return days.str.replace("-", "/") + (f"/{year}" if days[0][0].isdigit() else f" {year}")


def _full_year(short: int) -> int:
    """The rule of POSIX and of strptime: two digits stand for a year from 1969 to 2068."""
    return short + (1900 if short >= 69 else 2000)


def _in_order(numbered: Mapping[str, re.Match[str]], order: str) -> dict[str, datetime]:
    days = {}
    for text, match in numbered.items():
        fields = dict(zip(order, match.group(1, 3, 4), strict=True))
        year = int(fields["y"]) if len(fields["y"]) == 4 else _full_year(int(fields["y"]))
        try:
            days[text] = datetime(year, int(fields["m"]), int(fields["d"]))
        except ValueError:
            raise UnreadableError(text) from None
    return days


def _in_the_one_order(
    numbered: Mapping[str, re.Match[str]], place: Callable[[str], str]
) -> dict[str, datetime]:
    readings: dict[str, dict[str, datetime]] = {}
    failures = []
    for order in _ORDERS:
        try:
            days = _in_order(numbered, order)
        except UnreadableError as error:
            failures.append(error.args[0])
            continue
        # A short year seldom comes first, so that reading counts only if it is the most compact.
        likely = order != "ymd" or all(_span(days) < _span(other) for other in readings.values())
        if likely and days not in readings.values():
            readings[order] = days
    if not readings:
        raise UnreadableError(max(failures, key=list(numbered).index))
    if len(readings) == 1:
        return next(iter(readings.values()))
    raise _in_doubt(*next(iter(numbered.items())), list(readings), place)


def _in_doubt(
    text: str, match: re.Match[str], orders: list[str], place: Callable[[str], str]
) -> InputError:
    patterns = [match[2].join(f"%{field}" for field in order) for order in orders]
    choices = " or ".join(patterns).replace("y", "Y" if len(match[4]) == 4 else "y")
    return InputError(
        f"{place(text)}: in {quote(text)} and the rest, day and month cannot be told apart; "
        f"give {option('time_format')} {choices}"
    )


def _span(days: Mapping[str, datetime]) -> int:
    return (max(days.values()) - min(days.values())).days


def _spelt(text: str) -> datetime:
    """A date whose order is not in doubt."""
    with suppress(ValueError, OverflowError):
        if match := _YEAR_FIRST.fullmatch(text):
            return datetime(int(match[1]), int(match[2]), int(match[3] or 1))
        if match := _MONTH_AND_YEAR.fullmatch(text):
            return datetime(int(match[2]), int(match[1]), 1)
        if re.search("[A-Za-z]{3}", text):
            return _with_month_name(text)
        return datetime.fromisoformat(text)
    raise UnreadableError(text)


def _with_month_name(text: str) -> datetime:
    require_extra("data", "dateutil")
    from dateutil.parser import parse, parserinfo

    class FixedCentury(parserinfo):
        """Left to itself, dateutil takes the century that is nearest to today."""

        def convertyear(self, year: int, century_specified: bool = False) -> int:
            return year if century_specified or year >= 100 else _full_year(year)

    words = FixedCentury()
    day = parse(text, words, default=datetime(2000, 1, 1), ignoretz=True)
    if day != parse(text, words, default=datetime(2004, 3, 1), ignoretz=True):
        raise ValueError("its year or its month is not given")
    return day
