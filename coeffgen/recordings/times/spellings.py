"""Whether a cell looks like a date or a time. Both Python and Polars read these patterns."""

import re

_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_TIME = r"\d+:\d\d(?::\d\d?)?(?:[.,]\d+)?(?: ?[ap]m)?(?: ?(?:z|utc|gmt|[+-]\d\d(?::?\d\d)?))?"
_DATE = (
    r"\d{4}[-/]\d\d?|\d{4}[-/.]\d\d?[-/.]\d\d?|(?:(?:0?[1-9]|[1-9]\d)[-/.]){2}\d\d(?:\d\d)?"
    rf"|(?:\d\d?[-. ]*)?{_MONTH}[- ](?:\d\d?,? )?\d\d(?:\d\d)?"
)
_DATE_ONLY = re.compile(_DATE, re.I)
_TIME_ONLY = re.compile(_TIME, re.I)
STAMP = rf"(?i:(?:{_DATE})(?:(?:T|,? +){_TIME})?|(?:\d+ days?,? )?{_TIME})"
_STAMP = re.compile(STAMP)
_PERIOD = re.compile(
    r"(\d{4}\W?)?([QWMH]|week ?|day ?)\d\d?(\W?\d{4})?|(FY ?)?\d{4}[-/]\d{2,4}|jan(uary)?", re.I
)
_COMPACT_DATE = re.compile(r"(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d")
_CALENDAR = re.compile(
    r"(year|yr|yy|yyyy|month|mon?|mm|day|dd|dy|doy|date|week|quarter|hour|hh|hr|minute|min|mn)\b",
    re.I,
)
_CLOCK_PARTS = re.compile(r"\W*(?:(hours?|hr|hh?)|(min(?:ute)?s?)|(sec(?:ond)?s?|ss?))\W*", re.I)
HOUR_PART = 3


def is_stamp(cell: str) -> bool:
    return bool(_STAMP.fullmatch(cell.strip()))


def is_date(cell: str) -> bool:
    return bool(_DATE_ONLY.fullmatch(cell.strip()))


def is_time_of_day(cell: str) -> bool:
    return bool(_TIME_ONLY.fullmatch(cell.strip()))


def is_compact_date(cell: str) -> bool:
    return bool(_COMPACT_DATE.fullmatch(cell))


def is_calendar_name(name: str) -> bool:
    """Whether a column of this name holds a part of a date or of a time of day."""
    return bool(_CALENDAR.match(name))


def clock_part(name: str) -> int | None:
    """For the name of an hour, a minute or a second, its place in a time, where the year is 0."""
    match = _CLOCK_PARTS.fullmatch(name)
    return HOUR_PART - 1 + match.lastindex if match and match.lastindex else None


def is_period(cell: str) -> bool:
    """Whether it may start a column of periods that are no dates: 2020-Q1, Week 1, Jan."""
    return bool(_PERIOD.fullmatch(cell))
