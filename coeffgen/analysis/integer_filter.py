"""The plan of a bit-exact integer filter: its form, and the range and width of every quantity."""

from collections.abc import Sequence
from fractions import Fraction
from math import floor
from operator import sub
from typing import NamedTuple

from coeffgen.analysis.taps import Taps
from coeffgen.values.stencil import parity

MAX_RECURSIVE_DEGREE = 24
WIDTHS = (16, 32, 64)


class Range(NamedTuple):
    low: int
    high: int

    @property
    def signed_bits(self) -> int:
        """The bits that hold every value in it, and its negation."""
        return max(-self.low, self.high).bit_length() + 1

    def __str__(self) -> str:
        return f"{self.low} .. {self.high}"


def width_for(bits: int) -> int:
    """The narrowest working width. Past 64 it is 64, at which running sums may wrap."""
    return next((width for width in WIDTHS if bits <= width), WIDTHS[-1])


def sum_range(coefficients: Sequence[int], samples: Range) -> Range:
    """The exact worst cases: each sample at whichever end its coefficient favours."""
    plus = sum(c for c in coefficients if c > 0)
    minus = sum(coefficients) - plus
    return Range(
        plus * samples.low + minus * samples.high, plus * samples.high + minus * samples.low
    )


def round_half_away(value: Fraction) -> int:
    return (-1 if value < 0 else 1) * floor(abs(value) + Fraction(1, 2))


class Term(NamedTuple):
    """coefficient * (x[place] + sign * x[mirror]), or x[place] alone if there is no mirror."""

    coefficient: int
    place: int
    mirror: int | None
    sign: int


def folded_terms(taps: Sequence[int]) -> list[Term]:
    """The taps that are not zero, paired where they are symmetric."""
    sign, last = parity(taps), len(taps) - 1
    first = len(taps) // 2 if sign else 0
    return [
        Term(taps[i], i, last - i if sign and 2 * i != last else None, sign)
        for i in range(first, len(taps))
        if taps[i]
    ]


class RunningSum(NamedTuple):
    """Each sample adds the next running sum + entering * x_new - leaving * x_old."""

    entering: int
    leaving: int
    total: int
    """The sum of its taps: its value for a constant input of 1."""
    values: Range
    increments: Range


def running_sums(taps: Sequence[int], samples: Range) -> list[RunningSum] | None:
    """The recursive form, if the taps are a polynomial in the sample's age.

    Sum k applies the k-th difference of that polynomial. Sum 0 is the filter itself.
    """
    levels = [list(reversed(taps))]
    while len(set(levels[-1])) > 1:
        if len(levels) > MAX_RECURSIVE_DEGREE:
            return None
        levels.append(list(map(sub, levels[-1][1:], levels[-1])))
    sums: list[RunningSum] = []
    higher = [0] * len(taps)
    for level in reversed(levels):
        for step in higher[len(level) - 1 :]:  # continue it to one age beyond the window
            level.append(level[-1] + step)
        *higher, leaving = level
        change = list(map(sub, [*higher, 0], [0, *higher]))
        ranges = sum_range(higher, samples), sum_range(change, samples)
        sums.insert(0, RunningSum(higher[0], leaving, sum(higher), *ranges))
    return sums


class IntegerFilter(NamedTuple):
    """y = (sum * scale's numerator + lift * divisor + divisor // 2) // divisor - lift.

    The lift keeps the dividend from being negative. A negative sum gives up one more, so that a
    tie goes away from zero.
    """

    taps: Taps
    samples: Range
    total: Range
    output: Range
    lift: int
    dividend: int
    """Its largest value."""

    @property
    def bits_needed(self) -> int:
        unsigned = max(self.dividend, self.taps.scale.denominator).bit_length()
        return max(self.total.signed_bits, self.output.signed_bits, unsigned)

    def recursive_form(self) -> list[RunningSum] | None:
        """The running sums, if they are cheaper than the taps. Costs count loads and arithmetic."""
        sums = running_sums(self.taps.integers, self.samples)
        if sums is None:
            return None
        terms = folded_terms(self.taps.integers)
        direct = sum(3 if term.mirror is None else 5 for term in terms) * _words(self.total)
        recursive = sum(4 * _words(s.increments) + 3 * _words(s.values) for s in sums)
        return sums if recursive < direct else None


def _words(values: Range) -> int:
    return 1 if values.signed_bits <= 32 else 2


def plan_filter(taps: Taps, samples: Range) -> IntegerFilter:
    total = sum_range(taps.integers, samples)
    output = Range(*(round_half_away(end * taps.scale) for end in total))
    multiplier, divisor = taps.scale.numerator, taps.scale.denominator
    lift = -(total.low * multiplier // divisor) if divisor > 1 else 0
    dividend = total.high * multiplier + lift * divisor + divisor // 2
    return IntegerFilter(taps, samples, total, output, lift, dividend)
