"""Import a network from an EPANET input file (.inp)."""

import math
import re
from collections import defaultdict
from collections.abc import Callable

from app.common.errors import InputError
from app.common.i18n import Listing, Text
from app.documents.imports.assumptions import ImportedPipes, Structures
from app.documents.imports.coordinates import to_metres
from app.documents.imports.inp_elements import Elements
from app.documents.imports.inp_figures import Figures
from app.documents.imports.inp_text import (
    NUMBER,
    Entry,
    InpText,
    Words,
    split_known_id,
    split_link_row,
)
from app.documents.imports.reading import Reading
from app.documents.tables.cells import not_one_of
from app.documents.tables.row_editors import NodeEditor
from app.model.editing.document import Data
from app.model.geometry import Point

_USED = ("JUNCTIONS", "RESERVOIRS", "TANKS", "PIPES", "PUMPS", "VALVES", "DEMANDS", "OPTIONS")
_KNOWN = {*_USED, "TITLE", "STATUS", "CURVES", "COORDINATES", "VERTICES", "BACKDROP"}
_KNOWN |= {"TIMES", "REPORT", "ENERGY", "REACTIONS"}  # in every file, and no part of a network
# Finds the id of a link that a control or a rule opens.
_OPENING = re.compile(
    r"^(?:(?:then|else|and) +)?(?:link|pipe|pump|valve) +(\S+) +(?:status +\S+ +)?open",
    re.IGNORECASE | re.MULTILINE,
)
_STATUSES = ("OPEN", "CLOSED", "ACTIVE")
_MIN_LENGTH_M = 0.001
_TWICE = Text("“{id}” is declared twice; the first is in row {row}.")


def take_inp(reading: Reading, file: str, text: str) -> None:
    """Add the nodes, links and settings of an EPANET file to the import's draft."""
    with reading.at(file):
        inp = InpText(text)
        reading.check_pipe_limit(len(inp.sections["PIPES"]))
        _Network(reading, file, inp).take()


class _Network:
    """A reader that gathers each element's fields from the sections, then fills the draft."""

    def __init__(self, reading: Reading, file: str, text: InpText) -> None:
        self.reading, self.file, self.text = reading, file, text
        self.figures = Figures(reading, file, text)
        self.elements = Elements(self.figures, text, self.omit)
        self.nodes: dict[str, Data] = {}
        self.edges: dict[str, Data] = {}
        self.entries: dict[tuple[str, str], Entry] = {}

    def take(self) -> None:
        """Read all the sections, and store the network in the draft."""
        for section in self.text.sections.keys() & {name[:-1] for name in _USED}:
            raise InputError(Text("There is no section [{name}]; is it [{name}S]?", name=section))
        read = self.elements
        self._each("JUNCTIONS", self._declare_node, read.junction)
        self._each("RESERVOIRS", self._declare_node, read.reservoir)
        self._each("TANKS", self._declare_node, read.tank)
        self.reading.halt_if_blocked()
        self._each("PIPES", self._declare_edge, read.pipe)
        self._each("PUMPS", self._declare_edge, read.pump)
        self._each("VALVES", self._declare_edge, read.valve)
        self._demands()
        self._statuses()
        self.reading.halt_if_blocked()
        if not self.edges:
            raise InputError(Text("The file has no pipes."))
        self._coordinates()
        self._settings()
        self._store()

    def _each(
        self,
        section: str,
        declare: Callable[[Entry], tuple[Data, Words] | None],
        read: Callable[[Data, Words], None],
    ) -> None:
        """Declare an element for each row of a section, and read its figures into it."""
        for entry in self.text.sections[section]:
            with self.reading.at(self.figures.location(entry)):
                if declared := declare(entry):
                    read(*declared)

    def _is_new(self, kind: str, name: str, entry: Entry) -> bool:
        """Return whether the row is the first with this id. Refuse a repeat that differs."""
        first = self.entries.setdefault((kind, name), entry)
        if first is not entry and first.words != entry.words:
            raise InputError(Text(_TWICE.template, id=name, row=first.number))
        if first is not entry:
            self.omit(Text("Rows that repeat an earlier one: {items}."), entry.number)
        return first is entry

    def omit(self, what: Text, item: object) -> None:
        """Record that an item of this file is left out of the project."""
        self.reading.leave_out(self.file, what, item)

    def _declare_node(self, entry: Entry) -> tuple[Data, Words] | None:
        name, words = self.text.declared(entry)
        if not self._is_new("node", name, entry):
            return None
        return self.nodes.setdefault(name, {"id": name}), words

    def _declare_edge(self, entry: Entry) -> tuple[Data, Words] | None:
        name, start, end, words = split_link_row(entry, self.nodes)
        entry.require_aligned_figures(3)
        if not self._is_new("edge", name, entry):
            return None
        return self.edges.setdefault(name, {"id": name, "from": start, "to": end}), words

    def _demands(self) -> None:
        """Set each node's demand. A node with a negative demand becomes a source.

        A junction's rows in [DEMANDS] add up, and replace the demand in its own row.
        """
        listed: defaultdict[str, float] = defaultdict(float)
        for entry in self.text.sections["DEMANDS"]:
            with self.reading.at(self.figures.location(entry)):
                if not (found := split_known_id(entry.words, self.nodes)):
                    raise InputError(
                        Text("The file declares no node “{node}”.", node=entry.words[0])
                    )
                listed[found[0]] += (
                    self.figures.optional(found[1], 0, "demand_l_s", self.figures.demand_l_s) or 0
                )
        for name, node in self.nodes.items():
            demand_l_s = listed.get(name, node.get("demand_l_s")) or 0
            node["demand_l_s"] = float(f"{demand_l_s:.12g}") if demand_l_s > 0 else None
            if demand_l_s < 0:
                self.elements.sources.setdefault(name, {})
                self.omit(
                    Text("The inflows at these nodes, which have become sources: {items}."), name
                )

    def _statuses(self) -> None:
        """Open or close links by [STATUS], and open those that a control or a rule opens."""
        for entry in self.text.sections["STATUS"]:
            with self.reading.at(self.figures.location(entry)):
                if not ((found := split_known_id(entry.words, self.edges)) and found[1]):
                    raise InputError(Text("The file declares no link “{id}”.", id=entry.words[0]))
                edge, status = self.edges[found[0]], found[1][0].upper()
                is_stopped = edge.get("kind") == "pump" and self.figures.lenient(found[1], 0) == 0
                edge["closed"] = status == "CLOSED" or is_stopped
                if status not in _STATUSES and not NUMBER.fullmatch(status):
                    raise InputError(not_one_of(status, _STATUSES))
                if not edge["closed"] and (edge.get("kind") == "control_valve" or status != "OPEN"):
                    self.omit(
                        Text("The starting settings and speeds of these links: {items}."),
                        edge["id"],
                    )
        ruled = "\n".join(
            " ".join(entry.words)
            for name in ("CONTROLS", "RULES")
            for entry in self.text.sections[name]
        )
        opened = [
            n for n in dict.fromkeys(_OPENING.findall(ruled)) if self.edges.get(n, {}).get("closed")
        ]
        for name in opened:
            self.edges[name]["closed"] = False
        if opened:
            note = Text(
                "These links start closed, but a control opens them, so they are taken as open:"
                " {links}.",
                links=Listing(opened),
            )
            self.reading.note(self.file, note)

    def _points_in(self, section: str, known: dict[str, Data]) -> dict[str, list[Point]]:
        """Return the points that a section gives for each known id, leaving out faulty rows."""
        points = defaultdict(list)
        for entry in self.text.sections[section]:
            name, words = split_known_id(entry.words, known) or ("", ())
            x, y = self.figures.lenient(words, 0), self.figures.lenient(words, 1)
            if x is None or y is None:
                self.omit(
                    Text("Coordinates that are faulty, or of nothing declared, in rows {items}."),
                    entry.number,
                )
            else:
                points[name].append((x, y))
        return points

    def _coordinates(self) -> None:
        """Set the nodes' coordinates and the pipes' bends in metres, and mend or drop stubs."""
        at = {
            name: points[-1] for name, points in self._points_in("COORDINATES", self.nodes).items()
        }
        bends = self._points_in("VERTICES", self.edges)
        if len({*at.values()}) < 2:
            return
        pipes = [
            p for p in self.edges.values() if "kind" not in p and at.keys() >= {p["from"], p["to"]}
        ]
        measured = [([at[p["from"]], *bends[p["id"]], at[p["to"]]], p["length_m"]) for p in pipes]
        declared = {"METERS": "m", "FEET": "ft", "DEGREES": "degrees"}.get(
            (self.text.option("BACKDROP", "UNITS") or ("", ""))[1]
        )
        everywhere = [*at.values(), *(point for line, _ in measured for point in line)]
        mapped = to_metres(
            self.reading, self.file, everywhere, [m for m in measured if m[1] > 0], declared
        )
        for name, point in at.items():
            self.nodes[name] |= dict(zip("xy", mapped[point], strict=True))
        for pipe, (line, _) in zip(pipes, measured, strict=True):
            pipe["vertices"] = [list(mapped[bend]) for bend in line[1:-1]]
            # A GIS rounds a stub's length to 0, and can snap its two ends to one node.
            if pipe["length_m"] == 0 and math.dist(mapped[line[0]], mapped[line[-1]]) < 1:
                pipe["length_m"] = _MIN_LENGTH_M
                self.omit(
                    Text("The lengths of 0 of these pipes, for which 1 mm is taken: {items}."),
                    pipe["id"],
                )
            if pipe["from"] == pipe["to"] and 0 < pipe["length_m"] < 1:
                self.omit(
                    Text("Stubs from a node to itself: {items}."), self.edges.pop(pipe["id"])["id"]
                )

    def _settings(self) -> None:
        """Take the hydraulic options and the title, and report the sections that are not used."""
        settings = self.reading.settings
        if not self.reading.draft.section("pipes"):
            self.reading.change_settings(
                hydraulics=settings["hydraulics"] | self.figures.hydraulics()
            )
        for title in self.text.sections["TITLE"][:1] if "name" not in settings else ():
            self.reading.change_settings(
                name="".join(filter(str.isprintable, " ".join(title.text.split())))[:200] or None
            )
        for section, entries in self.text.sections.items():
            if entries and section and section not in _KNOWN:
                self.omit(Text("Sections that Vodohin does not use: {items}."), f"[{section}]")
        if self.text.sections["PATTERNS"]:
            self.reading.note(self.file, Text("Demands are the base ones, without their patterns."))
        self._check_patterns()

    def _check_patterns(self) -> None:
        defined = {entry.words[0].upper() for entry in self.text.sections["PATTERNS"]}
        # EPANET itself writes a default pattern 1 into files that have none.
        if (found := self.text.option("OPTIONS", "PATTERN")) and found[1] not in defined | {"1"}:
            self.omit(Text("The default pattern “{items}”, which is not defined."), found[1])

    def _store(self) -> None:
        nodes, structures = NodeEditor(self.reading.draft), Structures(self.reading)
        for name, node in self.nodes.items():
            with self.reading.at(self.figures.location(self.entries["node", name])):
                nodes.put(node, None)
                if name in self.elements.sources:
                    structures.add_source(name, **self.elements.sources[name])
                if name in self.elements.towers:
                    structures.add_tower(name, **self.elements.towers[name])
        self.reading.halt_if_blocked()
        pipes = ImportedPipes(self.reading, labels_are_ids=True)
        for name, edge in self.edges.items():
            with self.reading.at(self.figures.location(self.entries["edge", name])):
                if "kind" in edge:
                    structures.add_link(edge)
                else:
                    pipes.put(edge, None)
