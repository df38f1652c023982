"""Long windows at uneven times, which are fitted by running sums, against exact fractions."""

from fractions import Fraction

import numpy as np
import pytest

from coeffgen.arrays import running_sums, uneven
from coeffgen.signal import savgol_fit, savgol_uneven
from tests.tools import normal_equations

COUNT, RANDOM = 1500, np.random.default_rng(0)
Y, SIGMA = RANDOM.normal(size=COUNT), RANDOM.uniform(0.1, 2, COUNT)
STEPS = RANDOM.uniform(0.1, 1, COUNT)
TIMES = {
    "even": np.arange(COUNT) / 4,
    "falling": 1.7e9 - STEPS.cumsum(),
    "bursts": np.where(np.arange(COUNT) % 90, STEPS, 1e6).cumsum(),
    "repeated": np.floor(STEPS.cumsum()),
    "long integers": 2**62 + (STEPS * 1e14).astype(np.int64).cumsum(),
}


@pytest.mark.parametrize("times", TIMES.values(), ids=TIMES)
@pytest.mark.parametrize("sigma", [1, SIGMA], ids=["one", "each"])
@pytest.mark.parametrize(("window", "degree", "deriv"), [(41, 2, 0), (42, 3, 1), (43, 6, 2)])
def test_values_and_errors_agree_with_fractions(times, sigma, window, degree, deriv):
    y = np.where(np.arange(COUNT) % 17 == 3, np.nan, Y)
    fit = savgol_fit(y, window, degree, deriv, times=times, sigma=sigma, nan_policy="omit")
    sigma, times = np.broadcast_to(sigma, COUNT), list(map(Fraction, times.tolist()))
    for row in (0, 20, 70, 89, 90, 110, 751, COUNT - 1):
        start = min(max(row - window // 2, 0), COUNT - window)
        rows = [i for i in range(start, start + window) if not np.isnan(y[i])]
        offsets, shares = [times[i] - times[row] for i in rows], list(sigma[rows] ** -2.0)
        weights = np.array(normal_equations(offsets, degree, deriv, shares), float)
        assert abs(fit.values[row] - weights @ y[rows]) < 1e-9 * abs(weights).sum()
        assert fit.errors[row] == pytest.approx(np.linalg.norm(weights * sigma[rows]), 1e-9, 0)


@pytest.mark.parametrize("wild", [1e100, 1e308, np.inf, np.nan])
def test_a_wild_sample_touches_only_the_windows_that_hold_it(wild):
    y, times = Y.copy(), STEPS.cumsum()
    y[700] = wild
    found, tame = savgol_uneven(y, times, 101, 2), savgol_uneven(Y, times, 101, 2)
    assert np.flatnonzero(~(abs(found - tame) < 1e-12)).tolist() == list(range(650, 751))
    assert np.isnan(found[700]) == np.isnan(wild)


@pytest.mark.parametrize("gap", [0, 70])
def test_an_offset_costs_no_digits(gap):
    y, times = np.where(np.arange(COUNT) % 190 < gap, np.nan, np.rint(Y * 100)), STEPS.cumsum()
    slopes = [savgol_uneven(each, times, 101, 2, 1, nan_policy="omit") for each in (y, y + 1e15)]
    np.testing.assert_allclose(*slopes, rtol=0, atol=1e-9 if gap else 1e-12)


def test_tiny_samples_lose_no_digits_beside_a_long_pause():
    y, times = np.where(np.arange(COUNT) % 90 < 10, np.nan, Y), TIMES["bursts"]
    times = times + 1e9 * (np.arange(COUNT) // 90) + 1e9 * ((np.arange(COUNT) + 80) // 90)
    fits = [savgol_uneven(y * size, times, 41, 4, nan_policy="omit") / size for size in (1, 1e-290)]
    np.testing.assert_allclose(*fits, rtol=1e-6, atol=1e-6)


def test_singular_equations_are_not_sure_though_their_inverse_has_a_small_diagonal():
    """These sums of powers are from a window of three bursts, which is fitted at degree 4."""
    even = 4.000144958496094, 1.0000724798433884, 1.00007248043873, 1.0000724810340715
    odd = -1.000064849523841, -1.0000648507465257, -1.000064851341866, -1.0000648519372057
    sums = np.append(np.column_stack([even, odd]), 1.000072481629413)
    gram = sums[np.add.outer(range(5), range(5))][..., None]
    inverse = running_sums._inverted(gram.copy())
    assert abs(gram * inverse).trace() < running_sums.MAX_CONDITION
    assert running_sums._condition(gram, inverse) > running_sums.MAX_CONDITION


def test_ordinary_windows_need_no_weights(monkeypatch):
    monkeypatch.delattr(uneven, "weights_at_zero")
    times = STEPS.cumsum()
    y = np.where(np.arange(COUNT) % 50, times**2, np.nan)
    np.testing.assert_allclose(savgol_uneven(y, times, 101, 4, 2, nan_policy="omit"), 2)
