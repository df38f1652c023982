"""Division of a bounded unsigned number by a constant, with multiplications and shifts alone.

A Cortex-M0 or an AVR has neither a divide instruction nor a 64-bit product. So the quotient is
found in rounds, each a 32-bit product that underestimates it, until what is left is small enough
for one product, or one comparison, to finish exactly.
"""

from typing import NamedTuple


class Round(NamedTuple):
    """part = ((rest >> before) * multiplier) >> after, with rest at most `bound`.

    A negative `after` shifts left. A multiplier of 0 means part = (rest >= divisor).
    """

    bound: int
    before: int
    multiplier: int
    after: int


def plan_division(bound: int, divisor: int) -> tuple[int, list[Round]]:
    """The bits of the products, and rounds whose parts sum to floor(rest / divisor)."""
    if divisor & (divisor - 1) == 0:
        return 32, [Round(bound, divisor.bit_length() - 1, 1, 0)]
    bits = 32 if bound < 2**32 or bound // divisor < 2**28 else 64
    rounds = []
    while not (last := _finishing(bound, divisor, bits)):
        left, estimate = min(_estimate(bound, divisor, bits, kept) for kept in range(4, bits - 3))
        rounds.append(estimate)
        bound = left
    return bits, [*rounds, last]


def _finishing(bound: int, divisor: int, bits: int) -> Round | None:
    for shift in range(bits):
        multiplier = -(-(1 << shift) // divisor)
        excess = multiplier * divisor - (1 << shift)
        if bound * excess < 1 << shift and bound * multiplier < 1 << bits:
            return Round(bound, 0, multiplier, shift)
    return Round(bound, 0, 0, 0) if bound < 2 * divisor else None


def _estimate(bound: int, divisor: int, bits: int, kept: int) -> tuple[int, Round]:
    """The round that keeps this many top bits, and a bound on the rest that it leaves."""
    before = max(bound.bit_length() - kept, 0)
    top = bound >> before
    shift = (((1 << bits) - 1) // top * divisor).bit_length() - 1
    shift = min(shift, before + bits - 1)
    multiplier, after = (1 << shift) // divisor, shift - before
    # What is lost by dropping low bits, by rounding the multiplier down, and by the last shift.
    shortfall = (top * ((1 << shift) - multiplier * divisor) << before >> shift) + 1
    left = (1 << before) - 1 + shortfall + (divisor if after > 0 else 0)
    return left if multiplier else bound, Round(bound, before, multiplier, after)
