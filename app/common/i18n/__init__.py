"""Write words and numbers in the reader's language."""

from app.common.i18n.language import ENGLISH, LANGUAGES, UKRAINIAN, Language
from app.common.i18n.text import Fixed, Listing, Text

__all__ = ["ENGLISH", "LANGUAGES", "UKRAINIAN", "Fixed", "Language", "Listing", "Text"]
