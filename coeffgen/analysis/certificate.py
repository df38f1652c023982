"""Checks of a result against the conditions that define it, whatever route derived it."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import count, islice
from math import factorial
from operator import add, mul, sub

from coeffgen.analysis.modes import mode_conditions, to_mpf
from coeffgen.errors import CertificateError
from coeffgen.exact import Exact
from coeffgen.values import EdgeSet, RoundedStencil, Stencil, StencilPair, Value


def ideal_moment(
    power: int, deriv: int, integral: tuple[Fraction, Fraction] | None = None
) -> Exact:
    """The true derivative at 0, or the true integral, of x**power."""
    if integral:
        return (integral[1] ** (power + 1) - integral[0] ** (power + 1)) / (power + 1)
    return factorial(deriv) if power == deriv else 0


def moments(stencil: Stencil) -> Iterator[Fraction]:
    """What the stencil gives for 1, x, x**2 and so on, without end."""
    ticks, numerators = stencil.ticks, stencil.numerators
    half = len(ticks) // 2
    even = odd = list(numerators)
    if half and isinstance(ticks, range) and ticks[0] == -ticks[-1]:  # fold to halve the work
        newer, older = numerators[-half:], numerators[half - 1 :: -1]
        ticks, even, odd = ticks[-half:], list(map(add, newer, older)), list(map(sub, newer, older))
    columns = [even, list(map(mul, odd, ticks))]
    squares = [tick * tick for tick in ticks]
    for power in count():
        column = columns[power % 2]
        total = sum(column if power else numerators)
        yield Fraction(total, stencil.denominator * stencil.ticks_per_step**power)
        if any(column):
            columns[power % 2] = list(map(mul, column, squares))


def certify(value: Value) -> None:
    """Raise CertificateError unless every stencil in the value meets its moment conditions."""
    if isinstance(value, Stencil):
        wanted = [ideal_moment(p, value.deriv, value.integral) for p in range(value.degree + 1)]
        _compare(list(islice(moments(value), len(wanted))), wanted)
    elif isinstance(value, EdgeSet):
        for stencil in value.stencils:
            certify(stencil)
    elif isinstance(value, StencilPair):
        powers = range(len(value.moments))
        of_slopes = [Fraction(0), *islice(moments(value.slopes), len(powers))]
        found = [m + p * of_slopes[p] for p, m in zip(powers, moments(value.values), strict=False)]
        _compare(found, list(value.moments))
    elif isinstance(value, RoundedStencil):
        _certify_modes(value)


def _compare(found: list[Fraction], wanted: list[Exact]) -> None:
    for power, (a, b) in enumerate(zip(found, wanted, strict=True)):
        if a != b:
            raise _failure(f"x^{power}")


def _certify_modes(stencil: RoundedStencil) -> None:
    import mpmath

    with mpmath.workdps(stencil.digits + 30):
        weights = [to_mpf(weight) for weight in stencil.close.weights]
        rows, targets = mode_conditions(stencil.modes, stencil.offsets, stencil.deriv)
        for row, target in zip(rows, targets, strict=True):
            size = mpmath.norm(row) * mpmath.norm(weights)
            if abs(mpmath.fdot(row, weights) - target) * 10 ** (stencil.digits + 10) > size:
                raise _failure("one of their modes")


def _failure(signal: str) -> CertificateError:
    return CertificateError(
        f"the derived weights are not exact for {signal}, so nothing was written; "
        "this is a defect in coeffgen: please report the command"
    )
