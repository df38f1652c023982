"""A table as it was read: its layout, all its rows, and the samples in each column."""

import re
import shlex
from collections.abc import Callable

import numpy as np
import polars as pl
from numpy.typing import NDArray

from coeffgen.arrays.types import Indices
from coeffgen.errors import InputError, option, quote, suggest, warn
from coeffgen.recordings.cells import name_matches, number_in
from coeffgen.recordings.channels import Channel, Spelling, read_channels
from coeffgen.recordings.tables.body import Body
from coeffgen.recordings.tables.choice import find_and_choose
from coeffgen.recordings.tables.doubts import warn_of_doubts
from coeffgen.recordings.tables.hints import ALL_TABLES, Hints
from coeffgen.recordings.tables.source import open_source
from coeffgen.recordings.tables.splitting import cells_of
from coeffgen.recordings.tables.table import Table, size_of
from coeffgen.recordings.times.spellings import is_time_of_day


class Recording:
    def __init__(self, data: bytes, hints: Hints) -> None:
        source = open_source(data, hints)
        found, tables = find_and_choose(source, hints)
        self.hints, self.encoding = hints, source.encoding
        self.layout, self.separator = tables[0].layout, tables[0].lines.separator
        self.line_end = "\r\n" if b"\r\n" in source.sheets[0].data[:100_000] else "\n"
        self.choices = [_about_the_choice(found, tables[0])] if len(found) > len(tables) else []
        """Which table or column was taken, where another could have been. A refusal tells this."""
        self.notes: list[str] = []
        """What was decided, where that casts no doubt on the result."""
        self.body = Body(tables, hints)
        self.channels = read_channels(self.layout, self.body, self.separator, hints)
        self.has_decimal_points = any(c.spelling.mark == "." for c in self.channels)
        self.by: list[str] = []
        """The names of the columns that were added to tell the series apart."""
        self.samples: Indices | None = None
        """The rows that are samples, unless all are. Channels hold only those."""
        if hints.table == ALL_TABLES:
            self._add_labels("table", np.repeat([t.number for t in tables], self.body.lengths))
        self._part_blocks()
        if self.body.notes:
            self.leave_out(np.array(self.body.notes))
        warn_of_doubts(tables[0])
        self._tell_of_the_rest(found, tables[0])
        if source.is_encoding_guessed:
            self.note(f"the file was read as {self.encoding}; {option('encoding')} changes that")

    def _add_labels(self, name: str, labels: Indices) -> None:
        while any(channel.name == name for channel in self.channels):
            name += "_"
        texts, number = pl.Series(name, labels).cast(pl.String), len(self.channels) + 1
        self.body.cells = self.body.cells.with_columns(texts)
        self.channels.append(Channel(number, name, "", texts, self.body.lines, Spelling(None, ())))
        self.by.append(name)

    def _part_blocks(self) -> None:
        """A plate reader gives each time a block of rows. Each row of the block is a series."""
        time, count = self.channels[0], len(self.body.lines)
        size = _block_size(time)
        if not size:
            return
        if all(start in self.body.asides for start in range(size, count, size)):
            self.channels[0] = time.with_texts(time.texts.forward_fill(), time.lines)
            self._add_labels("row", np.arange(count) % size + 1)
            self.note(f"each time has a block of {size} rows, and each of those is its own series")
        elif count > 2 * size and not time.count:
            warn(
                f"only one row in {size} has a time, and all are taken as one series; if each row "
                "of a block is its own series, put a blank line between the blocks"
            )

    def _tell_of_the_rest(self, found: list[Table], table: Table) -> None:
        """Other rows of the file are never left out in silence."""
        hints = self.hints
        if hints.table:
            if hints.table == ALL_TABLES and self.choices:
                self.note(f"of {len(found)} tables, those with other columns or units are left out")
        elif rival := _on_an_earlier_sheet(found, table):
            warn(
                f"sheet {quote(table.lines.sheet)} is read, as it has more rows than "
                f"{quote(rival.lines.sheet)}; give {option('table')} {table.number}, "
                f"{rival.number} or all to choose"
            )
        elif self.choices and not hints.encloses_a_table:
            self.note(self.choices[0])
        else:
            start = "" if hints.points_to_a_line else table.about_its_start
            self.note("; ".join(filter(None, [start, table.about_its_end])))

    @property
    def lines(self) -> NDArray[np.int32]:
        """Where in the file each sample is."""
        return self.channels[0].lines

    @property
    def has_asides(self) -> bool:
        """Whether it has titles, units or comments, which tidy output leaves out."""
        lines = [line for each in self.body.asides.values() for line in each]
        return sum(bool(line.strip(" \t,;")) for line in lines) > (self.layout.header is not None)

    def note(self, remark: str) -> None:
        if remark and remark not in self.notes:
            self.notes.append(remark)

    def rows_of(self, samples: Indices) -> Indices:
        return samples if self.samples is None else self.samples[samples]

    def leave_out(self, samples: Indices) -> None:
        """These stay rows of the table, but are samples no more."""
        kept = np.delete(np.arange(len(self.lines)), samples)
        self.samples, lines = self.rows_of(kept), self.lines[kept]
        self.channels = [c.with_texts(c.texts.gather(kept), lines) for c in self.channels]

    def channel(self, choice: str, key: str) -> Channel:
        """By name, or else by number from 1, or else by a name that differs in case or unit."""
        found = self._matching(choice)
        if not found:
            names = (channel.name for channel in self.channels[:30])
            unnamed = "" if self.layout.names else "they have no names, so give a number from 1"
            remedy = self._other_header() or unnamed or suggest(choice, names)
            count = len(self.channels)
            raise InputError(
                f"{option(key)}: {quote(choice)} is none of the columns 1 to {count}; {remedy}"
            )
        if len(found) > 1:
            numbers = " or ".join(map(self.choice_for, found))
            raise InputError(f"{option(key)} {quote(choice)} fits several columns; give {numbers}")
        number = found[0].number
        if choice in map(str, range(1, len(self.channels) + 1)) and choice != str(number):
            self.choices.append(
                f"{option(key)} {choice} is taken as the name of column {number}; "
                f"to pick by position, give {option(key)} '#{choice}'"
            )
            warn(self.choices[-1])
        return found[0]

    def _other_header(self) -> str:
        """A header with too few names is only advised, since they may stand over other columns."""
        above = self.body.asides.get(0, []) if self.separator != " " else []
        for number, line in reversed(list(enumerate(above, 1))):
            names = cells_of(line, self.separator)
            if len(names) > 1 and not self.hints.count_unknown([name.strip() for name in names]):
                return (
                    f"line {number} has that name, so give {option('header')} {number} if its "
                    f"{len(names)} names are those of the first columns"
                )
        return ""

    def span(self, choice: str) -> list[Channel] | None:
        """The columns from A to B, if the choice is A:B. An end that is left out is the table's."""
        if ":" not in choice or self._matching(choice):
            return None
        cuts = [(choice[: m.start()], choice[m.end() :]) for m in re.finditer(":", choice)]
        known = (ends for ends in cuts if all(self._matching(end) for end in ends if end))
        start, end = next(known, cuts[0])
        first = self.channel(start, "column").number if start else 1
        last = self.channel(end, "column").number if end else len(self.channels)
        return self.channels[min(first, last) - 1 : max(first, last)]

    def choice_for(self, channel: Channel) -> str:
        """The word that picks it on a command line."""
        words = [str(channel.number), f"#{channel.number}"]
        if self.layout.names and len(channel.name) <= 30 and number_in(channel.name) is None:
            words.insert(0, channel.name)
        exact = (word for word in words if self._matching(word) == [channel])
        return shlex.quote(next(exact, words[-1]))

    def _matching(self, choice: str) -> list[Channel]:
        """The columns that fit by the first of these tests that any passes."""
        value, position = number_in(choice), re.sub("^(#|column)", "", choice)
        tests: list[Callable[[Channel], bool]] = [
            lambda channel: channel.name == choice,
            lambda channel: str(channel.number) == position,
            lambda channel: value is not None and number_in(channel.name) == value,
            lambda channel: name_matches(channel.name, choice),
        ]
        for test in tests:
            if found := list(filter(test, self.channels)):
                return found
        return []


def _block_size(time: Channel) -> int:
    """How many rows each time has, if only the first of them shows it, and otherwise 0."""
    if not time.texts.null_count() or not (time.count or is_time_of_day(time.first)):
        return 0
    starts, count = time.texts.is_not_null().arg_true().to_list(), len(time.texts)
    size = count // len(starts)
    return size if len(starts) > 1 and starts == list(range(0, count, size)) else 0


def _about_the_choice(found: list[Table], table: Table) -> str:
    choice = f"{option('table')} picks another"
    if sum(other.has_columns_of(table) for other in found) > 1:
        choice += f", or {option('table')} all takes each with these columns"
    return (
        f"table {table.number} of {len(found)} is read ({table.place}); "
        f"coeffgen inspect lists them, and {choice}"
    )


def _on_an_earlier_sheet(found: list[Table], table: Table) -> Table | None:
    """A shorter table with the same columns. Its results would look just like this one's."""
    earlier = (each for each in found[: table.number - 1] if each.lines is not table.lines)
    rivals = (each for each in earlier if each.has_columns_of(table))
    return next((each for each in rivals if size_of(each) < size_of(table)), None)
