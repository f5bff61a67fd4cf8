"""Translate messages and format numbers for each supported language."""

import gettext
import io
import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from functools import cache
from pathlib import Path

from markupsafe import Markup, escape

from app.common.i18n.text import Fixed, Listing, Text
from app.common.lazy import cached_property

CATALOGUES = Path(__file__).parent
_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_NO_BREAK_SPACE = "\u00a0"
_MAX_OPENED = 3000
# static/js/lists.js puts the rest of the list in its place.
_OPENER = '<span class="more" role="button" tabindex="0" data-rest="{rest}"> {more}</span>'
_BEFORE_A_UNIT = r"\} (?=(m|mm|h|м|мм|год|грн)(\b|³)|%|<span)"


@dataclass(frozen=True)
class Language:
    """A language of the interface, with its translations and its way of writing numbers."""

    code: str
    name: str
    decimal_mark: str

    def __reduce__(self) -> tuple[Callable[[str], "Language"], tuple[str]]:
        """Pickle a language as its code, since another process has its own translations."""
        return _language_with, (self.code,)

    def plain(self, value: object) -> str:
        """Write a message, number or name for a terminal, an attribute or JSON."""
        return self._write(value, _plain_template, str)

    def html(self, value: object) -> Markup:
        """Write a message, number or name as HTML, with subscripts typeset and values escaped."""
        if isinstance(value, Text) and not value.values:
            return _label(self, value.template)
        return Markup(self._write(value, _html_template, escape))

    def page(self, value: object) -> Markup:
        """Write as `html` does, but let the reader open a list that is cut short."""
        if isinstance(value, Text) and not value.values:
            return _label(self, value.template)
        return Markup(self._write(value, _html_template, _escape_for_a_page))

    def fixed(self, value: float, decimals: int = 0) -> str:
        """Round to a number of decimals. Thousands are grouped from five digits on."""
        if math.isinf(value):
            return "∞"
        grouping = "," if abs(value) >= 10_000 else ""
        return self._localise(f"{value:z{grouping}.{decimals}f}")

    def number(self, value: float, digits: int = 12) -> str:
        """Round to significant digits, with a power of ten for the very small and very large."""
        if value == 0 or math.isinf(value):
            return self.fixed(value)
        exponent = int(f"{value:.{digits - 1}e}".partition("e")[2])
        if not -3 <= exponent < 9:
            return self.with_power(value, digits)
        written = self.fixed(value, max(0, digits - 1 - exponent))
        if self.decimal_mark in written:
            return written.rstrip("0").rstrip(self.decimal_mark)
        return written

    def with_power(self, value: float, digits: int) -> str:
        """Round to significant digits and write with a power of ten, as in 1.5·10⁻⁴."""
        if math.isinf(value):
            return self.fixed(value)
        mantissa, power = f"{value:.{digits - 1}e}".split("e")
        mantissa = self._localise(mantissa.rstrip("0").rstrip("."))
        return f"{mantissa}·10{str(int(power)).translate(_SUPERSCRIPT)}"

    def _localise(self, number: str) -> str:
        return (
            number.replace(",", _NO_BREAK_SPACE).replace(".", self.decimal_mark).replace("-", "−")
        )

    def _write(
        self, value: object, prepare: Callable[[str], str], quote: Callable[[object], str]
    ) -> str:
        """Write any value. `prepare` converts a translated template, and `quote` a plain value."""
        match value:
            case str():
                return quote(value)
            case Text():
                written = {name: self._write(item, prepare, quote) for name, item in value.values}
                return prepare(self._translations.gettext(value.template)).format_map(written)
            case Listing(items, separator, limit):
                shown = separator.join(self._write(item, prepare, quote) for item in items[:limit])
                if len(items) <= limit:
                    return shown
                # "15 and 9 more" would read as two ids.
                more = self._write(Text("… ({count} in all)", count=len(items)), prepare, quote)
                if quote is _escape_for_a_page:
                    rest = self.plain(Listing(["", *items[limit:]], separator, _MAX_OPENED))
                    return shown + _OPENER.format(rest=escape(rest), more=more)
                return f"{shown} {more}"
            case Fixed(number, decimals):
                return self.fixed(number, decimals)
            case float():
                return self.number(value)
            case date():
                return value.strftime("%d.%m.%Y %H:%M").removesuffix(" 00:00")
        return quote(value)

    @cached_property
    def _translations(self) -> gettext.NullTranslations:
        """Compile the catalogue on first use, so that no build step can leave it stale."""
        catalogue = CATALOGUES / f"{self.code}.po"
        if not catalogue.exists():
            return gettext.NullTranslations()
        from babel.messages import mofile, pofile

        compiled = io.BytesIO()
        with catalogue.open("rb") as file:
            mofile.write_mo(compiled, pofile.read_po(file))
        compiled.seek(0)
        return gettext.GNUTranslations(compiled)


def _escape_for_a_page(value: object) -> Markup:
    return escape(value)


def _language_with(code: str) -> Language:
    return LANGUAGES[code]


@cache
def _label(language: Language, template: str) -> Markup:
    """Write a message without values as HTML. Cached, since most of a page's messages have none."""
    return Markup(language._write(Text(template), _html_template, escape))


@cache
def _plain_template(template: str) -> str:
    return template.replace("<sub>", "_").replace("</sub>", "")


@cache
def _html_template(template: str) -> str:
    # A browser would break «л/с» after its slash, and separate a figure from its unit.
    written = re.sub(r"\w+/\w+", r"<span class=unit>\g<0></span>", str(escape(template)))
    written = re.sub(_BEFORE_A_UNIT, "}" + _NO_BREAK_SPACE, written)
    written = re.sub(r" (?=— |\{(table|figure|source)\})", _NO_BREAK_SPACE, written)
    return written.replace("&lt;sub&gt;", "<sub>").replace("&lt;/sub&gt;", "</sub>")


UKRAINIAN = Language("uk", "Українська", ",")
ENGLISH = Language("en", "English", ".")
LANGUAGES = {language.code: language for language in (UKRAINIAN, ENGLISH)}
