"""Signs that a program divides weights again, once they need no denominator.

There are too many ways to divide for all to be read. So this does not work out what is divided. It
looks for whatever could divide, in the table's own statement and wherever the table is used.
"""

import re
from collections.abc import Collection, Iterable, Iterator
from fractions import Fraction
from functools import cache, lru_cache
from itertools import chain

from coeffgen.audit.literals import NUMBER, STEP
from coeffgen.audit.sources.arrays import find_arrays
from coeffgen.audit.sources.assignments import find_runs
from coeffgen.audit.sources.expressions import Factors, parse
from coeffgen.audit.sources.languages import Source
from coeffgen.audit.sources.statements import LOOP_REACH, MAX_STATEMENT, definitions, is_measured

Span = tuple[int, int]

_LINE = r"(?:[ \t]*+[^;\s]++)*+"
_FORWARDS = re.compile(rf"{_LINE}(?:(?:(?<=[-+*/(\[,])|(?=\s*+[-+*/)\]}},.]))\s++{_LINE})*+")
_BACKWARDS = re.compile(rf"{_LINE}(?:(?:(?<=[-+*/)\],.])|(?=\s*+[-+*/(\[{{,=]))\s++{_LINE})*+")
_ASSIGNMENT = r"(?:\[[^\]\n]*+\]|\([^)\n]*+\))*+(?::[^=\n]++)?[ \t]*+(?::?=(?!=)|<-)"
_IN_BRACES = r"(?<=[\w>] )(?<!\bnew )(?=\w++(?:\[\w*+\])*+\s*+\{[\s{]*+@)"  # as in double c[]{...}
_TARGET = re.compile(
    rf"(?:{_IN_BRACES}|(?<=\b(?i:data) )|(?<!\bin )\b(?=\w++{_ASSIGNMENT}))([^\W\d]\w*+)"
)

_OPERAND = rf"(?<![\w.])(?:{NUMBER}(?!\w)|[^\W\d][\w.]*+)"
_EXPONENT = re.compile(r"(?:\*\*|\^)\s*+\d++")
_SHIFT = r"(?<=[\s)\]])>>|>>(?=\d)"  # and not the end of vector<vector<double>>
_BRACKETED = r"\((?:[^()]|\([^()]*+\))*+\)"
_DIVISOR = re.compile(rf"(?://?|\\(?!\s*\n)|{_SHIFT})=?\s*+({_BRACKETED}|[\w.]*+)")
_MIDDLE = re.compile(r"(?<=\w)(\[[^\[\]/\n]*+)//?\s*+2\b(?!\.)")  # as in x[i - n/2]
_FACTOR = re.compile(rf"\*=?[\s(]*+({_OPERAND})|({_OPERAND})(?=[\s)]*+\.?\*)")
_ARGUMENT = re.compile(rf",\s*+(?:\w++\s*+=\s*+)?\[?({_OPERAND})(?=\]?\s*+[,)])")
_DIVIDING_CALL = re.compile(r"(?i)\b(\w*(?:div|quot|recip|normali|scale|ldexp|mean)\w*+)\s*+[(,]")


class Divisions:
    """The search in one file. The entries of its tables are passed over."""

    def __init__(self, source: Source) -> None:
        self._arrays = list(find_arrays(source))
        self._case = re.IGNORECASE if source.language.ignores_case else re.NOFLAG
        arrays = (span for array in self._arrays for span in array.spans)
        runs = ((run.start, run.stop) for run in find_runs(source.bare))
        self._without_arrays = _blanked(source.bare, arrays)
        self._text = _blanked(self._without_arrays, runs)
        self._values = cache(self._values_of)
        self._where_used = cache(self._first_where_used)

    def first_sign(
        self, table: Span, names: Iterable[str], checked: Collection[str], has_step: bool
    ) -> str | None:
        """The first thing that may divide a table, but for its `checked` factors and its step."""
        start, stop = _statement(self._text, *table)
        siblings = (array for array in self._arrays if start <= array.start < stop)
        theirs = {number.text for array in siblings for number, _ in array.factors.numbers}
        own = self._signs(self._text[start:stop], {*checked, *theirs}, has_step)
        targets = _TARGET.finditer(self._text, start, table[1])
        all_names = sorted({*names, *(each[1] for each in targets if each.start() < table[0])})
        later = (self._where_used(name, has_step) for name in all_names)
        return next(own, None) or next(filter(None, later), None)

    def _first_where_used(self, name: str, has_step: bool) -> str | None:
        """The lines after a use count too, since they may divide its result."""
        searched = 0
        for use in re.finditer(rf"\b{re.escape(name)}\b", self._text, self._case):
            if _TARGET.match(self._text, use.start()) or is_measured(self._text, use.start()):
                continue
            start, stop = _statement(self._text, use.start(), use.end() + LOOP_REACH)
            text, searched = self._text[max(start, searched) : stop], stop
            if sign := next(self._signs(text, (), has_step), None):
                return sign
        return None

    def _signs(self, text: str, checked: Collection[str], has_step: bool) -> Iterator[str]:
        operands = (each for each in self._dividing_operands(text) if each not in checked)
        signs = chain(operands, _DIVIDING_CALL.findall(text), self._dividing_arguments(text))
        return (sign for sign in signs if not (has_step and is_step(sign)))

    def _dividing_operands(self, text: str) -> Iterator[str]:
        """The numbers and names in each divisor, and the factors below 1."""
        for divisor in _DIVISOR.findall(_MIDDLE.sub(r"\1", text)):
            yield from re.findall(_OPERAND, _EXPONENT.sub("", divisor)) or ["/"]
        for factor in map("".join, _FACTOR.findall(text)):
            if any(0 < value < 1 for value in self._values(factor)):
                yield factor

    def _dividing_arguments(self, text: str) -> Iterator[str]:
        """Any number but 0 and 1 may be a divisor, as in filter(c, 35, x)."""
        return (each for each in _ARGUMENT.findall(text) if set(self._values(each)) - {0, 1})

    def _values_of(self, operand: str) -> list[Fraction]:
        """The value of a literal, or the numbers that the file sets a name to."""
        is_literal = re.fullmatch(NUMBER, operand)
        nodes = parse(operand) if is_literal else definitions(self._without_arrays, operand)
        products = (Factors.of(node) for node in nodes if node)
        return [abs(each.value) for each in products if not each.others]


@lru_cache(maxsize=1)
def divisions_in(source: Source) -> Divisions:
    """The tables of one file share a search."""
    return Divisions(source)


def is_step(name: str) -> bool:
    return bool(STEP.fullmatch(name.rpartition(".")[2]))


def dividing_call(bare: str, offset: int) -> str | None:
    """A function such as `divide`, in the statement here or the lines after it."""
    call = _DIVIDING_CALL.search(bare, *_statement(bare, offset, offset + LOOP_REACH))
    return call[1] if call else None


def _statement(text: str, start: int, stop: int) -> Span:
    """A span, widened to a `;` or a line's end. An operator, comma or bracket continues a line."""
    behind = _BACKWARDS.match(text[max(start - MAX_STATEMENT, 0) : start + 1][::-1])
    ahead = _FORWARDS.match(text, stop, stop + MAX_STATEMENT)
    return start + 1 - (behind.end() if behind else 1), ahead.end() if ahead else stop


def _blanked(text: str, spans: Iterable[Span]) -> str:
    """The text with a mark that is no operand in place of each character of these spans."""
    characters = list(text)
    for start, stop in spans:
        characters[start:stop] = "@" * (stop - start)
    return "".join(characters)
