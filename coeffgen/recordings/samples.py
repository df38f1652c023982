"""Rows that are no samples: totals, and the marker rows of instruments."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from coeffgen.arrays.types import Array, Indices
from coeffgen.errors import option, quote, warn
from coeffgen.recordings.cells import SUMMARIES, TOTAL, start_with_digits
from coeffgen.recordings.channels import Channel
from coeffgen.recordings.recording import Recording
from coeffgen.recordings.tables.first_row import is_far

_SUBTOTAL = r"(?i)totals?\W*$|^\W*(?:sub[- ]?total|totals? (?:for|of) |zwischensumme)"
_COMPARED = 100
"""How many rows the first is compared with."""


def tell_of_an_odd_first_row(recording: Recording) -> None:
    """With no names, a first row far from the rest in most columns may be a header of codes."""
    hints, lines = recording.hints, recording.lines
    if recording.layout.names or hints.header is not None or hints.first_line or len(lines) < 8:
        return
    columns = [c.readings[:_COMPARED] for c in recording.channels if c.count == len(c.texts)]
    far = sum(is_far(values[0], values[1:].tolist()) for values in columns)
    if far >= max(3, len(columns) / 2):
        warn(
            f"line {lines[0]} is unlike the rows below it, and is taken as a sample; "
            f"if it is a header, give {option('first_line')} {lines[1]}"
        )


def tell_of_a_last_row_of_zeros(recording: Recording) -> None:
    columns, lines = [c.readings for c in recording.channels if c.count > 3], recording.lines
    if len(columns) < 3 or recording.hints.last_line or any(values[-1] for values in columns):
        return
    if columns[0][-2] > 0 and (np.diff(columns[0][-_COMPARED:-1]) > 0).all():
        warn(
            f"line {lines[-1]} has only zeros, and is taken as a sample; "
            f"if it marks the end, give {option('last_line')} {lines[-1] - 1}"
        )


def leave_out_totals(recording: Recording, grouping: Sequence[int]) -> None:
    """`grouping` has the numbers of the columns whose labels name series."""
    lines = recording.lines
    for channel in recording.channels:
        rows = _labelled_as_totals(channel, channel.number in grouping)
        if len(rows) and recording.hints.last_line != lines[rows[-1]]:
            label = quote(channel.texts[int(rows[0])].strip())
            message = f"{_first_of(lines[rows])} is taken as a total ({label}), and gets no result"
            if rows[-1] == len(lines) - 1:
                message += f"; {option('last_line')} {lines[-1]} takes it as a sample"
            warn(message)
            recording.leave_out(rows)
            return
    _tell_of_summaries(recording)


def _tell_of_summaries(recording: Recording) -> None:
    """The few rows with nothing in the first column, or the last row, if they sum up the others."""
    channels, lines = recording.channels, recording.lines
    blank, last = channels[0].texts.is_null().arg_true().to_list(), len(lines) - 1
    if 0 < 3 * len(blank) <= len(lines) and _sum_up(channels, blank, or_mean=True):
        rows = blank
    elif _sum_up(channels, [last], or_mean=False):
        rows = [last]
    else:
        return
    remedy = "if it is none, delete such rows"
    if rows in ([0], [last]):
        remedy = f"give {channels[0].remedy_to_skip(np.array(rows))}"
    if recording.hints.last_line != lines[rows[-1]]:
        warn(f"{_first_of(lines[rows])} sums up other rows, yet is taken as a sample; {remedy}")


def _sum_up(channels: Sequence[Channel], rows: list[int], or_mean: bool) -> bool:
    """In each column that has a number in the first of these rows, while another has none."""
    series = [c.readings for c in channels if np.isfinite(c.readings[rows[0]])]
    return 0 < len(series) < len(channels) and all(_sums_up(v, rows, or_mean) for v in series)


def _sums_up(values: Array, rows: list[int], or_mean: bool) -> bool:
    """Whether the first of these rows has the sum of those above it, or else of those below."""
    ends, value = [*rows, len(values)], values[rows[0]]
    part = values[: ends[0]] if ends[0] else values[1 : ends[1]]
    part = part[np.isfinite(part)]
    if len(part) < 3 or not part.any():
        return False
    if np.isclose(part.sum(), value, rtol=1e-6, atol=0):
        stands_out = np.count_nonzero(part) > 2 and abs(value) > 2 * np.median(np.abs(part))
        return or_mean or bool(stands_out)
    return bool(or_mean and np.ptp(part) and np.isclose(part.mean(), value, rtol=1e-6, atol=0))


def _first_of(lines: NDArray[np.int32]) -> str:
    if len(lines) == 1:
        return f"line {lines[0]}"
    return f"line {lines[0]} (the first of {len(lines)})"


def _labelled_as_totals(channel: Channel, names_series: bool) -> Indices:
    """The last rows with such labels, and any subtotals. A label that runs on names a series."""
    if not len(channel.words) or start_with_digits(channel.texts):
        return np.empty(0, np.int64)
    found = channel.texts.str.contains_any([*SUMMARIES], ascii_case_insensitive=True).arg_true()
    found = found.filter(channel.texts.gather(found).str.contains(TOTAL))
    rows: Indices = found.to_numpy().astype(np.int64)
    labels = channel.texts.gather(found)
    if not len(rows):
        return rows
    last = np.arange(len(channel.texts) - len(rows), len(channel.texts)) == rows
    sums = labels.str.contains(_SUBTOTAL).to_numpy()
    repeated = labels.is_duplicated().to_numpy()
    runs_on = (np.diff(rows) == 1) & (labels[1:] == labels[:-1]).to_numpy()
    if runs_on.any() or 2 * len(rows) > len(channel.texts):
        return rows[:0]
    if names_series:
        sums = sums & ~repeated
    return np.extract(sums | (last & ~repeated), rows)


def find_markers(
    recording: Recording,
    time: Channel,
    witnesses: Sequence[Sequence[Channel]],
    groups: Sequence[Indices],
) -> Indices:
    """Rows of a negative time and zeros that are out of step with the rest of their series.

    The zeros must fill half of one of the sets of `witnesses`. The first set is the one in use.
    """
    times, lines = time.readings, recording.lines
    sets = [[channel for channel in each if channel is not time] for each in witnesses]
    suspect = _negative_with_zeros(times, sets)
    if not sets[0] or not suspect.any():
        return np.empty(0, np.int64)
    found = [
        rows[_out_of_step(times[rows], suspect[rows])] for rows in groups if suspect[rows].any()
    ]
    markers = np.sort(np.concatenate(found))
    if recording.hints.first_line == lines[0]:
        markers = markers[markers > 0]
    _tell_of_markers(lines, markers, suspect[0] and _stands_apart(times, sets[0]))
    return markers


def _negative_with_zeros(times: Array, sets: list[list[Channel]]) -> NDArray[np.bool_]:
    negative, suspect = np.flatnonzero(times < 0), np.zeros(len(times), bool)
    for channels in filter(None, sets):
        zeros = sum(channel.readings[negative] == 0 for channel in channels)
        suspect[negative[2 * zeros >= len(channels)]] = True
    return suspect


def _tell_of_markers(lines: NDArray[np.int32], markers: Indices, first_is_odd: bool) -> None:
    if len(markers):
        remedy = f"; {option('first_line')} {lines[0]} takes it as a sample"
        warn(
            f"{_first_of(lines[markers])} has a negative time and zeros, so it is taken as the "
            f"instrument's marker, and gets no result{remedy if 0 in markers else ''}"
        )
    if first_is_odd and 0 not in markers:
        warn(
            f"line {lines[0]} has a negative time and zeros, and is taken as a sample; "
            f"if it is the instrument's marker, give {option('first_line')} {lines[1]}"
        )


def _out_of_step(times: Array, suspect: NDArray[np.bool_]) -> Indices:
    others, rows = np.flatnonzero(~suspect), np.flatnonzero(suspect)
    steps = np.diff(times[others])
    if len(steps) < 2 or not (steps >= 0).all():
        return rows[:0]
    later = rows[rows > others[0]]
    turning: Indices = later[times[later] < times[others[np.searchsorted(others, later) - 1]]]
    leading = np.diff(times[: others[0] + 1])
    in_step = (leading >= steps.min() / 2) & (leading <= steps.max() * 1.5)
    # A long run of quiet samples before a trigger may have its own pace.
    marks_the_start = times[others[0]] >= 0 and (len(leading) <= 3 or not leading[0])
    if marks_the_start and (not in_step.all() or np.isin(times[0], times[turning])):
        return np.concatenate([np.arange(len(leading)), turning])
    return turning


def _stands_apart(times: Array, channels: Sequence[Channel]) -> bool:
    """Whether only the first time is negative, and some column does not come from that zero."""
    if len(times) < 4 or times[1] < 0 or any(channel.readings[0] for channel in channels):
        return False
    bends = (np.abs(np.diff(channel.readings[:12], 2)) for channel in channels)
    return any(bend[0] > 3 * bend[1:].max() + 1e-12 for bend in bends)
