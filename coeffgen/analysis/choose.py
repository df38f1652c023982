"""Finding the window that gives a wanted cut-off frequency or noise reduction."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache

from coeffgen.analysis.report import noise_gain
from coeffgen.errors import InputError
from coeffgen.exact import approximate
from coeffgen.values import Stencil

Smoother = Callable[[int], Stencil]


def for_noise(smoother: Smoother, windows: range, reduction: Fraction) -> int:
    """The least window that divides the noise's standard deviation by `reduction` or more."""
    if reduction <= 1:
        raise InputError("`noise_reduction` is a factor above 1: give 4 for a quarter of the noise")
    gain = cache(lambda window: noise_gain(smoother(window)))
    return _least(gain, windows, 1 / reduction**2, "`noise_reduction`; ask for less")


def for_cutoff(smoother: Smoother, windows: range, cutoff: Fraction, step: Fraction | None) -> int:
    """The window whose -3 dB frequency is nearest to `cutoff`."""
    from coeffgen.analysis.response import Response

    target = cutoff * (step or 1)
    if target >= Fraction(1, 2):
        limit = f"{approximate(1 / (2 * step))} Hz" if step else "0.5 cycles per sample"
        remedy = "lower it" if step else "for hertz, give `step` too"
        raise InputError(f"`cutoff` must be below the Nyquist frequency, {limit}; {remedy}")
    measure = cache(lambda window: Fraction(Response(smoother(window)).cutoff() or 1))
    window = _least(measure, windows, target, "`cutoff`; raise it, or thin the data first")
    neighbours = [w for w in (window, window - windows.step) if w in windows and measure(w) < 1]
    return min(neighbours, key=lambda w: abs(measure(w) - target))


def _least(measure: Callable[[int], Fraction], windows: range, target: Fraction, aim: str) -> int:
    """The least window whose measure is at most the target. The measure falls about as 1/window."""
    low, high = 0, len(windows)
    index = 10
    while low < high:
        window = windows[index]
        low, high = (low, index) if measure(window) <= target else (index + 1, high)
        guess = window * measure(window) / target
        if guess > 2 * windows[-1]:
            break
        index = min(max(round((guess - windows.start) / windows.step), low), high - 1)
    if high == len(windows):
        raise InputError(f"no window up to {windows[-1]:,} reaches that {aim}")
    return windows[high]
