import warnings
from fractions import Fraction
from math import factorial

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sympy import Matrix, Rational

import coeffgen
from coeffgen.analysis.certificate import certify


@pytest.mark.parametrize(
    ("form", "w1", "y", "slopes", "expected"),
    [
        ("combined", 1, [0, 1, 4, 9, 17], [0, 2, 4, 6, 9], "52/35 -46/35 9/7"),
        ("separate", 1, [0, 1, 4, 9, 17], [0, 2, 4, 6, 9], "1/45 -11/45 10/9"),
        ("combined", 1, [1] * 5, [-1] * 5, "0 0 0"),
        ("separate", 1, [1] * 5, [-1] * 5, "5/3 -1/3 0"),
        ("separate", 0, [0, 1, 4, 9, 17], [0, 2, 4, 6, 9], "0 -1/5 11/10"),
    ],
)
@pytest.mark.filterwarnings("ignore::coeffgen.CoeffgenWarning")
def test_worked_fits_by_weights_and_as_a_whole(form, w1, y, slopes, expected):
    from coeffgen.signal import slope_fit

    coefficients = tuple(map(Fraction, expected.split()))
    assert slope_fit(range(5), y, slopes, degree=2, form=form, w1=w1).coefficients == coefficients
    floats = slope_fit(range(5), map(float, y), slopes, degree=2, form=form, w1=w1).coefficients
    assert floats == pytest.approx(coefficients, abs=1e-13)
    for deriv, coefficient in enumerate(coefficients):
        pair = coeffgen.slopefit(range(5), 2, deriv, form=form, w1=w1)
        terms = zip([*pair.value_weights, *pair.slope_weights], y + slopes, strict=True)
        assert sum(w * v for w, v in terms) == coefficient * factorial(deriv)


@given(
    st.lists(st.integers(-6, 6), min_size=1, max_size=3, unique=True).map(sorted),
    st.integers(0, 4),
    st.sampled_from(["separate", "combined"]),
    st.sampled_from([(1, 1), (0, 1), (1, 0), (3, Fraction(1, 2))]),
    st.data(),
)
def test_the_weights_come_from_the_generalised_inverse(offsets, degree, form, weights, data):
    deriv, (w1, w2) = data.draw(st.integers(0, degree)), map(Rational, weights)
    values = Matrix([[w1 * x**p for p in range(degree + 1)] for x in offsets])
    slopes = Matrix([[w2 * p * x ** max(p - 1, 0) for p in range(degree + 1)] for x in offsets])
    design = values + slopes if form == "combined" else values.col_join(slopes)
    row = list(design.pinv().row(deriv) * factorial(deriv))
    with warnings.catch_warnings(action="ignore"):
        pair = coeffgen.slopefit(offsets, degree, deriv, form=form, w1=weights[0], w2=weights[1])
    certify(pair)
    assert list(map(Rational, pair.value_weights)) == [w1 * w for w in row[: len(offsets)]]
    assert list(map(Rational, pair.slope_weights)) == [w2 * w for w in row[-len(offsets) :]]


def test_an_estimate_that_the_samples_do_not_determine_is_flagged():
    with pytest.warns(coeffgen.CoeffgenWarning, match="do not determine"):
        coeffgen.slopefit("0:4", 2, w1=0)
