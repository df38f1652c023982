"""A stencil as the taps of a running filter."""

from fractions import Fraction
from math import gcd
from typing import NamedTuple

from coeffgen.errors import InputError
from coeffgen.values import Stencil

MAX_TAPS = 200_001


class Taps(NamedTuple):
    """One integer for each step, oldest first, and the factor that makes them the weights."""

    integers: tuple[int, ...]
    scale: Fraction

    @property
    def weights(self) -> list[Fraction]:
        return [tap * self.scale for tap in self.integers]


def taps_of(stencil: Stencil, step: Fraction | None = None) -> Taps:
    """Gaps between the offsets become zero taps, and a step is folded into the scale."""
    places = [divmod(tick - stencil.ticks[0], stencil.ticks_per_step) for tick in stencil.ticks]
    if any(part for _, part in places):
        raise InputError(
            "a running filter needs samples that are whole steps apart, and these are not; "
            "rescale the offsets, or use the lookup tables of format c"
        )
    if places[-1][0] >= MAX_TAPS:
        raise InputError(f"a running filter spans at most {MAX_TAPS:,} steps; use closer offsets")
    common = gcd(*stencil.numerators) or 1
    integers = [0] * (places[-1][0] + 1)
    for (index, _), numerator in zip(places, stencil.numerators, strict=True):
        integers[index] = numerator // common
    scale = Fraction(common, stencil.denominator) / (step or Fraction(1)) ** stencil.deriv
    return Taps(tuple(integers), scale)
