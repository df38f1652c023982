"""Which polynomial is fitted to each sample's window, and where that window lies."""

from decimal import Decimal
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from coeffgen.arrays.types import Array, Flags, Indices
from coeffgen.families.fit_weights import FitWeights, resolve

_BY_POSITION = {"triangular": 1, "parabolic": 2}
"""These fit weights are 1 - |u|**exponent, where u is 1 at one mean spacing beyond the window."""


def goes_by_place(fit_weights: FitWeights) -> bool:
    """Whether a sample's fit weight depends on its place in order, and not on its time."""
    if isinstance(fit_weights, tuple):
        return True
    return fit_weights.partition("^")[0] not in ("uniform", *_BY_POSITION)


class LocalFit(NamedTuple):
    window: int
    degree: int
    deriv: int
    pos: int | None = None
    """A sample's place in its own window. None is the centre, between samples if need be."""
    fit_weights: FitWeights | None = None

    @property
    def gain(self) -> int:
        """What the fit gives for a constant 1."""
        return 0 if self.deriv else 1

    @property
    def place(self) -> int:
        """`pos`, or else the middle sample: of two, the later."""
        return self.window // 2 if self.pos is None else self.pos

    def importance(self, times: NDArray[Any]) -> NDArray[Any]:
        """The fit weights of windows at these times, a column each, or one column that all share.

        They are of the times' own type: doubles, or decimals.
        """
        if isinstance(self.fit_weights, str):
            shape, _, power = self.fit_weights.partition("^")
            if shape in _BY_POSITION:
                weights = 1 - _from_the_middle(times) ** _BY_POSITION[shape]
                return np.asarray(weights ** int(power or 1))
        by_place = _by_place(self)
        if times.dtype == object:
            return np.array([+Decimal(count) for count in by_place.counts])[:, None]
        return by_place.shares

    def counted(self) -> Flags:
        """A column that says which places of the window have a fit weight above zero."""
        return _by_place(self).counted

    def reversed(self) -> "LocalFit":
        """The same fit, for data that run backwards."""
        pos = None if self.pos is None else self.window - 1 - self.pos
        weights = self.fit_weights
        if isinstance(weights, tuple):
            weights = weights[::-1]
        return self._replace(pos=pos, fit_weights=weights)

    def starts(self, rows: Indices, before: int, length: int) -> Indices:
        """Where windows start: `before` samples earlier than their rows, or flush with an end."""
        return np.clip(rows - before, 0, length - self.window)


class _ByPlace(NamedTuple):
    """The fit weights of a window at even times."""

    counts: list[int]
    shares: Array
    """A column of each count over the largest. The smallest may underflow to 0."""
    counted: Flags


@lru_cache(maxsize=2)
def _by_place(fit: LocalFit) -> _ByPlace:
    if not fit.fit_weights:
        return _ByPlace([1] * fit.window, np.ones((fit.window, 1)), np.ones((fit.window, 1), bool))
    counts = resolve(fit.fit_weights, range(fit.window), fit.degree)
    largest = max(counts)
    shares = np.array([count / largest for count in counts])
    return _ByPlace(counts, shares[:, None], np.array([count > 0 for count in counts])[:, None])


def _from_the_middle(times: NDArray[Any]) -> NDArray[Any]:
    """Each time's distance from the middle of its window, as |u| of `_BY_POSITION`."""
    count, span = len(times), times[-1] - times[0]
    span[span == 0] += 1
    return np.asarray(np.abs((2 * (times - times[0]) - span) * (count - 1) / (span * (count + 1))))
