"""A clock, and how one is read from a column of time stamps or clock times."""

import re
from calendar import isleap
from collections.abc import Callable
from datetime import UTC, datetime, timedelta, timezone
from decimal import Decimal
from typing import NamedTuple

import numpy as np
import polars as pl

from coeffgen.arrays.times import NANOSECOND, Times
from coeffgen.arrays.types import Array
from coeffgen.errors import InputError, option, quote, warn
from coeffgen.recordings.times.days import (
    UnreadableError,
    is_ambiguous,
    lacks_a_year,
    read_days,
    with_a_year,
)

HOUR, DAY = 3600, 86400
_PARTS = (
    r"^(?P<before>.*?)(?P<first>[0-9]{1,9}):(?P<second>[0-5]?[0-9])(?::(?P<third>[0-6]?[0-9]))?"
    r"(?:[.,](?P<fraction>[0-9]+))?(?:\s*(?P<half>[AaPp])\.?[Mm]\.?)?"
    r"\s*(?P<name>Z|UTC|[A-Z]{1,4}T\b)?"
    r"(?:(?P<zone_hours>[+-][0-9]{1,2}):?(?P<zone_minutes>[0-9]{2})?)?(?P<after>(?:[\s,].*)?)$"
)
_ORDER_AND_CLOCK = re.compile(
    r"%([dmy])\W%(?!\1)([dm])\W%(?!\1|\2)([dyY])(?<!%y\W%\w\W%Y)"
    r"(?:[ T,]+%[HI]:%M(?::%S)?(?:[.,]%f)?(?: ?%p)?(?: ?%z)?)?"
)
_WINTERS = {
    "BST": "GMT", "IST": "GMT", "WEST": "WET", "CEST": "CET", "MEST": "MET", "EEST": "EET",
    "NDT": "NST", "ADT": "AST", "EDT": "EST", "CDT": "CST", "MDT": "MST", "PDT": "PST",
    "AKDT": "AKST", "AEDT": "AEST", "ACDT": "ACST", "NZDT": "NZST",
}  # fmt: skip
"""For each summer time, the winter time that is an hour behind it."""
_ELAPSED_DAYS = r"^(?:([0-9]{1,9}) days?)?$"


class Clock(NamedTuple):
    times: Array
    """From the origin; in seconds, if they are time stamps."""
    origin: Decimal | datetime | timedelta
    dial: int = 0
    """After how many seconds a time with no date, or no year, starts again."""
    exact: Times | None = None
    """The same times, where `times` may have rounded them."""

    @property
    def is_stamped(self) -> bool:
        return not isinstance(self.origin, Decimal)

    def write(self, time: float) -> str:
        """A time between the rows, in the column's own kind."""
        if isinstance(self.origin, Decimal):
            return f"{self.origin + Decimal(f'{time:.15g}'):f}"
        moment = self.origin + timedelta(seconds=time)
        if isinstance(moment, datetime):
            return moment.isoformat()
        return str(moment % timedelta(seconds=self.dial) if self.dial else moment)


def read_stamps(texts: pl.Series, pattern: str | None, place: Callable[[int], str]) -> Clock:
    """`pattern` is as for strptime. One for a date alone settles the order, and leaves the rest."""
    settled = _ORDER_AND_CLOCK.fullmatch(pattern or "")
    if pattern and not settled and pattern not in ("%M:%S", "%M:%S.%f"):
        return _by_pattern(texts, pattern, place)
    if not pattern and (stamps := _plain_iso(texts)):
        return stamps
    return _by_parts(texts, settled, bool(pattern) and not settled, place)


def _by_parts(
    texts: pl.Series,
    settled: re.Match[str] | None,
    minutes_given: bool,
    place: Callable[[int], str],
) -> Clock:
    """Each stamp as a clock time, and whatever stands beside that as its day."""
    parts = texts.str.extract_groups(_PARTS).struct.unnest()
    beside = (parts["before"] + " " + parts["after"]).str.strip_chars(" ,_-")
    days = beside.str.replace(r"([0-9])T$", "${1}").fill_null(texts)
    if not days.str.contains(_ELAPSED_DAYS).first() or parts["first"][0] is None:
        order = "".join(settled.groups()).lower() if settled else None
        return _dated(texts, parts, days, order, place)
    if len(rows := texts.str.starts_with("-").arg_true()):
        raise InputError(f"{place(rows[0])}: a clock time has no sign; write it as a number")
    return _undated(texts, parts, days, minutes_given, place)


def not_a_time(texts: pl.Series, row: int, place: Callable[[int], str]) -> InputError:
    if not texts[row]:
        remedy = (
            f"{option('last_line')} -2"
            if row == len(texts) - 1
            else f"{option('step')} in place of {option('time')}"
        )
        return InputError(f"{place(row)}: the time is missing; fill it in, or give {remedy}")
    remedy = (
        f"give its spelling as {option('time_format')}, such as %b-%y, or {option('step')} in "
        f"place of {option('time')}"
    )
    if row:
        remedy = f"mend it, or give {option('step')} in place of {option('time')}"
    return InputError(f"{place(row)}: {quote(texts[row])} is not read as a time; {remedy}")


def _refuse_any(bad: pl.Series, texts: pl.Series, place: Callable[[int], str]) -> None:
    if bad.any():
        raise not_a_time(texts, bad.arg_true()[0], place)


def _plain_iso(texts: pl.Series) -> Clock | None:
    """The usual case, which Polars reads whole."""
    match = re.fullmatch(r"\d{4}-\d\d-\d\d([T ])\d\d:\d\d:\d\d(?:\.\d+)?(Z?)", texts[0])
    if not match or not "1900" < str(texts.min()) <= str(texts.max()) < "2150":
        return None
    # Polars is much quicker with a pattern of fixed length.
    fraction = "%.f" if texts.str.contains(".", literal=True).any() else ""
    pattern = f"%Y-%m-%d{match[1]}%H:%M:%S{fraction}{match[2]}"
    found = texts.str.to_datetime(pattern, time_unit="ns", strict=False, cache=False)
    if found.null_count():
        return None
    ticks = found.to_physical().to_numpy()
    exact = Times(ticks, NANOSECOND)
    return Clock((ticks - ticks[0]) / 1e9, datetime.fromisoformat(texts[0]), exact=exact)


def _numbers(texts: pl.Series) -> Array:
    return texts.cast(pl.Float64).fill_null(0).to_numpy()


def _clock_seconds(parts: pl.DataFrame, minutes_first: pl.Series) -> Array:
    """The whole seconds in h:m:s, h:m or m:s."""
    first, half = _numbers(parts["first"]), parts["half"].str.to_lowercase()
    afternoon = (half == "p").fill_null(False).to_numpy()
    first = np.where(half.is_null().to_numpy(), first, first % 12 + 12 * afternoon)
    two = 60 * first + _numbers(parts["second"])
    return np.where(minutes_first.to_numpy(), two, 60 * two + _numbers(parts["third"]))


def _from_first(whole: Array, parts: pl.DataFrame) -> tuple[Array, timedelta]:
    """Whole seconds and their fractions are counted apart, so that no digit is lost."""
    nanoseconds = _numbers("0." + parts["fraction"] + "e9")
    seconds = ((whole - whole[0]) * 1e9 + (nanoseconds - nanoseconds[0])) / 1e9
    return seconds, timedelta(seconds=whole[0], microseconds=nanoseconds[0] / 1000)


def _zone_offsets(parts: pl.DataFrame) -> Array:
    hours = _numbers(parts["zone_hours"])
    offsets = HOUR * hours + np.copysign(60 * _numbers(parts["zone_minutes"]), hours)
    if summer := _summer_time(parts):
        return np.asarray(offsets + HOUR * (parts["name"] == summer).to_numpy())
    return offsets


def _summer_time(parts: pl.DataFrame) -> str | None:
    """The name of the summer time, if the zones are one place's summer and winter times alone."""
    if parts["name"].null_count() or parts["zone_hours"].count():
        return None
    names = set(parts["name"].unique())
    return next((summer for summer, winter in _WINTERS.items() if names == {summer, winter}), None)


def _undated(
    texts: pl.Series,
    parts: pl.DataFrame,
    days: pl.Series,
    minutes_given: bool,
    place: Callable[[int], str],
) -> Clock:
    """Two fields are hours and minutes, but minutes and seconds if they have a fraction."""
    _refuse_any(parts["first"].is_null() | ~days.str.contains(_ELAPSED_DAYS), texts, place)
    _check_zones(parts, place)
    short = parts["third"].is_null() & parts["half"].is_null()
    # A stopwatch writes 59:59, and then 1:00:00.
    stopwatch = minutes_given or (short[0] and not short[-1] and parts["first"][-1] == "1")
    minutes_first = short & (stopwatch or (short & parts["fraction"].is_not_null()).any())
    if short[0] and not minutes_first[0]:
        warn(
            f"{quote(texts[0])} is read as hours and minutes; "
            f"for minutes and seconds, give {option('time_format')} %M:%S"
        )
    whole = _clock_seconds(parts, minutes_first) + DAY * _numbers(days.str.extract(_ELAPSED_DAYS))
    seconds, origin = _from_first(whole - _zone_offsets(parts), parts)
    dial = HOUR if minutes_first.all() else DAY
    return Clock(seconds, origin, dial if whole.max() < dial and (days == "").all() else 0)


def _dated(
    texts: pl.Series,
    parts: pl.DataFrame,
    days: pl.Series,
    order: str | None,
    place: Callable[[int], str],
) -> Clock:
    def row_of(day: str) -> int:
        return int((days == day).arg_true()[0])

    if parts["first"][0] is not None and lacks_a_year(days[0]):
        return _without_year(_dated(texts, parts, with_a_year(days), order, place), place)
    distinct = days.unique(maintain_order=True).to_list()
    if not order and len(distinct) == 1 and is_ambiguous(distinct[0]) and parts["first"].count():
        # Rates do not depend on which day it is, so it is read either way and then dropped.
        return _without_date(_dated(texts, parts, days, "dmy", place))
    try:
        starts = read_days(distinct, order, lambda day: place(row_of(day)))
    except UnreadableError as error:
        raise not_a_time(texts, row_of(error.args[0]), place) from None
    hours = parts["first"].cast(pl.Int64), parts["zone_hours"].cast(pl.Int64).abs()
    _refuse_any((hours[0] > 24) | (hours[1] > 23), texts, place)
    zoned = _check_zones(parts, place)
    first = _utc(starts[distinct[0]])
    since = {day: (_utc(start) - first).total_seconds() for day, start in starts.items()}
    whole = days.replace_strict(since, return_dtype=pl.Float64).to_numpy()
    whole = whole + _clock_seconds(parts, pl.repeat(False, len(days), eager=True))
    offsets = _zone_offsets(parts)
    whole = whole - (offsets - offsets[0])
    seconds, start = _from_first(whole, parts)
    origin = starts[distinct[0]] + start
    if zoned:
        origin = origin.replace(tzinfo=timezone(timedelta(seconds=offsets[0])))
    return Clock(seconds, origin, exact=_in_nanoseconds(whole, parts))


def _without_year(clock: Clock, place: Callable[[int], str]) -> Clock:
    """Days with no year start again after a year, as times of day do after a day."""
    if not isinstance(origin := clock.origin, datetime):
        return clock
    is_leap = isleap(origin.year)
    march = datetime(origin.year, 3, 1, tzinfo=origin.tzinfo)
    days = (clock.times + (origin - march).total_seconds()) // DAY
    steps = np.abs(np.diff(days))
    leaps = np.flatnonzero(np.diff(days < 0) & (steps > 1) & (steps < 183))
    if len(leaps) and not is_leap:
        warn(f"{place(leaps[0] + 1)}: February is taken to have 28 days; if not, add the year")
    return _without_date(clock)._replace(dial=(365 + is_leap) * DAY, exact=None)


def _without_date(stamps: Clock) -> Clock:
    if not isinstance(stamps.origin, datetime):
        return stamps
    midnight = stamps.origin.replace(hour=0, minute=0, second=0, microsecond=0)
    return stamps._replace(origin=stamps.origin - midnight)


def _in_nanoseconds(whole: Array, parts: pl.DataFrame) -> Times | None:
    """The exact times, if they have fractions of a second and 64 bits hold them."""
    nanoseconds = _numbers("0." + parts["fraction"] + "e9")
    if not nanoseconds.any() or (nanoseconds % 1).any() or np.abs(whole).max() * 1e9 > 2**62:
        return None
    return Times(whole.astype(np.int64) * 10**9 + nanoseconds.astype(np.int64), NANOSECOND)


def _utc(stamp: datetime) -> datetime:
    return stamp if stamp.tzinfo else stamp.replace(tzinfo=UTC)


def _check_zones(parts: pl.DataFrame, place: Callable[[int], str]) -> bool:
    """Whether the times have a known offset. A zone's name may change only with the season."""
    if _summer_time(parts):
        return False
    name = parts["name"].fill_null("")
    zoned = parts["zone_hours"].is_not_null() | name.is_in(["Z", "UTC", "GMT"])
    if (zoned != zoned[0]).any():
        row = (zoned != zoned[0]).arg_true()[0]
        raise InputError(f"{place(row)}: some times have a zone and some none; make them alike")
    if not zoned[0] and (name != name[0]).any():
        row = (name != name[0]).arg_true()[0]
        raise InputError(f"{place(row)}: the zone changes; write each as an offset, such as +02:00")
    return bool(zoned[0])


def _by_pattern(texts: pl.Series, pattern: str, place: Callable[[int], str]) -> Clock:
    if pattern in ("%H%M", "%H%M%S"):  # saved as a number, it has lost its first zeros
        texts = texts.str.zfill(len(pattern))
    stamps: dict[str, datetime] = {}
    for text in texts.unique(maintain_order=True):
        try:
            stamps[text] = datetime.strptime(text, pattern)
        except (ValueError, re.error):
            raise InputError(
                f"{place((texts == text).arg_true()[0])}: {quote(text)} does not fit "
                f"{option('time_format')} {quote(pattern)}; mend the one or the other"
            ) from None
    origin = stamps[texts[0]]
    since = {text: (stamp - origin).total_seconds() for text, stamp in stamps.items()}
    seconds = texts.replace_strict(since, return_dtype=pl.Float64).to_numpy()
    if re.search("%[YyGmbBdjcxUWV]", pattern):
        return Clock(seconds, origin)
    dial = DAY if re.search("%[HIX]", pattern) else HOUR
    return _without_date(Clock(seconds, origin, dial))
