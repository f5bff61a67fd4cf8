"""Make rules, and the users of patterns and towers, follow an element that has been renamed.

Many edits rename elements, and some rename hundreds at once. Each keeps its slot, so the new names
are found here afterwards, in one way for all of them.
"""

from collections.abc import Iterator, Mapping
from typing import Any

from app.model.checks import PATTERN_FIELDS
from app.model.editing.document import Data, Key

# The keys that hold an id, at any depth of an element, with the sections that the id is from.
_ID_KEYS = {
    "pattern": ("patterns",),
    "follows_tower": ("facilities",),
    **dict.fromkeys(PATTERN_FIELDS.values(), ("patterns",)),
}
_ID_KEYS_OF_RULES = {"node": ("nodes",), "link": ("pipes", "links")}

_NewIds = Mapping[tuple[str, str], str]  # by section and old id


def following_renames(
    before: Mapping[Key, Data], after: Mapping[Key, Data]
) -> Iterator[tuple[Key, Data]]:
    """Yield the elements that mention a renamed one, with its new id in place of the old.

    A field that the edit itself has changed is left alone, as when an undo restores both.
    """
    new_ids = {
        (key.section, old["id"]): data["id"]
        for key, data in after.items()
        if (old := before.get(key)) and old is not data and old.get("id") != data.get("id")
    }
    renamed_sections = {section for section, _ in new_ids}
    for key, data in after.items() if new_ids else ():
        id_keys = _ID_KEYS_OF_RULES if key.section == "rules" else _ID_KEYS
        if key.section == "rules" or renamed_sections & {"patterns", "facilities"}:
            old = before.get(key, {})
            unchanged = {field: value for field, value in data.items() if old.get(field) == value}
            if (updated := _with_new_ids(unchanged, id_keys, new_ids)) != unchanged:
                yield key, data | updated


def _with_new_ids(value: Any, id_keys: Mapping[str, tuple[str, ...]], new_ids: _NewIds) -> Any:
    if isinstance(value, list):
        return [_with_new_ids(item, id_keys, new_ids) for item in value]
    if not isinstance(value, dict):
        return value
    return {
        key: next((new_ids[s, held] for s in id_keys[key] if (s, held) in new_ids), held)
        if key in id_keys and isinstance(held, str)
        else _with_new_ids(held, id_keys, new_ids)
        for key, held in value.items()
    }
