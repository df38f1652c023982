"""The noise of a series, and the window that gives the least error, from the data alone.

A pilot fit of two degrees more takes its window by generalised cross-validation (Craven and Wahba,
1979), and its residuals give the noise. The pilot then stands for the truth: a window's squared
error is its squared bias on the pilot, plus the variance of the noise that it passes.
"""

import warnings
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import cache
from math import inf, sqrt
from typing import NamedTuple

import numpy as np

from coeffgen.arrays.levels import level_along
from coeffgen.arrays.local_fit import LocalFit
from coeffgen.arrays.orthogonal import unchecked_factors
from coeffgen.arrays.sliding import slide
from coeffgen.arrays.stretches import Stretches, cut, fit_stretches, usual_step
from coeffgen.arrays.times import Times
from coeffgen.arrays.types import Array, Flags
from coeffgen.arrays.weights import Kernel
from coeffgen.families.family import MAX_WINDOW

PILOT_DEGREES = 2
"""The pilot's degree is higher than the filter's by so many."""
PILOT_GROWTH, GROWTH = 1.25, 1.12
"""Each window that is tried is about this much longer than the last."""
SHARPER = 0.75
"""To stand for the truth, the pilot's window is cut to this share. Its own bias would otherwise
hide some of the filter's, and the windows for derivatives would come out too long."""
HOPELESS = 3
"""No longer window is tried once a score is this many times the best."""
COVERED = 0.9
"""A window must fit the stretches of this share of the samples, and give as many a result."""
WORK = 300_000
MIN_REACH = 12
"""Where each sample needs a fit of its own, the window times the samples is kept to `WORK`, though
the window may always reach `MIN_REACH` samples for each term."""
BIN, MIN_BINS = 3, 3
"""A window that is longer than that is chosen on the means of `BIN` samples. The choice is too
coarse unless it holds over `MIN_BINS` of them for each term."""
NO_NOISE = 1e-12
"""Residuals under this share of the samples' size are rounding error."""
RESERVE, INFLATION = 2, 1.4
"""A score counts `RESERVE` degrees of freedom less, as in the corrected AIC, and `INFLATION` for
each that the fit takes (Kim and Gu, 2004). Too short a pilot would otherwise win by chance."""
FEW = 10
"""Fewer degrees of freedom give a noise that is often far too small."""
SHORT_PILOT = 3
"""A pilot is very short if its window is no more than this above twice its degree."""
TELLING = 3
"""Correlated noise shows in a window of so many samples for each term, however short the pilot."""
WHITE, CHANCE = 0.9, 2.3
"""The shortest window shows this share of white noise. In a short record it may show less: all but
`CHANCE` over the root of the count, in about 99 records of 100."""


class _Record(NamedTuple):
    """Samples of about size 1 or less. None is missing, once they are `kept`."""

    y: Array
    stretches: Stretches
    sigma: Array | None
    """Each sample's standard deviation, as a multiple of the noise."""

    @property
    def is_even(self) -> bool:
        return self.sigma is None and self.stretches.common_step is not None

    @property
    def shortest(self) -> int:
        return min(int(self.stretches.lengths.min()), MAX_WINDOW)

    def reach(self, degree: int) -> int:
        """The longest window that can be afforded."""
        if self.is_even:
            return self.shortest
        return min(self.shortest, max(WORK // len(self.y), MIN_REACH * (degree + 1)))

    def kept(self, wanted: Flags) -> "_Record":
        """With only these samples. Their times are as they were."""
        if wanted.all():
            return self
        bounds = np.unique(np.concatenate([[0], wanted.cumsum()])[self.stretches.bounds])
        stretches = cut(self.stretches.times.at(np.flatnonzero(wanted)), bounds)
        sigma = None if self.sigma is None else self.sigma[wanted]
        return _Record(
            self.y[wanted], stretches._replace(unordered=self.stretches.unordered), sigma
        )

    def binned(self) -> "_Record":
        """The weighted means of every `BIN` samples. Their noise is less by the root of that."""
        stretches, ticks = self.stretches, self.stretches.times.ticks
        firsts, counts = stretches.for_samples(stretches.bounds[:-1]), stretches.lengths // BIN
        used = np.arange(len(ticks)) - firsts < stretches.for_samples(counts * BIN)
        places = np.flatnonzero(used).reshape(-1, BIN)
        shares = np.ones(places.shape) if self.sigma is None else self.sigma[places] ** -2
        elapsed = (ticks - ticks[firsts]).astype(np.float64)
        times, y = (np.average(each[places], 1, shares) for each in (elapsed, self.y))
        bounds = np.concatenate([[0], counts.cumsum()])
        sigma = None if self.sigma is None else shares.mean(axis=1) ** -0.5
        return _Record(y, cut(Times(times), bounds, unordered=stretches.unordered), sigma)

    def filtered(self, fit: LocalFit) -> tuple[Array, Array]:
        """The estimates, and their variances for a noise of 1. Rates are in a unit of its own."""
        if self.is_even:
            return self._filtered_evenly(fit)
        errors = np.empty((1, len(self.y)))
        with warnings.catch_warnings(action="ignore"):  # of windows with too few distinct times
            out = fit_stretches(self.y[None], self.stretches, fit, sigma=self.sigma, errors=errors)
        return out[0], errors[0] ** 2

    def _filtered_evenly(self, fit: LocalFit) -> tuple[Array, Array]:
        """By weights in double, since exact ones for every window would take too long."""
        inside, half = np.arange(fit.window), fit.window // 2
        importance = fit.importance(inside[:, None].astype(np.float64))
        analysis, synthesis = unchecked_factors(importance, fit.degree, fit.deriv)
        gains = np.einsum("ik,ik->i", synthesis @ (analysis @ analysis.T), synthesis)
        kernel = Kernel(synthesis[half] @ analysis, fit.gain)
        out = np.asarray(slide(self.y[None, :, None], kernel, half, None).ravel(), np.float64)
        variances, bounds = np.full(len(out), gains[half]), self.stretches.bounds
        for firsts, end in (bounds[:-1], inside[:half]), (bounds[1:] - fit.window, inside[half:]):
            places = firsts[:, None] + inside
            out[places[:, end]] = self.y[places] @ analysis.T @ synthesis[end].T
            variances[places[:, end]] = gains[end]
        return out, variances


class Pilot(NamedTuple):
    """A close fit to one series."""

    record: _Record
    fit: LocalFit
    size: float
    """What takes the record's noise to the unit of the samples, or of their `sigma`."""
    scatter: float
    """The noise of the record."""
    whiteness: float
    """The noise that the shortest window shows, as a share of what a longer one does."""
    spare: float
    """The degrees of freedom of the residuals."""
    rows_per_sample: float = 1
    """Over 1 if samples are missing."""

    @property
    def noise(self) -> float:
        """The samples' standard deviation, or its ratio to `sigma` if each has one."""
        return self.scatter * self.size

    @property
    def is_doubtful(self) -> bool:
        """Whether the samples are few, the noise may be correlated, or the signal may pass for it.

        Correlated noise makes the pilot very short, or seems the less, the shorter the window.
        A signal that is fast for its sampling makes the pilot as short, and nothing tells the two
        apart. Where pauses keep every window short, the pilot's length is no sign of either.
        """
        if self.scatter <= NO_NOISE:
            return False
        short = 2 * self.fit.degree + SHORT_PILOT
        is_short = self.fit.window <= short < _odd(self.record.shortest)
        white = min(WHITE, 1 - CHANCE / sqrt(len(self.record.y)))
        return self.spare < FEW or is_short or self.whiteness < white

    def best_window(self, fit: LocalFit, noise: float) -> int:
        """The odd window that gives this fit the least mean squared error, under this noise."""
        window = _best_window(self, fit, max(noise / self.size, NO_NOISE))
        return _odd(min(window * self.rows_per_sample, MAX_WINDOW))


def fit_pilot(y: Array, stretches: Stretches, degree: int, sigma: Array | None) -> Pilot | None:
    """The pilot for a filter of this degree, or None if the samples are too few."""
    present = np.isfinite(y)
    if np.count_nonzero(present) <= degree + 1:
        return None
    y = np.where(present, y, np.nan)
    y -= level_along(y, 0)
    size = float(np.nanmax(np.abs(y))) or 1.0
    stretches = stretches._replace(times=Times(stretches.times.ticks, Fraction(1)))
    typical = 1.0 if sigma is None else float(np.median(sigma))
    sigma = None if sigma is None else sigma / typical
    record = _without_short_stretches(_Record(y / size, stretches, sigma).kept(present))
    pilot_degree = max(min(degree + PILOT_DEGREES, _odd(record.shortest) - 3), degree)
    pilot = _cross_validated(record, pilot_degree, size / typical)
    steps = np.diff(np.flatnonzero(present))
    rows_per_sample = min(usual_step(steps), stretches.longest / record.shortest)
    return pilot and pilot._replace(rows_per_sample=float(rows_per_sample))


def _without_short_stretches(record: _Record) -> _Record:
    """So that a few stray samples between pauses do not limit the window."""
    lengths = record.stretches.for_samples(record.stretches.lengths)
    return record.kept(lengths >= np.quantile(lengths, 1 - COVERED, method="lower"))


def _cross_validated(record: _Record, degree: int, size: float) -> Pilot | None:
    sigma = 1 if record.sigma is None else record.sigma
    variances, spare = {}, {}

    @cache
    def score(window: int) -> float:
        fitted, passed = record.filtered(LocalFit(window, degree, 0))
        # In a least-squares fit, the share of variance that is passed is the sample's leverage.
        freedom = 1 - _mean(passed / sigma**2)
        if not freedom > NO_NOISE:
            return inf
        variances[window] = _mean(((record.y - fitted) / sigma) ** 2) / freedom
        spare[window] = freedom * len(record.y)
        counted = max((1 - INFLATION * (1 - freedom)) * len(record.y) - RESERVE, 1 / RESERVE)
        return max(variances[window], NO_NOISE**2) * spare[window] / counted**2

    reach = record.reach(degree)
    first = min(_least_window(degree + 2), max(reach, degree + 2))
    windows = list(_ladder(first, reach, PILOT_GROWTH))
    if reach < record.shortest:  # fits are dear, so see first whether the longest wins
        probes = [first, _odd(reach / PILOT_GROWTH**2), windows[-1]]
        windows = probes if _least(score, probes) == windows[-1] else windows
    if not (window := _least(score, windows)):
        return None
    longer = max(window, _odd(min(TELLING * (degree + 1), reach)))
    coarse = variances[longer if score(longer) < inf else window]
    whiteness = sqrt(variances[min(variances)] / max(coarse, NO_NOISE**2))
    fit = LocalFit(window, degree, 0)
    return Pilot(record, fit, size, sqrt(variances[window]), whiteness, spare[window])


def _best_window(pilot: Pilot, fit: LocalFit, noise: float) -> int:
    record, reach = pilot.record, pilot.record.reach(pilot.fit.degree)
    may_be_longer = reach < record.shortest and pilot.fit.window * PILOT_GROWTH**2 > reach
    if may_be_longer and (coarse := _cross_validated(record.binned(), pilot.fit.degree, 1)):
        bins = _best_window(coarse, fit, noise / sqrt(BIN))
        if bins > MIN_BINS * (fit.degree + 1):
            return BIN * bins
    least = min(_least_window(pilot.fit.degree + 2), pilot.fit.window)
    sharp = pilot.fit._replace(window=max(_odd(SHARPER * pilot.fit.window + 1), least))
    smooth, _ = record.filtered(sharp)
    truth, _ = record.filtered(sharp._replace(deriv=fit.deriv))
    model = record._replace(y=np.where(np.isnan(smooth), record.y, smooth))

    def score(window: int) -> float:
        estimates, passed = model.filtered(fit._replace(window=window))
        return _mean((estimates - truth) ** 2 + noise**2 * passed)

    windows = _ladder(_least_window(fit.degree + 1), reach, GROWTH)
    return _least(score, windows) or pilot.fit.window


def _mean(terms: Array) -> float:
    """Of those that have a result. If too few do, it is infinite."""
    known = terms[np.isfinite(terms)]
    return float(known.mean()) if len(known) >= COVERED**2 * len(terms) else inf


def _least(score: Callable[[int], float], windows: Iterable[int]) -> int | None:
    best, least = None, inf
    for window in windows:
        if (own := score(window)) < least:
            best, least = window, own
        elif own > HOPELESS * least:
            break
    return best


def _ladder(first: int, last: int, growth: float) -> Iterator[int]:
    """Windows in about a fixed ratio, up to the longest odd one."""
    window = first
    while window < _odd(last):
        yield window
        window = max(window + 2, _odd(window * growth))
    if first <= last:
        yield max(first, _odd(last))


def _least_window(samples: int) -> int:
    return samples | 1


def _odd(length: float) -> int:
    """The greatest odd number that is no greater."""
    return (int(length) - 1) | 1
