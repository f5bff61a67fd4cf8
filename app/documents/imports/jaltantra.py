"""Import JalTantra's workbook: its settings, its source, and its tables one below another."""

from collections import defaultdict
from collections.abc import Sequence

from app.common.errors import InputError
from app.common.i18n import ENGLISH, Text
from app.common.i18n.units import HOURS_A_DAY
from app.common.numbers import parse_number
from app.documents.formats.earth import WGS_84
from app.documents.imports.assumptions import ImportedPipes, Structures
from app.documents.imports.coordinates import from_system
from app.documents.imports.grids import Grid
from app.documents.imports.layouts import Row
from app.documents.imports.nodes import ImportedNodes
from app.documents.imports.reading import Reading, at_row
from app.documents.tables.row_editors import checked
from app.model.editing.document import Data
from app.model.hydraulics import Hydraulics
from app.model.materials import Material

_VALUE_COLUMN = 3
_LIMITS = {
    "minimum node pressure": "least_free_head_m",
    "maximum pipe pressure": "most_free_head_m",
    "maximum headloss per km": "most_gradient_m_km",
    "maximum water speed": "most_velocity_m_s",
}
_UNREAD_TABLES = ("ESR COST DATA", "MANUAL PUMPS DATA", "VALVES DATA")


def is_jaltantra(grid: Grid) -> bool:
    """Whether a sheet has JalTantra's setting of the source, and its table of nodes."""
    firsts = {row.filled[0].casefold() for row in grid.rows[:40]}
    return firsts >= {"source node id", "node data"}


def take_jaltantra(reading: Reading, grid: Grid) -> None:
    """Put a workbook's network, source, prices and limits into the import's draft."""
    workbook = _Workbook(reading, grid)
    workbook.take_settings()
    workbook.take_nodes()
    workbook.take_pipes()
    for title in _UNREAD_TABLES:
        if workbook.rows(title):
            reading.leave_out(grid.name, Text("Tables: {items}."), title)
    for setting in ("ESR Enabled", "Pump Enabled", "Minimum Headloss per KM"):
        if workbook.settings.get(setting.casefold(), "") not in ("", "0", "false"):
            reading.leave_out(grid.name, Text("Settings: {items}."), setting)


def _number(cell: str) -> float | None:
    return parse_number(cell, ENGLISH) if cell else None


class _Workbook:
    """The settings of a workbook by their names, and its tables by their titles."""

    def __init__(self, reading: Reading, grid: Grid) -> None:
        self.reading, self.name = reading, grid.name
        self.settings: dict[str, str] = {}
        self._tables: defaultdict[str, list[Row]] = defaultdict(list)
        title = ""
        for number, given in grid.rows:
            cells = [*given, *[""] * 7]
            if cells[0].upper().endswith(" DATA") and not any(cells[1:]):
                title = cells[0].upper()
            elif not title or "GENERAL" in title:
                self.settings[cells[0].casefold()] = cells[_VALUE_COLUMN]
            elif cells[0] != "Map Source Node":
                self._tables[title].append(Row(number, cells))

    def rows(self, title: str) -> Sequence[Row]:
        """Return a table's rows, without its headings."""
        return self._tables[title][1:]

    def setting(self, name: str) -> float | None:
        return _number(self.settings.get(name, ""))

    def take_settings(self) -> None:
        """Take the name and the limits. JalTantra uses Hazen-Williams, with no local losses."""
        limits = {key: self.setting(name) for name, key in _LIMITS.items()}
        limits = {
            key: value for key, value in limits.items() if value or key == "least_free_head_m"
        }
        least_mm = min(
            (_number(row.cells[0]) or 0 for row in self.rows("COMMERCIAL PIPE DATA")), default=None
        )
        hydraulics = {
            "formula": "hazen_williams",
            "local_loss_percent": 0,
            "least_diameter_mm": least_mm,
            **limits,
        }
        self.reading.change_settings(
            hydraulics=self.reading.settings.get("hydraulics", {}) | checked(Hydraulics, hydraulics)
        )
        if name := self.settings.get("network name"):
            self.reading.change_settings(name=self.reading.settings.get("name") or name[:200])

    def take_nodes(self) -> None:
        """Take the source and the nodes. A day's demand is drawn within the hours of supply."""
        sheet, hours = (
            ImportedNodes(self.reading),
            self.setting("number of supply hours") or HOURS_A_DAY,
        )
        if hours != HOURS_A_DAY:
            self.reading.note(
                self.name,
                Text(
                    "Water is supplied for {hours} h a day, so the demands are raised in"
                    " proportion.",
                    hours=hours,
                ),
            )
        if not (source := str(self.settings.get("source node id", ""))):
            raise InputError(Text("The workbook names no source."))
        places = self._places()
        sheet.put(
            {
                "id": source,
                "elevation_m": self.setting("source elevation"),
                **places.get(source, {}),
            },
            None,
        )
        Structures(self.reading).add_source(source, head_m=self.setting("source head"))
        for number, (node, _, elevation, demand, pressure, *_) in self.rows("NODE DATA"):
            with self.reading.at(at_row(self.name, number)):
                demand_l_s, least_m = _number(demand), _number(pressure)
                if (
                    least_m is None and not demand_l_s
                ):  # JalTantra's least pressure holds at every node
                    least_m = self.setting("minimum node pressure") or None
                fields = {
                    "id": str(node),
                    "elevation_m": _number(elevation),
                    "demand_l_s": demand_l_s and round(demand_l_s * HOURS_A_DAY / hours, 9),
                    "least_free_head_m": least_m,
                }
                sheet.put(fields | places.get(node, {}), None)

    def _places(self) -> dict[str, Data]:
        given = {
            row.cells[1]: (_number(row.cells[3]), _number(row.cells[2]))
            for row in self.rows("MAP NODE DATA")
        }
        degrees = {
            node: (x, y) for node, (x, y) in given.items() if x is not None and y is not None
        }
        points = from_system(self.reading, [*degrees.values()], WGS_84)
        return {node: {"x": x, "y": y} for node, (x, y) in zip(degrees, points, strict=True)}

    def take_pipes(self) -> None:
        """Take the pipes. One that has a diameter exists already, and has its own roughness."""
        sheet = ImportedPipes(self.reading, labels_are_ids=True)
        usual_c = self.setting("default pipe roughness 'c'")
        self._take_catalogue(material := sheet.default_material(), usual_c)
        for number, (pipe, start, end, length, diameter, roughness, parallel, *_) in self.rows(
            "PIPE DATA"
        ):
            with self.reading.at(at_row(self.name, number)):
                fields: Data = {
                    "id": str(pipe),
                    "from": str(start),
                    "to": str(end),
                    "material": material,
                    "length_m": _number(length),
                }
                if diameter_mm := _number(diameter):
                    fields |= {
                        "diameter_mm": diameter_mm,
                        "wall_mm": 0,
                        "existing": True,
                        "hazen_williams_c": _number(roughness) or usual_c,
                    }
                if parallel not in ("", "false", "0"):
                    self.reading.leave_out(
                        self.name, Text("Leave to lay a parallel pipe, for: {items}."), pipe
                    )
                sheet.put(fields, None)

    def _take_catalogue(self, material: str, usual_c: float | None) -> None:
        """Give a material the sizes and prices on sale. Their diameters are bores."""
        on_sale = [[*map(_number, row.cells[:3])] for row in self.rows("COMMERCIAL PIPE DATA")]
        sizes = [{"diameter_mm": mm, "price_per_m": price} for mm, _, price in on_sale]
        coefficients = {c for _, own_c, _ in on_sale if (c := own_c or usual_c)}
        if len(coefficients) > 1:
            self.reading.note(
                self.name,
                Text(
                    "The sizes differ in roughness, and all get the least C, {c}.",
                    c=min(coefficients),
                ),
            )
        draft = self.reading.draft
        key = draft.key_of("materials", material)
        figures = draft.elements[key] | {
            "sizes": sizes,
            "hazen_williams_c": min(coefficients, default=usual_c),
        }
        del figures["id"]
        draft.put(key, {"id": material, **checked(Material, figures)})
