"""Create projects and elements from the published figures, named in the user's language."""

from app.common.errors import InputError, Problem
from app.common.i18n import Language, Text
from app.model import published
from app.model.checks import parse_project
from app.model.consumers import USUAL_USES
from app.model.editing.document import SETTINGS, Data, Key
from app.model.editing.draft import Draft
from app.model.editing.operations import NO_SUCH_FIELD, add_element, add_node_if_new
from app.model.glossary import KINDS
from app.model.project import Project, Supplier
from app.model.reshaping import free_id

_TEXTBOOK_SCHEME = 3


def new_project(name: str, language: Language) -> Project:
    """Return a project with no network, but with the published polyethylene and network valve."""
    polyethylene = published.MATERIALS["pe"]
    return parse_project(
        {
            "name": name,
            "materials": {language.plain(polyethylene.name): polyethylene.material},
            "valve": published.NETWORK_VALVE,
        }
    )


def add_material(draft: Draft, key: str, language: Language) -> None:
    """Add the published material with this key."""
    if key not in published.MATERIALS:
        raise InputError(NO_SUCH_FIELD)
    known = published.MATERIALS[key]
    name = free_id(language.plain(known.name), draft.ids("materials"))
    draft.add("materials", {"id": name, **known.material.model_dump(exclude_none=True)})


def add_district(draft: Draft, district: Data) -> None:
    """Add a district. A project without demand also gets the textbook's coefficients."""
    settings = draft.elements[SETTINGS]
    demand = settings.get("demand") or {"districts": [], **published.DEMAND_COEFFICIENTS}
    demand = demand | {"districts": [*demand["districts"], district]}
    draft.put(SETTINGS, settings | {"demand": demand})


def add_consumer(draft: Draft, usual: str, given: Data, language: Language) -> None:
    """Add a consumer. What is not given comes from the usual use with this key, if there is one."""
    if usual in USUAL_USES:
        name, unit, litres = USUAL_USES[usual]
        name_id = free_id(language.plain(name), draft.ids("consumers"))
        given = {"id": name_id, "unit": language.plain(unit), "use_l_per_day": litres} | given
    add_element(draft, "consumers", given)


def add_source(draft: Draft, kind: str, node: str, language: Language) -> None:
    """Add a source with the published figures of its kind, and its node if that is missing."""
    name, figures = _source(kind, language)
    add_node_if_new(draft, node, "node")
    source_id = free_id(language.plain(name), draft.ids("sources"))
    draft.add("sources", {"id": source_id, "node": node, "kind": kind, **figures})


def change_kind(draft: Draft, key: Key, kind: str, language: Language) -> None:
    """Give a source the starting figures of another kind. Undo brings the old ones back."""
    old = draft.get(key)
    if kind == old["kind"]:
        return
    name, figures = _source(kind, language)
    kept = {field: old[field] for field in Supplier.model_fields if field in old}
    if old["id"] == language.plain(_source(old["kind"], language)[0]):
        kept["id"] = free_id(language.plain(name), draft.ids(key.section))
    draft.put(key, {**kept, "kind": kind, **figures})


def add_facility(draft: Draft, kind: str, node: str, figures: Data, language: Language) -> None:
    """Add a facility, and its node if that is missing.

    Only a pump station has published figures. Any other starts as one part with the user's, or if
    it is a tower, with the marked assumption that it never fails.
    """
    name = _free_name(draft, "facilities", kind, language)
    add_node_if_new(draft, node, "node")
    made_of: Data
    if kind == "tower" and not figures:
        made_of = {"parts": [{"name": name, "failure_rate_per_h": 0}]}
        settings = draft.get(SETTINGS)
        assumed = [*dict.fromkeys([*settings["assumed"], "towers"])]
        draft.put(SETTINGS, draft.elements[SETTINGS] | {"assumed": assumed})
    else:
        made_of = _station() if kind == "pump_station" else _one_part(name, figures)
    draft.add("facilities", {"id": name, "node": node, "kind": kind, **made_of})


def add_link(draft: Draft, kind: str, start: str, end: str, language: Language) -> None:
    """Add a pump or a valve between two nodes, and either node if it is missing."""
    name = _free_name(draft, "links", kind, language)
    add_node_if_new(draft, start, "from")
    add_node_if_new(draft, end, "to")
    draft.add("links", {"id": name, "from": start, "to": end, "kind": kind})


def add_cooling_element(
    draft: Draft, kind: str, name: str, figures: Data, language: Language
) -> None:
    """Add an element of a cooling system.

    `figures` are those that the user typed; each kind takes the ones that it needs.
    """
    name = name or _free_name(draft, "cooling_elements", kind, language)
    match kind:
        case "pipe":
            made_of = {key: figures.get(key) for key in ("length_m", "diameter_mm", "material")}
        case "valve":
            made_of = draft.get(SETTINGS)["valve"]
        case "pump_group":
            made_of = _station()
        case "cooling_towers":
            made_of = _one_part(language.plain(Text("Cooling tower")), figures)
            made_of["count"] = figures.get("count")
        case _:
            made_of = _one_part(name, figures)
    add_element(draft, "cooling_elements", {"id": name, "kind": kind, **made_of})


def _free_name(draft: Draft, section: str, kind: str, language: Language) -> str:
    if kind not in KINDS[section]:
        raise InputError(NO_SUCH_FIELD)
    return free_id(language.plain(KINDS[section][kind]).capitalize(), draft.ids(section))


def _one_part(name: str, figures: Data) -> Data:
    part = {"name": name}
    for field in ("failure_rate_per_h", "repair_h"):
        if field not in figures:
            message = Text("There is no published figure for this. Enter your own.")
            raise InputError(Problem(message, (field,)))
        part[field] = figures[field]
    return {"parts": [part]}


def _station() -> Data:
    equipment = {
        kind: piece.model_dump(exclude_none=True)
        for kind, piece in published.STATION_EQUIPMENT.items()
    }
    return {"scheme": _TEXTBOOK_SCHEME, "equipment": equipment}


def _source(kind: str, language: Language) -> tuple[Text, Data]:
    match kind:
        case "well":
            parts = [{"name": language.plain(name), **rest} for name, rest in published.WELL_PARTS]
            return Text("Well"), {"parts": parts, "repair_h": published.WELL.repair_h}
        case "pump_station":
            return Text("Pump station"), _station()
        case "given":
            return Text("Intake"), published.WELL.model_dump(exclude_none=True)
    raise InputError(NO_SUCH_FIELD)
