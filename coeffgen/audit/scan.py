"""Judging all the arrays, runs of assignments and formulas of one source file."""

from bisect import bisect
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cache, partial
from itertools import chain
from math import isqrt

from coeffgen.audit import denominators, evidence
from coeffgen.audit.banks import check_banks
from coeffgen.audit.compare import Reading
from coeffgen.audit.entries import finding_of
from coeffgen.audit.findings import Fault, Finding
from coeffgen.audit.formulas import judge_sum
from coeffgen.audit.literals import MAX_CELLS
from coeffgen.audit.match import Setting, match_kernel, match_row
from coeffgen.audit.shortlist import LEAST_ENTRIES
from coeffgen.audit.sources.arrays import SourceArray, find_arrays
from coeffgen.audit.sources.assignments import Run, find_runs
from coeffgen.audit.sources.expressions import Factors
from coeffgen.audit.sources.languages import Source
from coeffgen.audit.sources.listings import Row, joined, surroundings
from coeffgen.audit.sources.statements import divisors_after, factors_applied, is_used
from coeffgen.audit.sources.sums import find_sums
from coeffgen.audit.splitting import splittings

IGNORE = "coeffgen: ignore"
"""In a comment on a table's first line, or the line above, this keeps it out of the audit."""
_LONGEST_LINE = 2000
_NEAR = 400
"""Tables within this many characters are neighbours."""
_LEAST_SHARE_RIGHT = Fraction(1, 3)
"""If this share of an array's rows is right, the others are looked at again as their neighbours."""

_PIECES_TRIED = 3

_Listing = SourceArray | Run


def scan(source: Source) -> list[Finding]:
    """The tables in a file, in order."""
    findings = [*_scan_listings(source), *_scan_formulas(source)]
    return denominators.doubt_unchecked(sorted(findings, key=lambda each: each.start), source)


def _is_ignored(source: Source, start: int) -> bool:
    statement, above = surroundings(source.text, start)
    rest = source.text[start : start + _LONGEST_LINE].partition("\n")[0]
    return IGNORE in above.rpartition("\n")[2] + statement + rest


def _context(source: Source, start: int) -> evidence.Context:
    return evidence.read_context(*surroundings(source.text, start))


def _scan_formulas(source: Source) -> Iterator[Finding]:
    """A sum that holds a table in brackets, as u[i] + c*(...) does, is not judged again."""
    judged: set[object] = set()
    for total in find_sums(source.bare):
        if judged.isdisjoint(total.spellings):
            finding = judge_sum(total, cache(partial(_context, source, total.start)), source)
            if finding and not _is_ignored(source, total.start):
                judged.add(total.samples[0][0].spellings[-1])
                yield finding


def _scan_listings(source: Source) -> list[Finding]:
    findings: list[Finding] = []
    unmatched: list[_Listing] = []
    listings: list[_Listing] = [*find_arrays(source), *find_runs(source.bare)]
    for listing in listings:
        if found := _scan_listing(source, listing, ()):
            findings += found
        else:
            unmatched.append(listing)
    if not findings:
        return []
    first_found = sorted(findings, key=lambda each: each.start)
    starts, lists = [each.start for each in first_found], []
    for listing in unmatched:  # Less evidence will do beside tables of the same kind.
        low, high = bisect(starts, listing.start - _NEAR), bisect(starts, listing.stop + _NEAR)
        near = _right_readings(first_found[low:high])
        if near and (found := _scan_listing(source, listing, near)):
            findings += found
        elif isinstance(listing, SourceArray) and listing.rows:
            lists.append(joined(listing.rows))
    return check_banks(sorted(findings, key=lambda each: each.start), lists, source)


def _right_readings(findings: Iterable[Finding | None]) -> tuple[Reading, ...]:
    """Each once."""
    right = {each.row.texts: each.reading for each in findings if each and not each.faults}
    return tuple(filter(None, right.values()))


def _scan_listing(source: Source, listing: _Listing, near: tuple[Reading, ...]) -> list[Finding]:
    context = cache(partial(_context, source, listing.start))
    if isinstance(listing, Run):
        setting = Setting(
            context, lambda: None, near, may_have_lost=False, may_be_shuffled=not listing.name
        )
        found = _scan_run(source, listing, setting)
    else:
        setting = Setting(context, partial(_denominator_of, listing), near)
        found = _scan_array(source, listing, setting) if listing.rows else []
    if not found or _is_ignored(source, listing.start):
        return []
    return [_with_denominator(each, listing, len(found) == 1, source) for each in found]


def _denominator_of(array: SourceArray) -> Fraction | None:
    return denominators.stated_denominator(array.factors * array.rows[0].common_factors)


def _with_denominator(found: Finding, listing: _Listing, is_alone: bool, source: Source) -> Finding:
    own = found.row.common_factors
    if isinstance(listing, SourceArray):
        own *= listing.factors
    later: Iterable[Factors] = ()
    if listing.name:
        found = found._replace(is_used=is_used(source.bare, listing.name, listing.stop))
        later = factors_applied(source.bare, listing.name, listing.stop)
    as_declared = denominators.check_table(found, own, (), source)
    if not denominators.lacks_denominator(as_declared):
        span = listing.start, listing.stop
        return denominators.check_further_division(as_declared, own, span, listing.names, source)
    if not is_alone:
        return as_declared
    unread = () if own.numbers else divisors_after(source.bare, listing.stop)
    return denominators.check_table(found, own, chain(later, unread), source)


def _scan_run(source: Source, run: Run, setting: Setting) -> list[Finding]:
    for rows in run.groupings:
        if found := _scan_rows(source, rows, setting):
            return found
    return []


def _scan_array(source: Source, array: SourceArray, setting: Setting) -> list[Finding]:
    """The array as a kernel; or else its rows, its columns, or its pieces."""
    rows, flat = array.rows, joined(array.rows)
    lengths = {len(row.texts) for row in rows}
    if _is_square(len(flat.texts), lengths) and (kernel := match_kernel(flat.texts, setting)):
        return [finding_of(flat, kernel, source)]
    if len(rows) == 1 or lengths == {1}:
        whole = _scan_rows(source, [flat], setting)
        return [_with_length(each, array) for each in whole] or _scan_pieces(source, flat, setting)
    found = _scan_rows(source, rows, setting)
    return found if found or len(lengths) > 1 else _scan_columns(source, rows, setting)


def _is_square(cells: int, row_lengths: set[int]) -> bool:
    side = isqrt(cells)
    return side * side == cells and row_lengths in ({side}, {cells})


def _with_length(found: Finding, array: SourceArray) -> Finding:
    """A zero centre is lost, and not left out, if the array was declared with room for it."""
    form, count = found.reading and found.reading.form, len(found.row.texts)
    if not form or form.half or not form.omits_centre or array.declared_length != count + 1:
        return found
    message = f"entry {count // 2 + 1} is missing, and should be 0"
    return found.with_faults(Fault(found.row.offsets[count // 2], "", "0", message))


def _scan_columns(source: Source, rows: list[Row], setting: Setting) -> list[Finding]:
    if len(rows) < LEAST_ENTRIES:
        return []
    flat, width = joined(rows), len(rows[0].texts)
    columns = [Row(flat.texts[i::width], flat.offsets[i::width], flat.factor) for i in range(width)]
    return [each._replace(is_column=True) for each in _scan_rows(source, columns, setting)]


def _scan_pieces(source: Source, flat: Row, setting: Setting) -> list[Finding]:
    """The splitting that gives the most tables, if at least half of its pieces are tables."""
    best: list[Finding] = []
    if not 2 * LEAST_ENTRIES <= len(flat.texts) <= MAX_CELLS:
        return best
    for pieces in splittings(source.text, flat):
        if len(pieces) <= max(len(best), 1) or not _has_table(pieces, setting):
            continue
        found = _scan_rows(source, pieces, setting)
        if len(found) > max(len(best), 1) and 2 * len(found) >= len(pieces):
            best = found
    return best


def _has_table(pieces: list[Row], setting: Setting) -> bool:
    """Whether one of a few pieces, evenly spread, is a table. This spares trying them all."""
    stride = -(-len(pieces) // _PIECES_TRIED)
    return any(match_row(piece.texts, setting) for piece in pieces[stride // 2 :: stride])


def _scan_rows(source: Source, rows: list[Row], setting: Setting) -> list[Finding]:
    def judge(row: Row, setting: Setting) -> Finding | None:
        match = match_row(row.texts, setting)
        return finding_of(row, match, source) if match else None

    found = [judge(row, setting) for row in rows]
    right = _right_readings(found)
    if right and len(right) >= _LEAST_SHARE_RIGHT * len(rows):
        beside_right = setting._replace(neighbours=right)
        found = [each or judge(row, beside_right) for each, row in zip(found, rows, strict=True)]
    return [each for each in found if each]
