"""A run with the lines above it: where its rows start, and its columns' names and units."""

from collections.abc import Iterator
from itertools import takewhile
from typing import NamedTuple

from coeffgen.errors import InputError, option
from coeffgen.recordings.cells import is_datum, is_fault
from coeffgen.recordings.tables import units
from coeffgen.recordings.tables.cutting import Run
from coeffgen.recordings.tables.first_row import find_first_row
from coeffgen.recordings.tables.headings import Headings
from coeffgen.recordings.tables.hints import Hints
from coeffgen.recordings.tables.kinds import DATUM, LOST, TEXT
from coeffgen.recordings.tables.names import labels_in, numbered_names, told_apart
from coeffgen.recordings.tables.shape import Fit

_MAX_SEARCHED = 1000
"""So many lines above a table are searched for the names that the user has asked for."""


class Layout(NamedTuple):
    """Places are indices of lines."""

    start: int
    """The first row."""
    header: int | None = None
    names: tuple[str, ...] = ()
    """Told apart by the headings above, where they repeat."""
    typed_names: tuple[str, ...] = ()
    units: tuple[str, ...] = ()
    doubtful: int | None = None
    """A line that may have been put on the wrong side of `start`."""
    is_far: bool = False
    """Whether other text lies below the header, which may then be mere prose."""

    @property
    def top(self) -> int:
        return self.start if self.header is None else self.header


def find_layout(headings: Headings, run: Run, hints: Hints) -> Layout:
    start = find_first_row(headings, run, is_named=hints.header is not None)
    if hints.header is None and not hints.first_line:
        return _layout(headings, headings.header(start), start)
    lines, header = headings.lines, None
    if hints.header:
        header = lines.index_of(hints.header)
        start = max(start, header + 1)
    first = lines.index_of(hints.first_line) if hints.first_line else start
    if hints.header is None:
        header = _header_for(headings, start, first)
    elif header is not None and header >= first:
        raise InputError(
            "the data must start below the header; "
            f"check {option('header')} and {option('first_line')}"
        )
    return _layout(headings, header, min(start, first))._replace(start=first, doubtful=None)


def _header_for(headings: Headings, start: int, first: int) -> int | None:
    """Where the user starts the rows at `first`. Their own header holds, if it lies above that."""
    header = headings.header(start)
    if header is not None:
        return header if header < first else headings.header(first)
    skipped = headings.shape.fit(headings.lines.kinds(first - 1))
    skips_rows = start == first or (start < first and skipped in (Fit.SURE, Fit.ASIDE))
    return None if skips_rows else headings.header(first)


def other_layouts(headings: Headings, run: Run, usual: Layout) -> Iterator[Layout]:
    """Every other way to name the columns. One is taken only if it has what the user asks for.

    What lies above a block of headings is taken for titles and settings.
    """
    lines, start, width = headings.lines, usual.start, headings.shape.width
    block = headings.block(start)
    above = headings.upwards(start)[: start - block[0] if block else _MAX_SEARCHED]
    yield from _other_headers(headings, start, above, block)
    for names in numbered_names(lines.each_typed(reversed(above)), width):
        yield usual._replace(names=tuple(names))
    if (are_sure := lines.judge(run.shape.fit, slice(start, run.stop)) == Fit.SURE).any():
        rows = lines.columns(range(start, run.stop), width).filter(are_sure)
        yield usual._replace(names=labels_in(rows))


def _other_headers(
    headings: Headings, start: int, above: range, block: list[int]
) -> Iterator[Layout]:
    nearest = next((i for i in above if any(map(str.isalpha, headings.lines.typed(i)))), None)
    for index in above:
        for names in headings.ways(index, start):
            fits = len(names) == headings.shape.width and not any(map(is_datum, names))
            if fits or index in block:
                is_far = index not in (nearest, *block)
                yield _named(headings, index, start, names)._replace(is_far=is_far)


def _layout(headings: Headings, header: int | None, start: int) -> Layout:
    if header is None:
        return Layout(start, doubtful=_doubt_of_start(headings, start))
    return _named(headings, header, start, headings.names(header, start))


def _named(headings: Headings, header: int, start: int, typed: list[str]) -> Layout:
    upper = [headings.names(i, start) for i in headings.block(start) if i < header]
    lower = {i: headings.names(i, start)[: headings.shape.width] for i in range(header + 1, start)}
    names = told_apart(typed, upper)
    for index, cells in lower.items():
        if headings.names_an_index(index) and not units.is_units(cells):
            names[0] = cells[0]
    # Below a header that starts with a label, the units may have one too, and so be out of place.
    has_a_label = headings.shape.is_delimited and headings.lines.cells(header)[1:] == typed
    found = () if has_a_label else _units(headings, lower, typed)
    doubtful = _may_be_samples(headings, {header: typed, **lower})
    return Layout(start, header, tuple(names), tuple(typed), found, doubtful)


def _units(headings: Headings, lower: dict[int, list[str]], names: list[str]) -> tuple[str, ...]:
    for index, cells in lower.items():
        if DATUM not in headings.held(index) and units.are_units(cells, names):
            return tuple(cell.strip("[]()").strip("-") for cell in cells)
    return ()


def _may_be_samples(headings: Headings, rows: dict[int, list[str]]) -> int | None:
    """Of the header and the headings below it, one that may be a row of lost samples."""
    (header, names), *lower = rows.items()
    if header == 0 and not headings.held(header).strip(LOST) and any(map(is_fault, names)):
        return header
    wordy = ((index, cells) for index, cells in lower if headings.held(index).count(TEXT) > 1)
    return next((index for index, cells in wordy if units.may_be_faulty_samples(cells)), None)


def _doubt_of_start(headings: Headings, start: int) -> int | None:
    """A first line of 0, 1, 2 may be names from pandas, and short lines above rows with gaps."""
    lines, cells = headings.lines, headings.lines.cells(0)
    if start == 0 and headings.shape.is_delimited and len(cells) > 1:
        return 0 if cells == [str(i) for i in range(len(cells))] else None
    numeric = takewhile(lambda index: TEXT not in lines.kinds(index), headings.above(start))
    return min(takewhile(lambda index: lines.in_place(index, start), numeric), default=None)
