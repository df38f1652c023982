"""The options of coeffgen apply."""

import re
from fractions import Fraction
from typing import Any, NamedTuple

from coeffgen.errors import InputError, quote
from coeffgen.exact import read_number
from coeffgen.families import FAMILIES, omega, predictor, slopefit
from coeffgen.families.family import MAX_WINDOW
from coeffgen.families.savgol import WINDOW
from coeffgen.parameters import STEP, Choice, Flag, Integer, Number, Parameter, Text


class _Texts(Parameter[tuple[str, ...]]):
    repeats = True

    def _convert(self, raw: object) -> tuple[str, ...]:
        return tuple(map(str, raw)) if isinstance(raw, tuple) else (str(raw),)


class _Name(Text):
    """Of a sheet or a column. Its spaces are kept, since they may tell it from another."""

    def _convert(self, raw: object) -> str:
        return str(raw)


class _Window(Parameter[int | str]):
    metavar = "N|auto"

    def _convert(self, raw: object) -> int | str:
        if str(raw).lower() == "auto":
            return "auto"
        try:
            return WINDOW.read(raw)
        except InputError:
            raise InputError(
                f"give auto, or a whole number from 1 to {MAX_WINDOW:,}, not {quote(raw)}"
            ) from None


class _Sigma(Parameter[float | str]):
    metavar = "X|COLUMN"

    def _convert(self, raw: object) -> float | str:
        try:
            return float(read_number(raw))
        except (InputError, OverflowError):
            return str(raw)


def _one(name: str, help: str, low: int, high: int, **more: Any) -> Integer:
    return Integer(name, help, low, high, sweeps=False, **more)


def _declared(family: str, *names: str) -> list[Parameter[Any]]:
    return [parameter for parameter in FAMILIES[family].parameters if parameter.name in names]


class _Method(NamedTuple):
    help: str
    example: str
    derivs: str
    """Which derivatives it gives unless told."""
    parameters: list[Parameter[Any]]


_ENDS = Choice(
    "ends", "Rows that lack their own whole window are fitted, or left empty", ("fit", "empty")
)
METHODS = {
    "savgol": _Method(
        "Smooth or differentiate by least squares, at even or uneven times.",
        "--window 11 --degree 2 --deriv 0,1 --time t",
        "0",
        [
            _Window("window", "Number of rows, or auto to choose it from the data"),
            *_declared("savgol", "degree", "fit_weights", "cutoff", "noise_reduction"),
            _one("pos", "Each row's place in its window; default, the centre", 0, MAX_WINDOW),
            Choice(
                "gaps",
                "A lost sample empties the windows that hold it, or each is fitted to the rest",
                ("empty", "fit"),
                default="empty",
            ),
            _ENDS,
            Flag("errors", "After each result, its standard error from the noise alone"),
            _Sigma("sigma", "The samples' standard deviation; a column also weights the fit"),
            Number("max_gap", "Start anew after a longer pause; in the rates' unit", positive=True),
            Flag("unordered", "Fit runs of rows at their own times, which may turn back"),
        ],
    ),
    "predictor": _Method(
        "Estimate from past rows alone. The first rows stay empty.",
        "--order 3 --time t",
        "1",
        [
            predictor.ORDER,
            _one("ahead", "Predict each row from this many rows back", 0, 10**6, default=0),
        ],
    ),
    "omega": _Method(
        "Smooth, differentiate or resample with Qi's spline.",
        "--order 4 --grade 1 --upsample 5 --periodic",
        "0",
        [
            _one("order", "Order k of the B-spline", 1, omega.MAX_ORDER, required=True),
            *_declared("omega", "grade", "power"),
            _one("upsample", "Write this many rows for each step", 1, 1000, default=1),
            Flag("periodic", "Treat the rows as a closed curve: the first follows the last"),
            _ENDS,
        ],
    ),
    "modal": _Method(
        "Find the modes of each column, and smooth and differentiate by them.\n\n"
        "Each result comes with its standard error, in a column that ends in _se.",
        "--time t",
        "0,1,2",
        [
            Choice(
                "method",
                "paper is the published method, whose result depends on the data's units",
                ("refined", "paper"),
                default="refined",
            )
        ],
    ),
    "slopefit": _Method(
        "Fit one function to a column's values and slopes, and print its coefficients.",
        "--time x --column y --slopes dy --degree 2",
        "0,1",
        [
            *_declared("slopefit", "degree", "form"),
            slopefit.SINES,
            slopefit.EXPONENTIALS,
            _Name("slopes", "The column of slopes; default, the mean of the secants"),
            Number("w1", "Weight of the value residuals", default=Fraction(1)),
            Number("w2", "Weight of the slope residuals", default=Fraction(1)),
            _Name("w1_column", "Take w1 from this column instead"),
            _Name("w2_column", "Take w2 from this column instead"),
        ],
    ),
}

_SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "space": " ", "bar": "|"}
_MARKS = {"point": ".", "comma": ","}


class _Mark(Choice):
    """A character, given by its name or as itself."""

    def __init__(self, name: str, help: str, marks: dict[str, str]) -> None:
        super().__init__(name, help, marks)
        self.marks = marks

    def _convert(self, raw: object) -> str:
        return str(raw) if raw in self.marks.values() else self.marks[super()._convert(raw)]


class _LastLine(Integer):
    def _convert(self, raw: object) -> int:
        if line := super()._convert(raw):
            return line
        raise InputError("there is no line 0; the first is 1, and the last is -1")


class _Table(Text):
    def _convert(self, raw: object) -> str:
        if not re.fullmatch("all|[1-9][0-9]{0,8}", str(raw)):
            raise InputError(f"{quote(raw)} is no table; give its number, from 1, or all")
        return str(raw)


SELECTION: list[Parameter[Any]] = [
    _Texts(
        "column",
        "By name, number or range A:B; may be repeated. Default: all numbers but the time",
    ),
    _Texts("time", "The column of times; twice for a date and a time of day"),
    STEP,
    Text("time_format", "A strptime pattern such as %d/%m/%Y, where the spelling is ambiguous"),
    Choice("per", "The unit of rates from time stamps; default, s", ("s", "min", "h", "day")),
    _Texts("by", "A column of labels: each group is a series of its own; may be repeated"),
    Choice(
        "along",
        "With rows, each row is a series, and a header of numbers is its axis",
        ("columns", "rows"),
    ),
    Number("wrap", "The data are angles or counters, modulo this", positive=True),
]
STYLE: list[Parameter[Any]] = [
    Flag("replace", "Results take the place of their columns"),
    Flag("keep_style", "Write in the file's own separator, mark and encoding, with its comments"),
]
HINTS: list[Parameter[Any]] = [
    _Table("table", "Which table, by its number in coeffgen inspect, or all; default, the longest"),
    _Name("sheet", "Of a workbook, by name or number"),
    _Mark("separator", "Between cells, if it is not found", _SEPARATORS),
    _Mark("decimal", "The decimal mark, if it is not found", _MARKS),
    Text("encoding", "Such as cp1250, if it is not found"),
    _one("header", "The line of the column names; 0 for none", 0, 10**6),
    _one("first_line", "The first line of data", 1, 10**6),
    _LastLine(
        "last_line", "Ignore what follows this line; -1 is the last", -(10**6), 10**12, sweeps=False
    ),
    _Texts("missing", "Text or a number that stands for a lost sample; may be repeated"),
    Flag("blank_is_gap", "A blank row is a lost sample, not a space to skip"),
]
