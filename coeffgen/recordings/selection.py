"""What the user has said about the series in a table."""

from fractions import Fraction
from typing import NamedTuple

from coeffgen.errors import InputError, option


class Selection(NamedTuple):
    column: tuple[str, ...] = ()
    time: tuple[str, ...] = ()
    step: Fraction | None = None
    time_format: str | None = None
    per: str | None = None
    by: tuple[str, ...] = ()
    along: str | None = None
    wrap: Fraction | None = None

    def check(self) -> None:
        if self.step and self.time:
            raise InputError(
                f"{option('time')} and {option('step')} both give the spacing; give one of them"
            )
        for key in "time", "by":
            if self.along == "rows" and getattr(self, key):
                raise InputError(
                    f"with {option('along')} rows, each row is a whole series; "
                    f"leave out {option(key)}"
                )
        for key in "per", "time_format":
            if getattr(self, key) and not self.time:
                raise InputError(
                    f"{option(key)} is for a column of times; name it with {option('time')}"
                )
