"""Set up Jinja for each language. A template prints a `Text` like any other value."""

import hashlib
import json
import re
import threading
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from functools import cache, partial

from cachetools import LRUCache
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup, escape
from pydantic_core import to_json

from app import __version__
from app.calculation.reliability import continuity, symbols
from app.calculation.waterworks.regime import tank_volumes_m3
from app.common import resources
from app.common.i18n import LANGUAGES, Fixed, Language, Listing, Text, units
from app.documents.figures.formula import figure
from app.documents.figures.plan_symbols import SYMBOLS
from app.documents.imports.bundles import MAX_FILE_MB, TOO_LARGE
from app.documents.tables import result_columns
from app.model import glossary, published
from app.model.base import Model
from app.web.quick_jinja import QuickEnvironment
from app.web.working_html import step_html

_MESSAGES = (Text, Listing, Fixed)
_NEEDS_ESCAPING = re.compile("[&<>\"']")
_MAX_CACHED_CHARACTERS = 4_000_000


@cache
def static_prefix() -> str:
    """Return the URL prefix of static files.

    It holds a hash of their content, so that browsers may cache them forever.
    """
    digest = hashlib.blake2s(digest_size=5)
    for file in sorted(path for path in resources.STATIC.rglob("*") if path.is_file()):
        digest.update(file.read_bytes())
    return f"/static/{digest.hexdigest()}"


@cache
def environment(language: Language) -> Environment:
    """Return the Jinja environment for a language, with the project's globals and filters."""

    def to_html(value: object) -> str:
        if type(value) is Markup or (type(value) is str and not _NEEDS_ESCAPING.search(value)):
            return value
        if isinstance(value, _MESSAGES):
            return language.page(value)
        return "" if value is None else escape(value)

    def capitalised(value: object) -> Markup:
        written = language.html(value)
        return Markup(str(written)[:1].upper() + str(written)[1:])

    jinja = QuickEnvironment(
        to_html,
        loader=FileSystemLoader(resources.TEMPLATES),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    jinja.globals |= {
        "_": Text,
        "listing": Listing,
        "cached": _FragmentCache().get_or_render,
        "language": language,
        "languages": LANGUAGES.values(),
        "static": static_prefix(),
        "version": __version__,
        "units": units,
        "MAX_FILE_MB": MAX_FILE_MB,
        "TOO_LARGE": TOO_LARGE,
        "glossary": glossary,
        "columns": result_columns,
        "published": published,
        "symbols": symbols,
        "SYMBOLS": SYMBOLS,
        "SYMBOL_PATHS": {key: (each.outline, each.solid) for key, each in SYMBOLS.items()},
        "continuity": continuity,
        "tank_volumes_m3": tank_volumes_m3,
    }
    jinja.filters |= {
        "plain": language.plain,
        "cap": capitalised,
        "fixed": lambda value, decimals=0: (
            "—" if value is None else language.fixed(value, decimals)
        ),
        "number": language.number,
        "figure": partial(figure, language=language),
        "step": partial(step_html, language=language),
        "json": partial(json.dumps, ensure_ascii=False, separators=(",", ":"), default=_data),
        "as_attribute": _as_attribute,
        "dump": lambda model: model.model_dump(mode="json"),
        "moment": _moment,
        "as_options": lambda names: [(name, name) for name in names],
    }
    return jinja


class _FragmentCache:
    """A cache of rendered table rows. An edit changes one, and the others are reused."""

    def __init__(self) -> None:
        self._rendered: LRUCache[str, str] = LRUCache(_MAX_CACHED_CHARACTERS, getsizeof=len)
        self._lock = threading.Lock()

    def get_or_render(self, *inputs: object, caller: Callable[[], str]) -> str:
        """Return a `{% call %}` block's markup. `inputs` must cover all that it shows."""
        key = repr(inputs)
        with self._lock:
            markup = self._rendered.get(key)
        if markup is None:
            markup = caller()
            with self._lock, suppress(ValueError):  # too large to cache
                self._rendered[key] = markup
        return markup


def _data(model: Model) -> object:
    return model.model_dump(mode="json", exclude_defaults=True)


def _as_attribute(data: object) -> Markup:
    """Return JSON as a single-quoted HTML attribute value.

    Its double quotes then need no escaping, and a chart's JSON is mostly quotes.
    """
    written = to_json(data).decode().replace("&", "&amp;").replace("'", "&#39;")
    return Markup(f"'{written.replace('<', '&lt;')}'")


def _moment(moment: datetime) -> Markup:
    """Return a `<time>` element in UTC, which the browser rewrites in the reader's time zone."""
    return Markup('<time datetime="{}">{} UTC</time>').format(
        moment.isoformat(timespec="seconds"), f"{moment:%Y-%m-%d %H:%M}"
    )
