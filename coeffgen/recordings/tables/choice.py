"""Which of a file's tables are read."""

from collections.abc import Iterator
from contextlib import suppress

from coeffgen.errors import InputError, option
from coeffgen.recordings.tables.hints import ALL_TABLES, Hints
from coeffgen.recordings.tables.layout import find_layout, other_layouts
from coeffgen.recordings.tables.source import Source
from coeffgen.recordings.tables.table import Table, find_tables, size_of

_SEPARATORS = " ,\t;"


def find_and_choose(source: Source, hints: Hints) -> tuple[list[Table], list[Table]]:
    """All the tables, and those to read. The one that is asked for may have its own separator."""
    found = find_tables(source, hints)
    chosen = _choose(found, hints)
    if _has_the_names(chosen[0], hints) or source.sheets[0].separator or hints.table:
        return found, chosen
    for separator in _SEPARATORS.replace(chosen[0].lines.separator, ""):
        sheet = source.sheets[0]._replace(separator=separator)
        with suppress(InputError):
            others = find_tables(source._replace(sheets=[sheet]), hints)
            table = _choose(others, hints)[0]
            if _has_the_names(table, hints) and size_of(table)[0] and table.width > 1:
                return others, [table]
    return found, chosen


def _choose(tables: list[Table], hints: Hints) -> list[Table]:
    if hints.table and hints.table != ALL_TABLES:
        if int(hints.table) > len(tables):
            raise InputError(
                f"there is no table {hints.table}, as the file has {len(tables)}; "
                "coeffgen inspect lists them"
            )
        tables = [tables[int(hints.table) - 1]]
    reached = _at_the_given_line(tables, hints)
    ranked = sorted(reached, key=size_of, reverse=True)
    usual = min(ranked, key=lambda table: hints.count_unknown(table.layout.names))
    chosen = _as_given(usual, hints)
    if not _has_the_names(chosen, hints) and hints.header is None:
        renamed = (_renamed(_as_given(table, hints), hints) for table in ranked)
        chosen = next(filter(None, renamed), chosen)
    return list(_all_like(chosen, tables, hints)) if hints.table == ALL_TABLES else [chosen]


def _has_the_names(table: Table, hints: Hints) -> bool:
    return not hints.count_unknown(table.layout.names)


def _renamed(table: Table, hints: Hints) -> Table | None:
    """The table with the names that are asked for, if it has them outside its usual header."""
    layouts = other_layouts(table.headings, table.run, table.layout)
    renamed = (table._replace(layout=layout) for layout in layouts)
    return next((each for each in renamed if _has_the_names(each, hints)), None)


def _all_like(chosen: Table, tables: list[Table], hints: Hints) -> Iterator[Table]:
    """Those with the same columns share the chosen one's names, unless they have others."""
    names = chosen.layout.names
    for table in filter(tables[chosen.number - 1].has_columns_of, tables):
        if table.number == chosen.number:
            yield chosen
            continue
        own = None if _has_the_names(table, hints) else _renamed(table, hints)
        if not own or own.layout.names == names:
            yield table._replace(layout=table.layout._replace(names=names))


def _at_the_given_line(tables: list[Table], hints: Hints) -> list[Table]:
    """If the user has pointed to a line, the first table on each sheet that reaches it."""
    if not hints.points_to_a_line:
        return tables
    line = hints.first_line or (hints.header or 0) + 1
    reaching = {t.lines.sheet: t for t in reversed(tables) if t.line_numbers[1] >= line}
    if not reaching:
        key = "first_line" if hints.first_line else "header"
        raise InputError(
            f"there are no data from line {line} on, as table {tables[-1].number} is at "
            f"{tables[-1].place}; lower {option(key)}"
        )
    return list(reaching.values())[::-1]


def _as_given(table: Table, hints: Hints) -> Table:
    """With the lines that the user has given. A first and a last line enclose one table."""
    if not hints.points_to_a_line:
        return table
    run = table.run._replace(stop=len(table.lines)) if hints.encloses_a_table else table.run
    layout = find_layout(table.headings, run, hints)
    if not layout.names and hints.header is None and layout.start >= table.layout.start:
        layout = table.layout._replace(start=layout.start, doubtful=None)
    return table._replace(run=run, layout=layout)
