"""What the template needs to write a bit-exact integer filter."""

from fractions import Fraction
from typing import Any

from coeffgen.analysis.division import plan_division
from coeffgen.analysis.integer_filter import (
    IntegerFilter,
    Range,
    RunningSum,
    folded_terms,
    plan_filter,
    width_for,
)
from coeffgen.analysis.taps import Taps
from coeffgen.emit.c import literals, self_test
from coeffgen.errors import InputError, warn


def context(taps: Taps, options: dict[str, Any]) -> dict[str, Any]:
    sample_bits = int(options["sample"].removeprefix("int"))
    input_bits, frac_bits = options["input_bits"] or sample_bits, options["frac_bits"]
    if input_bits > sample_bits:
        raise InputError(f"`input_bits` {input_bits} do not fit {options['sample']}; choose int32")
    if options["input_bits"] == sample_bits == 16:
        warn("int16 holds only signed codes of 16 bits; for unsigned ones, choose `sample` int32")
    plan = _plan(taps, sample_bits, input_bits, frac_bits)
    if plan.bits_needed > 64:
        raise _too_wide(plan, taps, sample_bits, input_bits, frac_bits)
    if plan.output.high - plan.output.low <= 2 < plan.samples.high:
        warn(f"every output lies in {plan.output}; give `frac_bits` or `step` for a finer one")
    samples, sum_bits = plan.samples, width_for(plan.total.signed_bits)
    sums = _sums(plan.recursive_form() or [])
    terms = folded_terms(taps.integers)
    out_bits = max(literals.integer_bits(plan.output) or 64, 16)
    pair_bits = width_for(Range(2 * samples.low, 2 * samples.high).signed_bits)
    scaling = _scaling(plan, out_bits)
    conversions = {bits for each in sums for bits in each["conversions"]}
    return {
        "integer": True,
        "form": "recursive" if sums else None,
        "plan": plan,
        "frac_bits": frac_bits,
        "sample_type": f"int{sample_bits}_t",
        "sample_bits": sample_bits,
        "clamp": input_bits < sample_bits,
        "clamp_high": samples.high < 2 ** (sample_bits - 1) - 1,
        "pair_type": f"int{min(pair_bits, sum_bits)}_t",
        "sum_type": f"int{sum_bits}_t",
        "sum_bits": sum_bits,
        "out_type": f"int{out_bits}_t",
        "tap_type": f"int{literals.integer_bits(taps.integers)}_t",
        "terms": [t._asdict() | {"size": str(abs(t.coefficient)), "exact": ""} for t in terms],
        "sums": sums,
        "scaling": scaling,
        "conversions": sorted(
            conversions
            | ({sum_bits} if sums else set())
            | ({scaling["bits"]} if scaling.get("wraps") else set())
        ),
        "vectors": self_test.integer_vectors(plan) if options["self_test"] else [],
    }


def _plan(taps: Taps, sample_bits: int, input_bits: int, frac_bits: int) -> IntegerFilter:
    """A converter's codes may be signed or unsigned, so the range of samples takes in both."""
    samples = Range(-(2 ** (input_bits - 1)), 2 ** min(input_bits, sample_bits - 1) - 1)
    return plan_filter(taps._replace(scale=taps.scale * 2**frac_bits), samples)


def _too_wide(
    plan: IntegerFilter, taps: Taps, sample_bits: int, input_bits: int, frac_bits: int
) -> InputError:
    def fits(inputs: int, fractions: int) -> bool:
        return _plan(taps, sample_bits, inputs, fractions).bits_needed <= 64

    remedies = [
        *[f"`input_bits` {b}" for b in range(input_bits, 0, -1) if fits(b, frac_bits)][:1],
        *[f"`frac_bits` {b}" for b in range(frac_bits, -1, -1) if fits(input_bits, b)][:1],
        "`sample` float",
    ]
    return InputError(
        f"this filter needs {plan.bits_needed}-bit arithmetic to be exact, and C has 64; "
        f"it would fit with {' or '.join(remedies)}"
    )


def _sums(sums: list[RunningSum]) -> list[dict[str, Any]]:
    """Each running sum takes its own width. So does its increment, which is often narrower."""
    widths = [width_for(each.values.signed_bits) for each in sums]
    described = []
    for k, (each, bits) in enumerate(zip(sums, widths, strict=True)):
        step_bits = min(width_for(each.increments.signed_bits), bits)
        next_bits = widths[k + 1] if k + 1 < len(sums) else None
        entering, leaving = (_wrapped(c, step_bits) for c in (each.entering, each.leaving))
        products = [(entering, "x"), (-leaving, "old")]
        if entering == leaving:
            products = [(entering, "difference")]
        widened = {step_bits} if step_bits < bits else set()
        widened |= {next_bits} if next_bits and next_bits < step_bits else set()
        described.append(
            {
                "bits": bits,
                "step_bits": step_bits,
                "next_bits": next_bits,
                "products": [(c, operand) for c, operand in products if c],
                "total": _wrapped(each.total, bits),
                "range": each.values,
                "step_range": each.increments,
                "conversions": widened,
            }
        )
    return described


def _wrapped(value: int, bits: int) -> int:
    return (value + (1 << bits - 1)) % (1 << bits) - (1 << bits - 1)


def _scaling(plan: IntegerFilter, out_bits: int) -> dict[str, Any]:
    scale: Fraction = plan.taps.scale
    multiplier, divisor = scale.numerator, scale.denominator
    if divisor == 1:
        return {"multiplier": multiplier, "divisor": 1}
    product_bits, rounds = plan_division(plan.dividend, divisor)
    most = plan.dividend // divisor
    quotient_bits = 32 if most < 2**32 and out_bits <= 32 else 64

    def width(largest: int) -> int:
        return 32 if largest < 2**32 else 64

    return {
        "multiplier": multiplier,
        "divisor": divisor,
        "offset": plan.lift * divisor + divisor // 2,
        "product_bits": product_bits,
        "rounds": [r._asdict() | {"bits": width(max(r.bound, divisor))} for r in rounds],
        "bits": quotient_bits,
        "wraps": max(most, plan.lift) >= 2 ** (quotient_bits - 1),
    }
