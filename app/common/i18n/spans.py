"""Split text into styled spans for printed documents, which set subscripts and powers by font."""

import html
import re
from typing import Literal, NamedTuple

from app.common.i18n.language import Language
from app.common.i18n.text import Listing, Text

Style = Literal["plain", "bold", "italic", "sub", "sup"]

_POWER = re.compile("(?<=10)(⁻?[⁰¹²³⁴-⁹]+)")
_LOWERED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "−0123456789")
_NOT_IN_XML = str.maketrans("\ufffe\uffff", "\ufffd\ufffd")


class Span(NamedTuple):
    """A run of text in one style."""

    text: str
    style: Style = "plain"


Spans = tuple[Span, ...]


def spans_of(value: object, language: Language) -> Spans:
    """Write a message, number or name in a language, and split it into styled spans.

    >>> from app.common.i18n import ENGLISH
    >>> [span.text for span in spans_of(Text("T<sub>B</sub>, h"), ENGLISH)]
    ['T', 'B', ', h']
    """
    if not isinstance(value, Text | Listing):
        return with_powers(language.plain(value))
    marked = re.sub("</?span.*?>", "", str(language.html(value)))
    spans: list[Span] = []
    for index, part in enumerate(map(html.unescape, re.split("</?sub>", marked))):
        spans += [Span(part, "sub")] if index % 2 else with_powers(part)
    return tuple(spans)


def with_powers(text: str) -> Spans:
    """Split plain text into spans, with the exponents of powers of ten as superscripts."""
    parts = enumerate(_POWER.split(printable(text)))
    return tuple(
        Span(part.translate(_LOWERED), "sup") if index % 2 else Span(part)
        for index, part in parts
        if part
    )


def printable(text: str) -> str:
    """Replace U+FFFE and U+FFFF, which XML forbids, with the replacement character."""
    return text if text.isascii() else text.translate(_NOT_IN_XML)


def styled(spans: Spans, style: Style) -> Spans:
    """Apply a style to the plain spans, and leave the others as they are."""
    return tuple(Span(span.text, style) if span.style == "plain" else span for span in spans)


def capitalised(spans: Spans) -> Spans:
    """Return the spans with the first letter in upper case."""
    if not spans:
        return spans
    (text, style), *rest = spans
    return (Span(text[:1].upper() + text[1:], style), *rest)


def as_head(title: object, language: Language) -> Spans:
    """Return the spans of a table heading.

    A term with its unit (a `Listing`) starts with a capital. A symbol stays as it is.
    """
    spans = spans_of(title, language)
    return capitalised(spans) if isinstance(title, Listing) else spans


def text_of(spans: Spans) -> str:
    """Join spans into plain text, without their styles."""
    return "".join(span.text for span in spans)
