"""Splitting lines into their cells."""

import csv
import re

import polars as pl

from coeffgen.recordings.cells import BLANKS, is_datum

ZERO = "\0"
"""No text holds this by now, so it can stand between cells."""
COMMENTS = ("#", "//", "%")
_SPACED_STAMP = r"[0-9]{4}-[0-9]{2}-[0-9]{2} [0-9]{2}:[0-9]{2}"
"""Where spaces separate, the one inside an ISO time stamp does not."""
_SPREADSHEET_ERROR = re.compile(r"#[¡¿]?[A-Z][A-Z/0-9]*[!?]|#[A-Z/]+")


def split_lines(typed: pl.Series, separator: str, unsplit: tuple[str, ...]) -> pl.Series:
    """Polars splits the lines whose quotes only wrap plain cells, and `cells_of` the others."""
    if separator == " ":
        bare = typed.str.strip_chars().str.replace_all("[ \t]+", ZERO)
        is_hard = typed.str.contains(f'"|{_SPACED_STAMP}')
    elif unsplit or typed.str.contains('"', literal=True).any():
        mark = pl.escape_regex(separator)
        cell = f'(?:"[^"{mark}]*"|[^"{mark}]*)'
        bare = typed.str.replace_many({'"': "", separator: ZERO})
        is_hard = ~typed.str.contains(f"^{cell}(?:{mark}{cell})*$")
    else:
        return typed.str.split(separator)
    if hard := [ZERO.join(cells_of(line, separator)) for line in typed.filter(is_hard)]:
        bare = bare.scatter(is_hard.arg_true(), hard)
    if unsplit:
        bare = typed.zip_with(typed.str.strip_chars().is_in(unsplit), bare)
    return bare.str.split(ZERO)


def cells_of(line: str, separator: str) -> list[str]:
    """The cells as they were typed, less their quotes."""
    if separator == " ":
        line = line.strip().replace("\t", " ")
        if '"' not in line:
            return re.findall(rf"{_SPACED_STAMP}[^ ]*|[^ ]+", line) or [""]
    if '"' not in line:
        return line.split(separator)
    try:
        # Spaces are kept, unless one stands before an opening quote.
        plain = next(csv.reader(line.splitlines(), delimiter=separator)) if ' "' in line else []
        is_padded = separator == " " or any(re.match(' +"', cell) for cell in plain)
        return next(csv.reader([line], delimiter=separator, skipinitialspace=is_padded))
    except csv.Error:  # a cell of enormous length, so this is not the separator
        return [line]


def are_asides(typed: pl.Series, separator: str) -> pl.Series:
    """Which lines are blank or comments. A lone pair of quotes is a row with an empty cell."""
    is_aside = (typed.str.strip_chars(f'{BLANKS}{separator}"') == "") & (typed != '""')
    marked = typed.str.contains(r"^\s*[#%/]").arg_true()
    comments = [i for i in marked if is_comment(typed[i], separator)]
    return is_aside.scatter(comments, True) if comments else is_aside


def is_comment(line: str, separator: str) -> bool:
    """Whether the line is a comment. A row such as `#12,5.0` or `#DIV/0!` only starts like one."""
    line = line.lstrip()
    if not line.startswith(COMMENTS):
        return False
    first, *others = cells_of(line.replace('"', ""), separator)
    has_data = any(map(is_datum, others))
    if first.startswith("####") and has_data:  # a spreadsheet's column was too narrow
        return False
    if not first.lstrip("#/%")[:1].strip():
        return True
    return not has_data and not _SPREADSHEET_ERROR.fullmatch(first)
