"""A line's kinds: a string with a letter for each cell, such as "tnn-".

Lines that differ only in their digits have the same kinds, so only one of those is looked at.
"""

import re

import numpy as np
import polars as pl

from coeffgen.arrays.types import Flags, Indices
from coeffgen.recordings.cells import ANY_DATUM, FAULT, QUANTITY, lost_pattern, whole_cell
from coeffgen.recordings.tables.splitting import are_asides, split_lines

DATUM, TEXT, LOST = "n", "t", "-"
"""A datum is a number or a time stamp. A lost cell is empty, or has a word such as NaN or ERR."""
DIGITS_ALIKE = bytes.maketrans(b"0123456789", b"1" * 10)
_MIN_READINGS = 3
_NUMBER = r"[-+]?1+(?:\.1*)?(?:[eE][-+]?1+)?"
_WIDE_ROWS, _MAX_LENGTH = range(6, 100), 5000
"""With these counts of cells, and up to this length, a pattern for a whole row saves time."""


def with_numbers_alike(lines: pl.Series, separator: str) -> pl.Series:
    """Wide rows differ even with their digits alike. Those like the last line become that line."""
    cells = lines[-1].split(separator)
    if len(cells) not in _WIDE_ROWS or len(lines[-1]) > _MAX_LENGTH:
        return lines
    patterns = (_NUMBER if re.fullmatch(_NUMBER, cell) else pl.escape_regex(cell) for cell in cells)
    whole_row = pl.escape_regex(separator).join(patterns)
    return lines.set(lines.str.contains(f"^{whole_row}$"), lines[-1])


def find_kinds(
    lines: pl.Series, counts: Indices, separator: str, missing: tuple[str, ...]
) -> pl.Series:
    """The lines have their digits alike, and come so often. A comment or a blank has no kinds."""
    words = tuple(word.encode().translate(DIGITS_ALIKE).decode() for word in missing)
    split = split_lines(lines, separator, words)
    ends, cells = split.list.len().to_numpy().cumsum(), split.explode()
    letters = np.full(len(cells), ord(DATUM), np.uint8)
    others = np.flatnonzero(~cells.str.contains(whole_cell(ANY_DATUM)).to_numpy())
    texts = cells.gather(others)
    is_lost = texts.str.contains(f"{whole_cell(FAULT)}|{lost_pattern(words)}").to_numpy()
    letters[others] = np.where(is_lost, ord(LOST), ord(TEXT))
    quantities = others[texts.str.contains(whole_cell(QUANTITY)).to_numpy() & ~is_lost]
    are_readings = _are_readings(
        cells.gather(quantities), ends.searchsorted(quantities, "right"), counts
    )
    letters[quantities[are_readings]] = ord(DATUM)
    kinds = np.insert(letters, ends[:-1].astype(int), ord(" ")).tobytes().decode().split(" ")
    return pl.Series(kinds).set(are_asides(lines, separator), "")


def _are_readings(cells: pl.Series, lines: Indices, counts: Indices) -> Flags:
    """A cell such as T:23.5 or 5 V is a datum if a third of the lines have its label and unit.

    A setting or a title has them only now and then. `lines` has the line of each cell.
    """
    frame = pl.DataFrame({"cell": cells, "line": lines, "count": counts[lines]})
    affixes = pl.col("cell").str.replace_all(r"^\s+|\s+$|[-+]?[0-9][0-9.,]*", "")
    uses = (pl.col("count") * pl.col("line").is_first_distinct()).sum().over(affixes)
    return frame.select(uses >= max(counts.sum() / 3, _MIN_READINGS)).to_series().to_numpy()
