"""Hold a document while it is being edited, and merge changes that were made concurrently."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from app.common.errors import ConflictError, Location, Problem
from app.common.i18n import Listing, Text
from app.model.editing.document import Change, Data, Document, Key, with_defaults
from app.model.editing.ground import drop_outdated_ground
from app.model.editing.lengths import update_drawn_lengths, without_redrawn_length
from app.model.editing.renames import following_renames
from app.model.editing.wording import are_parallel_lists, describe, name_of


class Draft:
    """A working copy of a document, which an operation changes.

    Elements are replaced, never changed in place, so the original stays as it was.
    """

    def __init__(self, original: Document) -> None:
        self.original = original
        self._elements = dict(original.elements)
        self._next_slot = original.next_slot

    @property
    def elements(self) -> Mapping[Key, Data]:
        return self._elements

    def document(self) -> Document:
        """Return the draft's current state as a document, without checking it."""
        return Document(dict(self._elements), self._next_slot, self.original.models_at_hand)

    def get(self, key: Key) -> Data:
        """Return an element with its defaults, or raise `ConflictError` if it has been deleted."""
        if key not in self._elements:
            raise ConflictError(Text("This element has been deleted in the meantime."))
        return with_defaults(key.section, self._elements[key])

    def section(self, section: str) -> list[tuple[Key, Data]]:
        """Return the keys and data of a section's elements, without defaults filled in."""
        return [(key, data) for key, data in self._elements.items() if key.section == section]

    def ids(self, section: str) -> set[str]:
        return {data["id"] for _, data in self.section(section)}

    def key_of(self, section: str, element_id: str) -> Key:
        return next(key for key, data in self.section(section) if data["id"] == element_id)

    def put(self, key: Key, data: Data | None) -> None:
        """Set an element's data, or delete the element if `data` is None."""
        if data is None:
            self._elements.pop(key, None)
        else:
            self._elements[key] = data
            self._next_slot = max(self._next_slot, key.slot + 1)

    def add(self, section: str, data: Data) -> Key:
        """Add an element in the next unused slot, and return its key."""
        key = Key(section, self._next_slot)
        self.put(key, data)
        return key

    def merge(self, changes: Iterable[Change]) -> None:
        """Apply changes that were made to an earlier state, keeping what has changed since.

        Raises `ConflictError` where both touch the same field, or one deletes what the other
        changed.
        """
        problems = []
        for change in changes:
            current = self._elements.get(change.key)
            try:
                base, wanted = without_redrawn_length(change, current)
                self.put(change.key, _merged(base, wanted, current, ()))
            except _MergeConflictError as conflict:
                since = describe([Change(change.key, change.before, current)]) or [name_of(change)]
                message = Text("Changed in the meantime: {change}.", change=Listing(since))
                element_id = (change.before or change.after or {}).get("id")
                where = (change.key.section, element_id) if element_id else ()
                problems.append(Problem(message, (*where, *conflict.path)))
        if problems:
            raise ConflictError(*problems[:20])


Operation = Callable[[Draft], None]


def revise(document: Document, operation: Operation) -> tuple[Document, list[Change]]:
    """Run an operation. Return the valid document that it leads to, and what changed."""
    draft = Draft(document)
    operation(draft)
    for key, data in list(following_renames(document.elements, draft.elements)):
        draft.put(key, data)
    revised = update_drawn_lengths(document, draft.document().checked())
    revised = drop_outdated_ground(document, revised)
    return revised, document.changes_to(revised)


class _MergeConflictError(Exception):
    def __init__(self, path: Location) -> None:
        self.path = path


def _merged(base: Any, wanted: Any, current: Any, path: Location) -> Any:
    """Merge two changes to `base` field by field, or raise `_MergeConflictError`."""
    if current in (base, wanted):
        return wanted
    if wanted == base:
        return current
    if all(isinstance(value, dict) for value in (base, wanted, current)):
        fields = {
            key: _merged(base.get(key), wanted.get(key), current.get(key), (*path, key))
            for key in base | wanted | current
        }
        return {key: value for key, value in fields.items() if value is not None}
    if are_parallel_lists(base, wanted, current):
        items = zip(base, wanted, current, strict=True)
        return [_merged(*item, (*path, index)) for index, item in enumerate(items)]
    raise _MergeConflictError(path)
