"""What calamine does not tell of an .xlsx: its errors, its exact times, and its size beforehand."""

import io
import re
import zipfile
from xml.etree import ElementTree

from coeffgen.errors import InputError, option, quote
from coeffgen.recordings.tables.limits import check_unpacked

_STYLES = "xl/styles.xml"
_ERROR_CELL = re.compile(rb"""(<(?:\w+:)?c\s(?:[^<>]*\s)?t=)["']e["']""")
_FILLED_CELL = re.compile(
    rb"""<(?:\w+:)?c\s(?:[^<>]*\s)?r=["']([A-Z]+)([0-9]+)[^<>]*(?<!/)><(?!/)"""
)
_FREE_AREA = 1_000_000
_MAX_AREA_PER_CELL = 100
"""Calamine fills the whole rectangle around a sheet's cells, which must not be too empty."""


class Archive:
    """The parts of a zipped workbook. One of another kind has none, and stays as it is."""

    def __init__(self, data: bytes) -> None:
        self._data, self._parts = data, {}
        if data.startswith(b"PK"):
            with zipfile.ZipFile(io.BytesIO(data)) as book:
                check_unpacked(sum(part.file_size for part in book.infolist()), "this workbook")
                self._parts = {name: book.read(name) for name in book.namelist()}
        self.has_styles = _STYLES in self._parts

    def with_errors_as_text(self) -> io.BytesIO:
        """Calamine would give an error such as #DIV/0! as an empty cell."""
        faulty = {
            name: _ERROR_CELL.sub(rb'\1"str"', part)
            for name, part in self._parts.items()
            if "sheet" in name and _ERROR_CELL.search(part)
        }
        self._parts |= faulty
        return _zipped(self._parts) if faulty else io.BytesIO(self._data)

    def without_styles(self) -> io.BytesIO:
        """Only its style makes a number a time."""
        return _zipped({name: part for name, part in self._parts.items() if name != _STYLES})

    def check_extent(self, sheet: str) -> None:
        cells = _FILLED_CELL.findall(self._part_of(sheet))
        if not cells:
            return
        rightmost = max(cells, key=lambda cell: (len(cell[0]), cell[0]))
        lowest = max(cells, key=lambda cell: int(cell[1]))
        width, height = _column_number(rightmost[0]), int(lowest[1])
        if width * height > max(_FREE_AREA, _MAX_AREA_PER_CELL * len(cells)):
            far = " and ".join(dict.fromkeys(b"".join(c).decode() for c in (lowest, rightmost)))
            raise InputError(
                f"sheet {quote(sheet)} has only {len(cells):,} cells, but they reach as far as "
                f"{far}; delete the stray cell, or give another {option('sheet')}"
            )

    def _part_of(self, sheet: str) -> bytes:
        listing = self._parts.get("xl/workbook.xml")
        links = self._parts.get("xl/_rels/workbook.xml.rels")
        if not listing or not links:
            return b""
        targets = {link.get("Id"): link.get("Target", "") for link in ElementTree.fromstring(links)}
        for entry in ElementTree.fromstring(listing).iterfind(".//{*}sheet"):
            for key, value in entry.items():
                if key.endswith("}id") and entry.get("name") == sheet:
                    path = targets.get(value, "").removeprefix("/").removeprefix("xl/")
                    return self._parts.get(f"xl/{path}", b"")
        return b""


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(letters[::-1]))


def _zipped(parts: dict[str, bytes]) -> io.BytesIO:
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as book:
        for name, part in parts.items():
            book.writestr(name, part)
    out.seek(0)
    return out
