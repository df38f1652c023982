"""The rows of a table as columns of text."""

import shlex
from collections.abc import Sequence

import numpy as np
import polars as pl
from numpy.typing import NDArray

from coeffgen.errors import InputError, option, quote, warn
from coeffgen.recordings.cells import is_datum
from coeffgen.recordings.tables.hints import Hints
from coeffgen.recordings.tables.kinds import DATUM, LOST, TEXT
from coeffgen.recordings.tables.shape import Fit
from coeffgen.recordings.tables.table import Table
from coeffgen.recordings.tables.text import MAX_ROW_LINES

_SHOWN_ROWS = 20


class Body:
    """The rows of one table, or of several with the same columns, one below the other."""

    def __init__(self, tables: Sequence[Table], hints: Hints) -> None:
        self._hints = hints
        self.asides: dict[int, list[str]] = {}
        """All the lines that are not rows, by the index of the row that follows them."""
        self.notes: list[int] = []
        """The rows that hold only words, such as a remark or the header again."""
        self.lengths: list[int] = []
        """How many rows each table has."""
        self.may_have_commas = any(table.lines.cells_may_have_commas for table in tables)
        frames, numbers = [], []
        for table, before in zip(tables, [None, *tables], strict=False):
            follows = before.run.stop if before and before.lines is table.lines else 0
            self._set_aside(table, range(follows, table.layout.start), sum(self.lengths))
            frame, lines = self._read(table)
            frames.append(frame)
            numbers.append(lines)
            self.lengths.append(len(lines))
        last = tables[-1]
        self._set_aside(last, range(last.run.stop, len(last.lines)), sum(self.lengths))
        self.cells = pl.concat(frames, how="diagonal", rechunk=False)
        """An empty cell is null."""
        self.lines: NDArray[np.int32] = np.concatenate(numbers)
        """Where in the file each row is."""

    def _set_aside(self, table: Table, indices: Sequence[int], row: int) -> None:
        if indices:
            self.asides.setdefault(row, []).extend(table.lines.each_typed(indices))

    def _read(self, table: Table) -> tuple[pl.DataFrame, NDArray[np.int32]]:
        lines, start, stop = table.lines, table.layout.start, table.run.stop
        _check_quotes(table)
        fits = lines.judge(table.run.shape.fit, slice(start, stop))
        mended = _rows_with_gaps(table, start + int(np.argmin(fits)))
        is_row, row = np.ones(stop - start, bool), sum(self.lengths)
        for place in np.flatnonzero(fits >= Fit.ASIDE).tolist():
            index = start + place
            if lines.kinds(index):
                self._note_words(table, index, row + place)
                if _is_misaligned(table, lines.kinds(index)):
                    mended[place] = [lines.typed(index).strip()]
            elif not (self._hints.blank_is_gap and lines.is_blank(index)):
                _warn_of_other_names(table, index)
                self._set_aside(table, [index], row + place)
                is_row[place], row = False, row - 1
        if not is_row.any():
            raise InputError(f"there are no rows there; check {option('first_line')}")
        frame = _columns(table, mended)
        return frame if is_row.all() else frame.filter(is_row), lines.numbers[start:stop][is_row]

    def _note_words(self, table: Table, index: int, row: int) -> None:
        """A line that does not fit is a note, unless its words may stand for lost samples."""
        lines, shape = table.lines, table.run.shape
        kinds, held = lines.kinds(index), shape.held(lines.kinds(index))
        is_header = lines.cells(index)[: table.width] == list(table.layout.typed_names)
        is_words = TEXT in held and DATUM not in held and not shape.is_lost(lines, index)
        is_title = len(kinds) < shape.width and lines.is_blank(index - 1)
        if is_header or is_words or (TEXT in kinds and (is_title or _is_misaligned(table, kinds))):
            if not self.notes:
                warn(_about_a_note(table, index, is_header))
            self.notes.append(row)


def _about_a_note(table: Table, index: int, is_header: bool) -> str:
    lines = table.lines
    number, text = lines.numbers[index], lines.typed(index).strip(" \t" + lines.separator)
    if is_header:
        return (
            f"line {number} repeats the header, and the series run on past it; "
            f"if another table starts there, give {option('last_line')} {number - 1}"
        )
    start = f"line {number} ({quote(text)}) is taken as a note, and such lines get no result"
    if lines.separator != " " and lines.separator in text:
        return start
    return f"{start}; if it stands for a lost sample, give {option('missing')} {shlex.quote(text)}"


def _warn_of_other_names(table: Table, index: int) -> None:
    """If the header is a comment, a later comment that starts as it does may be a new one."""
    header, old = table.layout.header, list(table.layout.typed_names)
    if header is None or table.lines.kinds(header):
        return
    new, number = table.headings.names(index, table.layout.start), table.lines.numbers[index]
    if new != old and (len(new), new[0]) == (len(old), old[0]) and not any(map(is_datum, new)):
        warn(f"line {number} has other names; to stop, give {option('last_line')} {number - 1}")


def _check_quotes(table: Table) -> None:
    first, last = table.line_numbers
    for number in table.lines.unclosed:
        if first <= number <= last:
            raise InputError(
                f"line {number}: a quote is not closed in {MAX_ROW_LINES} lines; remove or close it"
            )


def _is_misaligned(table: Table, kinds: str) -> bool:
    """Whether a line has too many cells, or too few where none can be left empty."""
    shape = table.run.shape
    is_too_wide = len(kinds.rstrip(LOST)) > max(shape.cells, table.width)
    return is_too_wide or (not shape.is_delimited and len(kinds) < shape.width)


def _rows_with_gaps(table: Table, whole: int) -> dict[int, list[str]]:
    """The cells of rows that are short, but line up with a whole one. Each is counted from 0."""
    lines, shape, start = table.lines, table.run.shape, table.layout.start

    def is_odd(kinds: str) -> bool:
        return shape.fit(kinds) is Fit.DOUBTFUL and _is_misaligned(table, kinds)

    odd = (start + np.flatnonzero(lines.judge(is_odd, slice(start, table.run.stop)))).tolist()
    placed = {index: lines.in_place(index, whole) for index in odd}
    if others := [index for index in odd if not placed[index]]:
        _check_widths(table, others)
    return {index - start: cells for index, cells in placed.items() if cells}


def _check_widths(table: Table, odd: list[int]) -> None:
    """Refuse these rows of another width, unless several only go on into further columns."""
    lines, shape = table.lines, table.run.shape

    def goes_on(kinds: str) -> bool:
        return len(kinds) > shape.cells and shape.fit(kinds[: shape.width]) is Fit.SURE

    count, number = len(lines.kinds(odd[0])), lines.numbers[odd[0]]
    fault = f"line {number}, column {min(count, table.width) + 1}: the row has {count} cells"
    if len(odd) > 1 and all(map(goes_on, map(lines.kinds, odd))):
        warn(f"{fault}, and most have {table.width}; those are taken to lack their last cells")
        return
    raise InputError(f"{fault} and the table {table.width}; {_remedy_for_rows(table, odd)}")


def _remedy_for_rows(table: Table, odd: list[int]) -> str:
    """Lines are advised only if most of the table lies to one side of all these rows."""
    above, below = odd[0] - table.layout.start, table.run.stop - odd[-1] - 1
    numbers = table.lines.numbers
    if odd[-1] - odd[0] > max(above, below):
        return f"{len(odd)} rows are so; if rows wrap, export the file with each on one line"
    if above < below:
        return f"mend it, or give {option('first_line')} {numbers[odd[-1] + 1]} to start after it"
    return f"mend it, or give {option('last_line')} {numbers[odd[0]] - 1} to stop before it"


def _columns(table: Table, mended: dict[int, list[str]]) -> pl.DataFrame:
    """Without empty columns at the end, and without the spaces of a file that pads every cell.

    The `mended` rows, counted from 0, get these cells and no others.
    """
    lines, span, places = table.lines, range(table.layout.start, table.run.stop), sorted(mended)
    widths = np.delete(lines.judge(len, slice(span.start, span.stop)), places)
    columns = lines.columns(span, int(widths.max(initial=table.width))).get_columns()
    for i, column in enumerate(columns if mended else ()):
        column.scatter(places, ["".join(mended[place][i : i + 1]) for place in places])
    if _pads_every_cell(table, span):
        columns = [column.str.strip_chars(" ") for column in columns]
    while len(columns) > table.width and not columns[-1].str.contains(r"\S").any():
        columns.pop()
    return pl.DataFrame([c.replace("", None) if (c == "").any() else c for c in columns])


def _pads_every_cell(table: Table, rows: range) -> bool:
    shown = table.lines.each_typed([table.layout.top, *rows[:_SHOWN_ROWS]])
    return all(line.count(table.lines.separator + " ") >= table.width - 1 > 0 for line in shown)
