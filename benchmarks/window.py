"""The window that savgol_fit chooses, against the best one; its errors, warnings and time."""

import time
import warnings
from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray
from scipy.signal import savgol_filter

from benchmarks.tools import duration, table
from coeffgen.signal import savgol_fit, savgol_uneven

SEEDS, NOISES = 5, (0.01, 0.1)
COUNTS = 20, 30, 50, 100, 300, 1000
SIGNALS: dict[str, Callable[[NDArray], NDArray]] = {
    "Sine": lambda t: np.sin(10 * np.pi * t),
    "Two tones": lambda t: np.sin(4 * np.pi * t) + 0.3 * np.sin(34 * np.pi * t),
    "Chirp": lambda t: np.sin(30 * np.pi * t**2),
    "Peaks": lambda t: np.exp(-(((t - 0.3) / 0.05) ** 2)) + 0.6 / (1 + ((t - 0.7) / 0.015) ** 2),
    "Smooth step": lambda t: np.tanh((t - 0.5) / 0.03),
    "Ringing": lambda t: np.exp(-4 * t) * np.cos(16 * np.pi * t),
    "Decay": lambda t: np.exp(-5 * t),
    # No constant of the method was chosen on those that follow.
    "Doppler": lambda t: np.sin(2.1 * np.pi / (t + 0.15)) * (t + 0.05),
    "Beats": lambda t: np.sin(22 * np.pi * t) * np.cos(3 * np.pi * t),
    "Pulse train": lambda t: np.exp(6 * (np.cos(10 * np.pi * t) - 1)),
}


def truth(signal: Callable, t: NDArray, deriv: int) -> NDArray:
    """The first derivative is by the complex step, which has no cancellation."""
    return signal(t + 1e-30j).imag * 1e30 if deriv else signal(t)


def error_ratio(signal: Callable, noise: float, deriv: int, seed: int, even: bool) -> float:
    """The RMS error over all samples with the chosen window, over that with the best."""
    random = np.random.default_rng(seed)
    t = np.linspace(0, 1, 2000) if even else np.sort(random.uniform(0, 1, 500))
    y, true = signal(t) + random.normal(0, noise, len(t)), truth(signal, t, deriv)
    chosen = savgol_fit(y, deriv=deriv, times=t).window

    def error(window: int) -> float:
        if even:
            found = savgol_filter(y, window, 2, deriv, t[1])
        else:
            found = savgol_uneven(y, t, window, 2, deriv)
        return float(np.sqrt(np.mean((found - true) ** 2)))

    own = least = error(chosen)
    for window in sorted({int(w) | 1 for w in np.geomspace(5, len(t) - 1, 60)}):
        least = min(least, other := error(window))
        if window > chosen and other > 3 * least:
            break
    return own / least


def choices() -> Iterator[list[str]]:
    for name, signal in SIGNALS.items():
        row = [name]
        for even in (True, False):
            for deriv in (0, 1):
                ratios = [
                    [error_ratio(signal, noise, deriv, seed, even) for seed in range(SEEDS)]
                    for noise in NOISES
                ]
                row.append(f"{np.median(ratios, axis=1).max():.2f} ({np.max(ratios):.2f})")
        yield row


def coverage() -> Iterator[list[str]]:
    """How often the truth lies within 1.96 standard errors, in 100 records of 500 samples."""
    even = np.linspace(0, 1, 500)
    uneven = np.sort(np.random.default_rng(0).uniform(0, 1, 500))
    growing = 0.01 + 0.2 * even
    cases = {
        "A parabola, window 21": (np.square, even, 21, None),
        "The same, with only 25 samples": (np.square, even[::20], 21, None),
        "A parabola at random times": (np.square, uneven, 21, None),
        "The same, with a σ for each sample": (np.square, uneven, 21, growing),
        "Sine, chosen window": (SIGNALS["Sine"], even, "auto", None),
        "Peaks, chosen window": (SIGNALS["Peaks"], even, "auto", None),
    }
    for name, (signal, t, window, sigma) in cases.items():
        row = [name]
        for deriv in (0, 1):
            random, covered = np.random.default_rng(deriv), []
            for _ in range(100):
                y = signal(t) + random.normal(0, 0.05 if sigma is None else sigma, len(t))
                fit = savgol_fit(y, window, 2, deriv, times=t, sigma=sigma)
                covered.append(abs(fit.values - truth(signal, t, deriv)) <= 1.96 * fit.errors)
            row.append(f"{np.mean(covered):.1%}")
        yield row


def alarms() -> Iterator[list[str]]:
    """How many of 200 records draw the warning. Each is a sine, with noise added."""
    for name, period, smoothing in (
        ("White noise, 200 samples a cycle", 200, 1),
        ("White noise, 20 samples a cycle", 20, 1),
        ("Noise averaged over 4 samples, 200 a cycle", 200, 4),
    ):
        row, random = [name], np.random.default_rng(0)
        for count in COUNTS:
            wave = np.sin(2 * np.pi * np.arange(count) / period)
            with warnings.catch_warnings(record=True, action="always") as caught:
                for noise in random.normal(0, 0.02, (200, count + smoothing - 1)):
                    savgol_fit(wave + np.convolve(noise, np.ones(smoothing), "valid"), 5)
            row.append(f"{len(caught) / 200:.1%}")
        yield row


def times() -> Iterator[list[str]]:
    random = np.random.default_rng(0)
    even, uneven = np.linspace(0, 1, 10**5), np.sort(random.uniform(0, 1, 10**5))
    for name, signal, t, lost in (
        ("Chirp", SIGNALS["Chirp"], even, []),
        ("Noise alone", np.zeros_like, even, []),
        ("Chirp, at random times", SIGNALS["Chirp"], uneven, []),
        ("Chirp, with one sample lost", SIGNALS["Chirp"], even, [5000]),
        ("Chirp, with one row missing", SIGNALS["Chirp"], np.delete(even, 5000), []),
        ("Noise alone, at random times", np.zeros_like, uneven, []),
    ):
        y = signal(t) + random.normal(0, 0.1, len(t))
        y[lost], start = np.nan, time.process_time()
        window = savgol_fit(y, deriv=1, times=t, nan_policy="omit").window
        yield [name, f"{window:,}", duration(time.process_time() - start)]


def main() -> None:
    warnings.filterwarnings("ignore", "the noise cannot be told")
    table(["Signal", "Value", "Slope", "Value, random times", "Slope, random times"], choices())
    table(["Within 1.96 errors", "Value", "Slope"], coverage())
    table(["Warned of, by samples", *map(str, COUNTS)], alarms())
    table(["100,000 samples", "Window", "CPU time"], times())
