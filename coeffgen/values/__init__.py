"""The immutable, language-neutral values that families return and everything downstream reads."""

from coeffgen.values.formula import Formula
from coeffgen.values.piecewise import Piece, Piecewise
from coeffgen.values.stencil import (
    EdgeSet,
    Expansion,
    FixedPoint,
    Mode,
    RoundedStencil,
    Stencil,
    StencilPair,
)
from coeffgen.values.table import Diagonals, Label, Table

Value = (
    Stencil
    | RoundedStencil
    | StencilPair
    | EdgeSet
    | Piecewise
    | Formula
    | Table
    | Diagonals
    | FixedPoint
)

__all__ = [
    "Diagonals",
    "EdgeSet",
    "Expansion",
    "FixedPoint",
    "Formula",
    "Label",
    "Mode",
    "Piece",
    "Piecewise",
    "RoundedStencil",
    "Stencil",
    "StencilPair",
    "Table",
    "Value",
]
