"""Without `time`, rows are taken as they come. A column of times may say that this is wrong."""

import re
import warnings
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from coeffgen.arrays.types import Array
from coeffgen.errors import InputError, option, quote, warn
from coeffgen.recordings import groups
from coeffgen.recordings.channels import Channel
from coeffgen.recordings.clock import read_clock
from coeffgen.recordings.order import Ordering, falls, forward_steps, unwound
from coeffgen.recordings.time_columns import unnamed_time, whole_time
from coeffgen.recordings.times.spellings import is_period
from coeffgen.recordings.times.stamps import DAY, Clock

_AXIS_NAME = re.compile(r"(year|day|frame|step|x|wave|freq|depth|age|week|hour|min|sec|elap)", re.I)
_MAX_AXES = 4
"""How many columns, from the left, may stand for the time if none holds it."""


def tell_of_unused_times(ordering: Ordering, named: Channel | None, step: Fraction | None) -> None:
    """`named` is a column with a name such as "time". A `step` overrules only jitter."""
    time = named or unnamed_time(ordering.recording, ordering.by)
    timing, clock = _readable_time(ordering, time) if time else ([], None)
    if clock:
        message = _about_blending(ordering, timing, clock.times)
        message = message or _about_spacing(ordering, timing, clock, step)
    else:
        messages = (_about_blending(ordering, [axis], at) for axis, at in _other_axes(ordering))
        message = next(filter(None, messages), "")
    if message:
        warn(message)


def _readable_time(ordering: Ordering, time: Channel) -> tuple[list[Channel], Clock | None]:
    """With the columns that hold its other parts, or alone if they cannot be read together."""
    timing = whole_time(ordering.recording, time, ordering.by)
    clock = _quiet_clock(timing)
    return (timing, clock) if clock or len(timing) == 1 else ([time], _quiet_clock([time]))


def _quiet_clock(channels: list[Channel]) -> Clock | None:
    """Times that nobody asked for give no warning and no refusal of their own."""
    with warnings.catch_warnings(action="ignore"):
        try:
            return read_clock(channels)
        except InputError:
            return None


def _about_blending(ordering: Ordering, timing: list[Channel], times: Array) -> str:
    row, _ = ordering.first_break(times)
    return ordering.parting(times, timing, row) if row else ""


def _about_spacing(
    ordering: Ordering, timing: list[Channel], clock: Clock, step: Fraction | None
) -> str:
    time = timing[0]
    remedy = f"to go by {quote(time.name)}, give {ordering.options('time', timing)}"
    if step:
        remedy += f" in place of {option('step')}"
    for rows in ordering.series:
        times = unwound(clock.times[rows], clock.dial)[0] if clock.dial else clock.times[rows]
        steps = forward_steps(times)
        if (steps < 0).any():
            row = int(rows[np.argmax(steps < 0) + 1])
            return f"{time.place(row)}: the time turns back, but rows are taken as they come"
        if falls(times):
            return f"the times fall, but rows are taken as oldest first; {remedy}"
        if len(steps) and _is_uneven(steps, clock, step):
            return f"rows are taken as evenly spaced; {remedy}"
    return ""


def _is_uneven(steps: Array, clock: Clock, step: Fraction | None) -> bool:
    usual, spread = np.median(steps), np.ptp(steps)
    if step:
        return bool(steps.max() > 1.6 * usual > 0)
    if clock.is_stamped and usual >= 28 * DAY:  # months and years differ in length
        return bool(np.abs(steps - usual).max() > 0.11 * usual)
    # Even times that were rounded stray from their grid by no more than their steps differ.
    astray = np.abs(np.cumsum(steps - steps.mean())).max()
    return bool(spread > 1e-6 * usual and (astray > 1.01 * spread or spread > 0.05 * usual))


def _other_axes(ordering: Ordering) -> Iterator[tuple[Channel, Array]]:
    """Columns that count up and start again, or that name periods, each with its counts."""
    channels = ordering.recording.channels
    numeric = [channel for channel in channels if channel.count == len(channel.texts) > 3]
    for axis in numeric[:_MAX_AXES]:
        if axis not in ordering.by and _counts_up(axis):
            yield axis, axis.readings
    for axis in channels[:_MAX_AXES]:
        if axis not in ordering.by and not axis.count and is_period(axis.first):
            yield axis, groups.first_rows([axis]).astype(float)


def _counts_up(axis: Channel) -> bool:
    """Mostly, and unless its name is that of an axis, always from the same start."""
    turns = forward_steps(axis.readings) < 0
    if 3 * np.count_nonzero(turns) > len(turns):
        return False
    starts_alike = turns.any() and (axis.readings[1:][turns] == axis.readings[0]).all()
    return bool(_AXIS_NAME.match(axis.name) or starts_alike)
