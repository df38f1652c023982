"""One recording on its way through `coeffgen apply`: its series, and the results for them."""

from collections.abc import Callable, Iterator
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from coeffgen import progress
from coeffgen.arrays.inputs import MAX_WHOLE, exactly
from coeffgen.arrays.series import Timeline
from coeffgen.arrays.times import Times, as_ticks
from coeffgen.arrays.types import Array, Indices
from coeffgen.errors import InputError, option, quote, warn
from coeffgen.recordings import choosing
from coeffgen.recordings.channels import Channel
from coeffgen.recordings.clock import AS_UNIX_TIME, read_clock
from coeffgen.recordings.order import Ordering, falls
from coeffgen.recordings.recording import Recording
from coeffgen.recordings.roles import Roles, assign_roles, check_samples
from coeffgen.recordings.selection import Selection
from coeffgen.recordings.times.stamps import Clock
from coeffgen.recordings.unused_times import tell_of_unused_times

SECONDS = {"s": 1, "min": 60, "h": 3600, "day": 86400}


class Batch(NamedTuple):
    """Series that share their times: the columns of one group, or all the rows."""

    group: str
    """Its labels, if the table has groups."""
    rows: Indices
    times: Array
    """In the table's order, and for time stamps in seconds."""
    place: Callable[[int], str]


class Job:
    def __init__(
        self,
        recording: Recording,
        selection: Selection,
        any_order: bool = False,
        **helpers: str | None,
    ) -> None:
        """`helpers` name the columns that a method uses in its own way, each by its option."""
        self.recording, self.selection = recording, selection
        self.along_rows = selection.along == "rows"
        self.step, self.unit = selection.step, SECONDS[selection.per or "s"]
        roles = assign_roles(recording, selection, helpers)
        self.channels, self.timing, self.by = roles.channels, roles.timing, roles.by
        self.helpers = roles.helpers
        self.clock = read_clock(self.timing, selection.time_format) if self.timing else None
        if selection.per and not (self.clock and self.clock.is_stamped):
            raise InputError(
                f"{option('per')} is for time stamps, and rates are per unit of a column of "
                f"numbers; leave it out, or if they are seconds, give {option('time_format')} "
                f"{AS_UNIX_TIME}"
            )
        self.batches = [self._across()] if self.along_rows else self._down(roles, any_order)
        check_samples(recording, roles, evenly_spaced=not (self.clock or self.along_rows))

    def _down(self, roles: Roles, any_order: bool) -> list[Batch]:
        ordering = Ordering(self.recording, self.by, roles.groups)
        if self.clock:
            times = ordering.checked(self.clock, self.timing, any_order)
        else:
            tell_of_unused_times(ordering, roles.named_time, self.step)
        if advice := self.advice_on_rows():
            warn(f"the header is an axis of numbers, yet each column is filtered; {advice}")
        batches = []
        for rows, label in zip(roles.groups, _labels(roles), strict=True):
            if not self.clock:
                own = np.arange(len(rows), dtype=np.float64) * float(self.step or 1)
            else:
                own = times if len(rows) == len(times) else times[rows]
            place = partial(_place, (self.timing or self.channels)[0], rows)
            batches.append(Batch(label, rows, own, place))
        return batches

    def _across(self) -> Batch:
        channels, rows = self.channels, np.arange(len(self.recording.lines))
        if not self.step and choosing.on_an_axis(channels) == channels:
            axis = np.array([choosing.position(channel) for channel in channels])
            self.clock = Clock(axis, Decimal(0))
        elif not self.step and all(choosing.position(c) is not None for c in channels[:3]):
            raise InputError(
                "the numbers in the header do not run one way; "
                f"pick a range with {option('column')} A:B, or give {option('step')}"
            )
        else:
            axis = np.arange(len(channels), dtype=np.float64) * float(self.step or 1)
        return Batch("", rows, axis, lambda i: channels[i].title)

    def advice_on_rows(self) -> str:
        """For a table that looks like spectra in rows, and that nobody has said is not."""
        said = self.selection.along or self.timing or self.by
        if said or len(choosing.on_an_axis(self.channels)) < max(3, len(self.channels) / 2):
            return ""
        return (
            f"if each row is a series, give {option('along')} rows, and if not, {option('along')} "
            "columns"
        )

    def long_enough(self, count: int, key: str | None) -> Iterator[Batch]:
        """The batches of at least so many samples. `key` is the one that asks for them."""
        short = [batch for batch in self.batches if len(batch.times) < count]
        if len(short) == len(self.batches):
            raise self._too_short(count, key)
        if short:
            warn(
                f"groups of under {count} rows get no result: {len(short)} of "
                f"{len(self.batches)}, the first being {quote(short[0].group)}"
            )
        yield from progress.track([b for b in self.batches if len(b.times) >= count], "group")

    def _too_short(self, count: int, key: str | None) -> InputError:
        has = max(len(batch.times) for batch in self.batches)
        what = "columns" if self.along_rows else "rows"
        whole = "the longest group" if self.by else "the table"
        remedy = self.advice_on_rows() or (f"lower {option(key)}" if key else "use savgol")
        return InputError(f"this needs {count} {what}, and {whole} has {has}; {remedy}")

    def names(self, batch: Batch) -> list[str]:
        """Of each series, for a report."""
        if self.along_rows:
            return [f"line {line}" for line in self.recording.lines]
        return [f"{batch.group} {channel.name}".strip() for channel in self.channels]

    def readings(self, batch: Batch, exact: bool = False) -> Array:
        """A series to each line, as it is in the table. `exact` keeps long integers whole."""
        rows = batch.rows if self.by else slice(None)
        columns = [(c.exact if exact else c.readings)[rows] for c in self.channels]
        return np.stack(columns, axis=1 if self.along_rows else 0)

    def values(self, batch: Batch, rising: bool = True) -> NDArray[Any]:
        """Unwrapped, and oldest first unless `rising` is false. Long integers stay whole."""
        values, way = self.readings(batch, exact=True), -1 if falls(batch.times) else 1
        if self.selection.wrap:
            for line in values:
                _unwrap(line[::way], self.selection.wrap)
        return values[:, ::way] if rising else values

    def timeline(self, batch: Batch, distinct: bool = False) -> Timeline:
        """The times in rising order, in the unit of the rates. `distinct` refuses repeats."""
        times = batch.times[::-1] if falls(batch.times) else batch.times
        if not self.clock or len(times) < 2:
            return Timeline(times, self.step or Fraction(1))
        step = (times[-1] - times[0]) / (len(times) - 1)
        if not step or (distinct and not np.diff(times).all()):
            raise _repeated(batch, in_every_row=not step)
        offsets = np.linspace(times[0], times[-1], len(times))
        offsets -= times
        astray = max(offsets.max(), -offsets.min()) - 4 * np.spacing(
            max(abs(times[0]), abs(times[-1]))
        )
        timeline = Timeline(
            times / self.unit if self.unit > 1 else times,
            Fraction(f"{step:.14g}") / self.unit,
            max(float(astray / step), 0),
        )
        return timeline if timeline.is_even else self._as_uneven(timeline, batch)

    def _as_uneven(self, timeline: Timeline, batch: Batch) -> Timeline:
        """With the exact times, and the place of the most uneven step."""
        gaps = np.abs(np.diff(batch.times))
        place = batch.place(int(np.argmax(abs(gaps - np.median(gaps)))) + 1)
        if (exact := self.exact_times(batch)) and falls(batch.times):
            exact = Times(exact.ticks[::-1], exact.unit)
        return timeline._replace(place=place, exact=exact)

    def exact_times(self, batch: Batch) -> Times | None:
        """The times in the table's order and the unit of the rates, if doubles may round them."""
        rows, clock = batch.rows, self.clock
        if clock and clock.exact:
            return Times(clock.exact.ticks[rows], clock.exact.unit / self.unit)
        if clock and self.timing and not clock.is_stamped and abs(batch.times).max() >= MAX_WHOLE:
            return as_ticks(self.timing[0].exact[rows])
        return None


def _labels(roles: Roles) -> Iterator[str]:
    """Of each group, as a message names it."""
    firsts = [int(rows[0]) for rows in roles.groups]
    columns = [each.texts.gather(firsts).to_list() for each in roles.by]
    for _, *texts in zip(firsts, *columns, strict=True):
        yield " ".join(str(text or "").strip() for text in texts)


def _repeated(batch: Batch, in_every_row: bool) -> InputError:
    place = batch.place(int(np.argmin(np.abs(np.diff(batch.times)))) + 1)
    reason = "in every row" if in_every_row else "and this method needs each row at its own"
    return InputError(
        f"{place}: the time repeats, {reason}; "
        f"mend it, or give {option('step')} in place of {option('time')}"
    )


def _place(channel: Channel, rows: Indices, index: int) -> str:
    return channel.place(rows[index])


def _unwrap(values: NDArray[Any], turn: Fraction) -> None:
    """In place: each step from one sample to the next is taken in [-turn/2, turn/2)."""
    present = np.flatnonzero(np.isfinite(values.astype(np.float64, copy=False)))
    if values.dtype == object:  # long integers, which also lose the whole turns before the first
        exact = np.array([exactly(value) for value in values[present]], object)
        steps = np.concatenate([exact[:1], np.diff(exact) + turn / 2])
        values[present] = exact - turn * np.cumsum(steps // turn)
        return
    turns = np.floor(np.diff(values[present]) / float(turn) + 0.5)
    values[present[1:]] -= float(turn) * np.cumsum(turns)
