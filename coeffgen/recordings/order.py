"""Whether the rows of a series are in the order of their times, and what to advise if not."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from coeffgen.arrays.types import Array, Indices
from coeffgen.errors import InputError, option, quote, warn
from coeffgen.recordings import groups
from coeffgen.recordings.channels import Channel
from coeffgen.recordings.recording import Recording
from coeffgen.recordings.time_columns import whole_time
from coeffgen.recordings.times.spellings import is_stamp
from coeffgen.recordings.times.stamps import Clock


def falls(times: Array) -> bool:
    """Whether most steps go down."""
    return bool(np.sum(times[1:] < times[:-1]) > np.sum(times[1:] > times[:-1]))


def forward_steps(times: Array) -> Array:
    """The steps, with the way that most of them go as positive."""
    return times[:-1] - times[1:] if falls(times) else times[1:] - times[:-1]


def _steps_of_groups(times: Array, series: Sequence[Indices]) -> tuple[Indices, Array]:
    """The groups' rows end to end, and each group's `forward_steps`, with NaN between groups."""
    rows, lengths = np.concatenate(series), np.array(list(map(len, series)))
    firsts, steps = lengths.cumsum() - lengths, np.diff(times[rows], append=np.nan)
    steps[firsts - 1] = np.nan
    falling = np.add.reduceat(steps < 0, firsts) > np.add.reduceat(steps > 0, firsts)
    return rows, np.where(np.repeat(falling, lengths), -steps, steps)


def unwound(times: Array, dial: int) -> tuple[Array, Indices]:
    """Times of day that pass midnight. With them, the rows where that took over half a day.

    A step back of up to an hour in 24 is left as it is: a clock was set, or rows are out of order.
    """
    steps = np.diff(times)
    way = -1 if falls(times) and falls(np.unwrap(times, period=dial)) else 1
    passes = way * steps < -dial / 24
    doubtful = np.flatnonzero(passes & (way * steps > -dial / 2)) + 1
    return times + way * dial * np.cumsum(np.insert(passes, 0, False)), doubtful


class Ordering(NamedTuple):
    recording: Recording
    by: Sequence[Channel]
    series: Sequence[Indices]
    """The rows of each."""

    def options(self, key: str, channels: Sequence[Channel]) -> str:
        return " ".join(f"{option(key)} {self.recording.choice_for(each)}" for each in channels)

    def first_break(self, times: Array) -> tuple[int, bool]:
        """The first row whose time turns back, or else repeats, or else 0; and whether it turns."""
        if len(self.series) == 1:
            rows, steps = self.series[0], forward_steps(times)
        else:
            rows, steps = _steps_of_groups(times, self.series)
        for broken, turns in (steps < 0, True), (steps == 0, False):
            if broken.any():
                return int(rows[np.argmax(broken) + 1]), turns
        return 0, False

    def parting(self, times: Array, timing: Sequence[Channel], row: int) -> str:
        """The message for several series in one table, if some labels would part them."""
        labels = groups.labels_that_part(self.recording, times, self.by, timing)
        if not labels:
            return ""
        return (
            f"{timing[0].place(row)} starts again where {quote(labels[0].name)} changes; "
            f"so that the series do not blend, give {self.options('by', [*self.by, *labels])}"
        )

    def _completing(self, timing: Sequence[Channel], broken: bool) -> str:
        """The message for times of which another column holds a part."""
        parts = whole_time(self.recording, timing[0], self.by, runs_one_way=not broken)
        if len(timing) > 1 or len(parts) == 1:
            return ""
        options = self.options("time", parts)
        return f"{quote(timing[0].name)} holds only a part of the time; give {options}"

    def checked(self, clock: Clock, timing: Sequence[Channel], any_order: bool) -> Array:
        """The times by which to filter. A turn back is refused, unless any order will do."""
        times = clock.times
        row, turns = self.first_break(times)
        advice = self.parting(times, timing, row) if row else ""
        advice = advice or self._completing(timing, bool(row))
        if clock.dial and (turns or self._has_a_pair_across_midnight(times, clock.dial)):
            times = self._past_midnight(clock, timing[0], advice)
            row, turns = self.first_break(times)
        if advice and times.min() == times.max():
            raise InputError(advice)
        self._tell_of_break(times, timing[0], 0 if any_order else row, turns, advice)
        return times

    def _tell_of_break(
        self, times: Array, time: Channel, row: int, turns: bool, advice: str
    ) -> None:
        if row and turns:
            raise InputError(advice or self._turning(times, time, row))
        if advice:
            warn(advice)
        elif row:
            warn(
                f"{time.place(row)}: the time repeats, and is fitted as it stands; "
                f"if the times were rounded, give {option('step')} in place of {option('time')}"
            )

    def _past_midnight(self, clock: Clock, time: Channel, advice: str) -> Array:
        """The times, unwound. A long pause is believed only if there is no better advice."""
        times = clock.times.copy()
        for rows in self.series:
            times[rows], doubtful = unwound(times[rows], clock.dial)
            if len(doubtful) and advice:
                raise InputError(advice)
            if len(doubtful):
                warn(
                    f"{time.place(rows[doubtful[0]])}: the clock goes back, which is taken as a "
                    "long pause; if it is none, sort the rows"
                )
        return times

    def _has_a_pair_across_midnight(self, times: Array, dial: int) -> bool:
        """A series of two rows has no turn to show that the clock has started again."""
        return any(
            len(rows) == 2 and np.ptp(times[rows]) > dial / 2 and falls(times[rows])
            for rows in self.series
        )

    def _turning(self, times: Array, time: Channel, row: int) -> str:
        start = f"{time.place(row)}: the time turns back; sort the rows"
        if not is_stamp(time.first):
            start += f", or if it is a reading that wavers, give {option('unordered')} to savgol"
        if label := groups.changing_label(self.recording, row, self.by):
            options = self.options("by", [*self.by, label])
            return f"{start}, or if another series starts there, give {options}"
        is_a_long_way = times[row - 1] - times[row] > abs(times[1] - times[0])
        if (is_a_long_way and times[row] == times[0]) or row == len(times) - 1:
            return f"{start}, or give {option('last_line')} {time.lines[row - 1]} to stop before it"
        return (
            f"{start}, or give {option('step')} in place of {option('time')} if they are evenly "
            "spaced"
        )
