"""Edit a user's own pump-station scheme."""

import re
from collections.abc import Sequence
from typing import Any

from app.common.errors import InputError
from app.common.i18n import LANGUAGES, Language, Text
from app.model.scheme_catalogue import parse_terms
from app.model.station import ALONE

FIRST_BLOCK = {"equipment": {"pump": 1}, "stops": ALONE}
NEXT_BLOCK = {"equipment": {"pump": 1}}

_ALONE = Text("alone")


def read_stops(typed: str) -> Any:
    """Parse the typed condition for a block to stop the station: "alone", or terms like 2 + 3·4."""
    if typed.strip().casefold() in (language.plain(_ALONE) for language in LANGUAGES.values()):
        return ALONE
    try:
        terms = parse_terms(re.sub("[,;]", "+", re.sub("[·⋅×xх]", "*", typed)))
    except ValueError:
        message = Text(
            "Write “{alone}”, or numbers of blocks like 2 + 3*4, or nothing.", alone=_ALONE
        )
        raise InputError(message) from None
    return [list(term) for term in terms]


def write_stops(stops: str | Sequence[Sequence[int]], language: Language) -> str:
    """Return the condition for a block to stop the station as text that `read_stops` parses."""
    if isinstance(stops, str):
        return language.plain(_ALONE)
    return " + ".join("·".join(map(str, term)) for term in stops)


def without_block(blocks: Sequence[dict[str, Any]], number: int) -> list[dict[str, Any]]:
    """Return the blocks without one, and without the terms that name it. Later ones move up.

    >>> without_block([{"stops": [[2], [3]]}, {}, {"stops": "alone"}], 2)
    [{'stops': [[2]]}, {'stops': 'alone'}]
    """

    def renumbered(block: dict[str, Any]) -> dict[str, Any]:
        if not isinstance(terms := block.get("stops"), list):
            return block
        kept = (term for term in terms if number not in term)
        return block | {"stops": [[other - (other > number) for other in term] for term in kept]}

    return [renumbered(block) for own, block in enumerate(blocks, 1) if own != number]
