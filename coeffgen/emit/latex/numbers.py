"""Numbers as mathematics, each with its width in ems, so that a layout can be planned."""

import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from coeffgen.exact import Exact, round_decimal

_WIDTHS = {r"\,": 0.17, ".": 0.28, ",": 0.45, "(": 0.39, ")": 0.39, "/": 0.5, "'": 0.3, "|": 0.28}
_WIDTHS |= {"-": 1.23, "+": 1.23, "=": 1.34, "<": 1.34, ">": 1.34, r"\times": 1.23, r"\pm": 1.23}
_WIDTHS |= dict.fromkeys((r"\*", "{", "}", " "), 0.0)
_WIDTHS |= {r"\le": 1.34, r"\ge": 1.34}
_SCRIPT = r"[\^_](?:\{[^{}]*\}|.)"


class Cell(NamedTuple):
    tex: str
    width: float


EMPTY = Cell("", 0)


def width_of(math: str) -> float:
    """An upper estimate for Computer Modern and Times, in both of which a digit is half an em."""
    total = -0.45 * math.startswith("-")  # a sign has no space around it
    for token in re.findall(rf"{_SCRIPT}|\\[a-zA-Z]+|\\.|.", math):
        if token[0] in "^_":
            total += 0.05 + sum(0.4 if c.isdigit() else 0.63 for c in token[1:].strip("{}"))
        else:
            total += _WIDTHS.get(token, 0.5 if token.isdigit() else 0.85)
    return total


def math(tex: str) -> Cell:
    return Cell(f"${tex}$", width_of(tex))


def text(words: str) -> Cell:
    return Cell(words, 0.55 * len(words))


def grouped(value: int, least: int = 5) -> str:
    """In threes, if it has at least this many digits."""
    return f"{value:,}".replace(",", r"\,") if abs(value) >= 10 ** (least - 1) else str(value)


def integers(values: Sequence[int]) -> list[Cell]:
    return [math(grouped(value, 4)) for value in values]


def fractions(values: Sequence[Exact]) -> list[Cell]:
    """Aligned at the stroke."""
    tops = integers([value.numerator for value in values])
    bottoms = [f"/{grouped(v.denominator, 4)}" if v.denominator > 1 else "" for v in values]
    return _aligned([top.tex.strip("$") for top in tops], bottoms)


def decimals(values: Sequence[Exact], digits: int) -> list[Cell]:
    """Each to this many significant digits, aligned at the point."""
    rounded = [round_decimal(value, digits) for value in values]
    plain = all(-5 <= value.adjusted() < digits for value in rounded if value)
    parts = [_decimal(value, digits, plain) for value in rounded]
    return _aligned([whole for whole, _ in parts], [rest for _, rest in parts])


def decimal(value: Exact, digits: int) -> str:
    rounded = round_decimal(value, digits)
    return "".join(_decimal(rounded, digits, -5 <= rounded.adjusted() < digits))


def _decimal(value: Decimal, digits: int, plain: bool) -> tuple[str, str]:
    """What stands before the point, and what stands from it on."""
    if not value:
        return "0", ""
    style = f".{digits - 1 - value.adjusted()}f" if plain else f".{digits - 1}e"
    mantissa, _, exponent = format(value, style).partition("e")
    whole, point, rest = mantissa.partition(".")
    scale = rf"\times10^{{{int(exponent)}}}" if exponent else ""
    threes = r"\,".join(rest[i : i + 3] for i in range(0, len(rest), 3))
    return "-" * (value < 0) + grouped(abs(int(whole)), 4), point + threes + scale


def _aligned(heads: list[str], tails: list[str]) -> list[Cell]:
    """Each tail is set in a box as wide as the widest."""
    widest = max(tails, key=width_of)
    cells = []
    for head, tail in zip(heads, tails, strict=True):
        joined = "{}" + tail if tail.startswith(r"\times") else tail
        padded = rf"${head}$\rlap{{${joined}$}}\hphantom{{${{}}{widest}$}}"
        same = re.sub(r"\d", "0", tail) == re.sub(r"\d", "0", widest)
        tex = f"${head}{tail}$" if same else padded.replace(r"\rlap{$$}", "")
        cells.append(Cell(tex, width_of(head) + width_of(widest)))
    return cells


def small_fraction(value: Fraction) -> str:
    """Stacked, for the conditions of a piecewise function."""
    if value.denominator == 1:
        return str(value)
    return "-" * (value < 0) + rf"\tfrac{{{abs(value.numerator)}}}{{{value.denominator}}}"
