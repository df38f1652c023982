"""Local least squares at any times, many windows at once.

Each window is fitted in the quickest way that can be trusted: by running sums, by weights in
double, or by weights with more digits.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from coeffgen import progress
from coeffgen.arrays import running_sums
from coeffgen.arrays.levels import level_along
from coeffgen.arrays.local_fit import LocalFit
from coeffgen.arrays.orthogonal import weights_at_zero
from coeffgen.arrays.precise import precise_weights
from coeffgen.arrays.times import Times
from coeffgen.arrays.types import Array, Flags, Indices, Lines
from coeffgen.arrays.weights import norms
from coeffgen.errors import warn

BATCH = 1 << 15
"""Samples, counted once for each window that holds them, worked on at a time."""
RUNNING_BATCH = 1 << 12
"""Estimates that are made by running sums at a time."""


class Windows(NamedTuple):
    """Estimate i is at points[i], in the times' ticks, from the window that begins at starts[i]."""

    times: Times
    starts: Indices
    points: NDArray[Any]
    sigma: Array | None = None
    """Each sample's standard deviation, by which the fit is weighted. None is 1 for all."""
    unordered: bool = False
    """Whether the times may turn back."""

    def places(self, estimates: Indices, size: int) -> Indices:
        """A column for each of these estimates: its window's samples, in the order of time."""
        places = self.starts[estimates] + np.arange(size)[:, None]
        if self.unordered:
            return np.take_along_axis(places, self.times.ticks[places].argsort(0, "stable"), 0)
        return places

    def precision(self, places: Indices, counted: Flags) -> NDArray[Any]:
        """1/σ² as a share of each window's largest, and 0 for a sample that is not counted."""
        if self.sigma is None:
            return counted
        sigma = self.sigma[places]
        return np.asarray((sigma.min(axis=0) / sigma) ** 2 * counted)

    def errors(self, places: Indices, weights: Array) -> Array:
        """The standard deviation of each window's weighted sum."""
        return norms(weights if self.sigma is None else weights * self.sigma[places], 0)


def fit_rows(lines: Lines, windows: Windows, fit: LocalFit, errors: Array | None = None) -> Array:
    """The estimates in every line. `errors`, of the same shape, is given their standard errors."""
    out = np.empty((lines.shape[0], len(windows.starts), lines.shape[2]))
    counted, unfitted, left = fit.counted(), 0, np.ones(out.shape, bool)
    _by_running_sums(lines, windows, fit, left, out, errors, omit=False)
    for part in _batches(np.flatnonzero(left.any(axis=(0, 2))), BATCH // fit.window):
        places = windows.places(part, fit.window)
        precision = windows.precision(places, counted)
        weights = _weights(windows.times.at(places), windows.points[part], precision, fit)
        unfitted += int(np.isnan(weights[0]).sum())
        if errors is not None:
            errors[:, part] = windows.errors(places, weights)[:, None]
        group = max(8 * BATCH // (places.size * max(lines.shape[2], 1)), 1)
        for first in range(0, len(lines), group):
            samples = lines[first : first + group].take(places, axis=1).swapaxes(0, 1)
            out[first : first + group, part] = _sums(weights[:, None, :, None], samples, fit)
    if unfitted:
        warn(
            f"{unfitted:,} of the windows have fewer than the {fit.degree + 1} distinct times that "
            f"degree {fit.degree} needs, and give no result; widen the window or lower the degree",
            depth=5,
        )
    return out


def refit_gaps(
    lines: Lines, windows: Windows, fit: LocalFit, out: Array, errors: Array | None = None
) -> None:
    """Mend the NaNs of `out`, laid out as by `fit_rows`, from the samples that each window has."""
    counted, left = fit.counted(), np.isnan(out)
    _by_running_sums(lines, windows, fit, left, out, errors, omit=True)
    for part in _batches(np.flatnonzero(left), BATCH // fit.window):
        line, row, column = np.unravel_index(part, out.shape)
        places = windows.places(row, fit.window)
        samples = lines[line, places, column]
        present = ~np.isnan(samples)
        precision = windows.precision(places, counted & present)
        weights = _weights(windows.times.at(places), windows.points[row], precision, fit)
        samples = np.where(present, samples, np.fmin.reduce(samples, 0))
        out[line, row, column] = _sums(weights, samples, fit)
        if errors is not None:
            errors[line, row, column] = windows.errors(places, weights)


def _by_running_sums(
    lines: Lines,
    windows: Windows,
    fit: LocalFit,
    left: Flags,
    out: Array,
    errors: Array | None,
    omit: bool,
) -> None:
    """Make the estimates that are `left`, and strike off those that are sure."""
    times, starts, points, sigma, _ = windows
    if np.count_nonzero(left) * fit.window < BATCH or not running_sums.suit(lines, sigma, fit):
        return
    finest = 1 if sigma is None else sigma.min()
    for line, column in np.ndindex(lines.shape[::2]):
        y = lines[line, :, column].astype(np.float64)
        precision = np.ones(len(y)) if sigma is None else (finest / sigma) ** 2
        if omit:
            precision[np.isnan(y)] = 0
        for rows in _batches(np.flatnonzero(left[line, :, column]), max(RUNNING_BATCH, fit.window)):
            fits = running_sums.fit_windows(y, precision, times, starts[rows], points[rows], fit)
            out[line, rows, column], left[line, rows, column] = fits.values, ~fits.sure
            if errors is not None:
                errors[line, rows, column] = finest * fits.errors


def _batches(estimates: Indices, size: int) -> Iterator[Indices]:
    size = max(size, 1)
    for first in progress.track(range(0, len(estimates), size), "batch of fits"):
        yield estimates[first : first + size]


def _sums(weights: Array, samples: Lines, fit: LocalFit) -> Array:
    """The weighted sums down the first axis, which runs along the windows."""
    level = level_along(samples, 0)
    with np.errstate(invalid="ignore", over="ignore"):
        total: Array = np.einsum("w...,w...->...", weights, samples - level)
        return total if fit.deriv else total + level[0]


def _weights(windows: Times, points: NDArray[Any], precision: NDArray[Any], fit: LocalFit) -> Array:
    """A column of weights for each column of times: NaN if too few distinct times are counted."""
    (ticks, unit), counted = windows, precision > 0
    enough = _distinct(ticks, counted) > fit.degree
    if not enough.all():
        weights, precision = np.full(ticks.shape, np.nan), np.broadcast_to(precision, ticks.shape)
        fittable = Times(ticks[:, enough], unit)
        weights[:, enough] = _weights(fittable, points[enough], precision[:, enough], fit)
        return weights
    offsets = Times(ticks - points, unit).as_doubles()
    importance = fit.importance(offsets) * precision
    weights, sure = weights_at_zero(offsets, importance, counted, fit.degree, fit.deriv)
    if (unsure := np.flatnonzero(~sure)).size:
        shares, scale = np.broadcast_to(precision, ticks.shape)[:, unsure], unit**-fit.deriv
        weights[:, unsure] = precise_weights(ticks[:, unsure], points[unsure], shares, fit, scale)
    return weights


def _distinct(times: NDArray[Any], counted: Flags) -> Indices:
    """How many different times each column counts. Equal ones are neighbours."""
    changes = times[1:] != times[:-1]
    if changes.all():
        return np.broadcast_to(counted.sum(axis=0), times.shape[1])
    runs = np.ones(times.shape, np.intp)  # numbers each run of equal times, from 1
    runs[1:] += changes.cumsum(axis=0)
    latest_counted = np.maximum.accumulate(runs * counted, axis=0)
    return np.asarray((np.diff(latest_counted, axis=0, prepend=0) > 0).sum(axis=0))
