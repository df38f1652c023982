"""Finding the runs of one shape: its rows that follow one another, and where they break off.

Only lines between the rows can end a run. They do so if they are new headings, or if the series
does not run on past them, which its first column shows.
"""

import re
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from coeffgen.arrays.types import Array, Flags, Indices
from coeffgen.recordings.cells import TOTAL
from coeffgen.recordings.tables.kinds import DATUM, TEXT
from coeffgen.recordings.tables.lines import Lines
from coeffgen.recordings.tables.shape import Fit, Shape

_COMPARED = 8
"""So many rows on each side of a break, and so many columns, show whether the series runs on."""
_HEADING_LINES = 6
_EVEN_STEPS = 0.1
"""By this share, the steps of a clock may differ."""


class Run(NamedTuple):
    start: int
    stop: int
    shape: Shape


class Cutter:
    """Among the lines that are still free. A row is counted among the sure ones, from 0."""

    def __init__(self, lines: Lines, shape: Shape, is_free: Flags, has_groups: bool) -> None:
        self.lines, self.shape, self.is_free = lines, shape, is_free
        self.has_groups = has_groups
        self.fits = np.where(is_free, lines.judge(shape.fit), Fit.FOREIGN)
        self.sure = np.flatnonzero(self.fits == Fit.SURE)
        """The line of each row."""

    def runs(self) -> Iterator[Run]:
        first = 0
        for row in self._breaks().tolist():
            if self._ends_before(first, row):
                yield self._run(first, row)
                first = row
        if len(self.sure):
            yield self._run(first, len(self.sure))

    @cached_property
    def _axis(self) -> Array:
        return self.lines.axis(self.shape.numeric[0], self.sure)

    def _breaks(self) -> Indices:
        """The rows that follow foreign lines, or any others where the first column turns."""
        rows = np.flatnonzero(np.diff(self.sure) > 1) + 1
        if not len(rows):
            return rows
        foreign = np.cumsum(self.fits == Fit.FOREIGN)[self.sure]
        ways = np.sign(np.diff(self._axis, prepend=np.nan))
        turns = (ways[rows] == -ways[rows - 1]) & (ways[rows - 1] == ways[rows - 2])
        return np.extract(turns | (foreign[rows] > foreign[rows - 1]), rows)

    def _ends_before(self, first: int, row: int) -> bool:
        between = range(self.sure[row - 1] + 1, self.sure[row])
        if not self.is_free[between.start : between.stop].all():
            return True
        if foreign := list(filter(self._interrupts, between)):
            return self._is_a_break(foreign, first, row)
        is_set_off = any(map(self._sets_off, between)) and not self.has_groups
        return is_set_off and self._sweeps(first, row) and self._starts_again(first, row)

    def _is_a_break(self, foreign: list[int], first: int, row: int) -> bool:
        """Whether these foreign lines part two tables, or are only remarks among the rows."""
        if self._starts_again(first, row):
            return True
        if self._repeat_the_headings(foreign, self.sure[first]):
            return False
        runs_on = self._course(first, row) > 0
        if any(map(self._is_heading, foreign)):
            # One line in a series that runs on is a remark, though it has a word for each column.
            return not (runs_on and row - first > 2 and self._follows_one_line(row))
        return not runs_on and (len(set(self.lines.each_typed(foreign))) > 1 or row - first == 1)

    def _starts_again(self, first: int, row: int) -> bool:
        return self._course(first, row) < 0 and not self._label_changes(first, row)

    def _course(self, first: int, row: int) -> int:
        """1 if the first column runs on across the break, -1 if it turns back, 0 if unclear."""
        old = self._axis[max(first, row - _COMPARED) : row]
        way = _way(old if len(old) > 1 else self._axis[row : row + 2])
        course = way * _way(self._axis[row - 1 : row + 1])
        is_from_the_start = self._axis[row] == self._axis[first]
        return 0 if course < 0 and not is_from_the_start and self._has_a_clock(row) else course

    def _has_a_clock(self, row: int) -> bool:
        """Whether a column other than the first rises in even steps across the break."""
        near = self.sure[max(row - _COMPARED, 0) : row + _COMPARED]
        steps = (np.diff(self.lines.axis(i, near)) for i in self.shape.numeric[1:_COMPARED])
        return any(len(each) > 4 and np.ptp(each) < _EVEN_STEPS * each.min() for each in steps)

    def _sweeps(self, first: int, row: int) -> bool:
        """Whether the first column is an axis, which runs one way from about the same start."""
        old, new = self._axis[first:row], self._axis[row : row + _COMPARED]
        if len(old) < 3 or np.array_equal(old[:2], new[:2]):
            return len(old) >= 3
        if len(self.shape.numeric) < 2 or len(new) < 3:
            return False
        way = _way(old[:: len(old) // _COMPARED + 1])
        return way * _way(new) > 0 and way * (new[0] - old[len(old) // 4]) <= 0

    def _label_changes(self, first: int, row: int) -> bool:
        """Whether a column has one value before the break, and another after it."""
        before, after = self.sure[first:row][-_COMPARED:], self.sure[row : row + 2]
        old = zip(*map(self.lines.cells, before.tolist()), strict=False)
        new = zip(*map(self.lines.cells, after.tolist()), strict=False)
        return len(before) > 1 and any(
            len(set(ended)) == 1 and begun[0] != ended[0] and begun[-1] in (begun[0], "")
            for ended, begun in zip(old, new, strict=False)
        )

    def _interrupts(self, index: int) -> bool:
        return self.fits[index] == Fit.FOREIGN and not self.shape.is_lost(self.lines, index)

    def _sets_off(self, index: int) -> bool:
        return self.fits[index] == Fit.ASIDE or self._may_be_a_title(index)

    def _follows_one_line(self, row: int) -> bool:
        """Where spaces separate, a remark may also have blank lines around it."""
        between = range(self.sure[row - 1] + 1, self.sure[row])
        counted = between if self.shape.is_delimited else list(filter(self.lines.kinds, between))
        return len(counted) == 1

    def _is_heading(self, index: int) -> bool:
        kinds = self.lines.kinds(index)
        if not self.shape.is_delimited and len(kinds) != self.shape.cells:
            return False
        named = self.shape.held(kinds).count(TEXT)
        return DATUM not in kinds and 2 * named > len(self.shape.numeric)

    def _repeat_the_headings(self, indices: list[int], start: int) -> bool:
        above = [self.lines.cells(i) for i in range(max(start - _HEADING_LINES, 0), start)]
        return all(self.lines.cells(index) in above for index in indices)

    def _run(self, first: int, stop: int) -> Run:
        """From the first sure row to the last, and on through any doubtful rows that follow."""
        tail, is_set_off = [int(self.sure[stop - 1])], False
        for index in range(tail[0] + 1, len(self.lines)):
            if self.fits[index] == Fit.ASIDE:
                is_set_off = True
            elif self.fits[index] == Fit.DOUBTFUL and self._may_follow(index, stop, is_set_off):
                tail.append(index)
            else:
                while not is_set_off and self._may_be_a_title(tail[-1]):
                    tail.pop()  # it belongs with the lines that follow
                break
        return Run(int(self.sure[first]), tail[-1] + 1, self.shape)

    def _may_follow(self, index: int, stop: int, is_set_off: bool) -> bool:
        kinds = self.lines.kinds(index)
        if len(kinds) == 1 < self.shape.width - 1 and index == len(self.lines) - 1:
            return False  # the log was cut off here
        if not self.shape.is_delimited and len(kinds) < self.shape.width:
            return not is_set_off and bool(self.lines.in_place(index, self.sure[stop - 1]))
        if is_set_off and not self.shape.is_sparse(kinds):
            return self._is_total(index)
        return kinds.count(DATUM) > 1 or self._keeps_its_way(index, stop)

    def _keeps_its_way(self, index: int, stop: int) -> bool:
        """Unless the line's first number turns back, as the zero of an unused row does."""
        if not self.shape.held(self.lines.kinds(index)).startswith(DATUM):
            return True
        near = np.append(self.sure[:stop][-_COMPARED:], index)
        axis = self.lines.axis(self.shape.numeric[0], near)
        return _way(axis[:-1]) * _way(axis[-2:]) >= 0

    def _is_total(self, index: int) -> bool:
        return bool(re.match(TOTAL, self.lines.cells(index)[0]))

    def _may_be_a_title(self, index: int) -> bool:
        starts_with_text = self.shape.held(self.lines.kinds(index)).startswith(TEXT)
        return starts_with_text and not self._is_total(index)


def _way(values: Array) -> int:
    """1 if they keep rising, -1 if they keep falling, and otherwise 0."""
    steps = np.diff(values[np.isfinite(values)])
    return int((steps > 0).all()) - int((steps < 0).all())
