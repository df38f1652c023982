"""A list of the tables in a file and of their columns, which `coeffgen inspect` prints."""

import warnings
from collections.abc import Iterator

from coeffgen.errors import InputError, as_flag, quote
from coeffgen.recordings.channels import Channel, read_channels
from coeffgen.recordings.tables.body import Body
from coeffgen.recordings.tables.choice import find_and_choose
from coeffgen.recordings.tables.hints import Hints
from coeffgen.recordings.tables.source import open_source
from coeffgen.recordings.tables.table import Table
from coeffgen.recordings.times.spellings import is_stamp

_MAX_LISTED = 200
"""A table with more columns than these shows only its first ones and its last."""


def describe_tables(data: bytes, hints: Hints) -> str:
    found, read = find_and_choose(open_source(data, hints), hints)
    chosen = {table.number: table for table in read}
    lines: list[str] = []
    for table in chosen.values() if hints.table else found:
        is_default = table.number in chosen and len(found) > 1 and not hints.table
        lines += _describe(chosen.get(table.number, table), hints, is_default)
    return "\n".join(lines) + "\n"


def _describe(table: Table, hints: Hints, is_default: bool) -> Iterator[str]:
    title = f"Table {table.number}{' (the default)' if is_default else ''}: {table.place}"
    try:
        with warnings.catch_warnings(action="ignore"):
            body = Body([table], hints)
            channels = read_channels(table.layout, body, table.lines.separator, hints)
    except InputError as error:
        yield title
        yield f"  It cannot be read: {error.spelt(as_flag)}"
        return
    count = len(body.lines) - len(body.notes)
    yield f"{title}, {count:,} {'row' if count == 1 else 'rows'}"
    yield from _describe_columns(channels, body.notes)


def _describe_columns(channels: list[Channel], notes: list[int]) -> Iterator[str]:
    shown = channels if len(channels) <= _MAX_LISTED else [*channels[:20], channels[-1]]
    typed = (f"{c.name} [{c.unit}]" if c.unit else c.name for c in shown)
    names = [name if name.isprintable() else quote(name, len(name)) for name in typed]
    digits, width = len(str(len(channels))), max(map(len, names))
    for channel, name in zip(shown, names, strict=True):
        if channel is channels[-1] and len(shown) < len(channels):
            yield "  ..."
        yield f"  {channel.number:>{digits}}  {name:{width}}  {_kind(channel, notes)}"


def _kind(channel: Channel, notes: list[int]) -> str:
    words = [row for row in channel.words.tolist() if row not in notes] if notes else channel.words
    if not channel.count and not len(words):
        return "empty"
    if not channel.holds_data:
        return "times" if is_stamp(channel.first) else "text"
    return f"numbers, but not at line {channel.lines[words[0]]}" if len(words) else "numbers"
