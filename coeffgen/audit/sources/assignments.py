"""Finding tables that are written one entry at a time: w[0] = ..., or K0 = ..., K1 = ..."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from coeffgen.audit.sources.listings import FACTOR, VALUE, Row, read_row

_LEAST_ENTRIES = 3
_MOST_UNRELATED = 13
"""A run of up to this many constants may be one table, whatever their names."""
_END = r"(?=[ \t]*+(?:[;,\n)]|\Z))"
_ASSIGNED = re.compile(rf"=(?<![-+*/=<>!|&]=)[ \t]*+({VALUE})({FACTOR}){_END}", re.A)
_DEFINED = re.compile(rf"#define[ \t]++\w++[ \t]++({VALUE})({FACTOR}){_END}", re.A)
_TARGET = re.compile(
    r"\b(\w++)((?:[ \t]*+[\[(][^=;\n\])]*+[\])])*+)[ \t]*+(?::[ \t\w]*+)?=?[ \t]*+$"
)
_LONGEST_GAP = 160
"""Between two entries of a run stand at most this many characters, not counting spaces."""
_BREAK = re.compile(
    r"[{}]|\b(?:if|else|elif|elseif|case|end|def|return)\b"
    r"|=(?![ \t]*+\w++\[[^=;\n\]]*+\][ \t]*+(?:=|\Z))",  # but c[0] = c[8] = -21 goes on
    re.I,
)


class Run(NamedTuple):
    """Assignments of numbers that follow one another."""

    start: int
    stop: int
    groupings: list[list[Row]]
    """The ways to divide it into tables, the likeliest first."""
    names: set[str]
    """The arrays and constants that it sets."""

    @property
    def name(self) -> str | None:
        """The array, if all of it fills one."""
        return min(self.names) if len(self.names) == 1 else None


class _Entry(NamedTuple):
    name: str
    subscript: str
    value: re.Match[str]


def find_runs(bare: str) -> Iterator[Run]:
    for pattern in (_ASSIGNED, _DEFINED):
        for values in _consecutive(bare, pattern):
            entries = [entry for value in values for entry in _entries(bare, value)]
            if groupings := list(_groupings(entries)):
                names = {entry.name for entry in entries}
                yield Run(values[0].start(1), values[-1].end(), groupings, names)


def _consecutive(bare: str, pattern: re.Pattern[str]) -> Iterator[list[re.Match[str]]]:
    """Runs of values with nothing between them but declarations."""
    run: list[re.Match[str]] = []
    for value in pattern.finditer(bare):
        if run and _is_break(bare, run[-1].end(), value.start()):
            if len(run) >= _LEAST_ENTRIES:
                yield run
            run = []
        run.append(value)
    if len(run) >= _LEAST_ENTRIES:
        yield run


def _is_break(bare: str, start: int, stop: int) -> bool:
    if _BREAK.search(bare, start, stop):
        return True
    return stop - start - bare.count(" ", start, stop) > _LONGEST_GAP


def _entries(bare: str, value: re.Match[str]) -> Iterator[_Entry]:
    """Each name or element that is set to a value."""
    stop = value.start(1)
    reach = max(stop - _LONGEST_GAP, 0)
    start = max(bare.rfind("\n", reach, stop), reach)
    while target := _TARGET.search(bare, start, stop):
        yield _Entry(target[1], "".join(target[2].split()), value)
        stop = target.start()
        if not bare[start:stop].rstrip().endswith("="):
            return


def _groupings(entries: list[_Entry]) -> Iterator[list[Row]]:
    elements = [entry for entry in entries if entry.subscript]
    constants = [entry for entry in entries if not entry.subscript]
    numbered = _by_stem(constants)
    if len(numbered) > 1 and len(constants) <= _MOST_UNRELATED and (whole := _rows([constants])):
        yield whole
    dimensions = max(map(len, map(_indices, elements)), default=1)
    for axis in range(-1, -dimensions - 1, -1):  # the last index first
        if rows := _rows([*numbered, *_along(elements, axis)]):
            yield rows


def _by_stem(constants: list[_Entry]) -> list[list[_Entry]]:
    """The constants whose names differ only in a number."""
    groups: defaultdict[str, list[_Entry]] = defaultdict(list)
    for entry in constants:
        groups[re.sub(r"_?[mp]?\d++", "", entry.name, count=1)].append(entry)
    return list(groups.values())


def _indices(entry: _Entry) -> list[str]:
    return re.findall(r"[^\[\](),]++", entry.subscript)


def _along(elements: list[_Entry], axis: int) -> Iterator[list[_Entry]]:
    """The elements that differ only by a number in one index, in the order of that number."""
    lines: defaultdict[tuple[str, ...], dict[int, _Entry]] = defaultdict(dict)
    for entry in elements:
        indices = _indices(entry)
        if len(indices) < -axis:
            continue
        number = re.search(r"(?:^|[-+])\d{1,6}$", indices[axis])
        indices[axis] = indices[axis][: number.start()] if number else indices[axis]
        line, place = lines[entry.name, *indices], int(number[0]) if number else 0
        if place in line:  # the array is filled again
            yield _in_order(line)
            line.clear()
        line[place] = entry
    yield from map(_in_order, lines.values())


def _in_order(line: dict[int, _Entry]) -> list[_Entry]:
    return [line[place] for place in sorted(line)]


def _rows(groups: list[list[_Entry]]) -> list[Row]:
    long_enough = (group for group in groups if len(group) >= _LEAST_ENTRIES)
    rows = (read_row(entry.value for entry in group) for group in long_enough)
    return [row for row in rows if row.texts]
