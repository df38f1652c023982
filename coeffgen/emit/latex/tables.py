"""Weights, values and differences as tables."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from coeffgen.emit.latex import numbers
from coeffgen.emit.latex.layout import Column, Display, Measure, table
from coeffgen.emit.latex.numbers import EMPTY, Cell, math, text
from coeffgen.exact import Exact, common_denominator
from coeffgen.values import Diagonals, Table
from coeffgen.values.stencil import parity

Series = tuple[Cell, Mapping[Any, Exact]]
"""A column's heading, and its values by argument."""
OFFSET = text("Offset")


def by_argument(
    measure: Measure,
    subject: str,
    argument: Cell,
    series: Sequence[Series],
    options: Mapping[str, Any],
    spanner: str = "",
    note: str = "",
) -> Display:
    """Columns of values against one argument; only its upper half, if symmetry gives the rest."""
    points = sorted({point for _, values in series for point in values})
    signs = [_symmetry(values) for _, values in series]
    if all(signs) and points[0] < 0:
        points = [point for point in points if point >= 0]
        note = f"{_mirror_note(signs, series, argument)} {note}".strip()
    columns = [_column(head, values, points, options) for head, values in series]
    stub = Column(argument, numbers.fractions(points), text("Denom."))
    if all(column.foot.tex in ("", "$1$") for column in columns):
        columns, stub = [c._replace(foot=EMPTY) for c in columns], stub._replace(foot=EMPTY)
    if options["numbers"] == "decimals":
        note = f"Rounded to {options['digits']} significant digits. {note}".strip()
    return table(measure, subject, stub, columns, spanner, note)


def _symmetry(values: Mapping[Any, Exact]) -> int:
    points = sorted(values)
    return parity([values[point] for point in points]) if parity(points) < 0 or points == [0] else 0


def _mirror_note(signs: list[int], series: Sequence[Series], argument: Cell) -> str:
    where = "offsets" if argument == OFFSET else argument.tex
    pairs = list(zip(signs, series, strict=True))
    live = [(sign, head.tex) for sign, (head, values) in pairs if any(values.values())]
    odd = [head for sign, head in live if sign < 0]
    if not odd:
        return f"Entries at negative {where} are the same."
    if len(odd) == len(live):
        return f"Entries at negative {where} change sign."
    return f"At negative {where} the entries under {', '.join(odd)} change sign."


def _column(
    head: Cell, values: Mapping[Any, Exact], points: list[Any], options: Mapping[str, Any]
) -> Column:
    present = [point for point in points if point in values]
    shown, foot = [values[point] for point in present], EMPTY
    if options["numbers"] == "decimals":
        cells = numbers.decimals(shown, options["digits"])
    elif options["numbers"] == "fractions":
        cells = numbers.fractions(shown)
    else:
        numerators, denominator = common_denominator(shown)
        if fixed := options.get("denominator"):
            numerators, denominator = tuple(int(value * fixed) for value in shown), fixed
        *cells, foot = numbers.integers([*numerators, denominator])
    placed = defaultdict(lambda: EMPTY, zip(present, cells, strict=True))
    return Column(head, [placed[point] for point in points], foot)


def of_tables(
    measure: Measure, subject: str, values: Sequence[Table], options: Mapping[str, Any]
) -> Display:
    """Tables of one argument, side by side."""
    series = {}
    for value in values:
        points, *columns = value.columns.values()
        for label, column in zip(value.labels[1:], columns, strict=True):
            series[math(label.math)] = dict(zip(points, column, strict=True))
    argument = math(values[0].labels[0].math)
    return by_argument(measure, subject, argument, list(series.items()), options)


def of_diagonals(measure: Measure, subject: str, value: Diagonals) -> list[Display]:
    rows = range(len(value.point_values))
    ns = range(value.first_n, value.first_n + len(value.denominators))

    def column(head: str, values: Sequence[int], length: int) -> Column:
        return Column(math(head), numbers.integers(values) + [EMPTY] * (length - len(values)))

    segments = [column(f"W_{{n,{j}}}", value.point_values[j], len(ns)) for j in rows]
    segments.append(column("D_n", value.denominators, len(ns)))
    note = f"The common factor ${numbers.grouped(value.common_factor)}$ is cancelled."
    stub = column("n", ns, 0)
    displays = [table(measure, f"{subject}; initial segments", stub, segments, note=note)]
    orders = range(len(value.forward[0]))
    columns = [
        column(f"{sign}^k W_{{{value.first_n},{j}}}", diagonals[j], 0)
        for sign, diagonals in ((r"\Delta", value.forward), (r"\nabla", value.backward))
        for j in rows
    ]
    both = f"{subject}; forward and backward diagonals"
    displays.append(table(measure, both, column("k", orders, 0), columns))
    for j, levels in enumerate(value.differences):
        if any(levels[0]):
            heads = [f"W_{{n,{j}}}", r"\Delta", *(rf"\Delta^{{{k}}}" for k in orders[2:])]
            columns = [_staggered(heads[k], levels[k], k) for k in orders]
            stub = _staggered("n", ns[: len(orders)], 0)
            display = table(measure, f"{subject}; differences for $j = {j}$", stub, columns)
            display.blocks = [block._replace(staggered=True) for block in display.blocks]
            displays.append(display)
    return displays


def _staggered(head: str, values: Sequence[int], order: int) -> Column:
    """Each difference stands between the two numbers that it comes from."""
    cells = [EMPTY] * (2 * (len(values) + order) - 1)
    cells[order : len(cells) - order : 2] = numbers.integers(values)
    return Column(math(head), cells)


def weights(offsets: Sequence[Fraction], values: Sequence[Exact]) -> dict[Fraction, Exact]:
    return dict(zip(offsets, values, strict=True))
