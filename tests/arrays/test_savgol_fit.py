"""Standard errors, a σ for each sample, pauses and the chosen window, on arrays."""

import warnings
from fractions import Fraction

import numpy as np
import pytest
from scipy.signal import savgol_filter

from coeffgen.errors import CoeffgenWarning, InputError
from coeffgen.signal import savgol_fit
from tests.tools import normal_equations

RANDOM = np.random.default_rng(0)
Y, SIGMA = RANDOM.normal(size=14), RANDOM.uniform(0.1, 2, 14)
TIMES = {
    "even": np.arange(14) / 4,
    "falling": -np.arange(14) / 4,
    "uneven": RANDOM.uniform(0.1, 1, 14).cumsum(),
    "clustered": np.array([0, 1e-7, 2e-7, 3e-7, 1, 2, 2 + 1e-7, 2 + 2e-7, 2 + 3e-7, 3, 4, 5, 6, 7]),
    "long integers": 2**62 + RANDOM.integers(1, 9, 14).cumsum(),
}


def in_fractions(y, times, sigma, window, degree, deriv):
    times, found = list(map(Fraction, times.tolist())), []
    for row, time in enumerate(times):
        start = min(max(row - window // 2, 0), len(y) - window)
        rows = [i for i in range(start, start + window) if not np.isnan(y[i])]
        shares = [Fraction(sigma[i]) ** -2 for i in rows]
        weights = normal_equations([times[i] - time for i in rows], degree, deriv, shares)
        pairs = list(zip(weights, rows, strict=True))
        variance = sum((weight * Fraction(sigma[i])) ** 2 for weight, i in pairs)
        found.append([float(sum(w * Fraction(y[i]) for w, i in pairs)), float(variance) ** 0.5])
    return np.transpose(found)


@pytest.mark.slow
@pytest.mark.parametrize("times", TIMES.values(), ids=TIMES)
@pytest.mark.parametrize("sigma", [0.3, SIGMA, SIGMA**25], ids=["one", "each", "far apart"])
@pytest.mark.parametrize(("window", "degree", "deriv"), [(5, 2, 0), (6, 3, 1), (9, 4, 2)])
@pytest.mark.parametrize("lost", [[], [1, 8]])
def test_values_and_errors_agree_with_fractions(times, sigma, window, degree, deriv, lost):
    y = Y.copy()
    y[lost] = np.nan
    fit = savgol_fit(y, window, degree, deriv, times=times, sigma=sigma, nan_policy="omit")
    expected = in_fractions(y, times, np.broadcast_to(sigma, 14), window, degree, deriv)
    np.testing.assert_allclose([fit.values, fit.errors], expected, rtol=1e-7, atol=1e-11)


def test_the_ends_of_a_long_window_have_their_own_errors():
    errors = savgol_fit(np.zeros(1200), 1101, 2, 1, delta=0.5, sigma=2).errors
    for row in (0, 300, 550):
        weights = normal_equations([Fraction(i - row, 2) for i in range(1101)], 2, 1)
        assert errors[[row, -1 - row]] == pytest.approx(2 * sum(w * w for w in weights) ** 0.5)


def test_a_nan_spoils_values_and_errors_alike():
    y = np.where(np.arange(14) == 7, np.nan, Y)
    fit = savgol_fit(y, 3, 1, sigma=np.where(np.isnan(y), np.nan, 1))
    assert np.flatnonzero(np.isnan(fit.errors)).tolist() == [6, 7, 8]
    assert np.flatnonzero(np.isnan(fit.values)).tolist() == [6, 7, 8]


@pytest.mark.slow
@pytest.mark.parametrize("deriv", [0, 1])
@pytest.mark.parametrize("case", ["even", "uneven", "each its own"])
def test_the_errors_cover_the_truth_95_times_in_100(case, deriv):
    random, covered = np.random.default_rng(1), []
    t = np.linspace(0, 1, 150) if case == "even" else np.sort(random.uniform(0, 1, 150))
    sigma = 0.01 + t if case == "each its own" else None
    for _ in range(30):
        y = t**2 + random.normal(0, 0.1 if sigma is None else sigma, 150)
        fit = savgol_fit(y, 9, 2, deriv, times=t, sigma=sigma)
        covered.append(abs(fit.values - (2 * t if deriv else t**2)) < 1.96 * fit.errors)
    assert 0.93 < np.mean(covered) < 0.965


@pytest.mark.slow
@pytest.mark.parametrize("deriv", [0, 1])
@pytest.mark.parametrize("noise", [0.01, 0.2])
def test_the_chosen_window_is_near_the_best(deriv, noise):
    t = np.linspace(0, 1, 1500)
    y = np.sin(25 * t) + np.random.default_rng(2).normal(0, noise, len(t))
    truth = 25 * np.cos(25 * t) if deriv else np.sin(25 * t)
    fit = savgol_fit(y, deriv=deriv, delta=t[1])
    least = min(np.std(savgol_filter(y, w, 2, deriv, t[1]) - truth) for w in range(5, 400, 4))
    assert np.std(fit.values - truth) < 1.25 * least
    assert fit.noise == pytest.approx(noise, rel=0.05)


@pytest.mark.slow
def test_the_choice_does_not_depend_on_units_offsets_or_a_few_lost_samples():
    t = np.arange(6000)
    y = np.rint(1000 * np.sin(t / 300) + np.random.default_rng(3).normal(0, 100, len(t)))
    fit = savgol_fit(y, deriv=1)
    assert savgol_fit(y * 1e-200, deriv=1, delta=1e-9).window == fit.window
    long = savgol_fit(y.astype(np.int64) + 2**62, deriv=1)
    assert long.window == fit.window
    np.testing.assert_allclose(long.values, fit.values, atol=1e-9)
    y[::97] = np.nan  # now each sample has its own fit, and so long a window is chosen in bins
    assert savgol_fit(y, deriv=1, nan_policy="omit").window == pytest.approx(fit.window, rel=0.25)


@pytest.mark.parametrize("noise", [1e-7, 0.1])
def test_a_few_lost_samples_change_neither_the_noise_nor_the_window(noise):
    t = np.arange(3000)
    y = np.sin(t / 200) + np.random.default_rng(7).normal(0, noise, len(t))
    whole = savgol_fit(y, deriv=1)
    y[[0, 700, 701, 2000]] = np.nan
    fit = savgol_fit(y, deriv=1)
    assert (fit.window, fit.noise) == pytest.approx((whole.window, noise), rel=0.03)
    assert np.isnan(fit.values[[0, 700, 701, 2000]]).all()


def test_a_long_and_precise_record_at_random_times_gets_a_short_window():
    random = np.random.default_rng(1)
    t = np.sort(random.uniform(0, 1, 10_000))
    fit = savgol_fit(np.sin(30 * t) + random.normal(0, 1e-8, len(t)), times=t)
    assert np.std(fit.values - np.sin(30 * t)) < 1.25e-8


def test_uneven_microseconds_since_1970_are_not_taken_for_rounded_even_ones():
    times = 1.7e9 + np.array([0, 2, 3, 6, 8, 9, 12, 14, 15, 18]) * 1e-6
    fit = savgol_fit(times - 1.7e9, 3, 1, 1, times=times, sigma=1)
    np.testing.assert_allclose(fit.values, 1)


@pytest.mark.parametrize("y", [np.zeros(200), np.full(200, 0.1), np.arange(200.0) ** 2])
def test_data_without_noise_come_back(y):
    fit = savgol_fit(y)
    np.testing.assert_allclose(fit.values, y, atol=1e-9)
    assert fit.noise < 1e-9


@pytest.mark.slow
def test_the_choice_does_not_depend_on_the_unit_of_sigma_or_on_a_long_hole():
    t = np.linspace(0, 1, 600)
    y, sigma = np.sin(20 * t) + np.random.default_rng(6).normal(0, 0.1, 600), np.full(600, 0.1)
    window = savgol_fit(y, sigma=sigma).window
    assert savgol_fit(y * 1e30, sigma=sigma * 1e30).window == window
    assert savgol_fit(np.insert(y, 300, [np.nan] * 900)).window < 1.5 * window


def test_noise_from_a_few_samples_is_warned_of():
    with pytest.warns(CoeffgenWarning, match="too few"):
        savgol_fit(Y[:8], 5)


def test_noise_that_was_smoothed_before_is_warned_of():
    y = np.convolve(np.random.default_rng(4).normal(size=1000), np.ones(4), "valid")
    with pytest.warns(CoeffgenWarning, match="cannot be told from the signal"):
        savgol_fit(y, 21)


def share_warned_of(records):
    with warnings.catch_warnings(record=True, action="always") as caught:
        for y in records:
            savgol_fit(y, 5)
    return len(caught) / len(records)


@pytest.mark.slow
@pytest.mark.parametrize("count", [30, 100, 200])
@pytest.mark.parametrize(("period", "most"), [(20, 0.08), (1000, 0.03)])
def test_white_noise_is_seldom_warned_of(count, period, most):
    noise = np.random.default_rng(count).normal(0, 0.02, (100, count))
    assert share_warned_of(np.sin(2 * np.pi * np.arange(count) / period) + noise) <= most


@pytest.mark.slow
@pytest.mark.parametrize(("count", "least"), [(50, 0.5), (100, 0.8), (300, 0.97)])
def test_smoothed_noise_is_mostly_warned_of(count, least):
    noise = np.random.default_rng(count).normal(size=(100, count + 3))
    assert share_warned_of([np.convolve(each, np.ones(4), "valid") for each in noise]) >= least


@pytest.mark.parametrize("run", [8, 12, 50])
def test_short_runs_are_warned_of_if_their_noise_is_correlated_and_not_otherwise(run, recwarn):
    noise, rows = np.random.default_rng(8).normal(size=2003), np.arange(2000)
    pauses = {"times": rows + 100 * (rows // run), "max_gap": 5}
    savgol_fit(noise[3:], 5, **pauses)
    assert not recwarn
    if run > 12:
        with pytest.warns(CoeffgenWarning, match="cannot be told from the signal"):
            savgol_fit(np.convolve(noise, np.ones(4), "valid"), 5, **pauses)


@pytest.mark.parametrize(
    ("times", "max_gap"),
    [
        (np.array([0, 1, 2, 3, 50, 51, 52, 53]) / 10, 0.1),
        (2**62 + np.array([0, 1, 2, 3, 5, 6, 7, 8]), 1.5),
        (np.array([0, 1, 2, 3, 5, 6, 7, 8], "datetime64[m]"), np.timedelta64(1, "m")),
    ],
)
def test_no_window_crosses_a_pause_and_a_step_of_max_gap_is_none(times, max_gap):
    y = [0, 1, 2, 3, 90, 80, 70, 60]
    np.testing.assert_allclose(
        savgol_fit(y, 3, 1, times=times, max_gap=max_gap, sigma=1).values, y, atol=1e-12
    )


def test_stray_samples_between_pauses_get_no_result_and_do_not_limit_the_window():
    t = np.concatenate([np.arange(300), [400, 401], np.arange(500, 800)])
    with pytest.warns(CoeffgenWarning, match="2 of the samples get no result"):
        fit = savgol_fit(np.random.default_rng(5).normal(size=602), times=t, max_gap=5)
    assert fit.window > 30
    assert np.flatnonzero(np.isnan(fit.values)).tolist() == [300, 301]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"x": np.zeros((2, 14))}, "one series"),
        ({"x": Y * 1j}, "real numbers"),
        ({"x": [1, 2, 3]}, "too few samples"),
        ({"x": [np.nan] * 9}, "too few samples"),
        ({"window_length": 15}, "shorter window"),
        ({"deriv": 3, "x": np.arange(14)}, "raise the degree"),
        ({"sigma": 0}, "standard deviation"),
        ({"sigma": -SIGMA}, "standard deviation"),
        ({"sigma": SIGMA[1:]}, "each of the 14"),
        ({"times": TIMES["even"], "max_gap": 0.1}, "short runs, so raise"),
        ({"max_gap": 1}, "for pauses in time"),
        ({"times": TIMES["even"], "delta": 2}, "both give the spacing"),
        ({"times": Y}, "sort the data"),
    ],
)
def test_refusals(arguments, cause):
    with pytest.raises(InputError, match=cause):
        savgol_fit(**{"x": Y} | arguments)
