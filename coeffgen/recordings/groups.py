"""Several series in one table: parting them, and noticing that they should be parted."""

from collections.abc import Sequence
from itertools import combinations, filterfalse

import numpy as np

from coeffgen.arrays.types import Array
from coeffgen.recordings.cells import first_alike
from coeffgen.recordings.channels import Channel, trimmed
from coeffgen.recordings.recording import Indices, Recording
from coeffgen.recordings.times.spellings import (
    is_calendar_name,
    is_compact_date,
    is_date,
    is_hour_name,
    is_stamp,
    is_time_of_day,
)

MAX_SEARCHED = 200
"""How many columns, from the left, are searched for labels and times."""
_HIGHEST_PARTS = (12, 31, 24, 59)
"""Of a month, a day, an hour and a minute."""
MAX_LABELS = 12
"""How many of those are tried as labels."""


def first_rows(labels: Sequence[Channel]) -> Indices:
    """For each row, the first row of its group. An empty label repeats the one above it."""
    return first_alike(*(trimmed(label.texts).forward_fill() for label in labels))


def split(labels: Sequence[Channel], length: int) -> list[Indices]:
    """The rows of each group, in the order in which the groups first appear."""
    if not labels:
        return [np.arange(length)]
    codes = first_rows(labels)
    order = np.argsort(codes, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(codes[order])) + 1)


def is_calendar(channel: Channel) -> bool:
    """Whether it is part of a date. Months that start again each year are still one series."""
    if channel.count < len(channel.texts):
        return is_stamp(channel.first)
    values = channel.readings
    years = bool(((values >= 1600) & (values <= 2200) & (values == np.floor(values))).all())
    return years or is_calendar_name(channel.name)


def holds_dates(channel: Channel) -> bool:
    return is_date(channel.first) or is_compact_date(channel.first)


def holds_hours(channel: Channel) -> bool:
    """Whole hours of the day."""
    named = is_hour_name(channel.name)
    return named and channel.first.isdigit() and bool(np.nanmax(channel.readings) <= 24)


def holds_time_of_day(channel: Channel) -> bool:
    return is_time_of_day(channel.first) or holds_hours(channel)


def changing_label(recording: Recording, row: int, besides: Sequence[Channel]) -> Channel | None:
    """A column of text that changes at this row, and not just before."""
    for channel in recording.channels[:MAX_SEARCHED]:
        if row > 1 and channel not in besides and not channel.count and not is_calendar(channel):
            older, old, new = channel.texts[row - 2 : row + 1]
            if older == old != new:
                return channel
    return None


def calendar_run(recording: Recording) -> list[Channel]:
    """Columns side by side that hold a year, a month and perhaps more, or none."""
    channels = recording.channels[:MAX_SEARCHED]
    year = next(filter(_holds_years, channels), None)
    if not year:
        return []
    run, following = [year], channels[year.number :]
    if following and is_date(f"{following[0].first} {year.first}"):  # a month's name
        return [year, following[0]]
    for channel, highest in zip(following, _HIGHEST_PARTS, strict=False):
        if not _may_be_a_part(channel, highest, bool(recording.layout.names)):
            break
        run.append(channel)
    return run if len(run) > 1 else []


def _holds_years(channel: Channel) -> bool:
    return _is_whole(channel) and len(channel.first) == 4 and is_calendar(channel)


def _is_whole(channel: Channel) -> bool:
    return channel.count == len(channel.texts) and channel.first.isdigit()


def _may_be_a_part(channel: Channel, highest: int, has_names: bool) -> bool:
    is_so_named = is_calendar_name(channel.name) or not has_names
    return is_so_named and _is_whole(channel) and channel.readings.max() <= highest


def labels_that_part(
    recording: Recording, times: Array, by: Sequence[Channel], besides: Sequence[Channel]
) -> list[Channel]:
    """One or two more columns by which the times would run one way in each group, or none."""
    others = [c for c in recording.channels[:MAX_SEARCHED] if c not in by and c not in besides]
    if _only_repeats_now_and_then(times):  # a coarse clock, which any reading would seem to part
        others = list(filterfalse(_has_fractions, others))
    labels = _likely_labels(others, len(times), bool(recording.layout.names))
    choices = [[label] for label in labels] + list(map(list, combinations(labels[:5], 2)))
    for choice in sorted(choices, key=lambda each: any(label.count for label in each)):
        if _runs_one_way(times, first_rows([*by, *choice])):
            return choice
    return []


def _only_repeats_now_and_then(times: Array) -> bool:
    steps = np.diff(times)
    return not _turns(steps) and bool(np.count_nonzero(steps == 0) < len(steps) / 4)


def _has_fractions(channel: Channel) -> bool:
    return bool((channel.readings % 1 > 0).any())


def _likely_labels(channels: list[Channel], length: int, has_names: bool) -> list[Channel]:
    """The columns of few values, text first."""
    # A number is no label if it may be part of a date, or if it is all the data that there are.
    dated = not has_names and any(map(is_calendar, channels))
    if dated or sum(channel.count > 0 for channel in channels) < 2:
        channels = [channel for channel in channels if not channel.count]
    few = [c for c in channels if 1 < c.texts.drop_nulls().n_unique() <= length / 2]
    labels = filterfalse(is_calendar, few)
    return sorted(labels, key=lambda c: (c.count > 0, c.texts.n_unique()))[:MAX_LABELS]


def _runs_one_way(times: Array, codes: Indices) -> bool:
    """In every group, hardly ever standing still, and with some rows to each."""
    order = np.argsort(codes, kind="stable")
    within = np.diff(codes[order]) == 0
    steps = np.diff(times[order])[within]
    if len(steps) < 0.6 * len(times):
        return False
    still = np.count_nonzero(steps == 0)
    if still and (still > len(steps) / 4 or not _turns(np.diff(times))):
        return False
    return not _turns(steps)


def _turns(steps: Array) -> bool:
    return bool((steps > 0).any() and (steps < 0).any())
