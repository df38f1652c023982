"""Warnings about a table whose first row, names or last row may have been misjudged."""

import re

import numpy as np

from coeffgen.errors import option, warn
from coeffgen.recordings.cells import is_datum
from coeffgen.recordings.tables.kinds import DATUM
from coeffgen.recordings.tables.table import Table

_MAY_BE_UNUSED = re.compile(r"|(comment|note|remark)s?", re.I)
_COMPARED_ROWS = 30
_STEP_TOLERANCE = 0.1


def warn_of_doubts(table: Table) -> None:
    layout, numbers = table.layout, table.lines.numbers
    if layout.doubtful == layout.start:
        warn(
            f"no header was found, and line {numbers[layout.start]} is taken as a sample; "
            f"if it names the columns, give {option('header')} {numbers[layout.start]}"
        )
    elif layout.doubtful is not None:
        warn(
            f"line {numbers[layout.doubtful]} is taken as a heading; if it is a row of lost "
            f"samples, give {option('first_line')} {numbers[layout.doubtful]}"
        )
    if layout.is_far:
        warn(
            f"line {numbers[layout.top]} is taken as the header, as it has the names you give; "
            f"if it is one, {option('header')} {numbers[layout.top]} says so, and if not, pick "
            "columns by number"
        )
    if _has_spare_names(table):
        warn(
            f"line {numbers[layout.top]} has more names than the rows have cells, and they are "
            "matched from the left; if that is wrong, pick columns by number"
        )
    if _seems_to_go_on(table):
        warn(
            f"line {numbers[table.run.stop]} goes on from the rows above, but has another shape, "
            "and is left out; if it is a sample, mend it"
        )


def _has_spare_names(table: Table) -> bool:
    """Whether the header may start with a label. Rows may leave out a column of comments."""
    names, below = list(table.layout.typed_names), slice(table.layout.top + 1, table.run.stop)
    while names and _MAY_BE_UNUSED.fullmatch(names[-1]):
        names.pop()
    if not names or any(map(is_datum, names)):
        return False
    shape = table.run.shape
    return len(names) > (table.lines.judge(len, below).max() if shape.is_delimited else shape.cells)


def _seems_to_go_on(table: Table) -> bool:
    """Whether the next line has numbers, the first of which is in step with the last rows."""
    stop, lines, numeric = table.run.stop, table.lines, table.run.shape.numeric
    words = lines.typed(stop).split() if stop < len(lines) else []
    if len(words) == len(numeric) > 1 and all(map(is_datum, words)):
        return True  # only its separator is another
    if stop >= len(lines) - 1 or lines.kinds(stop).count(DATUM) < 2:
        return False  # a last line may have been cut short
    near = np.arange(max(table.layout.start, stop - _COMPARED_ROWS), stop + 1)
    *steps, last = np.diff(lines.axis(numeric[0], near))
    if not steps or min(steps) < 0:
        return False
    return bool(min(steps) * (1 - _STEP_TOLERANCE) <= last <= max(steps) * (1 + _STEP_TOLERANCE))
