"""Timing and printing for the benchmarks."""

import timeit
from collections.abc import Callable, Iterable, Sequence


def best_times(*calls: Callable[[], object], rounds: int = 5) -> list[float]:
    """Seconds for one call of each: the best of several rounds, taken in turn."""
    timers = [timeit.Timer(call) for call in calls]
    counts = [max(int(0.05 / timer.timeit(1)), 1) for timer in timers]
    runs = [[t.timeit(n) / n for t, n in zip(timers, counts, strict=True)] for _ in range(rounds)]
    return [min(column) for column in zip(*runs, strict=True)]


def duration(seconds: float) -> str:
    scale, unit = (1, "s") if seconds >= 1 else (1e3, "ms") if seconds >= 1e-3 else (1e6, "µs")
    return f"{seconds * scale:.3g} {unit}"


def table(heading: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """As Markdown, ready for docs/benchmarks.md."""
    for row in (heading, ["---"] * len(heading), *rows):
        print(f"| {' | '.join(map(str, row))} |")
    print(flush=True)
