"""Working out how a file is laid out: its encoding, separator, header and first row of data."""

import codecs
import csv
import io
import re
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice, pairwise
from typing import Any, NamedTuple

from coeffgen.data.table.cells import MISSING, is_datum
from coeffgen.errors import CoeffgenWarning, InputError, quote, require_extra
from coeffgen.files import marked_encoding

SEPARATORS = "\t;|, "
COMMENTS = ("#", "//", "%")
SAMPLE_LINES = 1000

_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gb18030", "cp949"]
_UNIT = re.compile(
    r"[\[(].*[\])]|.*[/°%²³^].*|-|secs?|seconds?|min|deg.?C?|rad|rpm|counts?|units?|a\.u\.|dBm?"
    r"|psi|ppm|[nµμumckMGh]?(?:[smgVAWNKJCFTLh]|Hz|Pa|bar|Nm|[Oo]hms?|Ω|[Vv]olts?)"
)
Row = tuple[int, list[str]]
"""A line's number, and its cells."""


class Layout(NamedTuple):
    separator: str
    names: list[str] | None
    units: list[str] | None
    width: int
    header_line: int
    first_line: int
    """Of the data."""


def find_encoding(data: bytes, given: str | None) -> str:
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")):
        raise InputError("this is a workbook or an archive; save or unpack it as CSV")
    encoding = given or marked_encoding(data) or "utf-8"
    try:
        text = data.decode(encoding)
    except LookupError:
        raise InputError(f"`encoding` {quote(encoding)} is unknown; try cp1252 or utf-16") from None
    except UnicodeError as error:
        if encoding != "utf-8" or given:
            line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise InputError(f"line {line} is not {encoding}; give another `encoding`") from None
        encoding, text = _code_page(data), data.decode("latin-1")
        message = f"the file is not UTF-8, and was read as {encoding}; `encoding` changes that"
        warnings.warn(message, CoeffgenWarning, stacklevel=2)
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"line {line} holds a zero byte, which no table does; check `encoding`")
    return "utf-8-sig" if data.startswith(codecs.BOM_UTF8) and not given else encoding


def _code_page(data: bytes) -> str:
    """Only text depends on this choice, never a number. Western European wins if likely."""
    require_extra("data", "charset_normalizer")
    from charset_normalizer import from_bytes

    lines = (line for line in io.BytesIO(data) if not line.isascii())
    sample = b"".join(islice(lines, 200))
    guesses = [match.encoding for match in from_bytes(sample, cp_isolation=_CODE_PAGES)]
    western = not re.search(rb"[\x80-\xff]{3}", sample)
    for encoding in ["cp1252"] * western + guesses:
        try:
            data.decode(encoding)
        except UnicodeError:
            continue
        return encoding
    return "latin-1"


def split_rows(lines: Iterable[str], separator: str) -> Any:
    """A CSV reader. Where spaces separate, the one inside an ISO time stamp does not."""
    if separator == " ":
        stamp = re.compile(r"(?<=\d{4}-\d\d-\d\d) (?=\d\d:\d\d)")
        lines = (line.strip().replace("\t", " ") for line in lines)
        lines = (stamp.sub("T", line) if ":" in line else line for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def is_comment(first_cell: str) -> bool:
    return first_cell.startswith(COMMENTS) and not re.fullmatch(r"#[A-Z/0]+[!?]?", first_cell)


def _rows(lines: list[str], separator: str) -> Iterator[Row]:
    reader, start = split_rows(lines, separator), 1
    try:
        for cells in reader:
            if any(map(str.strip, cells)) and not is_comment(cells[0]):
                yield start, [cell.strip() for cell in cells]
            start = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {start} cannot be split into cells ({error}); check it") from None


def find_layout(
    lines: list[str], separator: str | None, mark: str | None, header: int | None
) -> Layout:
    """From the first lines of a file."""
    if declared := lines and re.fullmatch(r'"?sep=(.)"?\s*', lines[0]):
        lines, separator = ["\n", *lines[1:]], separator or declared[1]
    separator = separator or _find_separator(lines, mark)
    rows = list(_rows(lines, separator))
    data = [cells for _, cells in rows if any(map(is_datum, cells))]
    if not data:
        raise InputError("there are no numbers in it; check the file, or give its `separator`")
    body = data[len(data) // 2 :]
    width = Counter(map(len, body)).most_common(1)[0][0]
    while width > 1 and not any("".join(cells[width - 1 :]) for _, cells in rows):
        width -= 1  # a separator at the end of each line
    if header is not None:
        names = _cells_of(lines, header, separator) if header else None
        after = [row for row in rows if row[0] > header]
        units = after.pop(0)[1] if names and after and _is_units(after[0][1]) else None
        return _layout(separator, names, units, width, header, after[0][0] if after else header + 1)
    start = _first_datum(rows, body, width)
    start += width > 1 and 0 < start < len(rows) - 1 and _is_units(rows[start][1])  # only dashes
    above = [row for row in rows[:start] if _could_head(row[1], body, width)]
    above = above if start and above and above[-1] == rows[start - 1] else []
    units = above.pop()[1] if len(above) > 1 and _is_units(above[-1][1]) else None
    first = rows[start][0]
    if above:
        return _layout(separator, above[-1][1], units, width, above[-1][0], first)
    if first > 1 and lines[first - 2].startswith(COMMENTS):  # as NumPy writes a header
        names = _cells_of(lines, first - 1, separator)
        if len(names) == width and not any(map(is_datum, names)):
            return _layout(separator, names, None, width, first - 1, first)
    return Layout(separator, None, None, width, 0, first)


def _layout(
    separator: str,
    names: list[str] | None,
    units: list[str] | None,
    width: int,
    line: int,
    first: int,
) -> Layout:
    while names and len(names) > width and not names[-1]:
        names.pop()
    return Layout(separator, names, units, max(width, len(names or ())), line, first)


def _cells_of(lines: list[str], number: int, separator: str) -> list[str]:
    if number > len(lines):
        raise InputError(f"`header` must be one of the first {len(lines)} lines")
    return [
        cell.strip() for cell in next(split_rows([lines[number - 1].lstrip("#%/ ")], separator))
    ]


def _first_datum(rows: list[Row], body: list[list[str]], width: int) -> int:
    """The first row with numbers where the body has them."""
    numeric = [
        i for i in range(width) if 2 * sum(is_datum(c[i]) for c in body if i < len(c)) >= len(body)
    ]

    def counts(cells: list[str]) -> tuple[int, int]:
        """Of the cells where a number belongs, how many hold one and how many hold text."""
        held = [cells[i] for i in numeric or range(width) if i < len(cells)]
        filled = [cell for cell in held if cell.lower() not in MISSING]
        return sum(map(is_datum, filled)), sum(not is_datum(cell) for cell in filled)

    def is_data(cells: list[str]) -> bool:
        numbers, texts = counts(cells)
        return numbers > 0 and not texts and len(cells) >= width

    start = next((i for i, (_, cells) in enumerate(rows) if is_data(cells)), len(rows) - 1)
    # Rows with gaps or bad cells may lie between the header and the first whole row.
    back = start
    while back and (counts(rows[back - 1][1])[0] or not counts(rows[back - 1][1])[1]):
        back -= 1
    if back and _could_head(rows[back - 1][1], body, width):
        gap = rows[back:start]
        return back if all(b[0] == a[0] + 1 for a, b in pairwise(gap)) else start
    while start and not counts(rows[start - 1][1])[1] and len(rows[start - 1][1]) >= width:
        start -= 1
    return start


def _could_head(cells: list[str], body: list[list[str]], width: int) -> bool:
    """A title is shorter than the rows, or padded out to them with empty cells."""
    used = max(len([cell for cell in row if cell]) for row in body)
    filled = len([cell for cell in cells if cell])
    reaches = len(cells) >= used and any(cells[1:])
    return used == 1 or reaches or (filled == 1 and len(cells) >= width and _is_units(cells))


def _is_units(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    known = sum(bool(_UNIT.fullmatch(cell)) for cell in filled)
    return 2 * known >= len(filled) and not any(map(is_datum, filled))


def _find_separator(lines: list[str], mark: str | None) -> str:
    """The one that cuts the later lines into the same number of cells, the most of them numbers."""
    scores, later = {}, [line for line in lines if line.strip() and not is_comment(line.strip())]
    later = later[len(later) // 2 :]
    for separator in SEPARATORS:
        rows = [cells for _, cells in _rows(later, separator) if len(cells) > 1]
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
    rows = list(_rows(lines, ","))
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
