"""What the keys of a project are called in messages, forms and history."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from app.common.errors import Location
from app.common.i18n import Listing, Text, units


@dataclass(frozen=True)
class Term:
    name: Text
    unit: Text | None = None


FIELDS = {
    "id": Term(Text("label")),
    "name": Term(Text("name")),
    "note": Term(Text("note")),
    "category": Term(Text("reliability category")),
    "isolation": Term(Text("isolation")),
    "valve": Term(Text("network valve")),
    "x": Term(Text("x"), units.METRE),
    "y": Term(Text("y"), units.METRE),
    "elevation_m": Term(Text("elevation"), units.METRE),
    "demand_l_s": Term(Text("concentrated draw"), units.LITRE_A_SECOND),
    "from": Term(Text("start node")),
    "to": Term(Text("end node")),
    "length_m": Term(Text("length"), units.METRE),
    "diameter_mm": Term(Text("diameter"), units.MILLIMETRE),
    "wall_mm": Term(Text("wall"), units.MILLIMETRE),
    "material": Term(Text("material")),
    "valves": Term(Text("valves")),
    "role": Term(Text("role")),
    "frontage": Term(Text("built-up sides")),
    "node": Term(Text("node")),
    "kind": Term(Text("kind")),
    "standby": Term(Text("standby units")),
    "failure_rate_per_h": Term(Text("failure rate"), units.PER_HOUR),
    "failure_rate_per_km_h": Term(Text("failure rate per km"), units.PER_KM_HOUR),
    "failure_law": Term(Text("failure law")),
    "per_km_year": Term(Text("coefficient"), units.PER_KM_YEAR),
    "exponent": Term(Text("exponent")),
    "repair_h": Term(Text("repair time"), units.HOUR),
    "parts": Term(Text("part")),
    "scheme": Term(Text("scheme")),
    "blocks": Term(Text("block")),
    "stops": Term(Text("stops the station")),
    "count": Term(Text("count")),
    "elements": Term(Text("element")),
    "period_h": Term(Text("time for P(t)"), units.HOUR),
    "equipment": Term(Text("equipment")),
    "pump": Term(Text("pump unit")),
    "check_valve": Term(Text("check valve")),
    "suction_valve": Term(Text("valve on a suction line")),
    "discharge_valve": Term(Text("valve on a discharge line")),
    "suction_header_valve": Term(Text("valve on the suction header")),
    "discharge_header_valve": Term(Text("valve on the discharge header")),
    "demand": Term(Text("demand")),
    "districts": Term(Text("district")),
    "population": Term(Text("residents")),
    "area_ha": Term(Text("area"), units.HECTARE),
    "density_per_ha": Term(Text("density"), units.PER_HECTARE),
    "norm_l_per_day": Term(Text("use per resident"), units.LITRE_A_DAY),
    "k_day": Term(Text("coefficient K<sub>day</sub>")),
    "alpha": Term(Text("coefficient α")),
    "beta": Term(Text("coefficient β")),
    "hydraulics": Term(Text("hydraulics")),
    "formula": Term(Text("loss formula")),
    "local_loss_percent": Term(Text("local losses"), units.PERCENT),
    "viscosity_m2_s": Term(Text("viscosity"), units.SQUARE_METRE_A_SECOND),
    "storeys": Term(Text("storeys")),
    "least_free_head_m": Term(Text("least free head"), units.METRE),
    "most_free_head_m": Term(Text("greatest free head"), units.METRE),
    "least_diameter_mm": Term(Text("least diameter in a street"), units.MILLIMETRE),
    "least_velocity_m_s": Term(Text("least velocity"), units.METRE_A_SECOND),
    "most_velocity_m_s": Term(Text("greatest velocity"), units.METRE_A_SECOND),
    "most_gradient_m_km": Term(Text("greatest gradient"), units.METRE_A_KM),
    "hourly_draw_percent": Term(Text("draw in hour"), units.PERCENT),
    "hourly_inflow": Term(Text("inflow in hour")),
    "head_m": Term(Text("fixed head"), units.METRE),
    "water_level_m": Term(Text("water level at the intake"), units.METRE),
    "vertices": Term(Text("bends")),
    "length_is_drawn": Term(Text("length follows the drawing")),
    "underlay": Term(Text("scanned plan")),
    "image": Term(Text("picture")),
    "width_px": Term(Text("width in pixels")),
    "height_px": Term(Text("height in pixels")),
    "pixel_m": Term(Text("size of a pixel"), units.METRE),
    "is_scaled": Term(Text("to scale")),
    "opacity_percent": Term(Text("opacity"), units.PERCENT),
    "closed": Term(Text("closed")),
    "one_way": Term(Text("check valve")),
    "loss_coefficient": Term(Text("coefficient of local losses")),
    "curve": Term(Text("pump curve")),
    "power_kw": Term(Text("power"), units.KILOWATT),
    "control": Term(Text("type")),
    "setting": Term(Text("setting")),
    "volume_m3": Term(Text("usable volume"), units.CUBIC_METRE),
    "reserve_h": Term(Text("reserve"), units.HOUR),
    "power_cuts": Term(Text("power cuts")),
    "times_a_year": Term(Text("times a year")),
    "duration_h": Term(Text("duration"), units.HOUR),
    "has_generator": Term(Text("has a generator")),
    "costs": Term(Text("costs")),
    "per_valve": Term(Text("a valve, fitted")),
    "pipe_per_m": Term(Text("a metre of pipe, laid")),
    "standby_unit": Term(Text("a standby unit")),
    "generator": Term(Text("a generator")),
    "tower_per_m3": Term(Text("a cubic metre of tank")),
    "source_move": Term(Text("moving the source")),
    "longest_ring_m": Term(Text("longest new pipe for a ring"), units.METRE),
    "title_page": Term(Text("title page")),
    "institution": Term(Text("institution")),
    "author": Term(Text("author")),
    "group": Term(Text("group")),
    "variant": Term(Text("variant")),
    "supervisor": Term(Text("supervisor")),
    "place": Term(Text("town")),
    "evidence": Term(Text("origin of the estimate")),
    "assumed": Term(Text("assumed failure data")),
    "origin": Term(Text("origin of coordinates")),
    "longitude_deg": Term(Text("longitude")),
    "latitude_deg": Term(Text("latitude")),
    "existing": Term(Text("existing")),
    "site_ruled_out": Term(Text("no well here")),
    "hazen_williams_c": Term(Text("Hazen-Williams C")),
    "roughness_mm": Term(Text("roughness"), units.MILLIMETRE),
    "sdr": Term(Text("SDR")),
    "sizes": Term(Text("size")),
    "limiting_flow_l_s": Term(Text("limiting flow"), units.LITRE_A_SECOND),
    "price_per_m": Term(Text("price a metre")),
    "valve_price": Term(Text("price of a valve")),
}

CHOICES: dict[str, Sequence[tuple[Any, Text]]] = {
    "role": (("network", Text("network")), ("main", Text("main"))),
    "valves": (
        ([], Text("none")),
        (["from"], Text("at the start")),
        (["to"], Text("at the end")),
        (["from", "to"], Text("at both ends")),
    ),
    "isolation": (("every_pipe", Text("every pipe alone")), ("valves", Text("by valves"))),
    "frontage": ((2, Text("both")), (1, Text("one")), (0, Text("neither"))),
    "formula": (
        ("shevelev", Text("Shevelev")),
        ("hazen_williams", Text("Hazen-Williams")),
        ("darcy_weisbach", Text("Darcy-Weisbach")),
    ),
}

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
CHOICES["kind"] = [kind for kinds in KINDS.values() for kind in kinds.items()]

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
    "materials": Text("Material {id}"),
    "sources": Text("Source {id}"),
    "facilities": Text("Facility {id}"),
    "cooling_elements": Text("Cooling element {id}"),
    "circuits": Text("Circuit {id}"),
}
SECTIONS = tuple(_ELEMENTS)


def element_name(section: str, element_id: object) -> Text:
    """«Ділянка 4–10»: two node numbers are joined by a dash, as the textbook prints them."""
    if section not in _ELEMENTS:
        return Text("Project")
    label = re.sub(r"^(\d+)-(\d+)$", r"\1–\2", str(element_id))
    return Text(_ELEMENTS[section].template, id=label)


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
    """The value under a key of JSON data, or None if there is none."""
    if isinstance(container, Mapping):
        return container.get(key)
    if isinstance(container, list) and isinstance(key, int) and 0 <= key < len(container):
        return container[key]
    return None
