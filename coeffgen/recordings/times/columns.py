"""Several columns that hold a time between them."""

import re

import polars as pl

from coeffgen.errors import InputError, option, quote, warn
from coeffgen.recordings.times.spellings import HOUR_PART, clock_part, is_time_of_day

_QUARTER = re.compile(r"(quarter|qtr|q)(?![a-z])", re.I)
_WEEK = re.compile(r"(week|wk|woy)(?![a-z])", re.I)
_DAY = re.compile(r"(dd|dy|doy|j?day|yday|dayofyear|julian)(?![a-z])", re.I)
_MONTH = re.compile(r"(month|mon?|mm)(?![a-z])", re.I)
_DOTTED_TIME = r"^([0-9]{2})\.([0-9]{2})\.([0-9]{2})$"
_GAPS = "-- ::"
"""What stands between the parts, from the year to the second."""


def join_columns(names: list[str], texts: list[pl.Series], pattern: str | None) -> pl.Series:
    """Two columns or more as one, in an ordinary spelling unless a pattern says how they are."""
    firsts = [column[0] for column in texts]
    if not pattern and _start_with_a_year(firsts):
        return _from_parts(names, _in_calendar_order(names, texts), 0)
    if not re.search("%[HIMS]", pattern or "") and not is_time_of_day(firsts[0]):
        if clock_part(names[0]) == HOUR_PART:
            return _from_parts(names, texts, HOUR_PART)
        if clock_part(names[1]) and firsts[1].isdigit():  # after a whole date
            return _from_parts(names, texts, HOUR_PART - 1)
        texts = [texts[0], texts[1].str.replace(_DOTTED_TIME, "$1:$2:$3"), *texts[2:]]
    return _joined(texts, " " * (len(texts) - 1))


def _from_parts(names: list[str], texts: list[pl.Series], first: int) -> pl.Series:
    """The parts run on from the `first`, where the year is 0. None may be left out between."""
    stop = first + len(texts)
    for place, name in enumerate(names, stop - len(names)):
        if place > len(_GAPS) or clock_part(name) not in (None, place):
            raise InputError(
                f"{quote(name)} does not follow the part before it; give {option('time')} for "
                f"each part in turn, or say which they are with {option('time_format')}"
            )
    joined = _joined(texts, _GAPS[first : stop - 1])
    lacks_seconds = stop > HOUR_PART and ":" not in texts[-1][0]
    return joined + ":00" * (len(_GAPS) + 1 - stop) if lacks_seconds else joined


def _joined(texts: list[pl.Series], gaps: str) -> pl.Series:
    joined = texts[0]
    for gap, text in zip(gaps, texts[1:], strict=True):
        joined = joined + gap + text
    return joined


def _start_with_a_year(cells: list[str]) -> bool:
    """Whether they are a year and its parts. Only the sixth, the second, may have a fraction."""
    return len(cells[0]) == 4 and all(map(str.isdigit, cells[:5]))


def _in_calendar_order(names: list[str], texts: list[pl.Series]) -> list[pl.Series]:
    """Year, month, day and any time of day. A quarter or a week stands for its first day."""
    year, second, *rest = texts
    if _DAY.match(names[1]) and rest and _MONTH.match(names[2]):
        return [year, rest[0], second, *rest[1:]]
    dates = _first_days(names[1], year, second)
    if dates is None:
        _tell_if_it_may_count_quarters(names[1], texts)
        return texts
    if rest and _DAY.match(names[2]):  # a day of the week or the quarter: no rule is common
        dates = dates.clear(len(dates))
    typed = year, f"{names[1]} " + second, "?"  # what is no date stays so, to be refused
    parts = (dates.dt.to_string(code) for code in ("%Y", "%m", "%d"))
    return [*(part.fill_null(text) for part, text in zip(parts, typed, strict=True)), *rest]


def _tell_if_it_may_count_quarters(name: str, texts: list[pl.Series]) -> None:
    year, count, *rest = texts
    if not rest and not _MONTH.match(name) and set(count) == set("1234") and year.n_unique() > 1:
        warn(f"{quote(name)} is read as months; if it counts quarters, name it quarter")


def _first_days(name: str, year: pl.Series, count: pl.Series) -> pl.Series | None:
    """The dates, if the column of this name counts quarters, weeks or days of the year."""
    if _QUARTER.match(name):
        month = 3 * count.cast(pl.Int32, strict=False) - 2
        return (year + " " + month.cast(pl.String) + " 1").str.to_date("%Y %m %d", strict=False)
    if _WEEK.match(name):
        return (year + " " + count + " 1").str.to_date("%G %V %u", strict=False)
    if _DAY.match(name):
        return (year + " " + count).str.to_date("%Y %j", strict=False)
    return None
