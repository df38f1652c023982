"""What a cell holds: a number, a time stamp, nothing, or text.

The patterns are read both by Python, for one cell, and by Polars, for a column.
"""

import re
from string import digits

import polars as pl

from coeffgen.arrays.types import Indices
from coeffgen.exact import MINUS_SIGNS
from coeffgen.recordings.times.spellings import STAMP

MISSING = frozenset(
    {"", "-", "--", "na", "n/a", "#n/a", "nan", "-nan", "null", "none"}
    | {"---", "\u2013", "\u2014", ".", "..", "...", "\u2026"}
)
BLANKS = " \t\x1a\ufeff"
MINUSES = "".join(map(chr, MINUS_SIGNS))
GROUPING = " '\u2019\u00a0\u202f\u2009"
FOOTNOTES = "*#"
"""Such a mark after a number says that it is an estimate, or the like."""
OTHER_MARK = {".": ",", ",": "."}
NUMBER = {
    mark: rf"[+{MINUSES}-]?(?:"
    rf"(?:(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[{other}{GROUPING}][0-9]{{3}})+)(?:[{mark}][0-9]*)?"
    rf"|[{mark}][0-9]+)(?:[eEdD][+{MINUSES}-]?[0-9]+)?[{FOOTNOTES}]?|(?i:inf|infinity))"
    for mark, other in OTHER_MARK.items()
}
CURRENCIES = "$€£¥₹"
ANY_NUMBER = f"{NUMBER['.']}|{NUMBER[',']}"
ANY_DATUM = rf"(?:-?[{CURRENCIES}] ?)?(?:{ANY_NUMBER})(?: ?[%{CURRENCIES}])?|{STAMP}"
"""A number with either decimal mark, a price, a percentage or a time stamp."""
QUANTITY = (
    rf"-?(?P<before>[{CURRENCIES}] ?|[(\[]+|[A-Za-z][\w ]*[=:] *|)"
    rf"(?:{ANY_NUMBER})(?P<after>[^0-9]*)"
)
"""A number with a currency, a label or a bracket before it, or anything after it."""
SUMMARIES = (
    "total", "sum", "mean", "average", "avg", "median", "min", "max", "minimum", "maximum", "std",
    "stdev", "sd", "count", "overall", "summe", "gesamt", "mittelwert", "somme", "moyenne",
    "totale", "totaal", "suma", "Итого", "合计", "合計",
)  # fmt: skip
TOTAL = (
    r"(?i)^\W*(?:(?:.* )?(?:sub-?)?totals?|(?:sub-?|grand )?totals?[ :].*|zwischensumme.*"
    rf"|(?:{'|'.join(SUMMARIES)})(?: value|\.? ?dev(?:iation)?)?s?)\W*$"
)
"""The label of a row that sums up the others."""
FAULT = (
    r"ERR(OR)?|OVER|UNDER|FAIL|OL|ND|#[A-Z/0-9]+[!?]|[<>] ?[0-9.,]+|\?+"
    r"|(?i:ovf|ovrflw|overflow|overload|failed|timeout|invalid|bdl|n\.[ad]\.)"
)

_DATUM = re.compile(ANY_DATUM)
_NUMBER = {mark: re.compile(pattern) for mark, pattern in NUMBER.items()}
_TO_PLAIN = {
    mark: str.maketrans(mark + "dD", ".ee", other + GROUPING + FOOTNOTES) | MINUS_SIGNS
    for mark, other in OTHER_MARK.items()
}


def number_in(cell: str) -> float | None:
    """Its value, with a decimal point if that fits, and else with a decimal comma."""
    text = cell.strip()
    for mark, pattern in _NUMBER.items():
        if pattern.fullmatch(text):
            return float(text.translate(_TO_PLAIN[mark]))
    return None


def is_datum(cell: str) -> bool:
    return bool(_DATUM.fullmatch(cell.strip()))


def is_text(cell: str) -> bool:
    return cell.strip().lower() not in MISSING and not is_datum(cell)


def is_fault(cell: str) -> bool:
    """Whether it is what an instrument or a spreadsheet writes in place of a reading."""
    return bool(re.fullmatch(FAULT, cell))


def whole_cell(pattern: str) -> str:
    """For Polars: a cell that is just this, perhaps with padding."""
    return rf"^\s*(?:{pattern})\s*$"


def are_numbers(texts: pl.Series, mark: str) -> pl.Series:
    """Which cells are numbers with this decimal mark."""
    return texts.str.contains(whole_cell(NUMBER[mark]))


def lost_pattern(missing: tuple[str, ...]) -> str:
    """For Polars: a cell that stands for a lost sample. `missing` are the user's own words."""
    words = (pl.escape_regex(word.strip()) for word in (*MISSING, *missing))
    return "(?i)" + whole_cell("|".join(words))


def first_filled(texts: pl.Series, missing: tuple[str, ...]) -> str:
    """A column's first cell that is no lost sample."""
    first = str(texts.first() or "").strip()
    if first.lower() not in MISSING and first not in missing:
        return first
    return str(texts.filter(~texts.str.contains(lost_pattern(missing))).first() or "").strip()


def start_with_digits(texts: pl.Series) -> bool:
    """Whether all the cells do, as time stamps may. Then no search for words is needed."""
    return {str(texts.min())[:1], str(texts.max())[:1]} <= set(digits)


def first_alike(*columns: pl.Series) -> Indices:
    """For each row, the first that has the same cells."""
    frame = pl.DataFrame({str(i): column for i, column in enumerate(columns)})
    rows = frame.with_row_index().select(pl.col("index").first().over(frame.columns))
    return rows.to_series().cast(pl.Int64).to_numpy()


def name_matches(name: str, choice: str) -> bool:
    """Whether the choice is this name, in any case, perhaps without what follows in brackets."""
    name, choice = name.casefold(), choice.strip().casefold()
    if name == "date time" and choice in name.split():  # one column, where spaces separate
        return True
    rest = name.removeprefix(choice).lstrip()
    return name.startswith(choice) and (not rest or rest.startswith(("(", "[")))
