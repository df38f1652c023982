"""A workbook's sheets as CSV, with a line for each row."""

import csv
import io
import zipfile
import zlib
from datetime import time
from typing import TYPE_CHECKING, Any
from xml.etree.ElementTree import ParseError

from coeffgen.errors import InputError, option, quote, require_extra, suggest
from coeffgen.recordings.tables.limits import check_cells
from coeffgen.recordings.tables.xlsx import Archive
from coeffgen.recordings.times.serials import TIME_TYPES, time_as_text

if TYPE_CHECKING:
    from python_calamine import CalamineWorkbook


def sheets_as_csv(data: bytes, choice: str | None) -> dict[str, bytes]:
    """The chosen sheet, or else each visible one, by name."""
    require_extra("data", "python_calamine")
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        archive = Archive(data)
        book = CalamineWorkbook.from_filelike(archive.with_errors_as_text())
        return {name: _as_csv(book, archive, name) for name in _chosen(book, choice)}
    except (CalamineError, zipfile.BadZipFile, zlib.error, ParseError, EOFError, RuntimeError):
        raise InputError(
            "this is an archive, or a damaged or locked workbook; unpack it, or save it as CSV"
        ) from None


def _chosen(book: "CalamineWorkbook", choice: str | None) -> list[str]:
    """A sheet is chosen by its name, however that is spaced, or else by its number from 1."""
    from python_calamine import SheetVisibleEnum

    names = book.sheet_names
    if not choice:
        sheets = book.sheets_metadata
        return [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    if alike := [name for name in names if name.split() == choice.split()]:
        return [choice] if choice in alike else alike[:1]
    if choice in map(str, range(1, len(names) + 1)):
        return [names[int(choice) - 1]]
    raise InputError(f"{option('sheet')}: there is no {quote(choice)}; {suggest(choice, names)}")


def _as_csv(book: "CalamineWorkbook", archive: Archive, name: str) -> bytes:
    from python_calamine import CalamineWorkbook

    archive.check_extent(name)
    sheet = book.get_sheet_by_name(name)
    check_cells(sheet.height * sheet.width, f"sheet {quote(name)}")
    rows = stored = sheet.to_python()
    are_clocks = [time in map(type, column) for column in zip(*rows, strict=True)]
    # Calamine rounds a time to the millisecond, but not the number that stands for it.
    if archive.has_styles and any(isinstance(cell, TIME_TYPES) for row in rows for cell in row):
        unstyled = CalamineWorkbook.from_filelike(archive.without_styles())
        stored = unstyled.get_sheet_by_name(name).to_python()
    out = io.StringIO()
    out.write("\n" * (sheet.start or (0, 0))[0])
    csv.writer(out).writerows(
        map(_text, *pair, are_clocks) for pair in zip(rows, stored, strict=True)
    )
    return out.getvalue().replace("\0", "").encode()


def _text(cell: Any, stored: Any, is_clock: bool) -> str:
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    if isinstance(cell, TIME_TYPES):
        return time_as_text(cell, stored if isinstance(stored, int | float) else None, is_clock)
    return str(cell)
