"""Names for the columns: from a line of headings, from a list, or from the labels in a row."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

import polars as pl

from coeffgen.recordings.cells import is_datum, number_in
from coeffgen.recordings.tables.splitting import COMMENTS, cells_of

_MARKS = "".join(COMMENTS) + " "
_OTHER_MARKS = ";!$*~@"
"""Some programs start a comment so, and others a row."""
_LABEL = re.compile(r"^\s*(?:[^\w\"]*\w[\w ]*[:=]|[^\w\s\"(]+[A-Za-z]*\s)\s*")
"""What stands before the names and is none, such as ! or ~A or Columns: does."""
_LABEL_CELL = re.compile(rf"[{_OTHER_MARKS}][A-Za-z ]*|[A-Za-z ]+:")
_PHRASE = re.compile(r"\S+(?: \S+)*")
"""Words with single spaces between them."""
_NUMBERED = re.compile(
    r"\W*(?:[A-Za-z_]+\W*)?(?P<number>\d+)[\s:=.)\]]+\"?(?P<name>[^\W\d](?:[^\s\":]| (?! ))*)"
)
"""A column's number and its name, as in `# name 3 = salinity` or `2) Depth`."""
_OWN_LABEL = re.compile(r"(?P<name>[A-Za-z][\w ]*)[=:]\s*\S")
_BELONG_TOGETHER = re.compile(r"\S+ [(\[].*|date time", re.I)
_WORD = re.compile(r"(?P<name>[A-Za-z][^=:]*)[=:]?")


def ways_to_split(line: str, row: str, separator: str, width: int) -> list[list[str]]:
    """A heading is not always split as the rows are. `row` is the first below it.

    These are the ways that give `width` names, the likeliest first, or else just its own cells.
    """
    typed = _split(line, separator)
    while len(typed) > width and not typed[-1]:
        typed.pop()
    if len(typed) == width - 1 and line[:1] == row[:1] == '"':
        return [["", *typed]]  # R leaves out the name of the first column
    if separator == " ":
        ways = _ways_with_spaces(line, row, width)
    else:
        ways = _ways_with_delimiters(line, typed, separator)
    return [names for names in ways if len(names) == width] or [typed]


def _split(line: str, separator: str) -> list[str]:
    if separator in ",;|" and line.startswith("#" + separator):  # the name of a counter
        line = '"#"' + line[1:]
    cells = cells_of(line.lstrip(_MARKS), separator)
    return [" ".join(cell.splitlines()).strip() for cell in cells]


def _unlabelled(line: str) -> str:
    """Without a label before the names, or brackets around them."""
    return re.sub(r"^\((.*)\)\s*$", r"\1", _LABEL.sub("", line))


def _ways_with_delimiters(line: str, typed: list[str], separator: str) -> Iterator[list[str]]:
    yield typed
    if separator == "\t":
        yield list(filter(None, typed))  # more tabs line the names up
    if len(typed) == 1 and not re.search("[:=]", line):
        yield _PHRASE.findall(typed[0])
    if _LABEL_CELL.fullmatch(typed[0]):
        yield typed[1:]
    yield _split(line.lstrip(_OTHER_MARKS), separator)
    yield _split(_unlabelled(line), separator)


def _ways_with_spaces(line: str, row: str, width: int) -> Iterator[list[str]]:
    yield [word.removesuffix(",") for word in _split(line, " ")]
    for text in (_unlabelled(line), line):
        yield _PHRASE.findall(text.lstrip(_MARKS))
        yield _rejoined(_split(text, " "), row, width)
    if not line.startswith(COMMENTS) and not all(map(is_datum, line.split())):
        yield _by_position(line, row)


def _rejoined(words: list[str], row: str, width: int) -> list[str]:
    """A unit in brackets joins the word before it, and a date and a time may be one column."""
    words = [word.removesuffix(",") for word in words if word != "|"]
    for i, cell in enumerate(cells_of(row, " ")):
        if " " in cell and is_datum(cell) and len(words) > width:
            words[i : i + 2] = [" ".join(words[i : i + 2])]
    for i in range(len(words) - 1, 0, -1):
        pair = f"{words[i - 1]} {words[i]}"
        if len(words) > width and _BELONG_TOGETHER.fullmatch(pair):
            words[i - 1 : i + 1] = [pair]
    return words


def _by_position(line: str, row: str) -> list[str]:
    """A part of the line for each cell of the row, if each part stands above just one."""
    cells, parts = list(re.finditer(r"\S+", row)), list(_PHRASE.finditer(line))
    placed = [""] * len(cells)
    for part in parts:
        start, end = part.span()
        below = [i for i, cell in enumerate(cells) if cell.start() < end and start < cell.end()]
        if len(below) != 1 or placed[below[0]]:
            return []
        placed[below[0]] = part[0]
    return placed if len(parts) > 1 else []


def numbered_names(lines: Sequence[str], width: int) -> Iterator[list[str]]:
    """Each list among these lines that counts just so many columns, from 0 or from 1."""
    items = list(filter(None, map(_NUMBERED.match, lines)))
    numbers = [int(item["number"]) for item in items]
    for i, first in enumerate(numbers):
        counted = list(range(first, first + width + 1))
        ends_there = numbers[i : i + width + 1] != counted
        if first <= 1 and numbers[i : i + width] == counted[:-1] and ends_there:
            yield [item["name"].strip() for item in items[i : i + width]]


def labels_in(rows: pl.DataFrame) -> tuple[str, ...]:
    """Each number is named by its label, as in `T:23.5`, or by a word before it in every row.

    In a row that starts with a number and ends with a word, the words may be units.
    """
    cells = [cell.strip() for cell in rows.fill_null("").row(0)]
    are_units = number_in(cells[0]) is not None and _WORD.fullmatch(cells[-1])
    names, word = [], None
    for cell, column in zip(cells, rows, strict=True):
        label = _OWN_LABEL.match(cell) or (re.search(r"\d", cell) and word)
        names.append(label["name"].strip() if label else "")
        may_name = not are_units and column.str.strip_chars().n_unique() == 1
        word = _WORD.fullmatch(cell) if may_name else None
    return tuple(names)


def told_apart(names: list[str], above: list[list[str]]) -> list[str]:
    """A missing name is taken from the row above, and names that repeat take the headings above."""
    for cells in reversed(above):
        cells = (cells + [""] * len(names))[: len(names)]
        longer = _under_headings(names, cells)
        if len(set(longer)) > len(set(names)):
            names = longer
        if not any(map(is_datum, cells)):
            names = [name or cell for name, cell in zip(names, cells, strict=True)]
    return list(names)


def _under_headings(names: list[str], cells: list[str]) -> list[str]:
    """Each repeated name after its heading. A heading spans the empty cells that follow it."""
    counts, heading, longer = Counter(names), "", []
    for name, cell in zip(names, cells, strict=True):
        heading = cell or heading
        longer.append(f"{heading}_{name}" if heading and name and counts[name] > 1 else name)
    return longer
