"""Initial segments for making weights by differences (Casaletto and Rice 1969, Appendix III)."""

from math import gcd

from coeffgen.families.closed_forms import MAX_SYMBOLIC_DEGREE, weight_formula
from coeffgen.families.family import DERIV, Family, warn_if_zero
from coeffgen.parameters import Integer
from coeffgen.values import Diagonals
from coeffgen.values.formula import polynomial_at

DEGREE = Integer("degree", "Degree of the fitted polynomial", 0, MAX_SYMBOLIC_DEGREE, required=True)


def diagonals(degree: int, deriv: int = 0) -> Diagonals:
    """The first values of the weight's numerator W(n, j) and denominator D(n), and differences."""
    degree, deriv = DEGREE.read(degree), DERIV.read(deriv)
    warn_if_zero(deriv, degree)
    formula = weight_formula(degree, deriv)
    top, bottom = formula.expanded_numerator, formula.expanded_denominator
    in_j = max((of_j for of_j, _, _ in top), default=0)
    in_n = max((of_n for _, of_n, _ in top), default=0)
    first = (degree + 1) // 2
    rows = [
        [int(polynomial_at(top, first + i, j)) for i in range(in_n + 1)]
        for j in range((in_j + 1) // 2 + 1)
    ]
    denominators = [int(polynomial_at(bottom, first + i, 0)) for i in range(bottom[0][1] + 1)]
    # Every other value is an integer combination of these, so this is the gcd of them all.
    common = gcd(*denominators, *(value for row in rows for value in row))
    return Diagonals(
        degree,
        deriv,
        degree_in_j=in_j,
        common_factor=common,
        first_n=first,
        denominators=tuple(value // common for value in denominators),
        point_values=tuple(tuple(value // common for value in row) for row in rows),
    )


FAMILY = Family(
    diagonals,
    name="diagonals",
    title="Initial segments and difference diagonals",
    summary="Initial segments that give the weights by additions alone.",
    example="coeffgen diagonals --degree 5 --deriv 1",
    parameters=(DEGREE, DERIV),
    work=lambda arguments: int(200 * arguments["degree"] ** 3),
    gives_stencils=False,
)
