"""Working out what separates the cells of a text."""

import re
from itertools import pairwise

from coeffgen.errors import InputError, option, quote
from coeffgen.recordings.cells import is_datum
from coeffgen.recordings.tables.splitting import COMMENTS, cells_of
from coeffgen.recordings.tables.text import Text

_JUDGED_LINES = 1000
_JUDGED_CHARACTERS = 10_000
_STARTS_WITH_NUMBER = re.compile(r"[\s\"]*[-+]?\.?\d")
_TAB_THEN_SPACES = re.compile(r"[-+\d.eE ]+\t[ (]*[-+\d]+\.[-+\deE]+ +[-+\d][-+\d.eE() \t]*")
"""A tab sets off the time, and spaces separate the numbers after it."""
_LABEL = re.compile(r"^\s*[A-Za-z]\w*[=:]")
_ONE_NUMBER = re.compile(r"[-+−]?\d+(,\d+([eE][-+]?\d+)?)?")
_NO_PAIR = re.compile(r"^[^,]*$|,0\d|^-0,")
"""A line that cannot be two whole numbers, such as 12 or 1,05."""


def find_separator(text: Text, start: int, mark: str | None) -> str:
    """What cuts the typical lines from `start` on into numbers. `mark` is a given decimal mark."""
    lines = range(start, len(text))
    typical = _typical_lines(text.each_typed(lines[:: len(lines) // _JUDGED_LINES + 1]))
    if typical and all(map(_TAB_THEN_SPACES.fullmatch, typical)):
        return " "
    for separator in "\t;|":
        if _share_of_numbers(typical, separator):
            return separator
    return _comma_or_space([""] * start + text.each_typed(lines[:_JUDGED_LINES]), typical, mark)


def _comma_or_space(head: list[str], typical: list[str], mark: str | None) -> str:
    """A semicolon stands for one column of numbers with decimal commas."""
    by_commas, by_spaces = _share_of_numbers(typical, ","), _share_of_numbers(typical, " ")
    if not by_commas and not by_spaces:
        return ";" if any("," in line for line in typical) else ","
    if not by_commas or (by_spaces > by_commas and _commas_may_be_marks(head, typical)):
        return " "
    return ";" if _is_one_column(head, typical, mark) else ","


def _typical_lines(lines: list[str]) -> list[str]:
    """Some lines that are most likely rows: those that start with a number, if there are enough."""
    filled = [line for line in lines if re.search(r"\d", line) and not line.startswith(COMMENTS)]
    likely = [line for line in filled if _STARTS_WITH_NUMBER.match(line)]
    if len(likely) < max(3, len(filled) / 10):
        likely = filled[len(filled) // 2 :]
    stride = min(sum(map(len, likely)) // _JUDGED_CHARACTERS, len(likely) // 10) + 1
    return [line.replace('"', "", line.count('"') % 2) for line in likely[::stride]]


def _share_of_numbers(lines: list[str], separator: str) -> float:
    """The share of the cells that are numbers, or 0 if most of the text is not cut at all."""
    length_cut = numbers = 0.0
    for line in lines:
        cells = cells_of(line, separator)
        if len(cells) > 1:
            length_cut += len(line)
            numbers += sum(is_datum(_LABEL.sub("", cell)) for cell in cells) / len(cells)
    if not numbers or 2 * length_cut < sum(map(len, lines)):
        return 0
    return numbers / len(lines)


def _commas_may_be_marks(head: list[str], typical: list[str]) -> bool:
    """Whether every comma is inside a number, and no line of names has as many as the rows."""
    words = [word for line in typical for word in cells_of(line, " ")]
    follows_a_stamp = "->" in words  # a serial monitor puts its own before each line
    if follows_a_stamp or any("," in word and not is_datum(word) for word in words):
        return False
    counts = {line.count(",") for line in typical}
    return not any({line.count(",")} == counts and not re.search(r"\d", line) for line in head)


def _is_one_column(head: list[str], typical: list[str], mark: str | None) -> bool:
    """Whether lines such as 12,5 are numbers with a decimal comma, rather than two columns."""
    if any(line.count(",") > 1 for line in typical):
        return False
    texts = _rows_under_one_name(head)
    if not texts or not all(map(_ONE_NUMBER.fullmatch, texts)):
        return False
    if mark or any(map(_NO_PAIR.search, texts)):
        return mark != "."
    if _starts_with_a_counter(texts):
        return False
    number = [line.strip() for line in head].index(texts[0]) + 1
    raise InputError(
        f"line {number}, column 1: {quote(texts[0])} may be two numbers or one; "
        f"give {option('separator')} comma for two, or {option('decimal')} comma for one"
    )


def _starts_with_a_counter(texts: list[str]) -> bool:
    firsts = [int(text.partition(",")[0].replace("−", "-")) for text in texts]
    steps = {later - earlier for earlier, later in pairwise(firsts)}
    return len(steps) == 1 and steps != {0}


def _rows_under_one_name(head: list[str]) -> list[str]:
    """The lines from the first row of numbers on, or none if the line above has two names."""
    filled = [line.strip() for line in head if line.strip(" ,") and not line.startswith(COMMENTS)]
    for i, line in enumerate(filled):
        if all(map(is_datum, line.split(","))):
            return [] if i and "," in filled[i - 1] else filled[i:]
    return []
