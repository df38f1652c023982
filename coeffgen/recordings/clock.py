"""A recording's times, from one column or several, counted from an origin."""

import re
import shlex
from collections.abc import Sequence
from datetime import datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from coeffgen.arrays.times import Times
from coeffgen.arrays.types import Array
from coeffgen.errors import InputError, option, quote
from coeffgen.recordings.cells import number_in
from coeffgen.recordings.channels import Channel, trimmed
from coeffgen.recordings.times.columns import join_columns
from coeffgen.recordings.times.digits import read_compact_dates, tell_of_packed_digits
from coeffgen.recordings.times.spellings import is_stamp
from coeffgen.recordings.times.stamps import not_a_time, read_stamps

LARGE = 1e6
"""Times from this size on are counted from the first, in decimal, so that no digit is lost."""
AS_NUMBERS, AS_UNIX_TIME = "number", "%s"
"""The two values of `time_format` that are no strptime patterns."""
_PARTS = (
    ("fraction.*", 1.0),
    ("ms(ecs?)?|milli(s|sec.*)?", 1e-3),
    ("[uµ]s(ecs?)?|micro(s|sec.*)?", 1e-6),
    ("ns(ecs?)?|nano(s|sec.*)?", 1e-9),
)
"""The names of a column that holds a part of a second, and the seconds in its unit."""


class Clock(NamedTuple):
    times: Array
    """From the origin; in seconds, if they are time stamps."""
    origin: Decimal | datetime | timedelta
    dial: int = 0
    """After how many seconds a time without a date starts again."""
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


def read_clock(channels: Sequence[Channel], pattern: str | None = None) -> Clock:
    """Several columns are a date and a time of day, or a year, a month, a day and so on."""
    first = channels[0]
    if first.texts.null_count() == len(first.texts):
        raise InputError(
            f"{first.title} is empty; give {option('step')} in place of {option('time')}"
        )
    if len(channels) > 1 and (unit := _unit_of(channels[-1])) and "%f" not in (pattern or ""):
        clock = read_clock(channels[:-1], pattern)
        fractions = _numbers_as_they_are(channels[-1]) * unit
        return clock._replace(times=clock.times + fractions, exact=None)
    if pattern in (AS_NUMBERS, AS_UNIX_TIME):
        return _as_numbers(channels, pattern == AS_UNIX_TIME)
    if pattern or len(channels) > 1 or not first.holds_data:
        return _stamps(channels, pattern)
    return _numbers_or_compact_dates(first)


def _as_numbers(channels: Sequence[Channel], is_unix_time: bool) -> Clock:
    if len(channels) > 1:
        raise InputError(
            f"{channels[-1].title} cannot be added to a number; "
            f"name it ms, us or ns if it is a part of a second, or give {option('time')} once"
        )
    clock = _numbers(channels[0])
    return _unix(clock, channels[0]) if is_unix_time else clock


def _numbers_or_compact_dates(channel: Channel) -> Clock:
    if dates := read_compact_dates(channel.first, channel.texts):
        return Clock(*dates)
    tell_of_packed_digits(channel.first, channel.texts)
    return _numbers(channel)


def _stamps(channels: Sequence[Channel], pattern: str | None) -> Clock:
    first = channels[0]
    if len(channels) > 1 and is_stamp(first.first) and ":" in first.first and " " in first.first:
        raise InputError(
            f"{first.title} holds both the date and the time; give {option('time')} once, and "
            "count them as one column, as coeffgen inspect does"
        )
    texts = [trimmed(channel.texts).fill_null("") for channel in channels]
    joined = join_columns([channel.name for channel in channels], texts, pattern)
    try:
        return Clock(*read_stamps(joined, pattern, first.place))
    except InputError:
        for channel in channels:
            _check_for_strays(channel)
        raise


def _check_for_strays(channel: Channel) -> None:
    """Among time stamps, a cell with no digit is a heading or a note."""
    if is_stamp(channel.first) and (strays := ~channel.texts.str.contains("[0-9]")).any():
        raise _stray(channel, strays.arg_true().to_numpy())


def _stray(channel: Channel, rows: NDArray[np.uint32]) -> InputError:
    row = int(rows[0])
    return InputError(
        f"{channel.place(row)}: {quote(channel.texts[row])} is not a time; "
        f"mend it, or give {option('missing')} {shlex.quote(channel.texts[row].strip())} if "
        f"the row is only a note, or {channel.remedy_to_skip(rows)}"
    )


def _numbers_as_they_are(channel: Channel) -> Array:
    times = channel.readings
    if len(channel.words) and number_in(channel.word()) is not None:
        raise InputError(channel.fault)
    if len(channel.words):
        raise _stray(channel, channel.words)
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


def _unix(clock: Clock, channel: Channel) -> Clock:
    assert isinstance(clock.origin, Decimal)
    if np.abs(channel.readings).max() > 1e11:
        raise InputError(
            f"{channel.title} is too large for seconds; leave out {option('time_format')}"
        )
    return clock._replace(origin=datetime(1970, 1, 1) + timedelta(seconds=float(clock.origin)))
