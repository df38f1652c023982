"""Finding the arrays of literal numbers in a source file.

A pattern finds them, not a parser: it needs no headers or valid syntax, and a general lexer takes
many times as long over a large tree.
"""

import re
from collections.abc import Iterator
from functools import cached_property

from coeffgen.audit.literals import MAX_CELLS, NUMBER
from coeffgen.audit.sources.expressions import Factors
from coeffgen.audit.sources.languages import Source
from coeffgen.audit.sources.listings import (
    FACTOR,
    LEADING_FACTOR,
    REACH,
    VALUE,
    Row,
    entries_between,
    factors_after_one,
    read_row,
    surroundings,
)

_CELL = LEADING_FACTOR + VALUE + FACTOR
_LIST = rf"{_CELL}(?:(?:\s*+,\s*+{_CELL})++|(?=\s*+[\]}}]\s*+[,}}\]]))"  # or a row of one entry
_COMMAS = rf"(?:[\[{{(=]|<<)\s*+(?P<commas>{_LIST})(?:[\s,]*+[\]}});]|[ \t]*+(?=\n))"
_SPACED_VALUE = rf"[-+]?+{NUMBER}(?:[ \t]*+/[ \t]*+{NUMBER})?+"
_SPACED_FACTOR = r"(?:[*/][A-Za-z_]\w*+)*+"
_SPACED_ENTRY = re.compile(rf"({_SPACED_VALUE})({_SPACED_FACTOR})", re.A)
_SPACED_CELL = _SPACED_VALUE + _SPACED_FACTOR
_SPACES = rf"[\[{{(][\s;]*+(?P<spaces>{_SPACED_CELL}(?:[\s,;]++{_SPACED_CELL})++)[\s,;]*+[\]}})]"
_SPACED_ROW = re.compile(r"(?:[^;\n,]++|,\s*+)++")
_BETWEEN_ROWS = re.compile(r"[\s,;]*+(?:&|vec!|c|new\s*+\w*+\[\]\s*+)?+")

_BEFORE = re.compile(
    r"(?:(?<![=<>!])=(?!=)|\breturn\b|:)(?!\s*+return\b)\s*+(?:([^=:;,\n\[{]+?)\.?\*)?"
    r"[\s(]*+(?:[A-Za-z_][\w.:<>]*+\s*+\(?)?[\s\[{]*+$"
)
_AFTER = re.compile(
    r"(?:\s*+,?\s*+[\]}])*+(?:\s*+,\s*+(?:dtype\s*+=)?[\sA-Za-z_.][\w.]*+\s*+(?=\)))?(?:\s*+\))?'?"
    r"(?:\s*+\.?([*/][^;,\n]++)|[ \t]*+)(?:[;,\n]|\Z)"
)
_MAPPED = re.compile(rf"\s*+\.map\s*+[({{]([^\n;/*+-]*+)(/\s*+{NUMBER})\s*+[)}}]")
_COMPREHENSION = re.compile(rf"\[\s*+(\w++)\s*+(/\s*+{NUMBER})\s++for \1 in $")
_DECLARED = re.compile(
    r"(?P<name>[A-Za-z_]\w*+)\s*+(?:[\[(](?P<length>\d*+)[^=\])]*+[\])]\s*+)*+"
    r"(?:PROGMEM\s*+|:(?!:)[^=]++)?:?=[^=]*+$"
)


class SourceArray:
    """One list of numbers, or several that are the rows of one array."""

    def __init__(self, bare: str, lists: list[re.Match[str]]) -> None:
        self._bare, self._lists = bare, lists
        self.start, self.stop = lists[0].start(), lists[-1].end()

    @cached_property
    def rows(self) -> list[Row]:
        return [row for each in self._lists for row in self._rows_of(each) if row.texts]

    def _rows_of(self, match: re.Match[str]) -> Iterator[Row]:
        if match.lastgroup == "commas":
            yield read_row(entries_between(self._bare, *match.span(1)))
            return
        for line in _SPACED_ROW.finditer(self._bare, *match.span(1)):
            yield read_row(_SPACED_ENTRY.finditer(self._bare, *line.span()))

    @cached_property
    def _declaration(self) -> re.Match[str] | None:
        return _DECLARED.search(surroundings(self._bare, self.start)[0])

    @property
    def name(self) -> str | None:
        return self._declaration["name"] if self._declaration else None

    @property
    def names(self) -> set[str]:
        return {self.name} if self.name else set()

    @property
    def spans(self) -> list[tuple[int, int]]:
        """Where its lists stand, but for one of a single number, which may be a divisor."""
        return [each.span(1) for each in self._lists if not re.fullmatch(NUMBER, each[1].strip())]

    @property
    def declared_length(self) -> int | None:
        length = self._declaration and self._declaration["length"]
        return int(length) if length else None

    @cached_property
    def factors(self) -> Factors:
        """What the array is multiplied by, if its whole statement can be read."""
        bare, reach = self._bare, max(self.start - REACH, 0)
        if mapped := _MAPPED.match(bare, self.stop, self.stop + REACH):
            return _following(mapped, 2)
        after = _AFTER.match(bare, self.stop, self.stop + REACH)
        if not after:
            return Factors()
        if bare.endswith("in ", 0, self.start):
            comprehension = _COMPREHENSION.search(bare, reach, self.start)
            return _following(comprehension, 2) if comprehension and not after[1] else Factors()
        before = _BEFORE.search(bare, reach, self.start)
        if not before:
            return Factors()
        return factors_after_one(before[1] or "", before.start(1)) * _following(after, 1)


def _following(match: re.Match[str], group: int) -> Factors:
    """The factors in a group that starts with an operator."""
    if not match[group]:
        return Factors()
    return factors_after_one("1" + match[group], match.start(group) - 1)


def find_arrays(source: Source) -> Iterator[SourceArray]:
    bare, lists = source.bare, list[re.Match[str]]()
    for match in re.finditer(_SPACES if source.language.spaces_separate else _COMMAS, bare, re.A):
        if match[1].count(",") > MAX_CELLS:
            continue
        if lists and not _BETWEEN_ROWS.fullmatch(bare, lists[-1].end(), match.start()):
            yield SourceArray(bare, lists)
            lists = []
        lists.append(match)
    if lists:
        yield SourceArray(bare, lists)
