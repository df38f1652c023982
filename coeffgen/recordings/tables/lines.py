"""The lines of a sheet, with their cells and the kind of each cell."""

import re
from collections.abc import Callable

import numpy as np
import polars as pl
from numpy.typing import NDArray

from coeffgen.arrays.types import Array, Indices
from coeffgen.recordings.cells import first_alike, is_datum
from coeffgen.recordings.tables.hints import Hints
from coeffgen.recordings.tables.kinds import DIGITS_ALIKE, find_kinds, with_numbers_alike
from coeffgen.recordings.tables.limits import check_columns
from coeffgen.recordings.tables.separators import find_separator
from coeffgen.recordings.tables.source import Sheet
from coeffgen.recordings.tables.splitting import cells_of, is_comment, split_lines
from coeffgen.recordings.tables.text import Text
from coeffgen.recordings.times.axis import as_axis

_PLAIN_SEPARATORS = ",;|\t"


class Lines(Text):
    def __init__(self, sheet: Sheet, hints: Hints) -> None:
        super().__init__(sheet.data)
        self.sheet = sheet.name
        self.separator = sheet.separator or self._find_separator(hints)
        self._has_quotes = b'"' in sheet.data
        if self._has_quotes:
            self.join_quoted_breaks(self.separator)
        is_parted_otherwise = self.separator != "," or self._has_quotes
        self.cells_may_have_commas = is_parted_otherwise and b"," in sheet.data
        self._missing = tuple(word.strip() for word in hints.missing if not is_datum(word))
        self._kinds, self._codes = self._find_kinds()
        widths = self.judge(len)
        check_columns(widths.max(), self.numbers[widths.argmax()])

    def cells(self, index: int) -> list[str]:
        typed = self.typed(index)
        if typed.strip() in self._missing:
            return [typed.strip()]
        return [cell.strip() for cell in cells_of(typed, self.separator)]

    def in_place(self, index: int, whole: int) -> list[str]:
        """A short row with its gaps, if each cell ends just where one of a whole row does."""
        cells = {cell.end(): cell[0] for cell in re.finditer(r"\S+", self.typed(index))}
        ends = [cell.end() for cell in re.finditer(r"\S+", self.typed(whole))]
        is_padded = "  " in self.typed(whole) and len(ends) == len(self.kinds(whole))
        fits = self.separator == " " and is_padded and len(cells) > 1 and set(cells) < set(ends)
        return [cells.get(end, "") for end in ends] if fits else []

    def columns(self, span: range, width: int) -> pl.DataFrame:
        """The first cells of these lines."""
        blocks = [self._columns(block, width) for block in self.blocks(span)]
        return pl.concat(blocks, rechunk=False)

    def axis(self, column: int, indices: Indices) -> Array:
        """This column of these lines, as numbers that show which way it runs."""
        cells = self.columns(range(indices[0], indices[-1] + 1), column + 1).to_series(column)
        return as_axis(cells.gather(indices - indices[0]).str.strip_chars())

    def kinds(self, index: int) -> str:
        """Nothing for a comment or a blank line."""
        return self._kinds[int(self._codes[index])]

    def judge(self, test: Callable[[str], int], span: slice = slice(None)) -> NDArray[np.int32]:
        """What the test says of each line's kinds. Even a long file has few different ones."""
        codes = self._codes[span]
        answers = np.zeros(len(self._kinds), np.int32)
        for code in np.flatnonzero(np.bincount(codes)).tolist():
            answers[code] = test(self._kinds[code])
        return answers.take(codes)

    def is_blank(self, index: int) -> bool:
        return not self.kinds(index) and not is_comment(self.typed(index), self.separator)

    def _columns(self, block: range, width: int) -> pl.DataFrame:
        if not self._has_quotes and not self._missing and self.separator in _PLAIN_SEPARATORS:
            return self.cut(block, self.separator, width)
        split = split_lines(self.read(block), self.separator, self._missing)
        return split.list.to_struct(fields=list(map(str, range(width)))).struct.unnest()

    def _find_separator(self, hints: Hints) -> str:
        if declared := re.fullmatch(r'"?sep=(.)"?\s*', self.typed(0)):
            return declared[1]
        return find_separator(self, (hints.first_line or hints.header or 1) - 1, hints.decimal)

    def _find_kinds(self) -> tuple[list[str], NDArray[np.int32]]:
        """The different kinds that lines have, and for each line the place of its own."""
        different, models = pl.Series(dtype=pl.String), np.empty(len(self), np.int32)
        for span in self.blocks(range(len(self))):
            block = with_numbers_alike(self.read(span, DIGITS_ALIKE), self.separator)
            firsts = first_alike(block)
            is_first = firsts == np.arange(len(block))
            models[span.start : span.stop] = len(different) + is_first.cumsum()[firsts] - 1
            different.append(pl.Series(block.filter(is_first).to_list()))  # frees the block
        found = find_kinds(different, np.bincount(models), self.separator, self._missing)
        places: dict[str, int] = {}
        codes = [places.setdefault(kinds, len(places)) for kinds in found.to_list()]
        return list(places), np.array(codes, np.int32)[models]
