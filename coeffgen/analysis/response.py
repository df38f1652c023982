"""Frequency response. Frequencies are in cycles per step.

High-order weights cancel far beyond what a double holds, so the sum is taken in integers, at a
precision that follows the size of the weights.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache
from itertools import pairwise
from math import log2, pi, sin
from operator import sub
from typing import Any

import mpmath

from coeffgen.values import Stencil

POINTS_PER_LOBE = 8


class Response:
    def __init__(self, stencil: Stencil) -> None:
        self.stencil = stencil
        ticks = stencil.ticks
        self._gaps = [0, *(b - a for a, b in pairwise(ticks))]
        span = ticks[-1] - ticks[0] or stencil.ticks_per_step
        self.nyquist = max(len(ticks) - 1, 1) * stencil.ticks_per_step / (2 * span)
        """Half a cycle for each mean spacing of the samples."""
        self._count = max(POINTS_PER_LOBE * len(ticks) // 2, 128)
        gain = sum(map(abs, stencil.numerators)) // stencil.denominator
        self._bits = 64 + gain.bit_length() + max(-ticks[0], ticks[-1]).bit_length()

    def at(self, frequency: float) -> Any:
        """What the stencil gives for exp(2 pi i f x), as an mpmath complex number."""
        stencil = self.stencil
        smallness = max(-log2(frequency), 0) if frequency else 0
        bits = self._bits + int(max(stencil.deriv, 0) * smallness)
        with mpmath.workprec(bits):
            per_tick = mpmath.mpf(frequency) * 2 / stencil.ticks_per_step
            turns = {}
            for gap in set(self._gaps):
                turn = mpmath.expjpi(-per_tick * gap)
                turns[gap] = int(mpmath.ldexp(turn.real, bits)), int(mpmath.ldexp(turn.imag, bits))
            real = imag = 0
            for numerator, gap in zip(stencil.numerators, self._gaps, strict=True):
                c, s = turns[gap]
                real, imag = real * c - imag * s, real * s + imag * c
                real, imag = (real >> bits) + (numerator << bits), imag >> bits
            total = mpmath.mpc(real, imag) / (stencil.denominator << bits)
            return total * mpmath.expjpi(per_tick * stencil.ticks[-1])

    def cutoff(self) -> float | None:
        """The lowest frequency at which half the power passes."""
        return self._first(lambda f: bool(abs(self.at(f)) ** 2 <= 0.5))

    def band(self) -> float | None:
        """The lowest frequency at which gain and phase together are 1% off the true derivative."""
        deriv = self.stencil.deriv
        return self._first(
            lambda f: bool(abs(self.at(f) / mpmath.mpc(0, 2 * pi * f) ** deriv - 1) > 0.01)
        )

    def side_lobe(self, cutoff: float) -> float | None:
        """The highest peak beyond the cut-off, in decibels."""
        gain = cache(lambda f: abs(self.at(f)))
        grid = [f for f in self._grid() if f > cutoff]
        ceiling, best = self._ceiling(), 0
        for low, middle, high in zip(
            [cutoff, *grid], grid, [*grid[1:], self.nyquist], strict=False
        ):
            if ceiling(low) < best:
                break
            if gain(low) < gain(middle) >= gain(high) and gain(middle) > 0.8 * best:
                best = max(best, gain(middle), _peak(gain, low, high))
        return float(20 * mpmath.log10(best)) if best else None

    def _grid(self) -> Iterator[float]:
        return (self.nyquist * (i / self._count) for i in range(1, self._count + 1))

    def _first(self, beyond: Callable[[float], bool]) -> float | None:
        low = 0.0
        for high in self._grid():
            if beyond(high):
                for _ in range(200):
                    middle = (low + high) / 2
                    low, high = (low, middle) if beyond(middle) else (middle, high)
                    if high - low < 1e-10 * high:
                        break
                return float(f"{low:.9g}")
            low = high
        return None

    def _ceiling(self) -> Callable[[float], Any]:
        """A bound on the gain at and above a frequency, by summation by parts."""
        if not isinstance(self.stencil.ticks, range):
            return lambda _: mpmath.inf
        sizes, column = [], list(self.stencil.numerators)
        for _ in range(6):
            column = list(map(sub, [*column, 0], [0, *column]))
            sizes.append(mpmath.mpf(sum(map(abs, column))) / self.stencil.denominator)

        def bound(frequency: float) -> Any:
            chord = 2 * sin(pi / 2 * frequency / self.nyquist)
            return min(size / chord**k for k, size in enumerate(sizes, 1)) if chord else mpmath.inf

        return bound


def _peak(gain: Callable[[float], Any], low: float, high: float) -> Any:
    """The maximum between two frequencies, by halving about the best point so far."""
    best, reach = (low + high) / 2, (high - low) / 4
    for _ in range(12):
        best = max((best, best - reach, best + reach), key=gain)
        reach /= 2
    return gain(best)


def in_hertz(frequency: float | None, step: Fraction | None) -> float | None:
    if frequency is None or step is None:
        return frequency
    return float(f"{frequency / step:.9g}")
