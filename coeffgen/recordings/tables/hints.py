"""What the user has said about a file. Whatever is left out is worked out from the file."""

from collections.abc import Sequence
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

    @property
    def names(self) -> list[str]:
        return [name for name in self.columns if not name.removeprefix("#").isdigit()]

    def count_known(self, names: Sequence[str]) -> int:
        """How many of the names that are asked for are among these."""
        return sum(any(name_matches(own, name) for own in names) for name in self.names)

    @property
    def points_to_a_line(self) -> bool:
        return bool(self.header or self.first_line)

    @property
    def encloses_a_table(self) -> bool:
        return bool(self.first_line) and (self.last_line or 0) > 0
