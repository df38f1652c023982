"""Several series in one table: parting them, and noticing that they should be parted."""

from collections.abc import Sequence
from itertools import combinations, filterfalse

import numpy as np

from coeffgen.arrays.types import Array, Indices
from coeffgen.recordings.cells import first_alike
from coeffgen.recordings.channels import Channel, trimmed
from coeffgen.recordings.recording import Recording
from coeffgen.recordings.time_columns import MAX_SEARCHED, is_calendar

MAX_LABELS = 12
"""How many columns are tried as labels."""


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


def changing_label(recording: Recording, row: int, besides: Sequence[Channel]) -> Channel | None:
    """A column of text that changes at this row, and not just before."""
    for channel in recording.channels[:MAX_SEARCHED]:
        if row > 1 and channel not in besides and not channel.count and not is_calendar(channel):
            older, old, new = channel.texts[row - 2 : row + 1]
            if older == old != new:
                return channel
    return None


def labels_that_part(
    recording: Recording, times: Array, by: Sequence[Channel], besides: Sequence[Channel]
) -> list[Channel]:
    """One or two more columns by which the times would run one way in each group, or none."""
    others = [c for c in recording.channels[:MAX_SEARCHED] if c not in by and c not in besides]
    labels = _likely_labels(others, times, bool(recording.layout.names))
    choices = [[label] for label in labels] + list(map(list, combinations(labels[:5], 2)))
    for choice in sorted(choices, key=lambda each: any(label.count for label in each)):
        if _runs_one_way(times, first_rows([*by, *choice])):
            return choice
    return []


def _likely_labels(channels: list[Channel], times: Array, has_names: bool) -> list[Channel]:
    """The columns of few values, text first.

    A number is no label if it may be part of a date, or if it is all the data that there are.
    Nor is it if the times only repeat now and then: any reading would seem to part those.
    """
    dated = not has_names and any(map(is_calendar, channels))
    if dated or _is_coarse(np.diff(times)) or sum(c.count > 0 for c in channels) < 2:
        channels = [channel for channel in channels if not channel.count]
    few = [c for c in channels if 1 < c.texts.drop_nulls().n_unique() <= len(times) / 2]
    labels = filterfalse(is_calendar, few)
    return sorted(labels, key=lambda c: (c.count > 0, c.texts.n_unique()))[:MAX_LABELS]


def _is_coarse(steps: Array) -> bool:
    return not _turns(steps) and bool(np.count_nonzero(steps == 0) < len(steps) / 4)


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
