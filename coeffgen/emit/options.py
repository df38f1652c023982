"""The output formats, and the options that shape them. The command line and manifest share both."""

import re
from typing import Any, NamedTuple

from coeffgen.analysis.fixed_point import read_format
from coeffgen.analysis.report import STEP
from coeffgen.errors import InputError, quote
from coeffgen.families.family import Family
from coeffgen.parameters import Choice, Flag, Integer, Parameter, Text

FORMAT_VERSION = 1
RUNTIME = "coeffgen_runtime"


class Format(NamedTuple):
    formatter: str
    """The module in this package whose `render` writes it. It is imported on first use."""
    suffixes: tuple[str, ...]
    folder: str
    is_code: bool = False


FORMATS = {
    "text": Format("text", (".txt",), "text"),
    "json": Format("json", (".json",), "json"),
    "csv": Format("csv", (".csv",), "csv"),
    "markdown": Format("markdown", (".md",), "markdown"),
    "python": Format("python", (".py",), "python", is_code=True),
    "c": Format("c.lookup", (".c", ".h"), "c", is_code=True),
    "c-filter": Format("c.filter", (".h",), "c", is_code=True),
    "latex": Format("latex.fragment", (".tex",), "latex"),
}


class _QFormat(Text):
    metavar = "q15|q31|Qm.n"

    def _convert(self, raw: object) -> str:
        text = super()._convert(raw)
        read_format(text)
        return text


class _Label(Text):
    def _convert(self, raw: object) -> str:
        text = super()._convert(raw)
        if not re.fullmatch(r"[A-Za-z0-9:._/+-]+", text):
            raise InputError(f"{quote(text)} cannot be a label; use letters, digits and : . _ -")
        return text


class _Sample(Choice):
    def _convert(self, raw: object) -> str:
        if match := re.fullmatch(r"u?int(8)(?:_t)?|uint(16)(?:_t)?", str(raw)):
            bits = int(match[1] or match[2])
            raise InputError(f"there is no {raw}; choose int{2 * bits} with `input_bits` {bits}")
        return super()._convert(raw)


class Option(NamedTuple):
    parameter: Parameter[Any]
    formats: tuple[str, ...] = tuple(FORMATS)
    needs_stencils: bool = False


def _filter(parameter: Parameter[Any]) -> Option:
    return Option(parameter, ("c-filter",), needs_stencils=True)


def _latex(parameter: Parameter[Any]) -> Option:
    return Option(parameter, ("latex",))


PAPER = Choice("paper", "Paper size of a whole document", ("a4", "letter"), default="a4")
_SAMPLES = ("int16", "int32", "float", "double")
_NUMBERS = ("common", "fractions", "decimals")

_OPTIONS = (
    Option(Flag("report", "Add error term, noise gain and frequency figures"), needs_stencils=True),
    Option(STEP, needs_stencils=True),
    Option(_QFormat("fixed", "Round to fixed point, keeping the sum"), needs_stencils=True),
    _filter(_Sample("sample", "Type of the samples", _SAMPLES, default="int16")),
    _filter(Integer("frac_bits", "Fraction bits of the output", 0, 62, default=0, sweeps=False)),
    _filter(Integer("input_bits", "Bits that the samples use", 1, 32, sweeps=False)),
    _filter(Flag("self_test", "Add a function that checks the filter on your board")),
    _latex(Text("caption", "Caption, set exactly as typed")),
    _latex(_Label("label", r"Label for \ref")),
    _latex(Choice("numbers", "common: over one denominator", _NUMBERS, default="common")),
    _latex(Integer("digits", "Significant digits of decimals", 1, 50, default=6, sweeps=False)),
    _latex(Flag("standalone", "Write a whole document, not a fragment")),
    _latex(PAPER),
)  # fmt: skip


def options_for(family: Family) -> list[Option]:
    """The output options of a family. One that it declares itself, such as `step`, is its own."""
    own = {parameter.name for parameter in family.parameters}
    return [
        option
        for option in _OPTIONS
        if option.parameter.name not in own and (family.gives_stencils or not option.needs_stencils)
    ]


def default_options() -> dict[str, Any]:
    return {option.parameter.name: option.parameter.default for option in _OPTIONS}
