"""Vectors for a filter's self-test: runs of one sample, each with the exact output at its end."""

from collections import deque
from collections.abc import Iterator
from fractions import Fraction
from itertools import groupby
from operator import mul
from typing import NamedTuple

from coeffgen.analysis.integer_filter import IntegerFilter, Range, round_half_away
from coeffgen.analysis.taps import Taps
from coeffgen.emit.c import literals

MAX_RUNS = 16
SCATTERED = 8


class Vector(NamedTuple):
    sample: str
    repeat: int
    expected: str
    tolerance: str = ""


def _runs(taps: Taps, samples: Range) -> Iterator[tuple[int, int, Fraction]]:
    """The signs that drive the sum highest, then lowest, then samples scattered over the range."""
    signs = [(up, len(list(run))) for up, run in groupby(taps.integers, lambda tap: tap > 0)]
    runs = [(samples[up != flip], n) for flip in (False, True) for up, n in signs[-MAX_RUNS:]]
    span = samples.high - samples.low + 1
    runs += [(samples.low + span * (i * 618 % 1000) // 1000, 1) for i in range(1, SCATTERED + 1)]
    window = deque([0] * len(taps.integers), maxlen=len(taps.integers))
    for sample, repeat in runs:
        window.extend([sample] * repeat)
        yield sample, repeat, sum(map(mul, taps.integers, window)) * taps.scale


def integer_vectors(plan: IntegerFilter) -> list[Vector]:
    runs = _runs(plan.taps, plan.samples)
    return [Vector(str(x), repeat, str(round_half_away(y))) for x, repeat, y in runs]


def floating_vectors(taps: Taps, ctype: str) -> list[Vector]:
    """The tolerance is the usual bound on a dot product's error, in units of the type's epsilon."""
    samples = Range(-1000, 1000)
    bound = (len(taps.integers) + 3) * samples.high * sum(map(abs, taps.weights))
    tolerance = literals.real(bound, ctype)
    return [
        Vector(literals.real(x, ctype), repeat, literals.real(y, ctype), tolerance)
        for x, repeat, y in _runs(taps, samples)
    ]
