"""Exact smoothing, differentiation and prediction coefficients.

The public interface is the names listed here and in `coeffgen.signal`. The rest may change.
"""

from coeffgen.analysis.report import Report, report
from coeffgen.errors import CoeffgenWarning, InputError
from coeffgen.families.diagonals import diagonals
from coeffgen.families.gram import gram
from coeffgen.families.modal import modal
from coeffgen.families.omega import omega
from coeffgen.families.predictor import predictor
from coeffgen.families.savgol import choose_window, savgol
from coeffgen.families.slopefit import slopefit
from coeffgen.families.stencil import stencil
from coeffgen.values import (
    Diagonals,
    EdgeSet,
    Formula,
    Piecewise,
    RoundedStencil,
    Stencil,
    StencilPair,
    Table,
)

__all__ = [
    "CoeffgenWarning",
    "Diagonals",
    "EdgeSet",
    "Formula",
    "InputError",
    "Piecewise",
    "Report",
    "RoundedStencil",
    "Stencil",
    "StencilPair",
    "Table",
    "choose_window",
    "diagonals",
    "gram",
    "modal",
    "omega",
    "predictor",
    "report",
    "savgol",
    "slopefit",
    "stencil",
]
