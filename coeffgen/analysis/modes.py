"""The conditions that weights must meet to be exact for exponential and sinusoidal modes."""

from collections.abc import Sequence
from fractions import Fraction
from math import perm
from typing import Any

from coeffgen.values import Mode


def to_mpf(value: Fraction) -> Any:
    import mpmath

    return mpmath.mpf(value.numerator) / value.denominator


def to_fraction(value: Any) -> Fraction:
    mantissa, exponent = value.man_exp
    return (-1 if value < 0 else 1) * abs(int(mantissa)) * Fraction(2) ** int(exponent)


def mode_conditions(
    modes: Sequence[Mode], offsets: Sequence[Fraction], deriv: int
) -> tuple[list[list[Any]], list[Any]]:
    """Each real signal's samples, and its derivative at 0, at mpmath's working precision."""
    import mpmath

    points = [to_mpf(x) for x in offsets]
    rows, targets = [], []
    for mode in modes:
        turning = to_mpf(mode.radians) + 2 * mpmath.pi * to_mpf(mode.cycles)
        s = mpmath.mpc(to_mpf(mode.rate), turning)
        samples = [x**mode.power * mpmath.exp(s * x) for x in points]
        target = perm(deriv, mode.power) * s ** max(deriv - mode.power, 0)
        for part in (mpmath.re, mpmath.im)[: 1 + mode.oscillates]:
            rows.append([part(sample) for sample in samples])
            targets.append(part(target))
    return rows, targets
