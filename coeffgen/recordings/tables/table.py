"""The tables in a file. A table is a run of rows of one shape, with the headings above it.

On each sheet, the shape with the most numbers takes its tables first. Then the shape with the most
numbers on the lines that are left takes its own, and so on.
"""

from bisect import bisect_right, insort
from collections import Counter
from typing import NamedTuple

import numpy as np

from coeffgen.errors import InputError, option, quote
from coeffgen.recordings.cells import number_in
from coeffgen.recordings.tables.cutting import Cutter, Run
from coeffgen.recordings.tables.headings import Headings
from coeffgen.recordings.tables.hints import Hints
from coeffgen.recordings.tables.kinds import DATUM, TEXT
from coeffgen.recordings.tables.layout import Layout, find_layout
from coeffgen.recordings.tables.lines import Lines
from coeffgen.recordings.tables.shape import Fit, usual_shape
from coeffgen.recordings.tables.source import Source

MAX_SHAPES = 16
_JUDGED_LINES = 30
_SETTINGS_WEIGHT = 0.1
"""What a row counts for, against a sample, in a list of names that each have one value."""


class Table(NamedTuple):
    number: int
    headings: Headings
    run: Run
    layout: Layout

    @property
    def lines(self) -> Lines:
        return self.headings.lines

    @property
    def width(self) -> int:
        return max(len(self.layout.names), self.run.shape.width)

    @property
    def line_numbers(self) -> tuple[int, int]:
        """Of its first row and its last."""
        numbers = self.lines.numbers
        return int(numbers[self.layout.start]), int(numbers[self.run.stop - 1])

    @property
    def place(self) -> str:
        first, last = self.line_numbers
        lines = f"lines {first} to {last}" if last > first else f"line {first}"
        return f"sheet {quote(self.lines.sheet)}, {lines}" if self.lines.sheet else lines

    @property
    def about_its_start(self) -> str:
        """What was decided, if the header has numbers or more than comments lie above."""
        header, kinds = self.layout.header, self.lines.kinds
        start = f"the data start at line {self.line_numbers[0]}"
        if header is None and any(map(kinds, range(self.layout.start))):
            return f"no header was found, and {start}"
        if header is not None and (DATUM in kinds(header) or any(map(kinds, range(header)))):
            return f"line {self.lines.numbers[header]} is taken as the header, and {start}"
        return ""

    @property
    def about_its_end(self) -> str:
        """What was decided, if more than comments lie below."""
        goes_on = any(map(self.lines.kinds, range(self.run.stop, len(self.lines))))
        return f"the data end before line {self.line_numbers[1] + 1}" if goes_on else ""

    def has_columns_of(self, other: "Table") -> bool:
        units = {self.layout.units, other.layout.units} - {()}
        is_named_alike = self.layout.names == other.layout.names
        return is_named_alike and self.width == other.width and len(units) < 2


def find_tables(source: Source, hints: Hints) -> list[Table]:
    """The tables of every sheet, numbered from 1. Settings and stray numbers are none."""
    general = Hints(
        header=0 if hints.header == 0 else None, has_groups=hints.has_groups and not hints.table
    )
    found: list[Table] = []
    for sheet in source.sheets:
        found += _tables_on(Lines(sheet, hints), Hints(header=1) if sheet.is_headed else general)
    if not found:
        raise InputError(
            f"there are no numbers in it; check the file, or give {option('separator')} or "
            f"{option('encoding')}"
        )
    largest = max(found, key=size_of)
    listed = [table for table in found if table is largest or _is_worth_listing(table)]
    return [table._replace(number=number) for number, table in enumerate(listed, 1)]


def _tables_on(lines: Lines, hints: Hints) -> list[Table]:
    tables: list[Table] = []
    ceilings = [0]
    is_free = np.ones(len(lines), bool)
    is_tried = ~is_free
    for _ in range(MAX_SHAPES):
        left = np.flatnonzero(is_free & ~is_tried)
        shape = usual_shape(lines, left) if len(left) else None
        if not shape:
            break
        for run in list(Cutter(lines, shape, is_free, hints.has_groups).runs()):
            headings = Headings(lines, shape, ceilings[bisect_right(ceilings, run.start) - 1])
            table = Table(0, headings, run, find_layout(headings, run, hints))
            is_free[table.layout.top : run.stop] = False
            tables.append(_with_names_of(tables[-1], table) if tables else table)
            if _is_worth_listing(tables[-1]):  # any other may yet be a heading of the next
                insort(ceilings, run.stop)
        if is_free[left].all():  # rows of this width are too unlike each other to make a run
            is_tried |= lines.judge(len) == shape.cells
    return sorted(tables, key=lambda table: table.run.start)


def _with_names_of(before: Table, table: Table) -> Table:
    """A further sweep with no header of its own has the columns of the one before."""
    follows = before.run.shape == table.run.shape and before.run.stop == table.headings.ceiling
    if not follows or table.layout.header is not None or _is_settings(table):
        return table
    return table._replace(layout=before.layout._replace(start=table.layout.start, doubtful=None))


def _is_settings(table: Table) -> bool:
    """Whether its rows are each a name and one value."""
    is_labelled = table.lines.kinds(table.run.stop - 1).startswith(TEXT)
    return is_labelled and len(table.run.shape.numeric) == 1


def _has_numbers(table: Table) -> bool:
    """Time stamps alone are nothing to filter."""
    cells = table.lines.cells(table.run.start) + table.lines.cells(table.run.stop - 1)
    return len(table.run.shape.numeric) > 1 or any(number_in(cell) is not None for cell in cells)


def size_of(table: Table) -> tuple[bool, float, int]:
    """What tables are ranked by: their samples, and then their columns."""
    rows = table.run.stop - table.layout.start
    weight = _SETTINGS_WEIGHT if _is_settings(table) else 1
    return _has_numbers(table), weight * rows, len(table.run.shape.numeric)


def _is_worth_listing(table: Table) -> bool:
    """Whether it is more than a few stray numbers, or settings of which some are numbers."""
    run, header, kinds = table.run, table.layout.header, table.lines.kinds
    judged = range(table.layout.start, run.stop)[:_JUDGED_LINES]
    fits = Counter(run.shape.fit(kinds(index)) for index in judged)
    rows, others = fits[Fit.SURE], fits[Fit.DOUBTFUL] + fits[Fit.FOREIGN]
    if not _has_numbers(table):
        return False
    if kinds(run.start).startswith(TEXT):
        return header is not None and rows > max(2, 4 * others)
    has_words_as_names = header is not None and DATUM not in kinds(header)
    return rows > 2 or (has_words_as_names and rows * run.shape.filled > 1)
