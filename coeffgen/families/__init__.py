"""The families of coefficients. A new one is a module and a line in this registry."""

from coeffgen.families import diagonals, gram, modal, omega, predictor, savgol, slopefit, stencil
from coeffgen.families.family import Family

FAMILIES: dict[str, Family] = {
    family.name: family
    for family in (
        savgol.FAMILY,
        stencil.FAMILY,
        predictor.FAMILY,
        omega.FAMILY,
        gram.FAMILY,
        diagonals.FAMILY,
        modal.FAMILY,
        slopefit.FAMILY,
    )
}
