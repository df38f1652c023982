"""A quintic P-spline, for records that no few modes describe."""

from math import isqrt

import numpy as np
from scipy import linalg, sparse
from scipy.interpolate import BSpline

from coeffgen.data.correlate import Array
from coeffgen.data.modal.estimate import Estimate

DEGREE = 5
PENALTY = 4
"""The order of the differences of coefficients that are penalised."""


def fit_spline(t: Array, y: Array, deriv: int) -> Estimate:
    """For t in [0, 1]. The smoothing minimises RSS / (N - 1.4 edf)**2; NaNs are left out."""
    seen = np.isfinite(y)
    count = int(seen.sum())
    segments = max(min(count // 5, max(100, 2 * isqrt(count))), 1)
    knots = np.arange(-DEGREE, segments + DEGREE + 1) / segments
    design = BSpline.design_matrix(t[seen], knots, DEGREE)
    differences = np.diff(np.eye(segments + DEGREE), PENALTY, axis=0)
    # One change of basis makes both the data's and the penalty's quadratic forms diagonal.
    root = linalg.cholesky((design.T @ design).toarray() + differences.T @ differences)
    inverse = linalg.solve_triangular(root, np.eye(len(root)))
    _, singular, rotation = linalg.svd(differences @ inverse, lapack_driver="gesvd")
    basis = inverse @ rotation.T
    rough = np.concatenate([singular**2, np.zeros(PENALTY)])
    fitted = np.maximum(1 - rough, 0)
    projection = basis.T @ (design.T @ y[seen])

    def trial(smoothing: float) -> tuple[float, float, float, float]:
        shrink = 1 / (fitted + smoothing * rough)
        squares = float(np.sum((y[seen] - design @ (basis @ (shrink * projection))) ** 2))
        freedom = float(fitted @ shrink)
        spare = count - 1.4 * freedom
        return squares / spare**2 if spare > 0 else np.inf, smoothing, squares, freedom

    _, smoothing, squares, freedom = min(map(trial, np.logspace(-8, 20, 113)))
    noise = np.sqrt(squares / (count - freedom))
    shrink = 1 / (fitted + smoothing * rough)
    coefficients, spread = basis @ (shrink * projection), basis * np.sqrt(shrink)
    values, errors = np.empty((2, deriv + 1, len(t)))
    for r in range(deriv + 1):
        lower = (
            BSpline.design_matrix(t, knots[r : len(knots) - r], DEGREE - r) * float(segments) ** r
        )
        values[r] = lower @ np.diff(coefficients, r)
        errors[r] = noise * _row_norms(lower, np.diff(spread, r, axis=0))
    return Estimate(values, errors, noise, (), squares, freedom)


def _row_norms(design: sparse.csr_array, factor: Array) -> Array:
    parts = (design[i : i + 4096] @ factor for i in range(0, design.shape[0], 4096))
    return np.concatenate([np.linalg.norm(part, axis=1) for part in parts])
