"""A table's time column: numbers or ISO 8601 time stamps, counted from an origin."""

from collections.abc import Callable, Sequence
from datetime import datetime, timedelta
from decimal import Decimal

import numpy as np

from coeffgen.data.correlate import Array
from coeffgen.errors import InputError, quote

LARGE = 1e6
"""Times from this size on are counted from the first, in decimal, so that no digit is lost."""


class Clock:
    def __init__(self) -> None:
        self.origin: Decimal | datetime | None = None
        self._parts: list[Array] = []
        self._of_day = False

    @property
    def times(self) -> Array:
        """From the origin; in seconds, if they are time stamps."""
        return np.concatenate(self._parts)

    def add(self, texts: Sequence[str], values: Array, place: Callable[[int], str]) -> None:
        """Take a chunk of cells, with their values as far as they are numbers."""
        if self.origin is None and np.isfinite(values[0]):
            self.origin = Decimal(texts[0] if abs(values[0]) >= LARGE else 0)
        if isinstance(self.origin, Decimal):
            if len(bad := np.flatnonzero(~np.isfinite(values))):
                raise _not_a_time(place(int(bad[0])), texts[bad[0]])
            origin = self.origin
            self._parts.append(
                np.array([float(Decimal(t) - origin) for t in texts]) if origin else values
            )
            return
        seconds: list[float] = []
        try:
            if self.origin is None:
                self._of_day = ":" in texts[0][:3]
                self.origin = self._stamp(texts[0])
            for text in texts:
                seconds.append((self._stamp(text) - self.origin).total_seconds())
        except ValueError:
            raise _not_a_time(place(len(seconds)), texts[len(seconds)]) from None
        except TypeError:
            where = place(len(seconds))
            raise InputError(
                f"{where}: some times have a zone and some none; make them alike"
            ) from None
        self._parts.append(np.array(seconds))

    def _stamp(self, text: str) -> datetime:
        if self._of_day:
            text = "2000-01-01T" + "0" * (text[1:2] == ":") + text
        return datetime.fromisoformat(text)

    def write(self, time: float) -> str:
        """A time between the rows, in the column's own kind."""
        if isinstance(self.origin, datetime):
            stamp = self.origin + timedelta(seconds=time)
            return (stamp.timetz() if self._of_day else stamp).isoformat()
        return f"{(self.origin or 0) + Decimal(f'{time:.15g}'):f}"


def _not_a_time(place: str, text: str) -> InputError:
    return InputError(
        f"{place}: {quote(text)} is neither a number nor an ISO time such as 2024-01-31T12:00:00; "
        "mend it, or give `step` in place of `time`"
    )
