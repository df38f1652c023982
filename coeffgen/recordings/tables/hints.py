"""What the user has said about a file. Whatever is left out is worked out from the file."""

import re
from collections.abc import Sequence
from itertools import filterfalse
from typing import NamedTuple

from coeffgen.recordings.cells import name_matches

ALL_TABLES = "all"


class Hints(NamedTuple):
    table: str | None = None
    """Its number, or `ALL_TABLES`."""
    sheet: str | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    header: int | None = None
    first_line: int | None = None
    last_line: int | None = None
    missing: tuple[str, ...] = ()
    blank_is_gap: bool = False
    columns: tuple[str, ...] = ()
    """Those that are asked for, by name or by number."""
    has_groups: bool = False
    """Whether labels tell the series apart, so that one which starts again ends no table."""

    def count_unknown(self, names: Sequence[str]) -> int:
        """How many of the columns that are asked for are not among these names."""

        def is_known(choice: str) -> bool:
            is_a_number = re.fullmatch(r"(#|column)?\d*", choice)
            return bool(is_a_number) or any(name_matches(name, choice) for name in names)

        unknown = filterfalse(is_known, self.columns)
        return sum(not all(map(is_known, choice.split(":"))) for choice in unknown)  # a range

    @property
    def points_to_a_line(self) -> bool:
        return bool(self.header or self.first_line)

    @property
    def encloses_a_table(self) -> bool:
        return bool(self.first_line) and (self.last_line or 0) > 0
