"""A sheet's bytes as lines. Only their places are stored, so a long file costs little."""

import csv
from collections.abc import Iterable, Iterator

import numpy as np
import polars as pl

from coeffgen import progress
from coeffgen.recordings.tables.splitting import ZERO, is_comment

MAX_ROW_LINES = 21
_BLOCK_LINES = 50_000
_FEED, _RETURN, _QUOTE, _SPACE = b'\n\r" '


class Text:
    """Lines are indexed from 0."""

    def __init__(self, data: bytes) -> None:
        self._data = data if data.endswith((b"\n", b"\r")) else data + b"\n"
        self._bytes = np.frombuffer(self._data, np.uint8)
        is_end = self._bytes == _FEED
        if b"\r" in data:
            is_end |= (self._bytes == _RETURN) & ~np.append(is_end[1:], False)
        self._starts = np.append(0, np.flatnonzero(is_end) + 1)
        self.numbers = np.arange(1, len(self._starts), dtype=np.int32)
        """The number of each line in the file, from 1."""
        self.unclosed: list[int] = []
        """The numbers of the lines that open a quote and never close it."""
        self._joined: list[int] = []

    def __len__(self) -> int:
        return len(self.numbers)

    def typed(self, index: int) -> str:
        return self._with_its_end(index).rstrip("\r\n")

    def each_typed(self, indices: Iterable[int]) -> list[str]:
        return list(map(self.typed, indices))

    def index_of(self, number: int) -> int:
        return int(np.searchsorted(self.numbers, number))

    def blocks(self, span: range) -> Iterator[range]:
        """The parts in which a long span is read."""
        for start in span[::_BLOCK_LINES]:
            with progress.stage(f"reading {start / len(self):.0%}"):
                yield range(start, min(start + _BLOCK_LINES, span.stop))

    def read(self, block: range, mask: bytes | None = None) -> pl.Series:
        """Many lines at once. `mask` is a table by which their bytes are translated."""
        lines = self.cut(block, ZERO, 1, mask).to_series().fill_null("").rechunk()
        joined = [index for index in self._joined if index in block]
        if joined and not mask:
            lines.scatter([index - block.start for index in joined], self.each_typed(joined))
        return lines

    def cut(
        self, block: range, separator: str, width: int, mask: bytes | None = None
    ) -> pl.DataFrame:
        """The first cells of each line, with no regard to quotes. A break in a row is a space."""
        starts = self._starts[block.start : block.stop + 1]
        part = self._bytes[starts[0] : starts[-1]].copy()
        if self._joined:
            part[part == _FEED] = _SPACE
        part[starts[1:] - starts[0] - 1] = _FEED
        header = separator.join(map(str, range(width))) + "\n"  # or blank first lines are skipped
        return pl.read_csv(
            header.encode() + (part.tobytes().translate(mask) if mask else part.data),
            separator=separator,
            quote_char=None,
            infer_schema=False,
            truncate_ragged_lines=True,
        )

    def join_quoted_breaks(self, separator: str) -> None:
        """Make one line of each row whose quoted cell holds line breaks."""
        quotes = np.diff(np.searchsorted(np.flatnonzero(self._bytes == _QUOTE), self._starts))
        is_kept = np.ones(len(self._starts), bool)
        for index in np.flatnonzero(quotes % 2).tolist():
            if not is_kept[index] or not _opens_a_quote(self.typed(index), separator):
                continue
            following = map(self._with_its_end, range(index, len(self))[:MAX_ROW_LINES])
            if count := _lines_in_row(following, separator):
                is_kept[index + 1 : index + count] = False
            else:
                self.unclosed.append(index + 1)
        self._joined = np.flatnonzero(np.diff(np.flatnonzero(is_kept)) > 1).tolist()
        self._starts, self.numbers = self._starts[is_kept], self.numbers[is_kept[:-1]]

    def _with_its_end(self, index: int) -> str:
        return self._data[self._starts[index] : self._starts[index + 1]].decode()


def _opens_a_quote(line: str, separator: str) -> bool:
    """Whether the line ends inside a quoted cell. A quote in a comment opens nothing."""
    return not is_comment(line, separator) and _lines_in_row([line, '"'], separator) == 2


def _lines_in_row(lines: Iterable[str], separator: str) -> int:
    """How many of these lines the first row takes, or 0 if its quotes do not end cells."""
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    try:
        next(reader)
    except csv.Error:
        return 0
    return reader.line_num
