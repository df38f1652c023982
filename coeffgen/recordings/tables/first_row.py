"""Where a table's rows start: rows with faults may precede the run, or a header start it."""

from collections.abc import Iterable, Sequence
from itertools import islice, pairwise
from math import inf
from statistics import median

from coeffgen.recordings.cells import is_datum, is_fault, is_text, number_in
from coeffgen.recordings.tables.cutting import Run
from coeffgen.recordings.tables.headings import Headings
from coeffgen.recordings.tables.kinds import DATUM, TEXT
from coeffgen.recordings.tables.shape import Fit
from coeffgen.recordings.tables.units import is_units

_COMPARED_ROWS = 10


def find_first_row(headings: Headings, run: Run, is_named: bool) -> int:
    """`is_named` means that the user has said which line is the header."""
    start = _with_faulty_rows(headings, run.start)
    later = list(islice(filter(headings.lines.kinds, range(start + 1, run.stop)), _COMPARED_ROWS))
    return later[0] if later and not is_named and _is_a_header(headings, start, later) else start


def _with_faulty_rows(headings: Headings, start: int) -> int:
    """Doubtful rows above the first sure one belong to the table if they follow its header."""
    top = start
    for index in headings.above(start):
        is_set_off = index + 1 < top and TEXT in headings.lines.kinds(index)
        if is_set_off or not _may_be_a_row(headings, index):
            break
        top = index
    if top < start and (headings.are_words(top) or headings.commented(top) is not None):
        return top
    while start > top and _has_only_gaps(headings, start - 1):
        start -= 1
    return start


def _may_be_a_row(headings: Headings, index: int) -> bool:
    kinds, shape = headings.lines.kinds(index), headings.shape
    is_dashes = DATUM not in headings.held(index) and is_units(headings.lines.cells(index))
    is_a_count = len(kinds) == 1 < shape.width
    is_a_heading = is_dashes or is_a_count or headings.names_an_index(index)
    return shape.fit(kinds) is Fit.DOUBTFUL and not is_a_heading


def _has_only_gaps(headings: Headings, index: int) -> bool:
    """A word such as ERROR is no gap where it may be a name."""
    kinds, shape = headings.lines.kinds(index), headings.shape
    may_be_names = DATUM not in kinds and any(map(is_fault, headings.lines.cells(index)))
    return TEXT not in headings.held(index) and shape.is_as_wide(kinds) and not may_be_names


def _is_a_header(headings: Headings, index: int, later: list[int]) -> bool:
    """Whether this row names the columns, though it has numbers where the later rows do."""
    lines = headings.lines
    if headings.shape.width == 1 or headings.are_words(index):
        return False
    if headings.block(index):  # it has numbers too, so it may be a line of settings
        return _names_a_column(lines.kinds(index), map(lines.kinds, later))
    cells, rows = lines.cells(index), list(map(lines.cells, later))
    if not cells[0] and all(row[0] for row in rows) and not list(islice(headings.above(index), 1)):
        return True  # pandas gives its index no name
    return _names_the_times(cells, rows) or _is_header_of_numbers(cells, rows)


def _names_a_column(kinds: str, later: Iterable[str]) -> bool:
    """Whether the line has text above a column of numbers."""
    columns = zip(kinds, zip(*later, strict=False), strict=False)
    return any(own == TEXT and DATUM in rest and TEXT not in rest for own, rest in columns)


def _names_the_times(cells: list[str], rows: list[list[str]]) -> bool:
    """Whether a name stands above times that only some rows have, as in a plate's blocks."""
    times = [row[0] for row in rows if row[0]]
    are_some = 0 < len(times) < len(rows) and all(map(is_datum, times))
    return are_some and is_text(cells[0]) and not is_fault(cells[0])


def _is_header_of_numbers(cells: list[str], later: list[list[str]]) -> bool:
    """Whether a first row of numbers names its columns, as the wavelengths above spectra do."""
    places = [i for i, cell in enumerate(cells) if number_in(cell) is not None]
    if len(places) < 2:
        return False
    first, *below = _numbers_at(places, [cells, *later])
    if len(first) >= (3 if is_text(cells[0]) else 5) and _is_an_axis(first, below):
        return True
    return bool(below) and _lies_apart(first, below, all(cells[i].isdigit() for i in places))


def _numbers_at(places: list[int], rows: list[list[str]]) -> list[list[float]]:
    """Of those rows that have a number in each of these places."""
    found = [[number_in(row[i]) for i in places] for row in rows if len(row) > places[-1]]
    return [[number or 0.0 for number in row] for row in found if None not in row]


def _is_an_axis(first: list[float], below: list[list[float]]) -> bool:
    """Whether its steps are nearly even, and far more so than any other row's."""
    unevenness = _unevenness(first)
    return unevenness < 0.2 and all(10 * unevenness < _unevenness(row) for row in below)


def _lies_apart(first: list[float], below: list[list[float]], are_whole: bool) -> bool:
    """Whether they are far from their columns' values, and either in order or distinct codes."""
    far = sum(map(is_far, first, zip(*below, strict=True)))
    if is_ordered(first) and (len(first) > 2 or len(below) > 3):
        return far >= 0.8 * len(first) and len(first) + len(below) > 3
    return are_whole and far == len(first) == len(set(first)) and len(below) > 3


def is_far(value: float, column: Sequence[float]) -> bool:
    spread = max(column) - min(column) if len(column) > 1 else abs(column[0])
    return min(abs(value - each) for each in column) > 3 * spread


def is_ordered(values: list[float]) -> bool:
    """Whether they keep rising or keep falling."""
    return sorted(set(values)) in (values, values[::-1])


def _unevenness(values: list[float]) -> float:
    """How far the worst step is from the usual one, as a share of that."""
    steps = [b - a for a, b in pairwise(values)]
    usual = median(steps)
    worst = max(abs(step - usual) for step in steps)
    return max(worst / abs(usual), 1e-9) if usual else inf
