"""Look up the sizes and roughness of pipes. The built-in figures are part of format 1."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, lru_cache

from app.common.i18n import Text
from app.model.materials import Material, MaterialKind, Size, kind_by_name
from app.model.nodes_and_pipes import Pipe
from app.model.project import Project

POLYETHYLENE_SOURCE = Text("ГОСТ 18599 and Shevelev's tables, second-hand")
ROUGHNESS_SOURCE = Text("EPANET 2.2 manual, table 3.2: new pipes")

_DIAMETERS_MM = (63, 75, 90, 110, 125, 140, 160, 180, 200, 225, 250, 280, 315)
_WALLS_MM = {
    17: (3.8, 4.5, 5.4, 6.6, 7.4, 8.3, 9.5, 10.7, 11.9, 13.4, 14.8, 16.6, 18.7),
    11: (5.8, 6.8, 8.2, 10.0, 11.4, 12.7, 14.6, 16.4, 18.2, 20.5, 22.7, 25.4, 28.6),
}
_LIMITING_FLOWS_L_S = (2.1, 3.2, 5.1, 7.6, 10.2, 11.9, 15.7, 21.1, 28.0, 36.1, 47.9, 68.2, 90.4)

# These are offered, not built in: a format 1 pipe of such a size has its diameter for its bore.
_SMALL_POLYETHYLENE_MM = {17: ((50, 3.0),), 11: ((25, 2.3), (32, 3.0), (40, 3.7), (50, 4.6))}
_STEEL_MM = (
    *((33.5, 3.2), (42.3, 3.2), (48, 3.5), (57, 3), (76, 3)),
    *((89, 3.5), (108, 4), (133, 4), (159, 4.5), (219, 6)),
)
STEEL_SOURCE = Text("ГОСТ 3262 and 10704, second-hand")
# PN = 20·MRS / (C·(SDR − 1)) bar, with PE 100's strength of 10 MPa and C = 1.25 for water.
_PE_100_BAR = {sdr: 20 * 10 / (1.25 * (sdr - 1)) for sdr in _WALLS_MM}

# The lower end of the manual's range of C. It has no line for asbestos cement.
HAZEN_WILLIAMS_C: dict[MaterialKind, float] = {"plastic": 140.0, "steel": 140.0, "cast_iron": 130.0}
ROUGHNESS_MM: dict[MaterialKind, float] = {"plastic": 0.0015, "steel": 0.046, "cast_iron": 0.26}


@dataclass(frozen=True)
class Catalogue:
    """A material with its defaults filled in. Sizes are keyed by diameter, the smallest first."""

    kind: MaterialKind
    is_kind_assumed: bool
    hazen_williams_c: float | None
    roughness_mm: float | None
    sizes: Mapping[float, Size]
    pressure_class_bar: float | None

    def size_of(self, pipe: Pipe) -> Size | None:
        """Return a pipe's size, or None if it has no diameter.

        The wall is the pipe's own, or else the catalogue's. With neither, the diameter is the bore.
        """
        if pipe.diameter_mm is None:
            return None
        listed = self.sizes.get(pipe.diameter_mm)
        if listed and pipe.wall_mm in (None, listed.wall_mm):
            return listed
        return _unlisted_size(pipe.diameter_mm, pipe.wall_mm or 0.0)


def catalogues_of(project: Project) -> dict[str, Catalogue]:
    """Return the catalogue of each of a project's materials, by the material's id."""
    # An import's pipes are only assumed to be polyethylene, which says nothing of their class.
    is_known = not (project.simulation.as_in_epanet or "pipes" in project.assumed)
    return {
        name: _catalogue(name, material, is_known) for name, material in project.materials.items()
    }


@cache
def polyethylene_sizes(sdr: int) -> tuple[Size, ...]:
    """Return the built-in sizes of polyethylene pipe for a standard dimension ratio (SDR)."""
    lines = zip(_DIAMETERS_MM, _WALLS_MM[sdr], _LIMITING_FLOWS_L_S, strict=True)
    return tuple(Size(diameter_mm=d, wall_mm=wall, limiting_flow_l_s=q) for d, wall, q in lines)


def with_more_sizes(material: Material, catalogue: Catalogue) -> list[Size] | None:
    """Return a catalogue's sizes with the small polyethylene or the steel ones that it lacks.

    They have no limiting flows, so they are never suggested. Return None if there are none to add.
    """
    offered = {"plastic": _SMALL_POLYETHYLENE_MM[material.sdr], "steel": _STEEL_MM}
    more = [
        Size(diameter_mm=diameter_mm, wall_mm=wall_mm)
        for diameter_mm, wall_mm in offered.get(catalogue.kind, ())
        if diameter_mm not in catalogue.sizes
    ]
    return sorted([*catalogue.sizes.values(), *more], key=lambda s: s.diameter_mm) if more else None


@lru_cache(1024)
def _unlisted_size(diameter_mm: float, wall_mm: float) -> Size:
    return Size(diameter_mm=diameter_mm, wall_mm=wall_mm)


def _catalogue(name: str, material: Material, is_known: bool) -> Catalogue:
    known = material.kind or kind_by_name(name)
    kind = known or "plastic"
    sizes = material.sizes or (polyethylene_sizes(material.sdr) if kind == "plastic" else ())
    roughness_mm = material.roughness_mm
    return Catalogue(
        kind=kind,
        is_kind_assumed=known is None,
        hazen_williams_c=material.hazen_williams_c or HAZEN_WILLIAMS_C.get(kind),
        roughness_mm=ROUGHNESS_MM.get(kind) if roughness_mm is None else roughness_mm,
        sizes={size.diameter_mm: size for size in sorted(sizes, key=lambda s: s.diameter_mm)},
        pressure_class_bar=material.pressure_class_bar
        or (_PE_100_BAR[material.sdr] if is_known and known == "plastic" else None),
    )
