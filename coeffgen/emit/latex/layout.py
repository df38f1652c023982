"""Fitting tables and formulas to a line of a given width."""

from dataclasses import dataclass, field
from math import ceil
from typing import NamedTuple

from coeffgen.emit.latex.numbers import EMPTY, Cell

COLUMN_GAP = 1.0
SHORT_TABLE = 30
"""A table with up to this many rows is kept on one page."""


@dataclass
class Measure:
    """The width of the line in ems, and a record of the widest thing that did not fit it."""

    width: float
    long_tables: bool = True
    """Whether longtable may be used. It does not work in two columns."""
    excess: float = 0

    def hold(self, width: float) -> None:
        self.excess = max(self.excess, width - self.width)


class Column(NamedTuple):
    head: Cell
    cells: list[Cell]
    foot: Cell = EMPTY

    @property
    def width(self) -> float:
        return max(cell.width for cell in (self.head, self.foot, *self.cells))


class Block(NamedTuple):
    """One tabular or longtable. Each row starts with its stub."""

    head: list[str]
    rows: list[list[str]]
    foot: list[str]
    long: bool
    staggered: bool = False
    """Whether rows interleave, so that they can be set closer."""


@dataclass
class Display:
    """One captioned thing: a table in blocks, or lines of mathematics."""

    subject: str
    """What sets it apart from its neighbours, as TeX."""
    blocks: list[Block] = field(default_factory=list)
    spanner: str = ""
    lines: list[tuple[str, str]] = field(default_factory=list)
    """Each is a kind and its TeX. "words" are text and the rest are mathematics;
    "first" starts a group, and "lead" stays with the next line."""
    note: str = ""
    curves: list[tuple[str, str]] = field(default_factory=list)


def table(
    measure: Measure,
    subject: str,
    stub: Column,
    columns: list[Column],
    spanner: str = "",
    note: str = "",
) -> Display:
    """Columns that do not fit side by side go into further blocks, each with the stub."""
    blocks = []
    for group in _side_by_side(measure, stub.width, columns):
        used = [i for i in range(len(stub.cells)) if any(c.cells[i].tex for c in group)] or [0]
        shown = [stub, *group]
        rows = [[c.cells[i].tex for c in shown] for i in range(used[0], used[-1] + 1)]
        head, foot = [c.head.tex for c in shown], [c.foot.tex for c in shown]
        foot = foot if any(foot[1:]) else []
        if measure.long_tables or len(rows) <= SHORT_TABLE:
            blocks.append(Block(head, rows, foot, len(rows) > SHORT_TABLE))
        else:
            size = ceil(len(rows) / ceil(len(rows) / SHORT_TABLE))
            blocks += [
                Block(head, rows[i : i + size], foot, False) for i in range(0, len(rows), size)
            ]
    return Display(subject, blocks, spanner, note=note)


def _side_by_side(measure: Measure, stub: float, columns: list[Column]) -> list[list[Column]]:
    """The fewest blocks that fit, made about equally wide."""
    widths = [column.width + COLUMN_GAP for column in columns]
    measure.hold(stub + max(widths))

    def fill(room: float) -> list[list[Column]]:
        groups: list[list[Column]] = []
        left = -1.0
        for column, width in zip(columns, widths, strict=True):
            if width > left:
                groups.append([])
                left = room
            groups[-1].append(column)
            left -= width
        return groups

    room = measure.width - stub
    fewest = len(fill(room))
    while fewest > 1 and room > max(widths) and len(fill(room - 1)) == fewest:
        room -= 1
    return fill(room)
