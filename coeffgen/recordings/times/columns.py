"""Several columns that hold a time between them."""

import re

import polars as pl

from coeffgen.recordings.times.spellings import is_hour_name, is_time_of_day

_QUARTER = re.compile(r"(quarter|qtr|q)(?![a-z])", re.I)
_WEEK = re.compile(r"(week|wk|woy)(?![a-z])", re.I)
_DAY = re.compile(r"(dd|dy|doy|j?day|yday|dayofyear|julian)(?![a-z])", re.I)
_MONTH = re.compile(r"(month|mon?|mm)(?![a-z])", re.I)


def join_columns(names: list[str], texts: list[pl.Series], pattern: str | None) -> pl.Series:
    """The columns as one, in an ordinary spelling unless a pattern says how they are spelt."""
    if len(texts) == 1:
        return texts[0]
    if not pattern and is_hour_name(names[0]):
        return _joined([texts[0], *map(_two_digits, texts[1:])], ":" * (len(texts) - 1))
    firsts, gaps = [column[0] for column in texts], " " * (len(texts) - 1)
    if not pattern and _start_with_a_year(firsts):
        texts = _in_calendar_order(names, texts)
        gaps = "-- ::"[: len(texts) - 1]
        if len(texts) == 4:  # down to the hour
            texts[3] += ":00"
    elif _are_a_day_and_a_time(firsts, pattern):
        texts = [texts[0], _as_time_of_day(names[1], texts[1])]
    return _joined(texts, gaps)


def _joined(texts: list[pl.Series], gaps: str) -> pl.Series:
    joined = texts[0]
    for gap, text in zip(gaps, texts[1:], strict=True):
        joined = joined + gap + text
    return joined


def _are_a_day_and_a_time(cells: list[str], pattern: str | None) -> bool:
    return len(cells) == 2 and "%H" not in (pattern or "") and not is_time_of_day(cells[0])


def _two_digits(texts: pl.Series) -> pl.Series:
    return texts.str.replace(r"^([0-9](?:[.,]|$))", "0${1}")


def _start_with_a_year(cells: list[str]) -> bool:
    """Whether they are a year and its parts. Only the sixth, the second, may have a fraction."""
    return len(cells[0]) == 4 and all(map(str.isdigit, cells[:5]))


def _as_time_of_day(name: str, texts: pl.Series) -> pl.Series:
    """With colons, where the column has 13.00.05 or whole hours."""
    if is_hour_name(name) and texts[0].isdigit():
        return texts + ":00"
    return texts.str.replace(r"^([0-9]{2})\.([0-9]{2})\.([0-9]{2})$", "$1:$2:$3")


def _in_calendar_order(names: list[str], texts: list[pl.Series]) -> list[pl.Series]:
    """Year, month, day and any time of day. A quarter or a week stands for its first day."""
    year, second, *rest = texts
    if _DAY.match(names[1]) and rest and _MONTH.match(names[2]):
        return [year, rest[0], second, *rest[1:]]
    dates = _first_days(names[1], year, second)
    if dates is None:
        return texts
    if rest and _DAY.match(names[2]):  # a day of the week or the quarter: no rule is common
        dates = dates.clear(len(dates))
    typed = year, f"{names[1]} " + second, "?"  # what is no date stays so, to be refused
    parts = (dates.dt.to_string(code) for code in ("%Y", "%m", "%d"))
    return [*(part.fill_null(text) for part, text in zip(parts, typed, strict=True)), *rest]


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
