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
    return {name: _catalogue(name, material) for name, material in project.materials.items()}


@cache
def polyethylene_sizes(sdr: int) -> tuple[Size, ...]:
    """Return the built-in sizes of polyethylene pipe for a standard dimension ratio (SDR)."""
    lines = zip(_DIAMETERS_MM, _WALLS_MM[sdr], _LIMITING_FLOWS_L_S, strict=True)
    return tuple(Size(diameter_mm=d, wall_mm=wall, limiting_flow_l_s=q) for d, wall, q in lines)


@lru_cache(1024)
def _unlisted_size(diameter_mm: float, wall_mm: float) -> Size:
    return Size(diameter_mm=diameter_mm, wall_mm=wall_mm)


def _catalogue(name: str, material: Material) -> Catalogue:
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
    )
