"""Which columns are filtered."""

import re
from collections import Counter
from collections.abc import Sequence

from coeffgen.errors import InputError, option, quote, warn
from coeffgen.recordings.cells import number_in
from coeffgen.recordings.channels import Channel
from coeffgen.recordings.recording import Recording
from coeffgen.recordings.tables.first_row import is_ordered
from coeffgen.recordings.times.spellings import is_stamp

_MARKED_NUMBER = re.compile(
    r"[^\w#]+\d[\d,.]*\D{0,6}"  # <5
    r"|\D{0,4}\d+[.,]\d[\d,.]*\D{0,6}"  # 1.2M, USD 4.50
    r"|-?\d+(?:[kKM-]| [^\d\s]+|/\d\d?)"  # 900K, 5-, 15 eggs, 3/4
    r"|-?[\d.,]+ ?(?:±|\+/-).*|-?\d\.\d+[-+]\d+|0x[0-9a-fA-F]+"  # 1.5±0.1, 1.0-100, 0x1F
    r"|[\d:.]+ -> -?[\d.]+"  # after the time stamp of a serial monitor
)
_MIN_NUMBERED = 5
_NUMBER_AS_NAME = re.compile(r"X?(.*\d)(?: ?(?:nm|[µμu]m|cm-1|k?Hz|k?eV|m?s))?")


def position(channel: Channel) -> float | None:
    """The number that names it, such as a wavelength. R writes an X before it."""
    match = _NUMBER_AS_NAME.fullmatch(channel.name)
    return number_in(match[1]) if match else None


def on_an_axis(channels: Sequence[Channel]) -> list[Channel]:
    """Those whose names are numbers, if these run one way."""
    placed = {channel: at for channel in channels if (at := position(channel)) is not None}
    return list(placed) if len(placed) > 1 and is_ordered(list(placed.values())) else []


def series_in_rows(recording: Recording, channels: list[Channel]) -> list[Channel]:
    """The columns of a spectrum: those named by an axis, or as in band1, band2 and so on."""
    stems = [re.sub(r"[0-9]+(\.[0-9]+)?", "#", channel.name) for channel in channels]
    stem, count = Counter(stems).most_common(1)[0]
    numbered = [channel for channel, own in zip(channels, stems, strict=True) if own == stem]
    is_a_run = "#" in stem and count >= _MIN_NUMBERED and 2 * count > len(channels)
    series = on_an_axis(channels) or (numbered if is_a_run else channels)
    if len(series) < len(channels):
        recording.note(
            f"each series runs from {quote(series[0].name)} to {quote(series[-1].name)}, and "
            f"other columns pass through; {option('column')} A:B changes that"
        )
    return series


def chosen_channels(
    recording: Recording, choices: Sequence[str], besides: Sequence[Channel]
) -> list[Channel]:
    """A range passes over columns of text and those that have another use."""
    found = []
    for choice in choices:
        span = recording.span(choice)
        if span is None:
            found.append(recording.channel(choice, "column"))
        elif numeric := [c for c in span if c not in besides and c.holds_data]:
            found += _without_labels(recording, numeric)
        else:
            raise InputError(
                f"{option('column')} {quote(choice)} holds no column of data; pick others"
            )
    return list(dict.fromkeys(found))


def data_channels(recording: Recording, besides: Sequence[Channel]) -> list[Channel]:
    """Every column of numbers that has no other use."""
    channels = recording.channels
    rest = [c for c in channels if c not in besides and not _holds_settings(c, channels)]
    found = [channel for channel in rest if channel.holds_data]
    if not found:
        raise InputError(_why_no_data(rest))
    for channel in rest:
        if not channel.holds_data:
            _tell_if_it_has_numbers(channel)
    return _without_labels(recording, found)


def _without_labels(recording: Recording, channels: list[Channel]) -> list[Channel]:
    """Columns that may be labels pass through, unless there is nothing else to filter."""
    sure = [channel for channel in channels if not channel.spelling.may_be_labels]
    if not sure:
        return channels
    for channel in channels:
        if channel.spelling.may_be_labels:
            recording.note(
                f"column {quote(channel.name)} may hold labels, and is left as it is; "
                f"to filter it, give {option('column')} {recording.choice_for(channel)}"
            )
    return sure


def _why_no_data(channels: Sequence[Channel]) -> str:
    for channel in channels:
        if len(channel.words) and not is_stamp(channel.first):
            return channel.fault
    return f"there is no column of data; give {option('column')}"


def _tell_if_it_has_numbers(channel: Channel) -> None:
    start = f"column {quote(channel.name)} is left as it is, since"
    word = channel.word() if len(channel.words) else ""
    if channel.count:
        warn(f"{start} it is mostly text")
    elif len(channel.infinite):
        warn(f"{start} it has no finite value")
    elif _MARKED_NUMBER.fullmatch(word) and not is_stamp(word):
        warn(f"{start} cells such as {quote(word)} are not plain numbers")


def _holds_settings(channel: Channel, channels: Sequence[Channel]) -> bool:
    """Whether it has values in the first rows only, each with its name in the column before."""
    if channel.number == 1 or channel.count == len(channel.texts):
        return False
    names = channels[channel.number - 2]
    if names.count or not 0 < len(names.words) <= 0.75 * len(names.texts):
        return False
    filled = (channel.texts.str.strip_chars() != "").arg_true()
    return names.words[-1] < len(names.texts) - 1 and set(filled) <= set(names.words.tolist())
