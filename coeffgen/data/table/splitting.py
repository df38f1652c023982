"""Splitting lines into cells, and working out what separates them."""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any

from coeffgen.data.table.cells import is_datum
from coeffgen.errors import InputError, quote

SEPARATORS = "\t;|, "
COMMENTS = ("#", "//", "%")

Row = tuple[int, list[str]]
"""A line's number, and its cells."""


def split_rows(lines: Iterable[str], separator: str) -> Any:
    """A CSV reader. Where spaces separate, the one inside an ISO time stamp does not."""
    if separator == " ":
        stamp = re.compile(r"(?<=\d{4}-\d\d-\d\d) (?=\d\d:\d\d)")
        lines = (line.strip().replace("\t", " ") for line in lines)
        lines = (stamp.sub("T", line) if ":" in line else line for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def is_comment(cells: list[str]) -> bool:
    """A row such as `#12,5.0` or `#DIV/0!` holds data, and is none."""
    first = cells[0].lstrip()
    marked = first.startswith(COMMENTS)
    if not marked or not first.lstrip("#/%")[:1].strip():
        return marked and not (first.startswith("####") and any(map(is_datum, cells[1:])))
    return not (any(map(is_datum, cells[1:])) or re.fullmatch(r"#\W?[A-Z/0]+[!?]?", first))


def data_rows(lines: list[str], separator: str) -> Iterator[Row]:
    reader, start = split_rows(lines, separator), 1
    try:
        for cells in reader:
            if any(map(str.strip, cells)) and not is_comment(cells):
                yield start, [cell.strip() for cell in cells]
            start = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {start} cannot be split into cells ({error}); check it") from None


def find_separator(lines: list[str], mark: str | None) -> str:
    """The one that cuts the later lines into the same number of cells, the most of them numbers."""
    scores, later = {}, [line for line in lines if line.strip() and not is_comment([line])]
    later = [line.replace('"', "", line.count('"') % 2) for line in later[len(later) // 2 :]]
    for separator in SEPARATORS:
        rows = [cells for _, cells in data_rows(later, separator) if len(cells) > 1]
        share = sum(sum(map(is_datum, cells)) / len(cells) for cells in rows) / max(len(later), 1)
        if share and 2 * len(rows) >= len([line for line in later if line.strip(" \t;,|\n")]):
            if separator not in ", ":
                return separator
            cut_badly = any("," in cell and not is_datum(cell) for cells in rows for cell in cells)
            if separator == "," or not cut_badly or "," not in scores:
                scores[separator] = share
    if scores.get(",", 0) >= max(scores.values(), default=1):
        return ";" if _is_one_column(lines, mark) else ","
    return " " if scores else ";" if any("," in line for line in later) else ","


def _is_one_column(lines: list[str], mark: str | None) -> bool:
    """Whether lines such as 12,5 are numbers with a decimal comma, rather than two columns."""
    rows = list(data_rows(lines, ","))
    start = next((i for i, (_, cells) in enumerate(rows) if all(map(is_datum, cells))), 0)
    texts = [lines[number - 1].strip() for number, _ in rows[start:]]
    pattern = r"[-+−]?\d+(,\d+([eE][-+]?\d+)?)?"
    if (start and len(rows[start - 1][1]) > 1) or not all(re.fullmatch(pattern, t) for t in texts):
        return False
    if mark or any("," not in text or re.search(r",0\d|^-0,", text) for text in texts):
        return mark != "."
    firsts = [int(text.partition(",")[0].replace("−", "-")) for text in texts]
    if len(steps := {b - a for a, b in pairwise(firsts)}) == 1 and steps != {0}:
        return False  # a counter, or a time
    raise InputError(
        f"line {rows[start][0]}, column 1: {quote(texts[0])} may be two numbers or one; "
        "give `separator` comma for two, or `decimal` comma for one"
    )
