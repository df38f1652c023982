"""The statements of a program: where an expression starts and stops, and what a name is set to."""

import re
from collections.abc import Iterator

from coeffgen.audit.literals import NUMBER
from coeffgen.audit.sources.expressions import Factors, Name, Node, Sum, parse

MAX_STATEMENT = 4000
"""A longer expression was written by a program, and is passed over."""
_ON_ONE_LINE = r"(?:[ \t]*+[^;={}\s]++)*+"
_LINE_BREAK = r"(?:(?<=[-+*/(\[,])|(?=\s*+[-+*/)\]]))\s++"
_FORWARDS = re.compile(rf"{_ON_ONE_LINE}(?:{_LINE_BREAK}{_ON_ONE_LINE})*+")
_LINE_BREAK_BACKWARDS = r"(?:(?<=[-+*/)\]])|(?=\s*+[-+*/(\[,]))\s++"
_BACKWARDS = re.compile(rf"{_ON_ONE_LINE}(?:{_LINE_BREAK_BACKWARDS}{_ON_ONE_LINE})*+")
_TARGET = re.compile(r"(\w++)\s*+(?:[\[(][^=;\n]*[\])]\s*+)?[-+:]?=\s*+$")
_TARGET_REACH = 80
_MOST_USES = 12
LOOP_REACH = 300
"""A sum is divided within this many characters of the statement that adds it up."""
UNREAD = Name("?", "?", ())
"""A factor that stands for whatever could not be read between a table and a divisor."""
_UNREAD_FACTOR = Factors(others=((UNREAD, 1),))
_MEASURE = r"(?i:\w*(?:len|length|size|sizeof|numel|count|countof|shape|bound))"
_MEASURED_BEFORE = re.compile(rf"\b{_MEASURE}[ (]++$")
_MEASURED_AFTER = re.compile(rf"\w++\.{_MEASURE}\b")
_LINEAR_CALL = re.compile(
    r"(?i)(?:\w*+(?:\.|::))*+"
    r"(?:\w*(?:conv|correlate|dot|sum|array|inner|matmul|filter)\w*|zip|l?round|int)\["
)
"""The outline of a call whose result grows in proportion to the table that it is given."""
_INDEX = r"(?:[\[(][^\])]*+[\])])?+"
_ONE_ENTRY = re.compile(r"[\[(]\d++[\])]")
_OTHER_USE_BEFORE = re.compile(r"(?:(?i:abs|pow)f?\(\s*+|\b(?!self\b|this\b)\w++(?:\.|->))$")
_DIVISION = re.compile(rf"/=?[\s(]*+(?!2\b)({NUMBER})(?!\w)", re.A)
"""A division by 2 is left out, since it more often finds the middle of the window."""
_REST_OF_STATEMENT = re.compile(r"[^;\n]*+")
_LOOP_OVER = re.compile(r"\bfor(?:each)?\b[^;\n]*(?:\b(?:in|of|range)\b|:)[\w (,&]*+$")


def expression_around(bare: str, offset: int) -> tuple[int, int]:
    """The span between `=`, `;`, braces or line ends. An operator at a line end continues it."""
    behind = _BACKWARDS.match(bare[max(offset - MAX_STATEMENT, 0) : offset + 1][::-1])
    ahead = _FORWARDS.match(bare, offset, offset + MAX_STATEMENT)
    return offset + 1 - (behind.end() if behind else 1), ahead.end() if ahead else offset


def _parse_around(bare: str, offset: int) -> list[Node]:
    start, stop = expression_around(bare, offset)
    return parse(bare[start:stop], start)


def definitions(bare: str, name: str) -> list[Node | None]:
    """What a name is set to, in each place that sets it. None stands for a change such as +=."""
    word = re.escape(name.rpartition(".")[2])
    setting = (
        rf"{word}(?<!\w{word})(?:(?<=define {word})[ \t]|(?::[ \t]*+\w++)?[ \t]*+([-+*/]?):?=(?!=))"
    )
    found: list[Node | None] = []
    for match in re.finditer(rf"{setting}\s*+", bare):
        value = _FORWARDS.match(bare, match.end(), match.end() + MAX_STATEMENT)
        nodes = parse(value[0], match.end()) if value and not match[1] else []
        found.append(nodes[0] if nodes else None)
    return found[:_MOST_USES]


def factors_applied(bare: str, name: str, start: int) -> Iterator[Factors]:
    """What multiplies an array where it is used after `start`, or the sum that it is added into."""
    for use in _uses(bare, name, start, len(bare)):
        if is_measured(bare, use):
            continue
        doubt = _UNREAD_FACTOR if _may_be_other_use(bare, name, use) else Factors()
        factors = _factors_at(bare, name, use)
        if factors:
            yield factors * doubt
        if not (factors and factors.numbers):
            yield from (each * doubt for each in factors_of_result(bare, use))
            yield from divisors_after(bare, use)


def is_used(bare: str, name: str, start: int) -> bool:
    """Whether an array is used after `start` for more than its size."""
    return any(not is_measured(bare, use) for use in _uses(bare, name, start, len(bare)))


def _may_be_other_use(bare: str, name: str, use: int) -> bool:
    """Whether it is one entry, a namesake in some object, or a weight's size or square."""
    start, stop = expression_around(bare, use)
    before, after, word = bare[start:use], bare[use + len(name) : stop], re.escape(name)
    is_alone = not re.search(rf"\b{word}\b", f"{before} {after}")
    if _OTHER_USE_BEFORE.search(before) or (is_alone and _ONE_ENTRY.match(after)):
        return True
    square = rf"\b({word}{_INDEX})\s*+\.?(?:\*\*|\^|\*\s*+\1(?!\w))"
    return bool(re.search(square, bare[start:stop]))


def is_measured(bare: str, use: int) -> bool:
    """Whether only the array's size is asked for, as in len(c) / 2 and c.length / 2."""
    before = _MEASURED_BEFORE.search(bare, max(use - _TARGET_REACH, 0), use)
    return bool(before or _MEASURED_AFTER.match(bare, use))


def divisors_after(bare: str, offset: int) -> Iterator[Factors]:
    """The literals that may divide a table: in the rest of its statement, or a loop over it."""
    stop = offset + LOOP_REACH
    if not _LOOP_OVER.search(bare, max(offset - _TARGET_REACH, 0), offset):
        rest = _REST_OF_STATEMENT.match(bare, offset, stop)
        stop = rest.end() if rest else stop
    for division in _DIVISION.finditer(bare, offset, stop):
        for node in parse(division[1], division.start(1)):
            yield Factors.of(node, -1) * _UNREAD_FACTOR


def factors_of_result(bare: str, offset: int) -> Iterator[Factors]:
    """What the next statements multiply a variable by, after the expression here sets it."""
    start, stop = expression_around(bare, offset)
    if target := _TARGET.search(bare, max(start - _TARGET_REACH, 0), start):
        returned = re.compile(rf"\breturn[ (]++{re.escape(target[1])}[ )]*+[;\n]")
        for use in _uses(bare, target[1], stop, stop + LOOP_REACH):
            if factors := _factors_at(bare, target[1], use):
                may_be_namesake = returned.search(bare, stop, use)
                yield factors * _UNREAD_FACTOR if may_be_namesake else factors


def _uses(bare: str, name: str, start: int, stop: int) -> Iterator[int]:
    """Where a name stands, until it is set to something that does not depend on it."""
    word = re.escape(name)
    pattern = re.compile(rf"\b{word}\b(?P<reset>(?:\[\w*+\])?\s*+=(?!=)(?![^;\n]*\b{word}\b))?")
    for _, match in zip(range(_MOST_USES), pattern.finditer(bare, start, stop), strict=False):
        if match["reset"]:
            return
        yield match.start()


def _factors_at(bare: str, name: str, offset: int) -> Factors | None:
    """The factors beside one use of a name. Those with an index are samples, and are left out."""
    in_place = re.compile(r"\w++(?:\[[^\]\n]*+\])?\s*+([*/])=\s*+").match(bare, offset)
    if in_place:
        nodes = _parse_around(bare, in_place.end())
        return Factors.of(nodes[0], 1 if in_place[1] == "*" else -1) if nodes else None
    for node in _parse_around(bare, offset):
        if factors := _factors_beside(node, re.compile(rf"\b{re.escape(name)}\b")):
            return _without_samples(factors)
    return None


def _without_samples(factors: Factors) -> Factors | None:
    others = tuple(
        (part, power) for part, power in factors.others if power < 0 or not _is_indexed(part)
    )
    return Factors(1, factors.numbers, others) if factors.numbers or others else None


def _is_indexed(part: Name | Sum) -> bool:
    return isinstance(part, Sum) or bool(part.arguments)


def _factors_beside(node: Node, name: re.Pattern[str]) -> Factors | None:
    factors = Factors.of(node)
    for part, power in factors.others:
        if power != 1 or not name.search(part.text):
            continue
        inside = [each.node for each in part.summands] if isinstance(part, Sum) else part.arguments
        inner = (_factors_beside(each, name) for each in inside if each)
        beside = factors.without(part) * next(filter(None, inner), Factors())
        return beside if _is_linear(part, name) or not beside.numbers else beside * _UNREAD_FACTOR
    return None


def _is_linear(part: Name | Sum, name: re.Pattern[str]) -> bool:
    """Whether it is a sum, the name itself, one of its elements, or a call such as convolve."""
    if isinstance(part, Sum) or _LINEAR_CALL.match(part.outline):
        return True
    return bool(name.fullmatch(part.outline.rstrip("[,]").rpartition(".")[2]))
