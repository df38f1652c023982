"""Telling a row of units from a row of names."""

import re

from coeffgen.recordings.cells import MISSING, is_datum, is_fault

_UNIT = re.compile(
    r"[\[(].*[\])]|.*[/°%²³^].*|-+|#|V vs\..*|dBm?|[nµμumckMGh]?(?:[smgVAWNKJCFTLlhS]|Hz|Pa|bar|Nm"
    r"|[Oo]hms?|Ω|[Vv]olts?|eV|mol|Ah|Wh)|(?i:(?:milli|micro)?(?:secs?|seconds?)|mins?|minutes?"
    r"|hours?|hr|days?|deg(?:rees?)?.?[CFKT]?|celsius|kelvin|rad|rpm|counts?|cps|units?|unitless"
    r"|a\.u\.|psi|pp[mbt]|torr|atm|mmhg|amps?|amperes?|watts?|newtons?|met(?:er|re)s?|ft|in|lbf?"
    r"|mph|knots|px|pixels?|lux|percent|cm-1|ntu|psu|sequence|avg|smp|utc|ts|rn)"
)
_FIELD_FORMAT = re.compile(r"\d+[sdn]")
"""Below its names, an RDB table gives each column's width and type."""
_NEVER_UNITS = {word for word in MISSING if word.strip("-")} | {"t", "time", "x", "y"}


def is_units(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    known = sum(bool(_UNIT.fullmatch(cell)) for cell in filled)
    if any(map(is_datum, filled)) or any(map(is_fault, filled)) or _has_plain_name(filled):
        return False
    return 2 * known >= len(filled)


def _qualifies(lower: list[str], upper: list[str]) -> bool:
    """Whether a heading row only says more about the one above it, as a row of units does."""
    names, notes = list(filter(None, upper)), list(filter(None, lower))
    if 2 * len(names) < len(notes):  # the upper row is a title
        return False
    if is_units(lower) or _are_field_formats(lower):
        return True
    if any(map(is_datum, names + notes)) or (len(notes) > 1 and _has_plain_name(notes)):
        return False
    return (_has_unit_word(notes) and not _has_unit_word(names)) or _says_less(lower, upper)


def _says_less(lower: list[str], upper: list[str]) -> bool:
    """Whether the lower row leaves out columns that the upper names, or only it has repeats."""
    names, notes = list(filter(None, upper)), list(filter(None, lower))
    if any(name and not note for name, note in zip(upper[1:], lower[1:], strict=False)):
        return len(notes) < len(names)
    return len(set(notes)) < len(notes) <= len(names) == len(set(names))


def _has_plain_name(cells: list[str]) -> bool:
    return any(cell.lower() in _NEVER_UNITS for cell in cells)


def _are_field_formats(cells: list[str]) -> bool:
    return all(map(_FIELD_FORMAT.fullmatch, cells))


def may_be_faulty_samples(cells: list[str]) -> bool:
    """Whether a row below the names has one word again and again, such as ERR, and no unit."""
    words = [cell for cell in cells if any(map(str.isalpha, cell))]
    is_known = any(map(_UNIT.fullmatch, cells)) or _are_field_formats(cells)
    return len(set(words)) < len(words) and not is_known


def _has_unit_word(cells: list[str]) -> bool:
    """Beyond doubt: a lone letter may be a name, and so may I/mA."""
    return any(len(cell) > 1 and cell.isalpha() and _UNIT.fullmatch(cell) for cell in cells)


def are_units(cells: list[str], names: list[str]) -> bool:
    """Whether a row below the names is worth keeping as their units."""
    if _are_field_formats(cells) or not _qualifies(cells, names):
        return False
    return any(cells[1:]) or (any(cells) and is_units(cells) and len(cells) == len(names))


def names_row(block: list[list[str]], width: int) -> int:
    """Which of the heading rows, all directly above the data, has the names."""
    for index in range(len(block) - 1, 0, -1):
        lower, upper = block[index][:width], block[index - 1][:width]
        is_setting = "=" in upper[0] and all(map(is_datum, upper[1:]))  # such as: Limits = 0, 1
        if is_setting or not _qualifies(lower, upper):
            return index
        if any(lower[1:]) and not is_units(upper):
            return index - 1
    return 0
