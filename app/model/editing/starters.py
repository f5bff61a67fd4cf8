"""What new projects and new elements start from: the published figures, in the user's words."""

from app.errors import InputError
from app.i18n import Language, Text
from app.model import published
from app.model.checks import parse_project
from app.model.editing.document import Data, Key
from app.model.editing.draft import Draft
from app.model.editing.operations import NO_SUCH_FIELD, add_node_if_new, free_id
from app.model.project import Project

_TEXTBOOK_SCHEME = 3


def new_project(name: str, language: Language) -> Project:
    polyethylene = published.MATERIALS["pe"]
    return parse_project(
        {
            "name": name,
            "materials": {language.plain(polyethylene.name): polyethylene.material},
            "valve": published.NETWORK_VALVE,
        }
    )


def add_material(draft: Draft, key: str, language: Language) -> None:
    if key not in published.MATERIALS:
        raise InputError(NO_SUCH_FIELD)
    known = published.MATERIALS[key]
    name = free_id(language.plain(known.name), draft.ids("materials"))
    draft.add("materials", {"id": name, **known.material.model_dump(exclude_none=True)})


def add_source(draft: Draft, kind: str, node: str, language: Language) -> None:
    name, figures = _source(kind, language)
    add_node_if_new(draft, node, "node")
    source_id = free_id(language.plain(name), draft.ids("sources"))
    draft.add("sources", {"id": source_id, "node": node, "kind": kind, **figures})


def change_kind(draft: Draft, key: Key, kind: str, language: Language) -> None:
    """Give a source the starting figures of another kind. Undo brings the old ones back."""
    old = draft.get(key)
    if "kind" not in old:
        raise InputError(NO_SUCH_FIELD)
    if kind == old["kind"]:
        return
    name, figures = _source(kind, language)
    kept = {field: old[field] for field in ("id", "node", "standby")}
    if old["id"] == language.plain(_source(old["kind"], language)[0]):
        kept["id"] = free_id(language.plain(name), draft.ids(key.section))
    draft.put(key, {**kept, "kind": kind, **figures})


def _source(kind: str, language: Language) -> tuple[Text, Data]:
    match kind:
        case "well":
            parts = [{"name": language.plain(name), **rest} for name, rest in published.WELL_PARTS]
            return Text("Well"), {"parts": parts, "repair_h": published.WELL.repair_h}
        case "pump_station":
            equipment = {k: e.model_dump() for k, e in published.STATION_EQUIPMENT.items()}
            return Text("Pump station"), {"scheme": _TEXTBOOK_SCHEME, "equipment": equipment}
        case "given":
            return Text("Intake"), published.WELL.model_dump()
    raise InputError(NO_SUCH_FIELD)
