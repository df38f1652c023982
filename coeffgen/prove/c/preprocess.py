"""Preprocessing, once the text is known to hold nothing on which preprocessors may differ.

A header may ask only about the macros of `targets.py`. So no other macro, and no other file, can
choose code that was not proved.
"""

import re
from collections.abc import Iterator
from copy import copy
from io import StringIO
from typing import Any, TypeAlias

from pcpp import Preprocessor

from coeffgen.prove.c.targets import IN_FLASH, SWITCHES, Target, targets_for
from coeffgen.prove.doubts import NotUnderstoodError

Token: TypeAlias = Any
"""One of pcpp's."""

FLASH_MARK = "__flash"
"""PROGMEM becomes a last dimension of this name, which a header cannot spell itself."""
FLASH_LIBRARY = "__pgmspace"
"""A type of this name is declared where the header includes avr/pgmspace.h."""
MACRO_VALUE = "__value_of_"
"""With a macro's name, a constant that holds the value that the macro has for the caller."""

_COMMENT = re.compile(r"/\*.*?\*/|//[^\n]*", re.DOTALL)
_SPLICE_OR_TRIGRAPH = re.compile(r"\\(?!\n)|(?<=[^ ])\\|\?\?[=/'()!<>-]")
_FOREIGN_IN_CODE = re.compile(
    r"[^\w \t\n+\-*/%&|^~!<>=?:;,.()\[\]{}]"  # a character of a string, or of no C at all
    r"|%:|<:|<%"  # a digraph
    rf"|\b_\w*|\b{IN_FLASH}\b",  # a word of the compiler's, or of the user's
    re.ASCII,
)
_NUMBER = re.compile(r"\b\d(?:[eEpP][-+]|[\w.])*")
"""All that a compiler's preprocessor takes for one number (C99, 6.4.8)."""
_SUFFIX = re.compile(r"[uUlL]+")
_INTEGER = re.compile(rf"(?:0[xX][0-9a-fA-F]+|\d+)(?:{_SUFFIX.pattern})?")
_WORD = re.compile(r"\w+")
_DIRECTIVE = re.compile(r"[ \t]*#[ \t]*(\w*)[ \t]*(.*?)[ \t]*")
_INCLUDES = {
    "<stddef.h>": "",
    "<stdint.h>": "",
    "<avr/pgmspace.h>": f"typedef int {FLASH_LIBRARY};",
}
_OLD_SDCC = "defined(__SDCC) && (__SDCC_VERSION_MAJOR * 100 + __SDCC_VERSION_MINOR < 403)"


class Source:
    """A header without its comments. Every line keeps its number."""

    def __init__(self, text: str, name: str) -> None:
        self._prefix, self._guard = f"{name.upper()}_", f"COEFFGEN_FILTER_{name}_H"
        self._open_conditions = 0
        self._macros: set[str] = set()
        lines = _joined(_without_comments(text).split("\n"))
        self._lines = [self._checked(line, number) for number, line in enumerate(lines, 1)]
        if self._open_conditions:
            raise NotUnderstoodError("an #if has no #endif", len(self._lines))

    @property
    def targets(self) -> list[Target]:
        return targets_for(set(_WORD.findall("\n".join(self._lines))))

    def preprocessed(self, target: Target, wanted_macros: list[str]) -> str:
        preprocessor = _StrictPreprocessor()
        for macro, value in target.macros.items():
            preprocessor.define(f"{macro} {value}")
        preprocessor.define(f"PROGMEM [{FLASH_MARK}]")
        values = [f"static const long long {MACRO_VALUE}{name} = {name};" for name in wanted_macros]
        preprocessor.parse("\n".join([*self._lines, *values, ""]), "header")
        output = StringIO()
        preprocessor.write(output)
        preprocessor.require_all_expanded()
        for name in wanted_macros:
            preprocessor.require_number(name)
        return output.getvalue()

    def _checked(self, line: str, number: int) -> str:
        directive = _DIRECTIVE.fullmatch(line)
        if not directive:
            _check_code(line, number)
            return line
        keyword, rest = directive.groups()
        if keyword == "include" and rest in _INCLUDES:
            return _INCLUDES[rest]
        if keyword == "define" and self._may_define(rest):
            _check_code(rest, number)
        elif not self._is_known_conditional(keyword, rest):
            raise NotUnderstoodError(f"`{line.strip()}` is not understood", number)
        return line

    def _may_define(self, definition: str) -> bool:
        """A macro is in capitals, so it cannot hide a function or a type from the caller."""
        own_name = rf"{re.escape(self._prefix)}[A-Z][A-Z0-9_]*|{re.escape(self._guard)}"
        macro = re.match(rf"(?:{own_name})\b", definition)
        if macro:
            self._macros.add(macro[0])
        return macro is not None

    def _is_known_conditional(self, keyword: str, condition: str) -> bool:
        if keyword in ("if", "ifdef", "ifndef"):
            self._open_conditions += 1
        if not self._open_conditions:
            return False
        if keyword == "endif":
            self._open_conditions -= 1
        if keyword in ("else", "endif"):
            return not condition
        if keyword in ("ifdef", "ifndef"):
            return condition in SWITCHES or condition == self._guard
        return keyword in ("if", "elif") and self._is_known_condition(condition)

    def _is_known_condition(self, condition: str) -> bool:
        """Switches joined by && and ||, one of the header's own macros, or SDCC's version."""
        if condition == _OLD_SDCC or condition in self._macros:
            return True
        switch = rf"!?defined\((?:{'|'.join(SWITCHES)})\)"
        return re.fullmatch(rf"{switch}(?: (?:&&|\|\|) {switch})*", condition) is not None


class _StrictPreprocessor(Preprocessor):  # type: ignore[misc]
    """pcpp, except that it stops wherever it would have guessed."""

    def __init__(self) -> None:
        super().__init__()
        self._line_of_name: dict[str, int] = {}

    def on_error(self, file: str, line: int, message: str) -> None:
        raise NotUnderstoodError(f"the preprocessor stopped: {message}", line)

    def define(self, tokens: str | list[Token]) -> None:
        if isinstance(tokens, str):  # one of the target's
            super().define(tokens)
            return
        name, line = tokens[0].value, tokens[0].lineno
        if name in self.macros:
            raise NotUnderstoodError(f"{name} is defined twice", line)
        try:
            super().define(tokens)
        except IndexError:  # pcpp's answer to F(a,)
            raise NotUnderstoodError(f"a parameter of {name} has no name", line) from None
        _check_parameters(self.macros[name].arglist or [], line)

    def token(self) -> Token:
        """The next token and a space, so that `+` from a macro and `+` do not read as `++`.

        A number has its space in front, since pcpp takes the last letter of `1ULL` for a name.
        """
        token = super().token()
        if not (token and token.value.strip()):
            return token
        if token.type == self.t_ID:
            self._line_of_name[token.value] = token.lineno
        token = copy(token)
        token.value = f" {token.value}" if token.type == self.t_INTEGER else f"{token.value} "
        return token

    def require_all_expanded(self) -> None:
        """Where pcpp leaves a macro's name, a compiler may expand it, and not call its namesake."""
        for name, line in self._line_of_name.items():
            if name in self.macros:
                raise NotUnderstoodError(f"{name} is a macro, but is not expanded here", line)

    def require_number(self, name: str) -> None:
        """A macro such as `4 + 1` would not keep its value within the caller's expression."""
        if [token.type for token in self._body(name)] != [self.t_INTEGER]:
            raise NotUnderstoodError(f"{name} is not defined as one number")

    def on_directive_handle(self, directive: Token, tokens: list[Token], *_: object) -> bool:
        if directive.value in ("if", "elif") and len(tokens) == 1:
            name = tokens[0].value
            if [token.value for token in self._body(name)] not in (["0"], ["1"]):
                raise NotUnderstoodError(f"{name} is neither 0 nor 1", directive.lineno)
        return True

    def _body(self, name: str) -> list[Token]:
        return list(self.macros[name].value) if name in self.macros else []


def _without_comments(text: str) -> str:
    def line_at(place: int) -> int:
        return text.count("\n", 0, place) + 1

    def blank(comment: re.Match[str]) -> str:
        line_ends = comment[0].count("\n")
        follows = text[comment.end() :].partition("\n")[0]
        if "\\" in comment[0] or (line_ends and follows.strip()):
            raise NotUnderstoodError("a comment joins two lines", line_at(comment.end()))
        return " " + "\n" * line_ends

    if odd := _SPLICE_OR_TRIGRAPH.search(text):
        raise NotUnderstoodError(f"`{odd[0]}` is not understood here", line_at(odd.start()))
    return _COMMENT.sub(blank, text)


def _joined(lines: list[str]) -> Iterator[str]:
    """A line that ends in a backslash takes in the next, and an empty line stands for that."""
    parts: list[str] = []
    for line in [*lines, ""]:
        parts.append(line.removesuffix("\\"))
        if not line.endswith("\\"):
            yield "".join(parts)
            yield from [""] * (len(parts) - 1)
            parts = []


def _check_code(code: str, number: int) -> None:
    """Refuse strings, `#`, and the compiler's own words, such as _Pragma and __attribute__.

    Refuse numbers such as `1E5` and `0b1` too, since pcpp takes their ends for names.
    """
    if foreign := _FOREIGN_IN_CODE.search(code):
        raise NotUnderstoodError(f"{foreign[0]!a} is not understood", number)
    for literal in _NUMBER.findall(code):
        if not _INTEGER.fullmatch(literal):
            raise NotUnderstoodError(f"the number {literal} is not understood", number)


def _check_parameters(names: list[str], number: int) -> None:
    """pcpp would replace a parameter `L` within `1ULL`, and would accept one that is repeated."""
    for name in names:
        if _SUFFIX.fullmatch(name):
            raise NotUnderstoodError(f"the parameter {name} is spelt as a number's suffix", number)
        if names.count(name) > 1:
            raise NotUnderstoodError(f"two parameters are named {name}", number)
