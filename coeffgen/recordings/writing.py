"""Writing a recording back with its results."""

import codecs
import io
import re
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from coeffgen import progress
from coeffgen.arrays.types import Array
from coeffgen.recordings import cells
from coeffgen.recordings.channels import Channel
from coeffgen.recordings.recording import Recording
from coeffgen.recordings.results import Output, Results

BLOCK_CELLS = 250_000
_QUOTED_STAMP = re.compile(rb'"(\d{4}-\d\d-\d\d \d\d:[^\s"]*)"')
_FORMULA = r"^\s*[=+@-]"
_SIGNED = r"^\s*[+-][0-9]+(?:[.,][0-9]*)?(?:[eE][+-]?[0-9]+)?\s*$"
"""The usual cells that start like a formula and are none."""


class Style(NamedTuple):
    keep_style: bool
    """Whether the file's own separator, mark, encoding, titles and comments are kept."""
    separator: str
    """If they are not."""
    replace: bool


class Writer:
    def __init__(self, results: Results, outputs: list[Output], style: Style) -> None:
        self._results, self._job, self._style = results, results.job, style
        self._recording = recording = results.job.recording
        self._separator = recording.separator if style.keep_style else style.separator
        self._line_end = recording.line_end if style.keep_style else "\n"
        self._comma = style.keep_style and "," in {c.spelling.mark for c in self._job.channels}
        self._columns: list[Channel | Output] = []
        replacing: dict[Channel, list[Channel | Output]] = {}
        for output in outputs if style.replace else ():
            replacing.setdefault(output.source, []).append(output)
        for channel in recording.channels:
            self._columns += replacing.get(channel, [channel])
        if not style.replace:
            self._columns += outputs

    def write(self, put: Callable[[bytes], object]) -> None:
        recording, keep = self._recording, self._style.keep_style
        encoding = recording.encoding if keep else "utf-8"
        encoder = codecs.getincrementalencoder(encoding)("replace")

        def put_lines(lines: list[str]) -> None:
            put(encoder.encode("".join(line + self._line_end for line in lines)))

        put_lines(self._heading())
        used = {*self._job.channels, *self._job.timing, *self._job.helpers.values()}
        passed = [_passed_through(recording, c, keep, c in used) for c in recording.channels]
        asides = {row: lines for row, lines in recording.body.asides.items() if keep and row}
        count = len(recording.body.lines)
        block = max(BLOCK_CELLS // len(self._columns) // self._results.factor, 500)
        cuts = sorted({*range(0, count, block), *asides, count})
        for start, end in pairwise([*cuts, count]):
            put_lines([_line_as_text(line, self._separator) for line in asides.get(start, [])])
            with progress.stage(f"writing {start / count:.0%}"):
                rows = self._as_csv(self._frame(passed, start, end)) if end > start else b""
                put(rows if encoding == "utf-8" else encoder.encode(rows.decode()))

    def _heading(self) -> list[str]:
        layout, separator = self._recording.layout, self._separator
        if not self._style.keep_style:
            return [separator.join(_as_text(c.name, separator) for c in self._columns)]
        above = self._recording.body.asides.get(0, [])
        lines = [_line_as_text(line, separator) for line in above]
        if layout.header is not None:
            lead = "# " if lines[layout.header].startswith("#") else ""
            names = [_as_text(self._typed_name(column), separator) for column in self._columns]
            lines[layout.header] = lead + separator.join(names)
        return lines

    def _typed_name(self, column: Channel | Output) -> str:
        """A column that keeps its name keeps the file's own spelling of it."""
        source = column if isinstance(column, Channel) else column.source
        if column.name != source.name or source.name in self._recording.by:
            return column.name
        typed = self._recording.layout.typed_names
        return typed[source.number - 1] if source.number <= len(typed) else ""

    def _frame(self, passed: list[pl.Series], start: int, end: int) -> pl.DataFrame:
        """The output for these rows of the table. Rows that `upsample` adds follow their own."""
        factor = self._results.factor
        rows = np.arange(start, end).repeat(factor)
        added = np.tile(np.arange(factor) > 0, end - start)
        times = self._results.times
        at = None if times is None else self._for_rows(times, start, end)
        columns: list[pl.Series] = []
        for column in self._columns:
            if isinstance(column, Output):
                found = self._numbers(column, passed[column.source.number - 1], start, end)
            elif at is None:
                found = passed[column.number - 1][start:end]
            else:
                found = self._spread(column, passed[column.number - 1].gather(rows), added, at)
            columns.append(found.alias(str(len(columns))))
        frame = pl.DataFrame(columns)
        return frame if at is None else frame.filter(~added | ~np.isnan(at))

    def _for_rows(self, values: Array, start: int, end: int) -> Array:
        """A sample's values, or NaN for a row that is no sample."""
        samples = self._recording.samples
        if samples is None:
            return values[start:end].ravel()
        first, last = np.searchsorted(samples, (start, end))
        spread = np.full((end - start, values.shape[1]), np.nan)
        spread[samples[first:last] - start] = values[first:last]
        return spread.ravel()

    def _numbers(self, output: Output, source: pl.Series, start: int, end: int) -> pl.Series:
        """A row that is no sample keeps the cell whose place a result takes."""
        numbers = pl.Series(self._for_rows(output.values, start, end) + 0.0, nan_to_null=True)
        if self._comma:
            numbers = numbers.cast(pl.String).str.replace(".", ",", literal=True)
        samples = self._recording.samples
        if samples is not None and output.name == output.source.name:
            rows = np.setdiff1d(np.arange(start, end), samples)
            places = (rows - start) * self._results.factor
            return numbers.cast(pl.String).scatter(places, source.gather(rows))
        return numbers

    def _spread(
        self, channel: Channel, texts: pl.Series, added: NDArray[np.bool_], times: Array
    ) -> pl.Series:
        """An added row has only its time and its group's labels."""
        clock, places = self._job.clock, np.flatnonzero(added & ~np.isnan(times))
        if channel in self._job.by:
            return texts
        if not clock or channel is not self._job.timing[0]:
            return texts.scatter(places, None)
        mark = "," if self._comma else "."
        written = [clock.write(time).replace(".", mark) for time in times[places].tolist()]
        return texts.scatter(places, pl.Series(written, dtype=pl.String))

    def _as_csv(self, frame: pl.DataFrame) -> bytes:
        """Numbers get the shortest text that reads back exactly."""
        empty = ""
        if self._separator == " ":
            empty = "nan"
        elif frame.width == 1:
            empty = '""'  # a blank line would be skipped
        out = io.BytesIO()
        frame.write_csv(
            out,
            include_header=False,
            separator=self._separator,
            line_terminator=self._line_end,
            null_value=empty,
        )
        if self._separator == " ":
            return _QUOTED_STAMP.sub(rb"\1", out.getvalue())
        return out.getvalue()


def _passed_through(recording: Recording, channel: Channel, keep: bool, used: bool) -> pl.Series:
    """A column's cells as they came, but for the guard on formulas and the form of numbers.

    In tidy output a column of numbers gets the decimal point, and if it was used, the ASCII minus.
    """
    texts = recording.body.cells.to_series(channel.number - 1)
    if channel.is_plain and recording.samples is None and texts.first() == channel.texts.first():
        return texts
    if not keep and not len(channel.words):
        texts = _tidied(texts, channel.spelling.mark, used, recording.has_decimal_points)
    if cells.start_with_digits(texts):
        return texts
    risky = texts.filter(texts.str.contains(_FORMULA))
    risky = risky.filter(~risky.str.contains(_SIGNED)).unique()
    guards = {text: _guarded(text) for text in risky}
    return texts.replace(guards) if guards else texts


def _tidied(texts: pl.Series, mark: str | None, used: bool, others_have_points: bool) -> pl.Series:
    """An unused column keeps its commas in a file of points, since they may be no decimal marks."""
    changes = dict.fromkeys(cells.MINUSES, "-") if used else {}
    if mark == "," and (used or not others_have_points):
        changes |= {".": "", ",": "."}
    if not changes:
        return texts
    numbers = cells.are_numbers(texts, mark or ".")
    return texts.str.replace_many(changes).zip_with(numbers, texts)


def _guarded(cell: str) -> str:
    """A cell that a spreadsheet would run gets an apostrophe before it."""
    if re.match(_FORMULA, cell) and cell.strip(" -") and cells.is_text(cell):
        return "'" + cell
    return cell


def _line_as_text(line: str, separator: str) -> str:
    """A title, units or comment line for output: as typed, but for the guard on formulas."""
    mark = "," if separator == " " else re.escape(separator)  # no spreadsheet splits at spaces
    return re.sub(f'((?:^|{mark}) *"?)([^"{mark}]+)', lambda m: m[1] + _guarded(m[2]), line)


def _as_text(cell: str, separator: str) -> str:
    """A heading for output: guarded, and quoted if need be."""
    cell = _guarded(cell)
    if any(mark in cell for mark in f'{separator}"\r\n'):
        return '"' + cell.replace('"', '""') + '"'
    return cell
