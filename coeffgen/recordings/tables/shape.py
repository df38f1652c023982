"""The shape of a table's rows: how many cells they have, and which of those hold numbers."""

from collections import Counter
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from coeffgen.arrays.types import Indices
from coeffgen.recordings.tables.kinds import DATUM, LOST, TEXT
from coeffgen.recordings.tables.lines import Lines

_JUDGED_ROWS = 500


class Fit(IntEnum):
    """How well a line fits a shape."""

    SURE = 0
    DOUBTFUL = 1
    """It has a faulty cell, too few numbers or another width. Its neighbours decide."""
    ASIDE = 2
    """A comment, or a blank line."""
    FOREIGN = 3


class Shape(NamedTuple):
    cells: int
    width: int
    """The cells, less any that are empty at the end of every row."""
    filled: int
    """The most cells that a row fills."""
    numeric: tuple[int, ...]
    """The columns, from 0, in which most rows have a number or a time stamp."""
    is_delimited: bool
    """False where spaces separate, so that any line of prose has cells."""

    def held(self, kinds: str) -> str:
        """The kinds of a line's cells where numbers belong."""
        return "".join(kinds[i] for i in self.numeric if i < len(kinds))

    def is_as_wide(self, kinds: str) -> bool:
        return len(kinds) >= self.width and len(kinds.rstrip(LOST)) <= self.cells

    def is_sparse(self, kinds: str) -> bool:
        """Whether a line is as wide as the rows, with only numbers and gaps."""
        return DATUM in kinds and TEXT not in kinds and self.is_as_wide(kinds)

    @lru_cache(maxsize=100_000)  # noqa: B019 (a shape is small)
    def fit(self, kinds: str) -> Fit:
        if not kinds:
            return Fit.ASIDE
        held = self.held(kinds)
        numbers, texts = held.count(DATUM), held.count(TEXT)
        if not self.is_delimited and self.numeric[0] and len(kinds) < self.width:
            return Fit.FOREIGN  # in a log, other messages stand among the rows
        if numbers and not texts:
            return Fit.SURE if self._is_whole(kinds, held) else Fit.DOUBTFUL
        return Fit.DOUBTFUL if numbers > texts or self._is_faulty(kinds, held) else Fit.FOREIGN

    def _is_faulty(self, kinds: str, held: str) -> bool:
        """Whether a line with few numbers or none is still a row, and no heading or prose."""
        is_half_right = held.count(DATUM) == held.count(TEXT) or held.startswith(DATUM)
        return self.is_as_wide(kinds) and (is_half_right or (DATUM in held and self.is_delimited))

    def _is_whole(self, kinds: str, held: str) -> bool:
        """A row may end in one flag, or have settings beside it after an empty cell."""
        beyond = kinds[self.width :].rstrip(LOST)
        is_lone_number = held.count(DATUM) == 1 and len(held) > 2
        ends_well = beyond in ("", TEXT) or beyond.startswith(LOST)
        return len(held) == len(self.numeric) and ends_well and not is_lone_number

    def is_lost(self, lines: Lines, index: int) -> bool:
        """Whether a line is a row with one word, such as "wait", in place of every number."""
        cells, kinds = lines.cells(index), lines.kinds(index)
        if not self.is_as_wide(kinds) or len({cells[i] for i in self.numeric}) > 1:
            return False
        return not lines.is_blank(index - 1) and not cells[-1].endswith((":", "]"))  # as a title


def usual_shape(lines: Lines, indices: Indices) -> Shape | None:
    """The shape that holds the most numbers on these lines, or None if they have none."""
    rows = list(map(lines.kinds, indices[:: len(indices) // _JUDGED_ROWS + 1].tolist()))
    sorts = Counter(map(_sort_of, rows))
    scores: Counter[tuple[int, bool]] = Counter()
    for kinds in rows:
        # Lines that start with text count for less, since they may be settings or prose.
        is_likely = not kinds.startswith(TEXT) and sorts[_sort_of(kinds)] > 1
        scores[_sort_of(kinds)] += kinds.count(DATUM) * (4 if is_likely else 1)
    if not scores.total():
        return None
    usual = max(reversed(scores), key=scores.__getitem__)
    alike = [kinds for kinds in rows if _sort_of(kinds) == usual and DATUM in kinds]
    if lines.separator != " ":
        return _shape_of(alike, is_delimited=True)
    return _shape_of(_without_flags(alike, rows), is_delimited=False)


def _without_flags(alike: list[str], rows: list[str]) -> list[str]:
    """Where spaces separate, a last word is a flag if some of the rows do not have it."""
    is_flagged = alike[-1].endswith(TEXT) and rows.count(alike[-1][:-1]) > 1
    return [kinds[:-1] for kinds in alike] if is_flagged else alike


def _sort_of(kinds: str) -> tuple[int, bool]:
    return len(kinds), kinds.startswith(TEXT)


def _shape_of(rows: list[str], is_delimited: bool) -> Shape:
    later = rows[len(rows) // 2 :]  # the first may be headings with numbers in them
    counts = [column.count(DATUM) for column in zip(*later, strict=True)]
    enough = min(len(later) / 2, max(counts))
    return Shape(
        cells=len(rows[0]),
        width=max(len(kinds.rstrip(LOST) if is_delimited else kinds) for kinds in rows),
        filled=max(len(kinds) - kinds.count(LOST) for kinds in later),
        numeric=tuple(i for i, count in enumerate(counts) if count >= enough),
        is_delimited=is_delimited,
    )
