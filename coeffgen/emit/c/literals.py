"""Numbers as C literals, each rounded once from its exact value."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from coeffgen.exact import Exact, round_binary, round_decimal


def integer_bits(values: Iterable[int]) -> int | None:
    """The width of the narrowest signed type that holds them all, if there is one."""
    needed = max((~value if value < 0 else value).bit_length() for value in values) + 1
    return next((bits for bits in (8, 16, 32, 64) if needed <= bits), None)


def integer(value: int) -> str:
    """C99 gives a decimal literal a type that is wide enough, so it needs no suffix."""
    return "INT64_MIN" if value == -(2**63) else str(value)


def real(value: Exact, ctype: str) -> str:
    """A short literal for the nearest float or double. Raises OverflowError if none is."""
    if ctype == "float":
        nearest = round_binary(value, 32)
        for digits in range(6, 10):
            text = _decimal(Fraction(nearest), digits)
            if _as_float(Fraction(text)) == nearest:
                break
        return text + "f"
    # Where double has 32 bits, as on AVR, the same literal must give the nearest float.
    nearest, single = round_binary(value, 64), _as_float(value)
    text, digits = repr(nearest), 17
    while float(text) != nearest or _as_float(Fraction(text)) != single:
        text, digits = _decimal(value, digits), digits + 1
    return text


def _as_float(value: Exact) -> float | None:
    try:
        return round_binary(value, 32)
    except OverflowError:
        return None


def _decimal(value: Exact, digits: int) -> str:
    rounded = round_decimal(value, digits)
    text = format(rounded, "f" if -5 < rounded.adjusted() < 16 else "e")
    mantissa, e, exponent = text.partition("e")
    whole, _, fraction = mantissa.partition(".")
    return f"{whole}.{fraction.rstrip('0') or '0'}{e}{exponent}"


def beside(value: Exact) -> str:
    """The exact fraction to show beside a rounded literal, where it is short enough."""
    bits = value.numerator.bit_length() + value.denominator.bit_length()
    return str(value) if bits < 170 else ""


def annotated(cells: Sequence[tuple[str, str]]) -> list[str]:
    """A line for each literal, with its note in an aligned comment."""
    texts = [f"{'' if literal.startswith('-') else ' '}{literal}," for literal, _ in cells]
    width = max(map(len, texts))
    pairs = zip(texts, cells, strict=True)
    return [f"{text:{width}} /* {note} */" if note else text for text, (_, note) in pairs]
