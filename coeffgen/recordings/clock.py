"""A recording's times, from one column or several, counted from an origin."""

import re
from collections.abc import Sequence
from datetime import datetime, timedelta
from decimal import Decimal

import numpy as np
import polars as pl

from coeffgen.arrays.types import Array
from coeffgen.errors import InputError, option, quote
from coeffgen.recordings.channels import Channel, trimmed
from coeffgen.recordings.times.columns import join_columns
from coeffgen.recordings.times.digits import read_compact_dates, tell_of_packed_digits
from coeffgen.recordings.times.spellings import is_calendar_name, is_stamp
from coeffgen.recordings.times.stamps import Clock, not_a_time, read_stamps

LARGE = 1e6
"""Times from this size on are counted from the first, in decimal, so that no digit is lost."""
AS_NUMBERS, AS_UNIX_TIME = "number", "%s"
"""The two values of `time_format` that are no strptime patterns."""
_PARTS = (
    ("fraction(al)?([ _](of[ _])?(a[ _])?s(ec.*)?)?", 1.0),
    ("ms(ecs?)?|milli(s|sec.*)?", 1e-3),
    ("[uµ]s(ecs?)?|micro(s|sec.*)?", 1e-6),
    ("ns(ecs?)?|nano(s|sec.*)?", 1e-9),
)
"""The names of a column that holds a part of a second, and the seconds in its unit."""


def read_clock(channels: Sequence[Channel], pattern: str | None = None) -> Clock:
    """Several columns are a date and a time of day, or a year, a month, a day and so on."""
    first = channels[0]
    if first.texts.null_count() == len(first.texts):
        raise InputError(
            f"{first.title} is empty; give {option('step')} in place of {option('time')}"
        )
    if len(channels) > 1 and (unit := _unit_of(channels[-1])) and "%f" not in (pattern or ""):
        return _with_fractions(channels, unit, pattern)
    try:
        return _without_fractions(channels, pattern)
    except OverflowError:
        raise InputError(
            f"{first.title} has times outside the years 1 to 9999; mend them, or if they are "
            f"numbers but no seconds, leave out {option('time_format')}"
        ) from None


def _without_fractions(channels: Sequence[Channel], pattern: str | None) -> Clock:
    first = channels[0]
    if pattern in (AS_NUMBERS, AS_UNIX_TIME):
        return _as_numbers(channels, pattern == AS_UNIX_TIME)
    if pattern or len(channels) > 1 or not first.holds_data:
        return _stamps(channels, pattern)
    if dates := read_compact_dates(first.first, first.texts):
        return dates
    tell_of_packed_digits(first.first, first.texts)
    return _numbers(first)


def _with_fractions(channels: Sequence[Channel], unit: float, pattern: str | None) -> Clock:
    """The last column holds a part of a second, in this unit."""
    *others, last = channels
    clock, fractions = read_clock(others, pattern), _numbers_as_they_are(last) * unit
    if fractions.max() > 1 or (not clock.is_stamped and is_calendar_name(others[0].name)):
        raise InputError(
            f"{last.title} adds only a part of a second to whole seconds; give {option('time')} "
            "for one column alone, or mend them"
        )
    return clock._replace(times=clock.times + fractions, exact=None)


def _as_numbers(channels: Sequence[Channel], is_unix_time: bool) -> Clock:
    if len(channels) > 1:
        raise InputError(
            f"{channels[-1].title} cannot be added to a number; "
            f"name it ms, us or ns if it is a part of a second, or give {option('time')} once"
        )
    clock = _numbers(channels[0])
    if is_unix_time and isinstance(clock.origin, Decimal):
        return clock._replace(origin=datetime(1970, 1, 1) + timedelta(seconds=float(clock.origin)))
    return clock


def _stamps(channels: Sequence[Channel], pattern: str | None) -> Clock:
    first = channels[0]
    if len(channels) > 1 and is_stamp(first.first) and ":" in first.first and " " in first.first:
        raise InputError(
            f"{first.title} holds both the date and the time; give {option('time')} once, and "
            "count them as one column, as coeffgen inspect does"
        )
    texts = [trimmed(channel.texts).fill_null("") for channel in channels]
    names = [channel.name for channel in channels]
    joined = join_columns(names, texts, pattern) if len(texts) > 1 else texts[0]
    try:
        return read_stamps(joined, pattern, first.place)
    except InputError:
        strays = (~first.texts.str.contains("[0-9]")).arg_true().to_numpy()
        if not 0 < 2 * len(strays) < len(joined):
            raise
        raise InputError(
            f"{first.place(strays[0])}: {quote(texts[0][int(strays[0])])} is not a time; "
            f"mend it, or give {first.remedy_to_skip(strays)}"
        ) from None


def _numbers_as_they_are(channel: Channel) -> Array:
    times = channel.readings
    if len(channel.words):
        raise InputError(channel.fault)
    if not np.isfinite(times).all():
        row = int(np.argmin(np.isfinite(times)))
        raise not_a_time(channel.texts, row, channel.place)
    return times


def _numbers(channel: Channel) -> Clock:
    times = _numbers_as_they_are(channel)
    if abs(times[0]) < LARGE:
        return Clock(times, Decimal(0))
    texts, origin = channel.plain, Decimal(channel.plain[0])
    if texts.str.contains(r"^[0-9]{1,19}(?:\.[0-9]{0,18})?$").all():
        exact = texts.cast(pl.Decimal(38, 18))
        return Clock((exact - exact.head(1)).cast(pl.String).cast(pl.Float64).to_numpy(), origin)
    return Clock(np.array([float(Decimal(text) - origin) for text in texts]), origin)


def _unit_of(channel: Channel) -> float | None:
    """The seconds in its unit, if its name is that of a part of a second, such as usec."""
    name = channel.name.lower()
    return next(
        (unit for pattern, unit in _PARTS if re.fullmatch(f"(.*[._ ])?({pattern})", name)), None
    )
