"""The languages that are scanned, and how each is reduced to bare numbers and brackets.

What is taken out becomes spaces, so that everything else keeps its place in the file.
"""

import re
from collections.abc import Callable
from typing import NamedTuple

_DOUBLE = r'"(?:[^"\\\n]|\\.)*+"'
_SINGLE = r"'(?:[^'\\\n]|\\.)*+'"
_SLASHES = r"//[^\n]*+|/\*.*?(?:\*/|\Z)"
_HASH = r"#[^\n]*+"
_TRIPLE = r'"""(?:\\.|[^\\])*?"""'
_CHARACTER = r"'(?:\\.|[^'\\\n])'"


class Language(NamedTuple):
    bare: Callable[[str], str]
    spaces_separate: bool = False
    """Whether spaces may separate entries, and semicolons and line ends separate rows."""
    truncates: bool = False
    """Whether a quotient of two integers is an integer."""
    has_octal: bool = False
    """Whether 012 is ten."""
    ignores_case: bool = False
    last_column: int | None = None
    """What stands beyond this column is not read by a compiler."""


def _spaces(match: re.Match[str]) -> str:
    return " " * len(match[0])


def _without(*patterns: str) -> Callable[[str], str]:
    pattern = "|".join(patterns)
    return lambda text: re.sub(pattern, _spaces, text, flags=re.S | re.M)


def _fortran(text: str) -> str:
    text = re.sub(r"![^\n]*+|'[^'\n]*+'|\"[^\"\n]*+\"", _spaces, text)
    text = re.sub(r"&\s*+&?", _spaces, text)
    text = re.sub(r"(?:(?<=\[)|(?<=\(/))[\w\s()=]*+::", _spaces, text)  # [real(dp) :: ...]
    text = re.sub(r"(?im)^[ \t\d]*+data\b[^\n]*+$", _data_statement, text)
    return text.replace("(/", " [").replace("/)", "] ").replace("%", ".")


def _data_statement(statement: re.Match[str]) -> str:
    """Here alone, 3*0 is three zeros. It becomes 3#0."""
    return re.sub(r"/([^/]*+)/", r"[\1]", statement[0]).replace("*", "#")


def _fixed_form(text: str) -> str:
    """A comment is marked in column 1, and a line that continues another in column 6."""
    text = re.sub(r"(?m)^[cC*][^\n]*+|![^\n]*+", _spaces, text)
    text = re.sub(r"(?m)(?<=^[^\t\n]{72})[A-Za-z]\w* *\d+ *$", _spaces, text)  # card numbers
    return _fortran(re.sub(r"(?<=\S)[ \t]*+\n(?: *+\n)*+(?: {5}[^ 0\n]|\t[1-9])", _spaces, text))


def _python(text: str) -> str:
    triple_single = _TRIPLE.replace('"', "'")
    text = _without(_HASH, _TRIPLE, triple_single, _DOUBLE, _SINGLE, r"\\\n")(text)
    return re.sub(r"((?:Fraction|Rational)\(-?\d++),(?= *+\d++\))", r"\1/", text)


def _julia(text: str) -> str:
    text = _without(r"#=.*?(?:=#|\Z)|#[^\n]*+", _TRIPLE, _DOUBLE, _CHARACTER)(text)
    text = re.sub(r"(?<=\d)f(?=-?\d)", "e", text)  # 1f0 is a 32-bit float
    return text.replace("//", " /")


def _r(text: str) -> str:
    return _without(_HASH, _DOUBLE, _SINGLE)(text).replace("<-", " =")


_C = Language(_without(_SLASHES, _DOUBLE, _CHARACTER, r"\\\n"), truncates=True, has_octal=True)
_MATLAB_NOISE = _without(
    r"^[ \t]*+%\{[ \t]*+$.*?(?:^[ \t]*+%\}|\Z)",
    r"[%#][^\n]*+|\.\.\.[^\n]*+\n",
    r"(?<![\w\])}.'])'[^'\n]*+'|\"[^\"\n]*+\"",  # after a value, ' transposes
)
_BACKTICKS = r"`(?:[^`\\]|\\.)*+`"
LANGUAGES = {
    "c": _C,
    "csharp": Language(_without(_SLASHES, _TRIPLE, _DOUBLE, _CHARACTER), truncates=True),
    "fortran": Language(_fortran, truncates=True, ignores_case=True),
    "fortran77": Language(_fixed_form, truncates=True, ignores_case=True, last_column=72),
    "go": _C._replace(bare=_without(_SLASHES, _DOUBLE, _CHARACTER, r"`[^`]*+`")),
    "java": _C._replace(bare=_without(_SLASHES, _TRIPLE, _DOUBLE, _CHARACTER)),
    "javascript": Language(
        _without(_SLASHES, _DOUBLE, _SINGLE, _BACKTICKS, r"\\."), has_octal=True
    ),
    "julia": Language(_julia, spaces_separate=True),
    "matlab": Language(_MATLAB_NOISE, spaces_separate=True),
    "php": Language(_without(_SLASHES, _HASH, _DOUBLE, _SINGLE, r"\$"), has_octal=True),
    "python": Language(_python),
    "r": Language(_r),
    "rust": Language(_without(_SLASHES, r'"(?:[^"\\]|\\.)*+"', _CHARACTER), truncates=True),
    "swift": Language(_without(_SLASHES, _TRIPLE, _DOUBLE)),
}
_ENDINGS = {
    "c": "c h cc cpp cxx c++ hh hpp hxx inc inl ipp tpp cu cuh ino pde",
    "csharp": "cs",
    "fortran": "f90 f95 f03 f08",
    "fortran77": "f for ftn f77",
    "go": "go",
    "java": "java",
    "javascript": "js mjs cjs jsx ts tsx",
    "julia": "jl",
    "matlab": "m",
    "php": "php",
    "python": "py pyw pyx pxd pxi",
    "r": "r",
    "rust": "rs",
    "swift": "swift",
}
BY_ENDING = {
    f".{ending}": LANGUAGES[name]
    for name, endings in _ENDINGS.items()
    for ending in endings.split()
}

_HALLMARKS = {
    "php": r"<\?php|^\s*\$\w+\s*=",
    "rust": r"\bfn \w+[(<]|\blet mut\b|\b(?:const|static|let) \w+: &?\[\w+;",
    "go": r"^package \w+$|\[(?:\d*|\.\.\.)\](?:float|int)\d*\{",
    "swift": r"\b(?:let|var) \w+: \[?(?:Double|Float)",
    "c": r"^\s*#\s*(?:include|define)\b|\b(?:double|float|int|long|short|\w+_t)[ \[\]]+\w.*[;{]",
    "javascript": r"^\s*(?:const|let|var) \w+\s*=",
    "python": r"^\s*(?:def \w+\(|import \w|from [\w.]+ import)|\bnp\.",
    "fortran77": r"^ {5}[&$1-9] .*\w|(?i:^ {6}data\b)",
    "fortran": r"(?i:^\s*(?:real|integer)\b.*::|\d\.?d[-+]?\d|\d_[dw]p\b)|&\s*$|\(/",
    "r": r"\w\s*<-\s",
    "julia": r"\d//\d",
    "matlab": r"^\s*%|\.\.\.\s*$|\s%\s[A-Za-z]+\s[A-Za-z]|\[\s*-?[\d./]+ +-?[\d./]+ +-?\d",
}
"""What gives a language away in a few lines. The first that is found decides."""
_UNKNOWN = Language(_without(_SLASHES, _HASH, _DOUBLE, r"\\\n"))


def guess_language(text: str) -> Language:
    """The language of text that has no file name. If nothing tells, no quotient truncates."""
    for name, hallmark in _HALLMARKS.items():
        if re.search(hallmark, text, re.M):
            return LANGUAGES[name]
    return _UNKNOWN


class Source(NamedTuple):
    """A program's text."""

    text: str
    bare: str
    """The same text, with spaces in place of its comments and strings."""
    language: Language

    @classmethod
    def of(cls, text: str, language: Language) -> "Source":
        return cls(text, language.bare(text), language)

    def line_at(self, offset: int) -> int:
        return self.text.count("\n", 0, offset) + 1
