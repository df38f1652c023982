"""Dates and times that are written as bare digits, such as 20240131 and 125959."""

import numpy as np
import polars as pl

from coeffgen.errors import option, quote, warn
from coeffgen.recordings.times.stamps import Clock

_PATTERNS = {6: "%Y%m", 8: "%Y%m%d", 10: "%Y%m%d%H", 12: "%Y%m%d%H%M", 14: "%Y%m%d%H%M%S"}
"""By the number of digits."""
_JUDGED_ROWS = 5000


def read_compact_dates(first: str, texts: pl.Series) -> Clock | None:
    """The column as dates, if every cell is one. `first` is its first cell."""
    bare = first.removesuffix(".0")  # as a column of floats is saved
    digits = len(bare)
    if digits not in _PATTERNS or not bare.isdigit() or (bare != first and digits < 8):
        return None
    texts = texts.str.strip_chars().str.strip_suffix(".0")
    century = "1[6-9]|2[01]" if digits <= 8 else "19|20"  # today's Unix times start with 17
    if not texts.str.contains(f"^(?:{century})[0-9]{{{digits - 2}}}$").all(ignore_nulls=False):
        return None
    stamps = _from_14_digits(texts + "00000101000000"[digits:])
    if stamps.null_count():
        return None
    if digits in (6, 10) and not _is_evener(stamps, texts):
        warn(
            f"{quote(first)} is read as a date, {_PATTERNS[digits]}; "
            f"if it is none, give {option('time_format')} number"
        )
    milliseconds = stamps.to_physical().to_numpy()
    return Clock((milliseconds - milliseconds[0]) / 1000, stamps[0])


def tell_of_packed_digits(first: str, texts: pl.Series) -> None:
    """Warn of numbers such as 1259 and 1300, whose jumps vanish if they are times or dates."""
    texts = texts.head(_JUDGED_ROWS).str.strip_chars()
    if not texts.str.contains("^[0-9]{1,6}$").all(ignore_nulls=False):
        return
    readings = {
        "%y%m%d": "20" + texts.str.zfill(6) + "000000",
        "%H%M": "20000101" + texts.str.zfill(4) + "00",
        "%H%M%S": "20000101" + texts.str.zfill(6),
    }
    for pattern, whole in readings.items():
        stamps = _from_14_digits(whole)
        if stamps.null_count():
            continue
        if _is_evener(stamps, texts):
            warn(
                f"{quote(first)} is read as a plain number; "
                f"if its digits are a date or a time, give {option('time_format')} {pattern}, and "
                f"if not, {option('time_format')} number"
            )
            return


def _from_14_digits(texts: pl.Series) -> pl.Series:
    return texts.str.to_datetime(_PATTERNS[14], time_unit="ms", strict=False)


def _is_evener(stamps: pl.Series, texts: pl.Series) -> bool:
    """Whether the steps are much more even as times than as numbers."""
    return 2 * _unevenness(stamps.to_physical()) < _unevenness(texts.cast(pl.Int64))


def _unevenness(times: pl.Series) -> float:
    """The longest step over the shortest."""
    steps = np.abs(np.diff(times.to_numpy()))
    return float(steps.max() / steps[steps > 0].min()) if steps.any() else 1.0
