"""`coeffgen apply savgol` beside a script of Polars and SciPy: whole processes, one thread each."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks.tools import duration, table

ROWS = 10**6
ROUNDS = 7

_PEER = """import sys, polars, scipy.signal
data = polars.read_csv(sys.argv[1])
names = data.columns[1:]
smooth = {f"{c}_smooth": scipy.signal.savgol_filter(data[c].to_numpy(), 11, 2) for c in names}
data.with_columns(**smooth).write_csv(sys.argv[2])"""
# A child starts with its parent's peak memory, so a small process stands between.
_MEASURED = """import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], check=True)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"""
_ONE_THREAD = dict.fromkeys(("POLARS_MAX_THREADS", "OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"), "1")


def _measured(folder: str, *words: object) -> tuple[float, float]:
    """Seconds, and peak megabytes. Both sides keep bytecode, as an installed package does."""
    command = [sys.executable, "-c", _MEASURED, sys.executable, *map(str, words)]
    cached = {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": folder}
    seconds, peak = subprocess.check_output(command, env=os.environ | _ONE_THREAD | cached).split()
    return float(seconds), int(peak) * 1024 / 1e6


def _compare(name: str, times: pl.Series, noisy: int = 0) -> list[str]:
    """`noisy` is the number of further columns, which hold noise."""
    t = np.arange(ROWS) / 1000
    data = pl.DataFrame({"t": times, "a": np.sin(t), "b": 100 * np.cos(t)})
    noise = np.random.default_rng(0).normal(0, 10, (noisy, ROWS))
    data = data.with_columns(pl.Series(f"n{i}", column) for i, column in enumerate(noise))
    with tempfile.TemporaryDirectory() as folder:
        source, ours, peers = (Path(folder, f"{stem}.csv") for stem in ("in", "ours", "peer"))
        data.write_csv(source, float_precision=6, datetime_format="%Y-%m-%d %H:%M:%S")
        command = "-m", "coeffgen", "apply", "savgol", source, "--window=11", "--degree=2"
        runs = [
            (
                *_measured(folder, *command, "--time=t", "-o", ours),
                *_measured(folder, "-c", _PEER, source, peers),
            )
            for _ in range(ROUNDS)
        ]
        found, expected = (pl.read_csv(path).drop("t").to_numpy() for path in (ours, peers))
        np.testing.assert_allclose(found, expected, atol=1e-9)
    seconds, peak, peer_seconds, peer_peak = np.min(runs, axis=0)
    ratio = f"{peer_seconds / seconds:.2f}×"
    return [
        name,
        duration(seconds),
        duration(peer_seconds),
        ratio,
        f"{peak:.0f}",
        f"{peer_peak:.0f}",
    ]


def main() -> None:
    ticks = np.arange(ROWS)
    stamps = np.datetime64("2024-01-01", "ms") + 1000 * ticks
    table(
        ["10⁶ rows, times as", "Time", "Polars and SciPy", "Speed", "Peak MB", "Their peak MB"],
        [
            _compare("Numbers", pl.Series(ticks / 1000)),
            _compare("ISO stamps", pl.Series(stamps)),
            _compare("Numbers, with eight more columns", pl.Series(ticks / 1000), 8),
        ],
    )


if __name__ == "__main__":
    main()
