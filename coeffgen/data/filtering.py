"""Stencils applied along an axis of an array, with a choice of what happens at its ends."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from math import prod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from coeffgen.data.correlate import Array, correlate
from coeffgen.errors import InputError, quote, suggest
from coeffgen.families.savgol import savgol

PADDINGS = ("mirror", "constant", "nearest", "wrap")
MAX_EDGE_TABLE = 1001
"""Up to this window, the ends use a table of correctly rounded weights."""


def as_lines(x: ArrayLike, axis: int) -> tuple[Array, tuple[int, ...], "np.dtype[Any]"]:
    """The data as doubles with the axis in the middle of three; and the result's shape and type."""
    array = np.asarray(x)
    if array.dtype.kind == "c":
        raise InputError("the data are complex; filter the real and imaginary parts apart")
    if not -array.ndim <= axis < array.ndim:
        raise InputError(f"axis {axis} is not one of the data's {array.ndim} dimensions")
    axis %= array.ndim
    shape = prod(array.shape[:axis]), array.shape[axis], prod(array.shape[axis + 1 :])
    try:
        lines = np.ascontiguousarray(array, dtype=np.float64).reshape(shape)
    except (TypeError, ValueError):
        raise InputError(f"the data must be numbers, not {array.dtype}") from None
    return lines, array.shape, np.dtype(np.float32 if array.dtype == np.float32 else np.float64)


def check_mode(mode: str, own: str) -> None:
    if mode != own and mode not in PADDINGS:
        raise InputError(f"mode {quote(mode)} is unknown; {suggest(str(mode), (own, *PADDINGS))}")


def step_scale(delta: Any, deriv: int) -> Fraction:
    """1 / delta**deriv, exactly. A float counts as the decimal that it prints as."""
    if not deriv:
        return Fraction(1)
    try:
        return Fraction(str(delta)) ** -deriv
    except (ValueError, ZeroDivisionError):
        raise InputError(f"the step must be a finite number other than 0, not {delta}") from None


def rounded(integers: Sequence[int], scale: Fraction) -> Array:
    """Each integer times the scale, rounded once."""
    top, bottom = scale.numerator, scale.denominator
    try:
        weights = np.array([integer * top / bottom for integer in integers])
    except OverflowError:
        raise InputError("these weights are too large for a double; lower the order") from None
    weights.flags.writeable = False
    return weights


def slide(lines: Array, weights: Array, before: int, mode: str, cval: float) -> Array:
    """An output for each sample, from the window that starts `before` samples earlier.

    Where that window passes an end, the data are extended as `mode` says. With any other mode
    those outputs are left for the caller to fill.
    """
    length, taps = lines.shape[1], len(weights)
    out = np.empty_like(lines)
    if not out.size:
        return out
    first = min(max(before, 0), length)
    stop = max(min(length - taps + 1 + before, length), first)
    if stop > first:
        correlate(lines[:, first - before : stop - before + taps - 1], weights, out[:, first:stop])
    for start, end in ((0, first), (stop, length)) if mode in PADDINGS else ():
        if end > start:
            places = np.arange(start - before, end - before + taps - 1)
            correlate(_extended(lines, places, mode, cval), weights, out[:, start:end])
    return out


def _extended(lines: Array, places: NDArray[np.int_], mode: str, cval: float) -> Array:
    length = lines.shape[1]
    if mode == "mirror":
        folded = places % max(2 * length - 2, 1)
        return lines.take(np.minimum(folded, 2 * length - 2 - folded), axis=1)
    extended = lines.take(places, axis=1, mode="wrap" if mode == "wrap" else "clip")
    if mode == "constant":
        extended[:, (places < 0) | (places >= length)] = cval
    return extended


@lru_cache(maxsize=32)
def savgol_weights(
    window: int, degree: int, deriv: int, pos: Fraction | None, scale: Fraction
) -> Array:
    if deriv > degree:
        return np.zeros(window)
    stencil = savgol(window, degree, deriv, pos=pos)
    return rounded(stencil.numerators, scale / stencil.denominator)


def fit_ends(
    lines: Array, out: Array, window: int, degree: int, deriv: int, scale: Fraction
) -> None:
    """Fill the first and last window // 2 outputs from the polynomial fitted at each end."""
    half, sign = window // 2, -1 if deriv % 2 else 1
    if not half or not out.size:
        return
    ends = (
        (lines[:, :window], out[:, :half]),
        (lines[:, : -window - 1 : -1], out[:, : -half - 1 : -1]),
    )
    with np.errstate(invalid="ignore", over="ignore"):
        for (samples, target), factor in zip(ends, (1, sign), strict=True):
            flat = samples.shape[2] == 1
            values = np.ascontiguousarray(samples[:, :, 0].T if flat else samples)
            for matrix in end_factors(window, degree, deriv, scale):
                values = matrix @ values
            target[:] = factor * (values.T[:, :, None] if flat else values)


@lru_cache(maxsize=8)
def end_factors(window: int, degree: int, deriv: int, scale: Fraction) -> tuple[Array, ...]:
    """Matrices whose product takes a window's samples to its first half's estimates.

    A long window's table would not fit in memory. It is the product of two thin ones, the Gram
    polynomials at the samples and their derivatives at the positions, each correctly rounded.
    """
    if deriv > degree:
        return np.zeros((1, window)), np.zeros((window // 2, 1))
    if window <= MAX_EDGE_TABLE:
        stencils = (savgol(window, degree, deriv, pos=pos) for pos in range(window // 2))
        return (np.array([rounded(s.numerators, scale / s.denominator) for s in stencils]),)
    analysis, synthesis = [], []
    top, bottom = scale.numerator << deriv, scale.denominator
    for values, slopes in _gram_columns(window, degree, deriv):
        size, squares = max(map(abs, values)), (values * values).sum()
        analysis.append(values * size / squares)
        synthesis.append(slopes[: window // 2] * top / (size * bottom))
    return np.array(analysis, float), np.array(synthesis, float).T


def _gram_columns(count: int, degree: int, deriv: int) -> Iterator[tuple[Any, Any]]:
    """Each Gram polynomial and its derivative in u = 2i - (count - 1), as exact integers."""
    u = np.arange(1 - count, count, 2).astype(object)
    older, newer = [0 * u] * (deriv + 1), [0 * u + (order == 0) for order in range(deriv + 1)]
    for k in range(degree + 1):
        yield newer[0], newer[deriv]
        back = k * (count * count - k * k)
        older, newer = newer, [
            ((2 * k + 1) * (u * newer[r] + r * newer[r - 1]) - back * older[r]) // (k + 1)
            for r in range(deriv + 1)
        ]  # fmt: skip
