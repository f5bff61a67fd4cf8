"""List the published figures that a project starts from, each with its source."""

from dataclasses import dataclass

from app.common.i18n import Text
from app.model.equipment import Element
from app.model.links import Link
from app.model.materials import FailureLaw, Material
from app.model.project import Assumption, Project
from app.model.station import EquipmentKind, Station


@dataclass(frozen=True)
class PublishedMaterial:
    """A pipe material with published failure data, and the publication that gives them."""

    name: Text
    material: Material
    source: Text


_LAW_SOURCE = Text("Law: Matiash et al., siting paper. Repair time: Dehtiar 2020, example 3.11")

MATERIALS = {
    "pe": PublishedMaterial(
        Text("Polyethylene"),
        Material(failure_rate_per_km_h=0.5e-4, repair_h=8),
        Text("Textbook, section {section}", section="4.7"),
    ),
    "steel": PublishedMaterial(
        Text("Steel"),
        Material(failure_law=FailureLaw(per_km_year=117.3, exponent=-0.81), repair_h=8),
        _LAW_SOURCE,
    ),
    "cast_iron": PublishedMaterial(
        Text("Grey cast iron"),
        Material(failure_law=FailureLaw(per_km_year=693.3, exponent=-1.25), repair_h=8),
        _LAW_SOURCE,
    ),
}

# These two stand in for keys that a file leaves out, so they are part of format 1: changing
# them would change the results of stored projects.
NETWORK_VALVE = Element(failure_rate_per_h=0.15e-4, repair_h=6)
NETWORK_VALVE_SOURCE = Text("Novokhatnii 2014, diagrams paper")

STATION_EQUIPMENT: dict[EquipmentKind, Element] = {
    "pump": Element(failure_rate_per_h=1.25e-4, repair_h=60),
    "check_valve": Element(failure_rate_per_h=0.08e-4, repair_h=10),
    "suction_valve": Element(failure_rate_per_h=0.1e-4, repair_h=20),
    "discharge_valve": Element(failure_rate_per_h=0.6e-4, repair_h=10),
    "suction_header_valve": Element(failure_rate_per_h=0.1e-4, repair_h=20),
    "discharge_header_valve": Element(failure_rate_per_h=0.1e-4, repair_h=20),
}
STATION_EQUIPMENT_SOURCE = Text("Textbook, table {table}", table="3.4")

WELL_PARTS: tuple[tuple[Text, dict[str, float]], ...] = (
    (Text("Screen"), {"failure_rate_per_h": 1.25e-4}),
    (Text("Casing"), {"failure_rate_per_km_h": 0.12e-4, "length_m": 120}),
    (Text("Pump unit"), {"failure_rate_per_h": 1.5e-4}),
    (Text("Riser pipe"), {"failure_rate_per_km_h": 1.02e-4, "length_m": 85}),
    (Text("Control unit"), {"failure_rate_per_h": 0.95e-4}),
    (Text("Check valve"), {"failure_rate_per_h": 0.08e-4}),
    (Text("Valve"), {"failure_rate_per_h": 0.6e-4}),
)
WELL = Element(failure_rate_per_h=4.48e-4, repair_h=12)
WELL_SOURCE = Text("Textbook, section {section}", section="4.6")

DEMAND_COEFFICIENTS = {"k_day": 1.25, "alpha": 1.3}  # the textbook's choice in chapters 3 and 4

# What is assumed where an imported file gives no failure data.
ASSUMPTIONS: dict[Assumption, Text] = {
    "pipes": Text("Pipes of no known material fail as polyethylene does (textbook, section 4.7)."),
    "sources": Text("A source fails as the textbook's well does (section 4.6)."),
    "pumps": Text("A pump fails as the textbook's pump unit does (table 3.4)."),
    "valves": Text("Any valve fails as a network valve does (Novokhatnii 2014)."),
    "towers": Text("A tank never fails: there is no published figure for one."),
}


def valve_of(project: Project) -> Element:
    """Return the failure data of the project's network valve, or else the published ones."""
    return project.valve or NETWORK_VALVE


def figures_of(link: Link, project: Project) -> Element:
    """Return a link's own failure data, or else those of a pump unit or of the network valve."""
    usual = STATION_EQUIPMENT["pump"] if link.kind == "pump" else valve_of(project)
    own = {field: getattr(link, field) for field in Element.model_fields}
    return usual.model_copy(update={key: value for key, value in own.items() if value is not None})


def equipment_of(station: Station) -> dict[EquipmentKind, Element]:
    """Return the failure data of each kind of a station's equipment: its own, or else published."""
    return STATION_EQUIPMENT | station.equipment
