"""One column of a recording: its cells, and the numbers in them."""

import shlex
from fractions import Fraction
from functools import cached_property
from itertools import chain, count, repeat
from typing import Any, NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from coeffgen.arrays.inputs import MAX_WHOLE
from coeffgen.arrays.types import Array
from coeffgen.errors import InputError, option, quote, warn
from coeffgen.recordings import cells
from coeffgen.recordings.affixes import may_be_labels, without_affixes
from coeffgen.recordings.tables.body import Body
from coeffgen.recordings.tables.hints import Hints
from coeffgen.recordings.tables.layout import Layout

_IN_FULL = r"^[+-]?[0-9.]+$"
_MANY_DIGITS = r"^[+-]?[0-9.]{16}"
"""A shorter mantissa, as in 6.02e23, tells nothing that its double does not."""


class Spelling(NamedTuple):
    """How a column writes its numbers."""

    mark: str | None
    """The decimal mark, if the file has shown it or the user has given it."""
    missing: tuple[str, ...]
    may_be_labels: bool = False
    """Whether they have letters or brackets around them, as in 1A, A=1 or [1]."""


def _exactly(text: str) -> int | Fraction:
    if text.isdigit():
        return int(text)
    number = Fraction(text)
    return number.numerator if number.denominator == 1 else number


def trimmed(texts: pl.Series) -> pl.Series:
    """Without padding, and with null for a cell that has nothing else."""
    stripped = texts.str.strip_chars()
    return texts if stripped.equals(texts) else stripped.replace("", None)


def decimal_mark(texts: pl.Series) -> str | None:
    """The mark that most of the cells prove. 1,234 proves neither, and nor does 1234."""
    marked = texts.filter(texts.str.contains("[.,]")).head(300)
    votes = int(cells.are_numbers(marked, ".").sum()) - int(cells.are_numbers(marked, ",").sum())
    if not votes:
        return None
    return "." if votes > 0 else ","


class Channel:
    def __init__(
        self,
        number: int,
        name: str,
        unit: str,
        texts: pl.Series,
        lines: NDArray[np.int32],
        spelling: Spelling,
    ) -> None:
        self.number, self.name, self.unit = number, name, unit
        self.texts, self.lines, self.spelling = texts, lines, spelling
        values = None if spelling.mark == "," else texts.cast(pl.Float64, strict=False)
        self.is_plain = values is not None and values.null_count() == texts.null_count()
        """Whether each cell is empty, or a number just as Python would read it."""
        self.words: NDArray[np.uint32] = np.empty(0, np.uint32)
        """The rows whose cells are neither numbers nor missing."""
        if values is None or not self.is_plain:
            values = self.plain.cast(pl.Float64, strict=False)
            is_lost = texts.str.contains(cells.lost_pattern(spelling.missing))
            self.words = (values.is_null() & ~is_lost).arg_true().to_numpy()
        self.readings: Array = np.broadcast_to(np.nan, len(texts))
        """NaN wherever there is no number."""
        if values.null_count() < len(texts):
            self.readings = values.to_numpy()
        codes = [code for code in map(cells.number_in, spelling.missing) if code is not None]
        self.infinite = np.flatnonzero(np.isinf(self.readings))
        """The rows that hold an infinity. They count as lost samples."""
        if codes or len(self.infinite):
            is_code = np.isin(self.readings, [*codes, np.inf, -np.inf])
            self.readings = np.where(is_code, np.nan, self.readings)
        self.count = len(texts) - int(np.count_nonzero(np.isnan(self.readings)))
        """Of its numbers."""

    def with_texts(self, texts: pl.Series, lines: NDArray[np.int32]) -> "Channel":
        return Channel(self.number, self.name, self.unit, texts, lines, self.spelling)

    @property
    def plain(self) -> pl.Series:
        """Each number as Python writes it, and null for any other cell."""
        if self.is_plain:
            return self.texts
        mark, texts = self.spelling.mark, self.texts
        readable = cells.are_numbers(texts, mark or ".")
        if not readable.any():
            return pl.repeat(None, len(texts), dtype=pl.Null, eager=True)
        if not mark:
            readable &= ~texts.str.contains(",", literal=True)
        changes = dict.fromkeys(
            cells.OTHER_MARK[mark or "."] + cells.GROUPING + cells.FOOTNOTES, ""
        )
        changes |= dict.fromkeys(cells.MINUSES, "-") | {mark or ".": ".", "d": "e", "D": "e"}
        return (
            pl.select(pl.when(readable).then(trimmed(texts))).to_series().str.replace_many(changes)
        )

    @cached_property
    def exact(self) -> NDArray[Any]:
        """The readings, but with Python's own numbers for cells of too many digits for a double."""
        rows = np.flatnonzero(np.isfinite(self.readings) & (np.abs(self.readings) >= MAX_WHOLE))
        if not len(rows):
            return self.readings
        texts = self.plain.gather(rows)
        # Far apart, numbers with an exponent are doubles that were printed. Close, digits count.
        are_close = np.ptp(self.readings[rows] / MAX_WHOLE) < 1
        if not texts.str.contains(_MANY_DIGITS if are_close else _IN_FULL).any():
            return self.readings
        exact = self.readings.astype(object)
        exact[rows] = np.array([_exactly(text) for text in texts], object)
        return exact

    @property
    def title(self) -> str:
        return f"column {self.number} ({quote(self.name)})"

    @property
    def first(self) -> str:
        """Its first cell that is not empty."""
        return str(self.texts.first() or self.texts.drop_nulls().first() or "").strip()

    def place(self, row: int) -> str:
        return f"line {self.lines[row]}, {self.title}"

    def word(self, index: int = 0) -> str:
        return str(self.texts[int(self.words[index])]).strip()

    @property
    def holds_data(self) -> bool:
        """Whether it is a column of numbers, though some of its cells may be faulty."""
        if len(self.words) and cells.number_in(self.word()) is not None:
            return bool(cells.are_numbers(self.texts, ",").mean() or self.count)
        return self.count > 0 and 4 * self.count >= len(self.words)

    def check(self) -> None:
        """Refuse it, unless it is all numbers and lost samples."""
        if len(self.words):
            raise InputError(self.fault)
        if not self.count:
            raise InputError(f"{self.title} is empty; pick another")
        if len(self.infinite) and self.texts[int(self.infinite[0])] not in self.spelling.missing:
            warn(f"{self.place(self.infinite[0])}: an infinite value is taken as a lost sample")

    @property
    def fault(self) -> str:
        """What is wrong with its first cell that is not a number, and where."""
        row, text = int(self.words[0]), self.word()
        start = f"{self.place(row)}: {quote(text)}"
        if cells.number_in(text) is not None:
            if self.spelling.mark:
                return (
                    f"{start} has another decimal mark than the rest; "
                    f"mend it, or give {option('decimal')}"
                )
            return f"{start} can be read in two ways; give {option('decimal')} point or comma"
        if len(self.words) > self.count and self.texts.gather(self.words).n_unique() > 2:
            others = "are most cells" if self.count else "is any cell"
            return f"{start} is not a number, nor {others} below; pick another column"
        return (
            f"{start} is not a number; mend it, or give {option('missing')} "
            f"{shlex.quote(text)} if it is a lost sample, or {self.remedy_to_skip(self.words)}"
        )

    def remedy_to_skip(self, rows: NDArray[np.integer]) -> str:
        """The option that leaves out all these rows, and keeps the more of the others."""
        first, last = int(rows[0]), int(rows[-1])
        if first < len(self.lines) - last - 1:
            return f"{option('first_line')} {self.lines[last + 1]} if the data start there"
        return f"{option('last_line')} {self.lines[first] - 1} if the data end there"


def read_channels(layout: Layout, body: Body, separator: str, hints: Hints) -> list[Channel]:
    """A channel for each column."""
    typed = body.cells.get_columns()
    columns = [without_affixes(texts, hints.missing) for texts in typed]
    marks = [hints.decimal] * len(columns)
    if not hints.decimal and (separator == ";" or body.may_have_commas):
        marks = _decimal_marks(columns)
    names, units = chain(layout.names, repeat("")), chain(layout.units, repeat(""))
    channels = []
    for number, raw, texts, mark, name, unit in zip(count(1), typed, columns, marks, names, units):
        is_doubtful = texts is not raw and may_be_labels(raw, hints.missing)
        spelling = Spelling(mark, hints.missing, is_doubtful)
        channels.append(
            Channel(number, name or f"column{number}", unit, texts, body.lines, spelling)
        )
    if separator == ";" and not any(marks):
        _tell_of_points(channels)
    return channels


def _decimal_marks(columns: list[pl.Series]) -> list[str | None]:
    """A column that shows no decimal mark takes that of the others, if they agree."""
    marks = list(map(decimal_mark, columns))
    shown = set(marks) - {None}
    common = shown.pop() if len(shown) == 1 else None
    return [mark or common for mark in marks]


def _tell_of_points(channels: list[Channel]) -> None:
    """Where semicolons separate, 1.002 may be a thousand and two."""
    numeric = (channel.readings for channel in channels if not len(channel.words))
    if any(np.any(np.abs(np.modf(readings)[0]) > 0) for readings in numeric):
        warn(f"a point is read as the decimal mark; if not, give {option('decimal')} comma")
