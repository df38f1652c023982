"""Checking what a table is divided by, in its own statement or in the one that applies it."""

import re
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import chain

from coeffgen.audit import intent, respell
from coeffgen.audit.compare import Reading
from coeffgen.audit.findings import Fault, Finding
from coeffgen.audit.literals import STEP
from coeffgen.audit.sources.constants import has_number_outside
from coeffgen.audit.sources.divisions import Span, dividing_call, divisions_in, is_step
from coeffgen.audit.sources.expressions import Factors, Name, Number
from coeffgen.audit.sources.languages import Source
from coeffgen.audit.sources.listings import Spelling
from coeffgen.audit.sources.statements import UNREAD, definitions

DENOMINATOR_WORD = re.compile(r"norm|normali[sz]\w+|den|denom|denominator|div|divisor|divider")
_LEAST_FULL_SCALE = 255
_LOST_ZERO = (Fraction(10), Fraction(1, 10))


def stated_denominator(factors: Factors) -> Fraction | None:
    """The denominator that the literals make, unless one such as 0.015 is a step or a gain."""
    if not _literals(factors) or not factors.value or _has_decimal(factors):
        return None
    return abs(1 / factors.value)


def _has_decimal(factors: Factors) -> bool:
    """Whether a literal is neither whole nor one over a whole number, as 0.5 and 0.125 are."""
    values = (number.value for number, _ in factors.numbers)
    return any(value.denominator > 1 and value.numerator > 1 for value in values)


def needed_denominator(finding: Finding) -> Fraction | None:
    """The denominator that the entries belong to."""
    verdict = finding.match.verdict
    if isinstance(verdict, Reading):
        return abs(verdict.scale)
    behaviour = verdict.mend.behaviour if verdict.mend else verdict.behaviour
    return abs(behaviour.scale) if behaviour else None


def fits(stated: Fraction, finding: Finding, is_rate: bool = False) -> bool:
    """Whether this is its denominator, perhaps with the factorial or the length of the interval.

    A formula that is divided by the step gives a rate, and so has not been solved for a sample.
    """
    needed, reading = needed_denominator(finding), finding.reading
    if not reading or not needed:
        return stated == needed
    known = reading.form.known
    if stated in (needed, needed * known.span, needed * known.factorial):
        return True
    return not is_rate and intent.is_solved_for_sample(stated, reading)


def may_be_gain(stated: Fraction, finding: Finding) -> bool:
    if not (reading := finding.reading):
        return True
    known = reading.form.known
    spans = {1, known.span}
    return any(intent.is_gain(stated, reading.scale * span, known.deriv) for span in spans)


def check_table(
    finding: Finding, own: Factors, later: Iterable[Factors], source: Source
) -> Finding:
    """Check the factors in a table's own statement. Integers may be divided later instead."""
    finding = _check_uses(finding, [own], source)
    if lacks_denominator(finding):
        return _check_uses(finding, (own * each for each in later), source)
    return finding


def lacks_denominator(finding: Finding) -> bool:
    """Whether it is a table of integers that needs a denominator, and none has been found."""
    is_open = not finding.has_denominator and needed_denominator(finding) != 1
    return is_open and finding.match.table.is_whole


def check_further_division(
    finding: Finding, own: Factors, table: Span, names: Iterable[str], source: Source
) -> Finding:
    """Finished weights may be divided again on purpose, as for a mean, so that is only a doubt."""
    if finding.verdict != "right":
        return finding
    checked = {number.text for number, _ in own.numbers}
    if needed_denominator(finding) != 1:  # The names beside a denominator were judged with it.
        checked |= {part.text for part, _ in own.others}
    sign = divisions_in(source).first_sign(table, names, checked, _is_derivative(finding))
    return _maybe_divided(finding, sign)


def check_decimal_formula(finding: Finding, uses: Iterable[Factors], source: Source) -> Finding:
    """The like for a formula, given its own factors and those of its result."""
    divisors = [
        part.text
        for factors in uses
        for part, power in (*factors.others, *_literals(factors))
        if power < 0 and not (_is_derivative(finding) and is_step(part.text))
    ]
    sign = divisors[0] if divisors else dividing_call(source.bare, finding.start)
    return _maybe_divided(finding, sign)


def _is_derivative(finding: Finding) -> bool:
    return finding.reading is not None and finding.reading.form.known.deriv > 0


def _maybe_divided(finding: Finding, sign: str | None) -> Finding:
    return finding._replace(doubt=f"`{sign}` may divide it again") if sign else finding


def doubt_unchecked(findings: list[Finding], source: Source) -> list[Finding]:
    """A table that lacks its denominator is right only if the file cannot be stating one.

    There are too many ways to divide for all to be read. So any use of the table, and any number
    outside the tables, may hide a denominator.
    """
    unchecked = [each.verdict == "right" and lacks_denominator(each) for each in findings]
    if not any(unchecked):
        return findings
    has_number = has_number_outside(source.bare, [each.row for each in findings])
    return [
        _unchecked(each) if is_unchecked and (has_number or each.is_used) else each
        for each, is_unchecked in zip(findings, unchecked, strict=True)
    ]


def _unchecked(finding: Finding) -> Finding:
    needed = needed_denominator(finding)
    return finding._replace(doubt=f"its denominator must be {needed}, and was not checked")


def _check_uses(finding: Finding, uses: Iterable[Factors], source: Source) -> Finding:
    """Compare a table with the factors in each of its uses. One that fits clears it."""
    stated = [each for each in uses if _literals(each) or each.others]
    for factors in stated:
        meanings = chain([factors], _resolved(factors, source))
        if any(_has_denominator(each, finding) for each in meanings):
            doubt = _step_doubt(factors, finding) or _other_use_doubt(stated, finding)
            return finding._replace(has_denominator=True, doubt=doubt)
    return _judge_first(finding, stated, source) if stated else finding


def _judge_first(finding: Finding, stated: list[Factors], source: Source) -> Finding:
    """Where no use fits, the first that divides the table is the one to answer for it."""
    first = next(filter(_may_divide, stated), stated[0])
    factors = first if _literals(first) else _sole_meaning(first, source)
    is_read = bool(_literals(factors)) and not _is_unread(factors)
    return _judge(finding, factors, source)._replace(has_denominator=is_read)


def _may_divide(factors: Factors) -> bool:
    """After a division by a name, such as the sum of the weights, a literal is something else."""
    divisors = (part for part, power in factors.others if power < 0)
    return bool(_literals(factors)) or any(not STEP.fullmatch(part.text) for part in divisors)


def _is_unread(factors: Factors) -> bool:
    return any(part is UNREAD for part, _ in factors.others)


def _has_denominator(factors: Factors, finding: Finding) -> bool:
    """Whether the literals fit together, or just one of several does, as in / (35 * 1023)."""
    if not factors.value:
        return False
    divisors = [number.value for number, power in _literals(factors) if power == -1]
    is_rate = any(power < 0 and STEP.fullmatch(part.text) for part, power in factors.others)
    fitting = [each for each in divisors if fits(each, finding, is_rate)]
    return len(fitting) == 1 or fits(abs(1 / factors.value), finding, is_rate)


def _names(factors: Factors) -> list[tuple[Name, int]]:
    return [
        (part, power)
        for part, power in factors.others
        if isinstance(part, Name) and not part.arguments
    ]


def _resolved(factors: Factors, source: Source) -> Iterator[Factors]:
    """The factors with one name replaced by something that the file sets it to."""
    for name, power in _names(factors):
        for node in filter(None, definitions(source.bare, name.text)):
            yield factors.without(name) * Factors.of(node, power)


def _sole_meaning(factors: Factors, source: Source) -> Factors:
    """The factors with their one name that is no step looked up, if the file sets it just once."""
    names = [(name, power) for name, power in _names(factors) if not STEP.fullmatch(name.text)]
    if len(names) != 1:
        return factors
    name, power = names[0]
    match definitions(source.bare, name.text):
        case [node] if node and _literals(meaning := Factors.of(node, power)):
            is_named = any(map(DENOMINATOR_WORD.fullmatch, words_of(name.text)))
            return (factors.without(name) if is_named else factors) * meaning
    return factors


def words_of(names: str) -> set[str]:
    return {word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+", names)}


def _other_use_doubt(uses: list[Factors], finding: Finding) -> str | None:
    """One use has the right denominator, and another what may be a misprint of it."""
    for factors in filter(_is_plain_divisor, uses):
        stated = stated_denominator(factors)
        if stated and not fits(stated, finding) and _culprits(factors, stated, finding):
            return f"in one place it is divided by {stated}"
    return None


def _step_doubt(factors: Factors, finding: Finding) -> str | None:
    """A derivative may be divided by another power of the step on purpose, as dissipation is."""
    divisors = {part.text for part, power in factors.others if power < 0}
    names = divisors or {part.text for part, _ in factors.others}
    deriv = finding.reading.form.known.deriv if finding.reading else 0
    if len(names) != 1 or deriv <= 0 or not STEP.fullmatch(step := names.pop()):
        return None
    return _power_doubt(factors, finding, step, deriv)


def _power_doubt(factors: Factors, finding: Finding, step: str, deriv: int) -> str | None:
    power = -sum(power for part, power in factors.others if part.text == step)
    if power == deriv:
        return _factorial_doubt(factors, finding)
    if power <= 0:  # as in / 12*h, whose brackets were forgotten
        return f"it is multiplied by {step}, where the derivative needs a division"
    return f"it is divided by {step} to the power {power}, where the derivative needs {deriv}"


def _factorial_doubt(factors: Factors, finding: Finding) -> str | None:
    """Over 2*h*h, a second difference may be a term of Taylor's series, or a mistake."""
    needed = needed_denominator(finding)
    factorial = finding.reading.form.known.factorial if finding.reading else 1
    if needed and factorial > 1 and stated_denominator(factors) == needed * factorial:
        return f"its gain is 1/{factorial}"
    return None


def _judge(finding: Finding, factors: Factors, source: Source) -> Finding:
    """The finding whose factors do not fit: with a fault if they must be a mistake, or a doubt."""
    needed, stated = needed_denominator(finding), stated_denominator(factors)
    if stated is None or needed is None or _is_unread(factors):
        return _unchecked(finding)
    culprits = _culprits(factors, stated, finding)
    if not _is_mistake(finding, factors, stated, has_slip=bool(culprits)):
        return with_other_gain(finding, stated)
    return finding.with_faults(_blamed(factors, culprits, stated, needed, source))


def _blamed(
    factors: Factors,
    culprits: dict[Number, Fraction],
    stated: Fraction,
    needed: Fraction,
    source: Source,
) -> Fault:
    literals = _literals(factors)
    may_be_mean = not culprits and stated % needed == 0  # as of three channels
    if not culprits and len(literals) == 1 and literals[0][1] == -1:
        culprits = {literals[0][0]: needed}
    number, right = next(iter(culprits.items()), (literals[0][0], needed))
    fault = wrong_denominator(source, number, right, stated, needed)
    if not culprits:
        fault = fault._replace(written=str(stated), right=str(needed))
    return fault if len(culprits) == 1 and not may_be_mean else fault._replace(edits=())


def _literals(factors: Factors) -> list[tuple[Number, int]]:
    return [(number, power) for number, power in factors.numbers if number.value != 1]


def _culprits(factors: Factors, stated: Fraction, finding: Finding) -> dict[Number, Fraction]:
    """The literals that a slip of the pen could have spoilt, each with its right value."""
    needed = needed_denominator(finding) or stated
    spans = {1, finding.reading.form.known.span if finding.reading else 1}
    return {
        number: right
        for span in spans
        for number, power in _literals(factors)
        if abs(power) == 1
        if intent.is_slip(number.value, right := number.value * (stated / needed / span) ** power)
    }


def _is_plain_divisor(factors: Factors) -> bool:
    """Whether the factors are a division by one literal, and perhaps by the step."""
    has_only_steps = all(STEP.fullmatch(part.text) for part, _ in factors.others)
    return has_only_steps and [power for _, power in _literals(factors)] == [-1]


def _is_mistake(finding: Finding, factors: Factors, stated: Fraction, has_slip: bool) -> bool:
    if not finding.reading:
        return False
    is_plain_divisor = _is_plain_divisor(factors)
    if not may_be_gain(stated, finding):
        is_full_scale = stated >= _LEAST_FULL_SCALE and intent.is_full_scale(stated)
        return has_slip or (is_plain_divisor and not is_full_scale)
    # Where the step has a name of its own, 6*h for 60*h and 15*h for 12*h are slips, and no gains.
    ratio = stated / abs(finding.reading.scale)
    is_unlikely = ratio in _LOST_ZERO or 1 not in (ratio.numerator, ratio.denominator)
    return is_plain_divisor and bool(factors.others) and has_slip and is_unlikely


def with_other_gain(finding: Finding, stated: Fraction) -> Finding:
    needed = needed_denominator(finding) or stated
    doubt = f"it is divided by {stated} and not by {needed}, so its gain is {needed / stated}"
    return finding._replace(doubt=doubt, has_denominator=True)


def wrong_denominator(
    source: Source, number: Number, right: Fraction, stated: Fraction, needed: Fraction
) -> Fault:
    """The fault of the literal that makes the denominator `stated`, and should be `right`."""
    message = f"the denominator is {stated}, and should be {needed}"
    fault = respell.corrected(source, Spelling(number.offset, number, None), right, message)
    is_literal = source.bare.startswith(number.text, number.offset)  # and not a shift
    return fault if is_literal and right.denominator == 1 else fault._replace(edits=())
