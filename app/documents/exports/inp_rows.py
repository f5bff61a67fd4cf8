"""The rows of an EPANET file as they are gathered, with what had to be changed for them."""

import re
from collections import defaultdict
from collections.abc import Iterable

from app.common.i18n import ENGLISH, Listing, Text
from app.documents.exports.rest import layout_losses
from app.documents.formats.epanet import STAND_IN
from app.model.project import Project

_LONGEST_ID = 31  # bytes
_LEFT_OUT = Text(
    "EPANET has no place for failure data, materials, walls, facilities, or valves at the ends of"
    " pipes."
)


class Rows:
    def __init__(self, project: Project) -> None:
        self.project = project
        self.rows: defaultdict[str, list[str]] = defaultdict(list, JUNCTIONS=[], RESERVOIRS=[])
        self.changes: dict[Text, list[object]] = {}
        self.node_ids = self._safe(node.id for node in project.nodes)
        self.edge_ids = self._safe(edge.id for edge in project.edges)

    def text(self) -> str:
        lines = [
            "[TITLE]",
            _title(self.project),
            *(f"; {ENGLISH.plain(loss)[:250]}" for loss in self.losses()),
        ]
        for section, rows in self.rows.items():
            lines += ["", f"[{section}]", *rows]
        return "\r\n".join([*lines, "", "[END]", ""])

    def losses(self) -> list[Text]:
        told = [
            Text(what.template, items=Listing(sorted(items, key=str)))
            for what, items in self.changes.items()
        ]
        return [_LEFT_OUT, *told, *layout_losses(self.project)]

    def tell(self, what: Text, item: object = "") -> None:
        self.changes.setdefault(what, []).append(item)

    def row(self, section: str, *words: object) -> None:
        written = (f"{word:.12g}" if isinstance(word, float) else str(word) for word in words)
        self.rows[section].append(" " + " ".join(word.ljust(14) for word in written).rstrip())

    def _safe(self, ids: Iterable[str]) -> dict[str, str]:
        """EPANET takes 31 bytes, with no space, quotation mark or semicolon."""
        wanted = {
            name: re.sub(rf'[\s";]|^\[|^(?={STAND_IN})|\W(?<![ -~])', "_", name) for name in ids
        }
        safe = {
            name: name
            for name, new in wanted.items()
            if new == name and len(name.encode()) <= _LONGEST_ID
        }
        taken = {*safe}
        for number, name in enumerate(n for n in wanted if n not in safe):
            new = wanted[name]
            while new in taken or len(new.encode()) > _LONGEST_ID:
                new = (
                    f"{wanted[name].encode()[:22].decode(errors='ignore')}~{(number := number + 1)}"
                )
            taken.add(safe.setdefault(name, new))
            self.tell(
                Text("Labels that EPANET would refuse are changed: {items}."), f"{name} → {new}"
            )
        return safe


def _title(project: Project) -> str:
    return re.sub(r'[;"\[\]]', " ", project.name or "").strip()
