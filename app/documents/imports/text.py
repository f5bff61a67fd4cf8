"""Decode text files in the encodings that Windows programs write."""

import codecs
import re
from contextlib import suppress

from app.common.errors import InputError
from app.common.i18n import Text
from app.documents.imports.reading import File, Inquiry
from app.documents.tables.cells import cleaned

_CODE_PAGES = {
    "cp1251": "Windows-1251",
    "cp866": "DOS-866",
    "koi8-u": "KOI8-U",
    "cp1125": "DOS-1125",
    "iso8859-5": "ISO 8859-5",
    "mac-cyrillic": "Mac Cyrillic",
    "cp1250": "Windows-1250",
    "cp1252": "Windows-1252",
}
_CYRILLIC_PAGES = tuple(_CODE_PAGES)[:6]
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_SAMPLE = 200_000


def decode(reading: Inquiry, file: File) -> str:
    """Return a file's text, with plain line ends and without invisible characters.

    If it is not Unicode, its code page is guessed, and the user may correct the guess.
    """
    encoding = _unicode_encoding(file.content)
    if encoding is None:
        _require_text(file.content[:_SAMPLE].decode("latin-1"))
        stated = re.match(rb"""<\?xml[^>]*encoding=["']([\w-]+)""", file.content[:200])
        encoding = ask_code_page(
            reading, file.name, file.content, stated[1].decode() if stated else ""
        )
    try:
        text = file.content.decode(encoding)
    except UnicodeDecodeError as error:
        row = file.content.count(b"\n", 0, error.start) + 1
        message = Text(
            "Row {row} is not {encoding} text. Save the file as UTF-8.", row=row, encoding=encoding
        )
        raise InputError(message) from None
    text = (
        cleaned(text.rstrip("\0")).replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    )
    _require_text(text)
    return text


def ask_code_page(reading: Inquiry, file: str, content: bytes, stated: str = "") -> str:
    """Ask for the code page of some text. The one that its file states wins only a close call."""
    named = re.sub(r"(?i)^(ansi|oem|windows|ibm|cp)?[ _-]?(?=\d{3,4}$)", "cp", stated.strip())
    with suppress(LookupError, ValueError):
        named = codecs.lookup("iso8859-5" if named == "88595" else named).name
    guess = _likeliest_code_page(content[:_SAMPLE], named)
    return reading.ask_or_halt("encoding", file, Text("Encoding"), _CODE_PAGES, guess)


def _unicode_encoding(content: bytes) -> str | None:
    """Return the content's Unicode encoding, or None if it seems to use a code page."""
    if marked := next((name for mark, name in _MARKS.items() if content.startswith(mark)), None):
        return marked
    # In UTF-16 every other byte of Latin and Cyrillic text is 0 or 4.
    for start, name in ((1, "utf-16-le"), (0, "utf-16-be")):
        high = content[start:2000:2]
        if high.count(0) + high.count(4) > 0.8 * len(high) and high.count(0) < len(
            content[:2000].strip(b"\0")
        ):
            return name
    try:
        content.decode()
    except UnicodeDecodeError:
        # A run of Cyrillic letters in UTF-8 is no word in a code page, so such a file is damaged
        # or mixed UTF-8.
        return "utf-8" if re.search(rb"([\xd0\xd1][\x80-\xbf]){3}", content) else None
    return "utf-8"


def _likeliest_code_page(content: bytes, stated: str) -> str:
    """Guess the code page from how the non-ASCII bytes are grouped.

    Accented letters stand among Latin ones, and Cyrillic letters make whole words.
    """
    words = re.findall(rb"(?<![A-Za-z])[A-Za-z]*+[\x80-\xff][A-Za-z\x80-\xff]*", content)
    latin = [word for word in words if 2 * len(re.findall(rb"[A-Za-z]", word)) >= len(word)]
    runs = re.findall(rb"[\x80-\xff]{2,}", content)
    if len(latin) > sum(len(word) > 1 for word in words) - len(latin):
        accented = b"".join(latin)
        return max(
            ("cp1252", "cp1250"),
            key=lambda page: sum(map(str.isalpha, accented.decode(page, "ignore"))),
        )
    letters = b" ".join(runs)
    return max(
        _CYRILLIC_PAGES,
        key=lambda page: (
            _naturalness(letters.decode(page, "replace"))
            + (page == stated) * (1 + len(letters) / 10)
        ),
    )


def _naturalness(text: str) -> float:
    """Score a text by its Cyrillic letters. The commonest, in their usual case, count most."""
    return (
        len(re.findall("[А-яІіЇїЄєҐґ]", text))
        + len(re.findall("[оаниіетрвс]", text.lower()))
        + len(re.findall("[а-яіїє]", text)) / 4
        - 2 * len(re.findall(r"[а-яіїє][А-ЯІЇЄ]|\b[ьъыЬЪЫ]", text))
    )


def _require_text(text: str) -> None:
    """Refuse content with control characters, which show that it is not text."""
    if re.search(r"[\x00-\x08\x0e-\x19]", text):
        raise InputError(NOT_READABLE)


NOT_READABLE = Text(
    "The file is damaged, or is of a kind that Vodohin does not read. It reads its own projects,"
    " CSV, XLSX, XLS, ODS, EPANET .inp, DXF, GeoJSON, Shapefiles, GeoPackage, KML, GeoTIFF and"
    " .hgt."
)
