"""Columns whose numbers all have the same thing around them, as in $41.10, 5.2 V or x=3."""

import re

import polars as pl

from coeffgen.recordings.cells import (
    ANY_NUMBER,
    CURRENCIES,
    QUANTITY,
    first_filled,
    lost_pattern,
    whole_cell,
)
from coeffgen.recordings.tables.units import is_units
from coeffgen.recordings.times.spellings import is_stamp

_QUANTITY = re.compile(QUANTITY)
_SIGN_AFTER = re.compile(rf" ?[{CURRENCIES}]|[)\]]+|")
_MINUS_AFTER = re.compile(r" ?-+|(?: ?° ?)?[SW]")
"""As accounts write it, or a southern latitude or a western longitude."""
_LETTER_OR_BRACKETS = re.compile(r"[^\W\d]|[(\[].*[)\]]")


def may_be_labels(texts: pl.Series, missing: tuple[str, ...]) -> bool:
    """Whether the affixes may make names of the numbers: 2A is a current, or it is a seat."""
    match = _QUANTITY.fullmatch(first_filled(texts, missing))
    return bool(match and _LETTER_OR_BRACKETS.search(match["before"] + match["after"]))


def without_affixes(texts: pl.Series, missing: tuple[str, ...]) -> pl.Series:
    """The bare numbers, if most cells have the first one's currency, unit, label or bracket."""
    first = first_filled(texts, missing)
    match = _QUANTITY.fullmatch(first)
    if not match or is_stamp(first) or not _are_affixes(match["before"], match["after"]):
        return texts
    before, after = pl.escape_regex(match["before"]), pl.escape_regex(match["after"])
    pattern = rf"^\s*(-?){before}({ANY_NUMBER}){after}\s*$"
    others = texts.filter(~texts.str.contains(f"{pattern}|{lost_pattern(missing)}"))
    may_be_a_factor = not _SIGN_AFTER.fullmatch(match["after"])
    if len(others) > len(texts) / 4 or (may_be_a_factor and _has_bare_numbers(others)):
        return texts
    return texts.str.replace(pattern, "${1}${2}")


def _has_bare_numbers(texts: pl.Series) -> bool:
    """Beside 5K or 5%, a bare 900 or 0.08 is on another scale. Zero is the same on any."""
    return (texts.str.contains(whole_cell(ANY_NUMBER)) & texts.str.contains("[1-9]")).any()


def _are_affixes(before: str, after: str) -> bool:
    if (before, after) == ("(", ")") or _MINUS_AFTER.fullmatch(after):  # no minus is dropped
        return False
    return bool(before or after) and bool(
        _SIGN_AFTER.fullmatch(after) or is_units([after.strip(" ,;")])
    )
