"""A line's kinds: a string with a letter for each cell, such as "tnn-".

Lines that differ only in their digits have the same kinds, so only one of those is looked at.
"""

import polars as pl

from coeffgen.recordings.cells import ANY_DATUM, FAULT, QUANTITY, lost_pattern
from coeffgen.recordings.tables.splitting import are_asides, split_lines

DATUM, TEXT, LOST = "n", "t", "-"
"""A datum is a number or a time stamp. A lost cell is empty, or has a word such as NaN or ERR."""
DIGITS_ALIKE = bytes.maketrans(b"0123456789", b"1" * 10)
_MIN_READINGS = 3


def find_kinds(lines: pl.DataFrame, separator: str, missing: tuple[str, ...]) -> list[str]:
    """Each "line" has its digits alike, and a "count". A comment or a blank line has no kinds."""
    words = tuple(word.encode().translate(DIGITS_ALIKE).decode() for word in missing)
    cells = lines.select("count", cell=split_lines(lines["line"], separator, words))
    cells = cells.with_row_index().explode("cell")
    is_datum = cells["cell"].str.contains(rf"^\s*(?:{ANY_DATUM})\s*$")
    others = cells.filter(~is_datum)
    is_lost = pl.col("cell").str.contains(rf"^\s*(?:{FAULT})\s*$|{lost_pattern(words)}")
    kind = pl.when(is_lost).then(pl.lit(LOST)).when(_is_reading(int(lines["count"].sum())))
    letters = others.select(kind.then(pl.lit(DATUM)).otherwise(pl.lit(TEXT))).to_series()
    all_letters = pl.repeat(DATUM, len(cells), eager=True).scatter((~is_datum).arg_true(), letters)
    by_line = cells.with_columns(kinds=all_letters).group_by("index", maintain_order=True)
    kinds = by_line.agg(pl.col("kinds").str.join())["kinds"]
    return kinds.set(are_asides(lines["line"], separator), "").to_list()


def _is_reading(total: int) -> pl.Expr:
    """A cell such as T:23.5 or 5 V is a datum if a third of the lines have its label and unit.

    A setting or a title has them only now and then.
    """
    affixes = pl.col("cell").str.strip_chars().str.extract_groups(f"^{QUANTITY}$")
    before, after = affixes.struct["before"], affixes.struct["after"]
    lines = (pl.col("count") * pl.col("index").is_first_distinct()).sum().over(before, after)
    return before.is_not_null() & (lines >= max(total / 3, _MIN_READINGS))
