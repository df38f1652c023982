"""Least squares in long windows at any times, in a time that does not grow with the window.

A fit needs only the window's sums of the powers of time, alone and times the samples. A block of
neighbouring windows shares a pivot, a sample near the middle of them all, from which the sums run
both ways. So no sum is taken from another, and no sample touches a window that does not hold it.
The normal equations lose more digits than orthogonal polynomials do, so each fit is checked.
"""

from math import perm
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from coeffgen.arrays.levels import level_along
from coeffgen.arrays.local_fit import LocalFit
from coeffgen.arrays.times import Times
from coeffgen.arrays.types import Array, Flags, Indices, Lines

MAX_CONDITION = 1e5
"""A fit is sure if its equations, scaled to a unit diagonal, have a condition of about this or
less. Rounding then moves it by about 1e-10 of the samples' size at most, or by some tens of times
that if their σ differ by thousands of times."""
MAX_DEGREE = 6
"""At a higher degree, few fits are sure."""
MIN_WINDOW = 16
"""Running sums take as long, for each series, as weights do for a window of about this length."""
MIN_SIZE, MAX_SIZE = 1e-150, 1e150
"""If the largest sample is within these, the sums neither underflow nor overflow."""
MAX_SIGMA_RATIO = 1e6
"""Within this, the heaviest samples do not drown the others."""


class Fits(NamedTuple):
    values: Array
    errors: Array
    sure: Flags


def suit(lines: Lines, sigma: Array | None, fit: LocalFit) -> bool:
    """Whether running sums can fit these lines, and sooner than weights can."""
    return (
        fit.fit_weights in (None, "uniform")
        and fit.degree <= MAX_DEGREE
        and fit.window >= MIN_WINDOW * lines.shape[0] * lines.shape[2]
        and _have_moderate_size(lines)
        and (sigma is None or bool(sigma.max() <= MAX_SIGMA_RATIO * sigma.min()))
    )


def _have_moderate_size(lines: Lines) -> bool:
    sizes = np.fmax.reduce(np.abs(lines, dtype=np.float64), axis=1, initial=0)
    return bool(((sizes == 0) | ((sizes >= MIN_SIZE) & (sizes <= MAX_SIZE))).all())


@np.errstate(all="ignore")
def fit_windows(
    y: Array,
    precision: Array,
    times: Times,
    starts: Indices,
    points: NDArray[Any],
    fit: LocalFit,
) -> Fits:
    """The estimates at `points`, from the windows at `starts`, weighted by `precision` or 1/σ²."""
    terms, stride = fit.degree + 1, fit.window // 2
    blocks, block = np.unique(starts // stride, return_inverse=True)
    side = (fit.window + stride) // 2
    pivots = blocks * stride + side
    places = np.clip(pivots[:, None] + np.arange(-side, side + 1), 0, len(y) - 1)
    shared = slice(stride, fit.window)  # the places that all windows of a block hold

    origins = times.ticks[pivots]
    offsets = Times(times.ticks[places] - origins[:, None], times.unit).as_doubles()
    reach = np.abs(offsets[:, shared]).max(axis=1)
    samples, shares = y[places], precision[places]
    level = level_along(samples[:, shared], 1)
    lowered = np.where(shares > 0, samples - level, 0)

    summands = np.empty((3 * terms - 1, *places.shape))
    powers, products = summands[:-terms], summands[-terms:]
    powers[0], x = shares, offsets / reach[:, None]
    for k in range(1, len(powers)):
        np.multiply(powers[k - 1], x, out=powers[k])
    np.multiply(powers[:terms], lowered, out=products)
    sums = _window_sums(summands, block, starts % stride, fit.window)

    gram = sums[np.add.outer(range(terms), range(terms))]
    inverse = _inverted(gram.copy())
    at = Times(points - origins[block], times.unit).as_doubles() / reach[block]
    wanted = _derivatives_of_powers(at, terms, fit.deriv)
    solved, per_unit = np.einsum("jki,ki->ji", inverse, wanted), (reach**-fit.deriv)[block]
    values = np.einsum("ki,ki->i", solved, sums[-terms:]) * per_unit + fit.gain * level[block, 0]
    errors = np.sqrt(np.einsum("ki,ki->i", solved, wanted)) * per_unit
    shows_level = shares[:, shared].any(axis=1)[block]  # a long gap hides an offset
    sure = (_condition(gram, inverse) <= MAX_CONDITION) & shows_level & np.isfinite(errors)
    return Fits(values, errors, sure)


def _window_sums(summands: Array, block: Indices, first: Indices, window: int) -> Array:
    """For each kind of summand, the sums of the windows that begin at `first` in their blocks."""
    kinds, _, span = summands.shape
    for outwards in summands[..., span // 2 - 1 :: -1], summands[..., span // 2 :]:
        np.cumsum(outwards, axis=2, out=outwards)
    running, firsts = summands.reshape(kinds, -1), block * span + first
    return np.asarray(running.take(firsts, axis=1) + running.take(firsts + window - 1, axis=1))


def _inverted(matrices: Array) -> Array:
    """Gauss-Jordan elimination in place, of positive definite matrices along the last axis."""
    for k in range(len(matrices)):
        column = matrices[:, k].copy()
        matrices[:, k] = 0
        matrices[k, k] = 1
        matrices[k] /= column[k]
        for row in range(len(matrices)):
            if row != k:
                matrices[row] -= column[row] * matrices[k]
    return matrices


def _condition(matrices: Array, inverses: Array) -> Array:
    """The norm of each inverse, for its matrix scaled to a unit diagonal.

    Every entry counts: for a matrix that is singular in double, the diagonal may cancel by chance.
    """
    diagonals = np.einsum("kki->ki", matrices)
    return np.asarray(np.sqrt(np.einsum("ji,jki,ki->i", diagonals, inverses**2, diagonals)))


def _derivatives_of_powers(x: Array, terms: int, deriv: int) -> Array:
    derivatives, power = np.zeros((terms, len(x))), np.ones(len(x))
    for k in range(deriv, terms):
        derivatives[k] = perm(k, deriv) * power
        power *= x
    return derivatives
