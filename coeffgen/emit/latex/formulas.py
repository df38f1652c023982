"""Formulas that break over lines where they must."""

import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from coeffgen.emit.latex import numbers
from coeffgen.emit.latex.layout import Measure
from coeffgen.emit.latex.numbers import grouped, small_fraction, width_of
from coeffgen.exact import Exact, common_denominator
from coeffgen.values import Expansion, Formula, Piecewise
from coeffgen.values.expression import Expression, Quotient, infix, split_sign
from coeffgen.values.piecewise import shifted

Line = tuple[str, str]

INDENT = 3.5
"""What a formula's continuation lines lose, in ems. The template sets it."""
MAX_CASE_LINES = 16
"""A `cases` cannot cross a page, so a longer one is set as several."""


def _tex(expression: Expression) -> str:
    text = re.sub(r"\*\*(\d+)", r"^{\1}", infix(expression, grouped)).replace("delta", r"\delta")
    return re.sub(r"(?<=delta)\*", " ", text).replace("*", "")


def _flowing(measure: Measure, tex: str, kind: str = "formula") -> Line:
    """TeX breaks it after a sign or between factors, to suit the line that it finds."""
    tex = tex.replace(")(", r")\*(")  # a multiplication sign, only where the line breaks
    tex = re.sub(r"\({4}(?=\()", r"((((\\penalty900 ", tex)
    atoms = re.split(r" [-+=] |\\\*|\\penalty900", tex)
    measure.hold(max(map(width_of, atoms)) + INDENT + 1.1)
    return kind, tex


def of_formula(measure: Measure, formula: Formula) -> list[Line]:
    """As a fraction if it fits the line; otherwise its two parts, each on lines of its own."""
    name, forms = formula.label.math, formula.forms
    top, bottom = forms["factored"]
    above, below = _tex(top), _tex(bottom)
    alternatives = _alternatives(formula, forms)
    if bottom == 1:
        lines = [_flowing(measure, f"{name} = {above}", "first")]
    elif max(width_of(above), width_of(below)) + width_of(name) + 4 < measure.width:
        negative, positive = split_sign(top)
        lines = [("first", rf"{name} = {'-' * negative}\dfrac{{{_tex(positive)}}}{{{below}}}")]
    else:
        lines = [
            _flowing(measure, f"{name} = N/D", "lead"),
            _flowing(measure, f"D = {below}", "tied"),
            _flowing(measure, f"N = {above}"),
        ]
    return lines + [_flowing(measure, rf"N = {a}") for a in alternatives]


def _alternatives(formula: Formula, forms: Mapping[str, Quotient]) -> list[str]:
    """The nested and delta forms of a weight's numerator, where they differ from the first."""
    distinct = dict.fromkeys(_tex(form.numerator) for form in forms.values())
    return list(distinct)[1:] if formula.label.name == "weight" else []


def _signed(terms: Sequence[tuple[bool, str]]) -> list[str]:
    """Each term with the sign that leads it."""
    led = [("- " if negative else "+ ") + term for negative, term in terms]
    return [led[0].removeprefix("+ ").replace("- ", "-", 1), *led[1:]] if led else ["0"]


def _stacked(top: int, bottom: int) -> str:
    return rf"\tfrac{{{grouped(top)}}}{{{grouped(bottom)}}}" if bottom > 1 else grouped(top)


def _stacked_width(tex: str) -> float:
    """A small fraction is as wide as its wider part, in smaller type."""

    def wider(match: re.Match[str]) -> str:
        return "0" * int(1.6 * max(map(width_of, match.groups())) + 1.5)

    return width_of(re.sub(r"\\tfrac\{([^{}]*)\}\{([^{}]*)\}", wider, tex))


def of_expansion(measure: Measure, expansion: Expansion, name: str, deriv: int) -> Line:
    terms = []
    for top, bottom, power in expansion.terms:
        if expansion.operator == "delay":
            operator = f"z^{{-{power}}}"
        else:
            operator = r"\mu" * (power % 2) + r"\Delta" + f"^{{{power}}}" * (power > 1)
        size = _stacked(abs(top), bottom)
        terms.append((top < 0, size if not power else operator if size == "1" else size + operator))
    below = grouped(expansion.denominator) * (expansion.denominator > 1)
    below += "" if not deriv else "h" if deriv == 1 else f"h^{{{deriv}}}"
    signed = _signed(terms)
    measure.hold(max(map(_stacked_width, [below, *signed])) + INDENT + 1)
    body = " ".join(signed)
    return "formula", f"{name} = " + (
        rf"\dfrac{{1}}{{{below}}}\penalty5000({body})" if below else body
    )


def of_kernel(
    measure: Measure, kernel: Piecewise, options: Mapping[str, Any]
) -> tuple[list[Line], str]:
    """The pieces as `cases`, and a note. A symmetric kernel is given for x > 0 alone."""
    half = not kernel.tail
    pieces = [piece for piece in kernel.pieces if piece.right > 0 or not half]
    if half:
        pieces[0] = pieces[0]._replace(left=Fraction(0))
    jumps = len(pieces[0].coefficients) == 1
    from_, beyond = ("<", ">") if jumps else (r"\le", r"\ge")
    rows = [(c, f"{small_fraction(a)} {from_} x < {small_fraction(b)}") for a, b, c in pieces]
    if half and kernel.deriv % 2 == 0:  # an even function has no jump at 0
        rows[0] = rows[0][0], rows[0][1].replace("0 <", r"0 \le")
    rows.append((kernel.tail, f"x {beyond} {small_fraction(kernel.knots[-1])}"))
    scale, note = 1, " At a jump it is the mean of the two sides." * jumps
    if options["numbers"] == "decimals":  # rounded powers of x would cancel away their digits
        lefts = [*(piece.left for piece in pieces), kernel.knots[-1]]
        rows = [(shifted(c, a) if c else c, text) for (c, text), a in zip(rows, lefts, strict=True)]
        note += " Here $t$ is $x$ less the left end of its interval, and the coefficients are"
        note += f" rounded to {options['digits']} significant digits."
    if options["numbers"] == "common":
        _, scale = common_denominator(c for coefficients, _ in rows for c in coefficients)
    name = (grouped(scale) + r"\," if scale > 1 else "") + kernel.label.math
    terms = [_polynomial([c * scale for c in coefficients], options) for coefficients, _ in rows]
    lines = _cases(measure, name, terms, [condition for _, condition in rows])
    if not half:
        return lines, f"It is zero for $x < {small_fraction(kernel.knots[0])}$.{note}"
    return lines, f"It is an {'odd' if kernel.deriv % 2 else 'even'} function of $x$.{note}"


def _polynomial(coefficients: Sequence[Exact], options: Mapping[str, Any]) -> list[str]:
    terms, symbol = [], "t" if options["numbers"] == "decimals" else "x"
    for power, c in enumerate(coefficients):
        if options["numbers"] == "decimals":
            size = numbers.decimal(abs(Fraction(c)), options["digits"]) + r"\," * bool(power)
        else:
            size = _stacked(abs(c.numerator), c.denominator)
        x = "" if not power else symbol if power == 1 else f"{symbol}^{{{power}}}"
        terms += [(c < 0, x if size == "1" and x else size + x)] * bool(c)
    return _signed(terms)


def _cases(
    measure: Measure, name: str, polynomials: list[list[str]], conditions: list[str]
) -> list[Line]:
    """The name, and the conditions, stand beside the polynomials only while there is room."""
    widest = max(_stacked_width(term) for terms in polynomials for term in terms) + 2
    longest = max(_stacked_width(" ".join(terms)) for terms in polynomials)
    room = measure.width - 3
    measure.hold(max(widest + 3, width_of(name) + INDENT))
    beside = max(map(_stacked_width, conditions)) + 1.5
    side_by_side = room - beside >= max(widest, min(longest, 14))
    room -= beside if side_by_side else 0
    inline = longest + width_of(name) + 2 <= room
    groups: list[list[str]] = [[]]
    for terms, condition in zip(polynomials, conditions, strict=True):
        lines = _wrapped(terms, room)
        if side_by_side:
            lines[-1] += f", & {condition}"
        else:
            lines.append(rf"\qquad\text{{for }} {condition}")
        if groups[-1] and len(groups[-1]) + len(lines) > MAX_CASE_LINES:
            groups.append([])
        groups[-1] += [line + r" \\" for line in lines[:-1]] + [lines[-1] + r" \\[0.4ex]"]
    cases = [
        "\n".join(
            [r"\begin{cases}", *group[:-1], group[-1].removesuffix(r" \\[0.4ex]"), r"\end{cases}"]
        )
        for group in groups
    ]
    if inline:
        return [("cases", f"{name} = {each}") for each in cases]
    return [("lead", f"{name} ="), *(("cases", each) for each in cases)]


def _wrapped(terms: list[str], room: float) -> list[str]:
    lines, used = [terms[0]], _stacked_width(terms[0])
    for term in terms[1:]:
        width = _stacked_width(term)
        if used + width > room:
            lines.append(r"\quad{}")
            used = 1
        lines[-1] += f" {term}"
        used += width
    return lines
