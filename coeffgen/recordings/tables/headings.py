"""The lines above a table's rows that could name its columns."""

import re
from collections.abc import Iterator
from itertools import dropwhile, islice, takewhile
from typing import NamedTuple

from coeffgen.recordings.cells import is_datum
from coeffgen.recordings.tables.kinds import DATUM, LOST, TEXT
from coeffgen.recordings.tables.lines import Lines
from coeffgen.recordings.tables.names import ways_to_split
from coeffgen.recordings.tables.shape import Shape
from coeffgen.recordings.tables.splitting import COMMENTS
from coeffgen.recordings.tables.units import is_units, names_row

_MAX_HEADINGS = 40
_DIRECTIVE = re.compile(r"@(\s|([A-Z]+|type|target|with)\s)")
"""A command for a plotting program, as in the files of Grace."""


class Headings(NamedTuple):
    """Each method's `start` is the line of the first row."""

    lines: Lines
    shape: Shape
    ceiling: int
    """The first line below the table before this one."""

    def upwards(self, start: int) -> range:
        return range(start - 1, self.ceiling - 1, -1)

    def above(self, start: int) -> Iterator[int]:
        """The lines that are neither comments nor blank, the nearest first."""
        return filter(self.lines.kinds, self.upwards(start))

    def held(self, index: int) -> str:
        return self.shape.held(self.lines.kinds(index))

    def names(self, index: int, start: int) -> list[str]:
        return self.ways(index, start)[0]

    def ways(self, index: int, start: int) -> list[list[str]]:
        lines = self.lines
        if lines.separator == " " and _DIRECTIVE.match(lines.typed(index)):
            return [[lines.typed(index)]]
        row = lines.typed(min(start, len(lines) - 1))
        return ways_to_split(lines.typed(index), row, lines.separator, self.shape.width)

    def header(self, start: int) -> int | None:
        """The line that has the names."""
        if block := self.block(start):
            return block[names_row([self.names(i, start) for i in block], self.shape.width)]
        above = list(islice(self.above(start), 2))
        # A note may stand below a header that starts the file.
        if above[1:] == [0] and self._could_head(0, start) and DATUM not in self.lines.kinds(0):
            return 0
        return self.commented(start)

    def block(self, start: int) -> list[int]:
        """The lines directly above the rows that could each be a heading, from the top down."""
        above = list(islice(self.above(start), _MAX_HEADINGS))
        if len(above) > 1 and self._sets_off(above[0]) and DATUM not in self.lines.kinds(above[1]):
            above = above[1:]
        index_name = above[:1] if above and self.names_an_index(above[0]) else []
        fitting = takewhile(lambda i: self._could_head(i, start), above[len(index_name) :])
        block = list(fitting)[::-1]
        return block + index_name if block else []

    def are_words(self, start: int) -> bool:
        """Whether there are headings, and the lowest has no number where the rows have one."""
        block = self.block(start)
        return bool(block) and DATUM not in self.held(block[-1])

    def commented(self, start: int) -> int | None:
        """NumPy writes its header as a comment, and some files their units too."""
        header = None
        for index in islice(dropwhile(self._is_rule, self.upwards(start)), 2):
            names = self.names(index, start)
            fits = len(names) == self.shape.width or (names[0] == "#" and len(names) > 1)
            is_marked = self.lines.typed(index).lstrip().startswith((*COMMENTS, '"'))
            if not is_marked or not fits or any(map(is_datum, names)):
                break
            header = index
            if not is_units(names):
                break
        return header

    def names_an_index(self, index: int) -> bool:
        """Below several rows of headings, pandas gives the first column's name a row of its own."""
        kinds = self.lines.kinds(index)
        is_lone = kinds.rstrip(LOST) == TEXT and len(kinds) >= self.shape.width > 1
        return is_lone and 0 in self.shape.numeric

    def _sets_off(self, index: int) -> bool:
        """A rule, or the count of the rows, may stand below the headings."""
        return self._is_rule(index) or (self.lines.kinds(index) == DATUM and self.shape.width > 1)

    def _is_rule(self, index: int) -> bool:
        return not any(map(str.isalnum, self.lines.typed(index)))

    def _could_head(self, index: int, start: int) -> bool:
        """A title is shorter than the rows, or is padded out to them with empty cells."""
        names, shape = self.names(index, start), self.shape
        if shape.width == 1 and self.lines.kinds(index).count(DATUM) > 1:
            return False  # it is the last row of a wider table
        if not shape.is_delimited:
            return len(names) == shape.width
        if shape.filled == 1 or (len(names) >= shape.filled and any(names[1:])):
            return True
        return len(names) >= shape.width and is_units(names)
