"""What each column of a recording is used for, and which rows make up each series."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from coeffgen.arrays.types import Indices
from coeffgen.errors import InputError, option, warn
from coeffgen.recordings import choosing, groups, samples, time_columns
from coeffgen.recordings.channels import Channel
from coeffgen.recordings.recording import Recording
from coeffgen.recordings.selection import Selection
from coeffgen.recordings.sentinels import tell_of_sentinels


class Roles(NamedTuple):
    channels: list[Channel]
    """The columns to filter."""
    timing: list[Channel]
    by: list[Channel]
    helpers: dict[str, Channel]
    """The columns that a method uses in its own way, each by its option."""
    named_time: Channel | None
    """A column with a name such as "time", if the user has named none."""
    groups: list[Indices]
    """The samples of each series."""


def assign_roles(
    recording: Recording, selection: Selection, helpers: Mapping[str, str | None]
) -> Roles:
    """Choose the columns. Rows that turn out to be no samples are left out of the recording."""
    by = [recording.channel(choice, "by").number for choice in selection.by]
    samples.tell_of_an_odd_first_row(recording)
    samples.tell_of_a_last_row_of_zeros(recording)
    samples.leave_out_totals(recording, by)
    roles = _choose(recording, selection, helpers)
    if selection.along == "rows":
        return roles
    for find in (_empty_rows, _markers):
        rows = find(recording, roles)
        if len(rows):
            recording.leave_out(rows)
            roles = _choose(recording, selection, helpers)
    return roles


def check_samples(recording: Recording, roles: Roles, evenly_spaced: bool) -> None:
    """Refuse a cell that is no number, and point out what may stand for a lost sample."""
    for channel in (*roles.channels, *roles.helpers.values()):
        channel.check()
    tell_of_sentinels(roles.channels)
    if evenly_spaced:
        _tell_of_blank_rows(recording)


def _choose(recording: Recording, selection: Selection, helpers: Mapping[str, str | None]) -> Roles:
    timing = list(dict.fromkeys(recording.channel(choice, "time") for choice in selection.time))
    labels = [recording.channel(choice, "by") for choice in (*recording.by, *selection.by)]
    by = list(dict.fromkeys(labels))
    helping = {key: recording.channel(choice, key) for key, choice in helpers.items() if choice}
    named_time = None if timing else time_columns.named_time(recording)
    taken = [*timing, *by, *helping.values()]
    if selection.column:
        channels = choosing.chosen_channels(recording, selection.column, taken)
    else:
        if named_time:
            if 0 < len(named_time.words) < named_time.count:
                raise InputError(named_time.fault)  # a note among the rows, most likely
            taken.append(named_time)
        channels = choosing.data_channels(recording, taken)
        if selection.along == "rows":
            channels = choosing.series_in_rows(recording, channels)
    series = groups.split(by, len(recording.lines))
    return Roles(channels, timing, by, helping, named_time, series)


def _empty_rows(recording: Recording, roles: Roles) -> Indices:
    """The rows with no time and no sample."""
    if not roles.timing:
        return np.empty(0, np.int64)
    time = roles.timing[0]
    empty = np.isnan(time.readings)
    empty[time.words] = False
    if empty.any():
        for channel in roles.channels:
            empty &= np.isnan(channel.readings)
    return np.flatnonzero(empty)


def _markers(recording: Recording, roles: Roles) -> Indices:
    """The first column may be the instrument's time, whatever the rates are taken by."""
    own_time = roles.named_time or recording.channels[0]
    for time in dict.fromkeys([*roles.timing[:1], own_time]):
        if time.count == len(time.texts) and time not in roles.by:
            others = [c for c in recording.channels if c.count] if time is own_time else []
            rows = samples.find_markers(recording, time, [roles.channels, others], roles.groups)
            if len(rows):
                return rows
    return np.empty(0, np.int64)


def _tell_of_blank_rows(recording: Recording) -> None:
    """With a time column, a lost sample shows as a longer step. Without, it would not."""
    body, separator = recording.body, recording.separator
    empty, count = separator * (len(recording.channels) - 1), len(body.lines)
    gaps = [i for i, lines in body.asides.items() if 0 < i < count and empty in lines]
    double_spaced = len(gaps) == count - 1 > 2
    if gaps and not double_spaced:
        warn(
            f"blank rows, as at line {body.lines[gaps[0]] - 1}, are skipped; "
            f"if they are lost samples, give {option('blank_is_gap')}"
        )
