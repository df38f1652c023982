"""Which way a column runs, for finding where a table's series starts again."""

import re

import numpy as np
import polars as pl

from coeffgen.arrays.types import Array
from coeffgen.recordings.cells import first_alike
from coeffgen.recordings.times.spellings import is_stamp, is_time_of_day

_MIDNIGHT = 240_000
_ISO_DATE = re.compile(r"\d{4}-\d\d-")


def as_axis(texts: pl.Series) -> Array:
    """Numbers that rise while a column runs on, found without reading its dates.

    A clock time gives its digits, carried past midnight. An ISO date gives its rank, and any
    other the row where it first came.
    """
    texts = texts.set(~texts.str.contains("[0-9]").fill_null(False), None)
    first = str(texts.drop_nulls().first())
    if _ISO_DATE.match(first):
        return texts.rank("dense").cast(pl.Float64).to_numpy()
    if is_stamp(first) and not is_time_of_day(first):
        return np.where(texts.is_null().to_numpy(), np.nan, first_alike(texts))
    digits = texts.str.replace_many({":": "", ",": ".", "−": "-"}).cast(pl.Float64, strict=False)
    if not is_time_of_day(first):
        return digits.to_numpy()
    passes_midnight = (digits.diff() < -_MIDNIGHT / 2) & (digits != digits[0])
    return np.asarray(digits + _MIDNIGHT * passes_midnight.fill_null(False).cum_sum())
