"""Judging a weighted sum: as a known table, or else by its moments, which need no catalogue."""

import re
from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import chain
from typing import NamedTuple

from coeffgen.audit import denominators, entries, moments, respell, wording
from coeffgen.audit.compare import Reading
from coeffgen.audit.describe import Unknown
from coeffgen.audit.evidence import Context
from coeffgen.audit.findings import Fault, Finding
from coeffgen.audit.literals import Written, read_literal
from coeffgen.audit.match import Match, Setting, match_row, read_exactly
from coeffgen.audit.sources.expressions import Factors, Number
from coeffgen.audit.sources.languages import Source
from coeffgen.audit.sources.listings import REACH, Row, Spelling
from coeffgen.audit.sources.offsets import Term
from coeffgen.audit.sources.statements import divisors_after, factors_of_result
from coeffgen.audit.sources.sums import WeightedSum

_CONVERTS = re.compile(r"(?:[*/][-+\s]*+|\)\s*+)$")
"""After a factor or a cast, the first integer of a quotient has become a float already."""
_SECOND_DIFFERENCE = (1, -2, 1)
_CENTRES_BY_DESIGN = (-1, -4, -6)
"""Those of a folded sum, and of one axis of a Laplacian in two or three dimensions."""


class _Change(NamedTuple):
    """One number of a formula, and what it should be multiplied by."""

    spelling: Spelling
    ratio: Fraction


def judge_sum(total: WeightedSum, context: Callable[[], Context], source: Source) -> Finding | None:
    texts = tuple(map(_weight_text, total.samples))
    setting = Setting(
        lambda: context()._replace(
            has_offsets=total.has_offsets, is_over_step=total.has_offsets and total.step_power > 0
        ),
        lambda: denominators.stated_denominator(total.factors),
        may_have_strays=False,
        may_have_lost=False,
        may_be_half=not total.has_offsets,
        may_be_shuffled=not total.has_offsets,
    )
    match, changes = _identify(total, texts, setting)
    if match is None or changes is None:
        return None
    faults = [_fault(change, match, source) for change in changes]
    if source.language.truncates:
        faults += _truncations(total, source)
    finding = Finding(Row(texts, (total.start,) * len(texts)), match, tuple(faults))
    later = chain(
        factors_of_result(source.bare, total.start), divisors_after(source.bare, total.start)
    )
    finding = denominators.check_table(finding, total.factors, later, source)
    if finding.verdict != "right" or match.table.is_whole:
        return finding
    uses = [Factors(others=total.factors.others), *factors_of_result(source.bare, total.start)]
    return denominators.check_decimal_formula(finding, uses, source)


def _identify(
    total: WeightedSum, texts: tuple[str, ...], setting: Setting
) -> tuple[Match | None, list[_Change] | None]:
    """What a formula is meant to be, and the changes that make it so."""
    if right := _spoilt_second_difference(total):
        return match_row(tuple(map(str, _SECOND_DIFFERENCE)), setting), _changes(total, right)
    match = match_row(texts, setting)
    if match and isinstance(match.verdict, Reading):
        return match, _changes(total, _corrections(match.verdict))
    if total.has_offsets and (table := read_exactly(texts, setting)):
        return _by_moments(total, table, setting.context())
    return None, None


def _spoilt_second_difference(total: WeightedSum) -> dict[int, Fraction]:
    """The one correction that makes 1, -2, 1 of three samples over the square of the step.

    Two weights that agree are too few to be weighed as evidence, so the rest of the formula must
    leave no doubt. Weights of one sign are a mean, such as that of a variable coefficient.
    """
    is_bare = total.is_whole and total.step_power == 2 and total.factors.value == 1
    if not is_bare or len(weights := total.weights) != len(_SECOND_DIFFERENCE):
        return {}
    if not min(weights) < 0 < max(weights) or weights[1] in _CENTRES_BY_DESIGN:
        return {}
    right = {i: Fraction(c) for i, c in enumerate(_SECOND_DIFFERENCE) if c != weights[i]}
    return right if len(right) == 1 else {}


def _weight_text(terms: list[Term]) -> str:
    """A weight keeps its own digits, which say how it was rounded, or what it is over."""
    weight = Fraction(sum(term.weight for term in terms))
    spellings = [each for term in terms for each in term.spellings if each.top or each.bottom]
    match spellings:
        case [Spelling(top=Number() as top) as only] if only.size == abs(weight):
            sign = "-" if weight < 0 else "+"
            return sign + top.text + (f"/{only.bottom.text}" if only.bottom else "")
    return str(weight)


def _corrections(reading: Reading) -> dict[int, Fraction]:
    return {reading.start + index: value for index, value in reading.wrong.items()}


def _multiplied_by(total: WeightedSum) -> dict[Spelling, dict[int, Fraction]]:
    """For each number of the formula, the part of each weight that it multiplies."""
    parts: dict[Spelling, dict[int, Fraction]] = {}
    for index, terms in enumerate(total.samples):
        for term in terms:
            for spelling in term.spellings:
                part = parts.setdefault(spelling, {})
                part[index] = part.get(index, Fraction(0)) + term.weight
    return parts


def _changes(total: WeightedSum, right: dict[int, Fraction]) -> list[_Change] | None:
    """The fewest numbers that account for the wrong weights. None if they cannot.

    A weight that is missing, or made of several terms, may be part of some other design.
    """
    weights, left, changes = total.weights, set(right), []
    if any(len(total.samples[index]) != 1 for index in right):
        return None
    parts = _multiplied_by(total)
    for spelling in sorted(parts, key=lambda each: (-len(parts[each]), each.top is None)):
        if parts[spelling].keys() <= left:
            ratios = {right[index] / weights[index] for index in parts[spelling]}
            if len(ratios) == 1 and (ratio := ratios.pop()):
                changes.append(_Change(spelling, ratio))
                left -= parts[spelling].keys()
    return None if left else sorted(changes, key=lambda change: change.spelling.offset)


def _by_moments(
    total: WeightedSum, table: Written, context: Context
) -> tuple[Match | None, list[_Change]]:
    behaviour = moments.behaviour_of(table)
    if behaviour and moments.is_sound(table, behaviour):
        return Match(table, Unknown(behaviour, None)), []
    parts = {each: part for each, part in _multiplied_by(total).items() if each.top}
    has_step = any(power < 0 for _, power in total.factors.others)
    mended = None if context.names_other_trade else moments.mend(table, parts, has_step)
    if mended is None:
        return None, []
    spelling, ratio, behaviour = mended
    right = table._replace(values=moments.scaled(table, parts[spelling], ratio))
    return Match(right, Unknown(behaviour, None)), [_Change(spelling, ratio)]


def _fault(change: _Change, match: Match, source: Source) -> Fault:
    is_rounded = isinstance(match.verdict, Reading) and match.verdict.is_rounded
    fault = respell.corrected(
        source,
        change.spelling,
        change.spelling.size * abs(change.ratio),
        "",
        flips_sign=change.ratio < 0,
        last_place=min(match.table.units) if is_rounded else Fraction(0),
    )
    if change.spelling.top or change.spelling.bottom:
        message = f"the weight {fault.written} should be {fault.right}"
    else:
        sign = -1 if source.bare[change.spelling.offset] == "-" else 1
        fault = fault._replace(written=str(sign), right=wording.shown(sign * change.ratio))
        message = f"a term has the weight {fault.written}, and should have {fault.right}"
    fault = fault._replace(message=message)
    return fault if match.is_certain else fault.in_doubt()


def _truncations(total: WeightedSum, source: Source) -> Iterator[Fault]:
    """The quotients of integers that start a product, as in 1/12*f[i], and so are 0 or rounded."""
    offsets = {each.top.offset for each in total.spellings if each.top}
    offsets |= {number.offset for number, _ in total.factors.numbers}
    for offset in sorted(offsets):
        quotient = entries.INTEGER_QUOTIENT.match(source.bare, offset)
        if quotient and not _CONVERTS.search(source.bare, max(offset - REACH, 0), offset):
            top, bottom = read_literal(quotient[1])[0], read_literal(quotient[2])[0]
            if bottom and top % bottom:
                yield entries.truncation(quotient, top / bottom, "a weight")
