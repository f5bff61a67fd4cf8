"""Name the keys of a project for messages, forms and the history."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

from app.common.errors import Location
from app.common.i18n import LANGUAGES, Listing, Text
from app.model.fields import Choice, Term, fields_of, models_in
from app.model.project import Project
from app.model.station import EQUIPMENT_TERMS

KINDS: dict[str, dict[str, Text]] = {
    "sources": {
        "well": Text("well"),
        "pump_station": Text("pump station"),
        "given": Text("given figures"),
    },
    "facilities": {
        "pump_station": Text("pump station"),
        "treatment": Text("treatment plant"),
        "tower": Text("water tower"),
        "chamber": Text("chamber"),
        "other": Text("other structure"),
    },
    "links": {
        "pump": Text("pump unit"),
        "valve": Text("valve"),
        "control_valve": Text("control valve"),
    },
    "materials": {
        "plastic": Text("plastic"),
        "steel": Text("steel"),
        "cast_iron": Text("cast iron"),
        "asbestos_cement": Text("asbestos cement"),
    },
    "cooling_elements": {
        "pipe": Text("pipe"),
        "valve": Text("valve"),
        "chamber": Text("chamber"),
        "pump_group": Text("pump group"),
        "cooling_towers": Text("cooling towers"),
    },
}

_KIND = Term(
    Text("kind"), choices=[Choice(*kind) for kinds in KINDS.values() for kind in kinds.items()]
)

FIELDS: dict[str, Term] = {
    key: field.term
    for model in dict.fromkeys(models_in(Project))
    for key, field in fields_of(model).items()
    if field.term
} | {"kind": _KIND, **{str(kind): term for kind, term in EQUIPMENT_TERMS.items()}}

CHOICES: dict[str, Sequence[tuple[Any, Text]]] = {
    key: [(choice.value, choice.label) for choice in term.choices]
    for key, term in FIELDS.items()
    if term.choices
}

ASSUMED = {
    "pipes": Text("pipes"),
    "sources": Text("sources"),
    "pumps": Text("pumps"),
    "valves": Text("valves"),
    "towers": Text("towers"),
}

_ELEMENTS = {
    "nodes": Text("Node {id}"),
    "pipes": Text("Pipe {id}"),
    "links": Text("Link {id}"),
    "consumers": Text("Consumer {id}"),
    "patterns": Text("Pattern {id}"),
    "rules": Text("Rule {id}"),
    "materials": Text("Material {id}"),
    "sources": Text("Source {id}"),
    "facilities": Text("Facility {id}"),
    "cooling_elements": Text("Cooling element {id}"),
    "circuits": Text("Circuit {id}"),
}
SECTIONS = tuple(_ELEMENTS)


def element_name(section: str, element_id: object) -> Text:
    """Return an element's name for messages, such as «Ділянка 4-10», with its id as typed."""
    if section not in _ELEMENTS:
        return Text("Project")
    name = str(element_id)
    if any(starts_with_word(name, word) for word in _words_for_kinds(section)):
        return Text("{name}", name=name)  # «Свердловина 2» needs no «Джерело» before it
    return Text(_ELEMENTS[section].template, id=name)


def kind_unless_named(section: str, element: Any) -> Text | None:
    """Return the word for an element's kind, or None if its id already begins with that."""
    kind = KINDS[section][element.kind]
    words = (language.plain(kind) for language in LANGUAGES.values())
    return None if any(starts_with_word(element.id, word) for word in words) else kind


def starts_with_word(name: str, word: str) -> bool:
    """Whether a name begins with a whole word or phrase, in either case."""
    return name.lower().startswith(word.lower()) and not name[len(word) :][:1].isalpha()


@cache
def _words_for_kinds(section: str) -> list[str]:
    kinds = KINDS[section].values() if section in ("sources", "facilities", "links") else ()
    return [language.plain(kind) for kind in kinds for language in LANGUAGES.values()]


def field_name(path: Location, element: Any = None) -> Listing:
    """Name a path inside an element. An item of a list goes by its own name, or its number."""
    words: list[object] = []
    for key in path:
        element = child(element, key)
        if isinstance(key, int) and words:
            own_name = child(element, "name")
            words[-1] = own_name or Listing([words[-1], key + 1], " ")
        else:
            words.append(FIELDS[key].name if isinstance(key, str) and key in FIELDS else key)
    return Listing(words)


def child(container: Any, key: str | int) -> Any:
    """Return the value under a key or an index of JSON data, or None if there is none."""
    if isinstance(container, Mapping):
        return container.get(key)
    if isinstance(container, list) and isinstance(key, int) and 0 <= key < len(container):
        return container[key]
    return None
