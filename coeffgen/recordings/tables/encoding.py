"""Working out a table's encoding."""

import codecs
import io
import re
from itertools import islice

from coeffgen.errors import InputError, option, quote, require_extra
from coeffgen.files import marked_encoding

_MAX_ZERO_SHARE = 0.002
"""Even random bytes have more zeros among them than this."""
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gb18030", "cp949"]


def as_utf8(data: bytes, given: str | None) -> tuple[bytes, str, bool]:
    """The text in UTF-8, with the encoding that it had, and whether that is only a guess."""
    if not given and data.isascii() and b"\0" not in data:
        return data, "utf-8", False
    declared = given or marked_encoding(data)
    is_guessed = not declared and not _is_valid(data, "utf-8")
    encoding = _code_page(data) if is_guessed else declared or "utf-8"
    text = _decoded(data, encoding)
    if data.startswith(codecs.BOM_UTF8) and codecs.lookup(encoding).name == "utf-8":
        encoding = "utf-8-sig"
    text = _without_zeros(text.removeprefix("\ufeff"))
    return text.encode(errors="replace"), encoding, is_guessed


def _is_valid(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeError:
        return False
    return True


def _decoded(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except LookupError:
        raise InputError(
            f"{option('encoding')} {quote(encoding)} is unknown; try cp1252 or utf-16"
        ) from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"line {line} is not {encoding}; give another {option('encoding')}"
        ) from None


def _without_zeros(text: str) -> str:
    """Zero bytes that pad a line are dropped. Others stay visible, so that no number is changed."""
    if "\0" not in text:
        return text
    text = re.sub(r"(?m)^\0+|(?<!\0)\0++(?=[ \r\n]|$)", "", text)
    if len(re.findall(r"\0+", text)) > 10 + _MAX_ZERO_SHARE * len(text):
        raise InputError(
            "this file is full of zero bytes, so it is no text table; export it as CSV, or if it "
            f"is text, give its {option('encoding')}"
        )
    return re.sub(r"\0+", "\ufffd", text)


def _code_page(data: bytes) -> str:
    """Only text depends on this choice, never a number. Western European wins if likely."""
    require_extra("data", "charset_normalizer")
    from charset_normalizer import from_bytes

    lines = (line for line in io.BytesIO(data) if not line.isascii())
    sample = b"".join(islice(lines, 200))
    guesses = [match.encoding for match in from_bytes(sample, cp_isolation=_CODE_PAGES)]
    if not re.search(rb"[\x80-\xff]{3}", sample):
        guesses.insert(0, "cp1252")
    return next((encoding for encoding in guesses if _is_valid(data, encoding)), "latin-1")
