"""Which columns hold the time, or a part of it, where the user has not said."""

import re
from collections.abc import Sequence

import numpy as np

from coeffgen.recordings.channels import Channel
from coeffgen.recordings.recording import Recording
from coeffgen.recordings.times import spellings

MAX_SEARCHED = 200
"""How many columns, from the left, are searched for labels and times."""
_TIME_NAME = re.compile(r"(t|time|timestamp|datetime|date|seconds)($|\s*[\[(/]|[_ ][mun]?s$)", re.I)
_HIGHEST_PARTS = (12, 31, 24, 59)
"""Of a month, a day, an hour and a minute."""


def named_time(recording: Recording) -> Channel | None:
    channels = recording.channels if len(recording.channels) > 1 else []
    return next((c for c in channels if c.name != "T" and _TIME_NAME.match(c.name)), None)


def unnamed_time(recording: Recording, by: Sequence[Channel]) -> Channel | None:
    """The first column of time stamps, or else a year that has its month beside it."""
    for channel in recording.channels[:MAX_SEARCHED]:
        if spellings.is_stamp(channel.first):
            return channel
    run = _calendar_run(recording)
    return run[0] if run and not set(run) & set(by) else None


def whole_time(
    recording: Recording, time: Channel, by: Sequence[Channel], runs_one_way: bool = False
) -> list[Channel]:
    """This column and any that hold the rest of the time.

    If it `runs_one_way` by itself, only a time of day can lack something.
    """
    others = [c for c in recording.channels[:MAX_SEARCHED] if c is not time and c not in by]
    if _holds_time_of_day(time) and (date := next(filter(_holds_several_days, others), None)):
        return [date, time]
    if runs_one_way:
        return [time]
    if _holds_dates(time) and (clock := next(filter(_may_be_a_clock, others), None)):
        return [time, clock]
    run = _calendar_run(recording)
    return run if time in run else [time]


def is_calendar(channel: Channel) -> bool:
    """Whether it is part of a date. Months that start again each year are still one series."""
    if channel.count < len(channel.texts):
        return spellings.is_stamp(channel.first)
    values = channel.readings
    years = bool(((values >= 1600) & (values <= 2200) & (values == np.floor(values))).all())
    return years or spellings.is_calendar_name(channel.name)


def _holds_dates(channel: Channel) -> bool:
    return spellings.is_date(channel.first) or spellings.is_compact_date(channel.first)


def _holds_several_days(channel: Channel) -> bool:
    return _holds_dates(channel) and channel.texts.n_unique() > 1


def _may_be_a_clock(channel: Channel) -> bool:
    return _holds_time_of_day(channel) or channel.name.lower() == "time"


def _holds_time_of_day(channel: Channel) -> bool:
    """Clock times, or whole hours of the day."""
    if spellings.clock_part(channel.name) == spellings.HOUR_PART and channel.first.isdigit():
        return bool(np.nanmax(channel.readings) <= 24)
    return spellings.is_time_of_day(channel.first)


def _calendar_run(recording: Recording) -> list[Channel]:
    """Columns side by side that hold a year, a month and perhaps more, or none."""
    channels = recording.channels[:MAX_SEARCHED]
    year = next(filter(_holds_years, channels), None)
    if not year:
        return []
    run, following = [year], channels[year.number :]
    if following and spellings.is_date(f"{following[0].first} {year.first}"):  # a month's name
        return [year, following[0]]
    for channel, highest in zip(following, _HIGHEST_PARTS, strict=False):
        is_so_named = spellings.is_calendar_name(channel.name) or not recording.layout.names
        if not (is_so_named and _is_whole(channel)) or channel.readings.max() > highest:
            break
        run.append(channel)
    return run if len(run) > 1 else []


def _holds_years(channel: Channel) -> bool:
    return _is_whole(channel) and len(channel.first) == 4 and is_calendar(channel)


def _is_whole(channel: Channel) -> bool:
    return channel.count == len(channel.texts) and channel.first.isdigit()
