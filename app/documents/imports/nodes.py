"""Add the nodes of a table or a map, with the wells, towers and hydrants marked on them."""

import math
import re

from app.common.i18n import Text
from app.documents.formats.rasters import REAL_LEVELS_M
from app.documents.imports.assumptions import Structures
from app.documents.imports.maps.names import point_kind
from app.documents.imports.reading import Reading
from app.documents.tables.headings import TABLE_FIELDS
from app.documents.tables.row_editors import NodeEditor
from app.model.editing.document import Data

_YES = r"так|да|yes|true|\+"


class ImportedNodes(NodeEditor):
    """A node editor that also adds what a node's `kind` names.

    Unless the file at `location` `is_ours`, figures that stand for "no data" are left out.
    """

    def __init__(self, reading: Reading, *, is_ours: bool = False) -> None:
        super().__init__(reading.draft)
        self._reading, self._structures = reading, Structures(reading)
        self._patterns = reading.draft.ids("patterns")
        self.is_ours, self.location = is_ours, reading.location

    def put(self, fields: Data, row: int | None) -> None:
        """Add or update a node, and the source, tower or hydrant that its `kind` names."""
        typed = fields.get("kind") or ""
        kind = "source" if re.fullmatch(_YES, typed, re.IGNORECASE) else point_kind(typed)
        node = {key: value for key, value in fields.items() if key in TABLE_FIELDS["nodes"]}
        if not self.is_ours:
            self._drop_unusable(node)
        if kind in ("hydrant", "fire_reservoir"):
            node[kind] = True
        super().put(node, row)
        if kind in ("well", "source"):
            head = {"head_m": fields["fixed_head_m"]} if fields.get("fixed_head_m") else {}
            self._structures.add_source(fields["id"], is_well=kind == "well", **head)
        elif kind == "tower":
            self._structures.add_tower(
                fields["id"], **_tank_figures(fields | {"elevation_m": node.get("elevation_m")})
            )
        elif kind == "valve" and "type" not in fields and not self.is_ours:
            what = Text(
                "Valves at nodes, since the table does not say which pipe they shut: {items}."
            )
            self._reading.leave_out(self.location, what, fields["id"])

    def _drop_unusable(self, node: Data) -> None:
        if not REAL_LEVELS_M[0] < (node.get("elevation_m") or 0) < REAL_LEVELS_M[1]:
            what = Text("Elevations that stand for “no data”, at nodes: {items}.")
            self._reading.leave_out(
                self.location, what, f"{node.get('id')} ({node.pop('elevation_m'):g})"
            )
        if (pattern := node.get("demand_pattern")) and pattern not in self._patterns:
            what = Text("Patterns that the files do not hold, at nodes: {items}.")
            self._reading.leave_out(self.location, what, node.get("id"))
            del node["demand_pattern"]


def _tank_figures(fields: Data) -> Data:
    """Return a tower's levels and volume. A map counts the levels from the tank's own elevation."""
    figures = {"volume_m3": fields["volume_m3"]} if fields.get("volume_m3") else {}
    bottom_m, low_m, high_m = (
        fields.get(key) for key in ("elevation_m", "min_level_m", "max_level_m")
    )
    if bottom_m is None or low_m is None or high_m is None or high_m <= low_m:
        return figures
    depth_m = round(high_m - low_m, 6)
    if diameter_m := fields.get("tank_diameter_m"):
        figures = {
            "volume_m3": round(math.pi * min(diameter_m, 1e4) ** 2 / 4 * depth_m, 3)
        } | figures
    if (start_m := fields.get("initial_level_m")) is not None:
        figures["start_level_m"] = min(max(round(start_m - low_m, 6), 0.0), depth_m)
    return figures | {"head_m": round(bottom_m + low_m, 6), "depth_m": depth_m}
