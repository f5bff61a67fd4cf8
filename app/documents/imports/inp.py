"""Import a network from an EPANET input file (.inp)."""

import math
from collections import defaultdict
from collections.abc import Callable

from app.common.errors import InputError
from app.common.i18n import Listing, Text
from app.documents.imports.assumptions import ImportedPipes, Structures
from app.documents.imports.coordinates import to_metres
from app.documents.imports.inp_elements import Elements
from app.documents.imports.inp_figures import Figures
from app.documents.imports.inp_rules import RuleReader
from app.documents.imports.inp_settings import FAULTY_ROWS, hydraulics_of, simulation_of
from app.documents.imports.inp_statuses import (
    close_placeholders,
    mark_those_opened_later,
    read_status,
    recognise_isolating_valves,
)
from app.documents.imports.inp_text import (
    Entry,
    InpText,
    Words,
    keyword,
    split_known_id,
    split_link_row,
)
from app.documents.imports.reading import Reading
from app.documents.tables.row_editors import NodeEditor, checked
from app.model.editing.document import Data
from app.model.geometry import Point
from app.model.simulation import Pattern

_USED = ("JUNCTIONS", "RESERVOIRS", "TANKS", "PIPES", "PUMPS", "VALVES", "DEMANDS", "OPTIONS")
_KNOWN = {
    *_USED,
    "TITLE",
    "STATUS",
    "CURVES",
    "PATTERNS",
    "CONTROLS",
    "RULES",
    "EMITTERS",
    "LEAKAGE",
}
_KNOWN |= {"TIMES", "ENERGY", "COORDINATES", "VERTICES", "BACKDROP"}
_KNOWN |= {"REPORT", "REACTIONS"}  # in every file, and no part of a network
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
        self.omit = self.figures.omit
        self.sets_options = not reading.draft.section("pipes")  # or it only adds to a network
        as_in_epanet = self.sets_options or reading.settings.get("simulation", {}).get(
            "as_in_epanet"
        )
        self.elements = Elements(self.figures, text, keeps_absurd_figures=bool(as_in_epanet))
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
        for entry in self.text.sections["STATUS"]:
            with self.reading.at(self.figures.location(entry)):
                read_status(read, self.edges, entry.words)
        self.reading.halt_if_blocked()
        if not self.edges:
            raise InputError(Text("The file has no pipes."))
        self._losses_and_efficiencies()
        rules = self._rules()
        self._coordinates()
        self._settings()
        self._store(rules)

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
        """Set each junction's draws: its rows in [DEMANDS], or else the one in its own row.

        Draws of one pattern add up. If nothing holds a head, the inflows become sources.
        """
        listed: defaultdict[str, list[tuple[float, str | None]]] = defaultdict(list)
        for entry in self.text.sections["DEMANDS"]:
            with self.reading.at(self.figures.location(entry)):
                if not (found := split_known_id(entry.words, self.nodes)):
                    raise InputError(
                        Text("The file declares no node “{node}”.", node=entry.words[0])
                    )
                listed[found[0]].append(self.elements.draw(*found))
        has_no_head = not (self.elements.sources or self.elements.towers)
        for name, own in self.elements.draws.items():
            by_pattern: defaultdict[str | None, float] = defaultdict(float)
            for flow_l_s, pattern in listed.get(name, own):
                by_pattern[pattern] += flow_l_s
            draws = [
                {"flow_l_s": float(f"{q:.12g}"), "pattern": by} for by, q in by_pattern.items() if q
            ]
            first: Data = next((draw for draw in draws if draw["flow_l_s"] > 0), {})  # type: ignore[operator]
            others = [draw for draw in draws if draw is not first]
            if has_no_head and sum(by_pattern.values()) < 0:
                self.elements.sources[name], others = {}, []
                self.omit(
                    Text("The inflows at these nodes, which have become sources: {items}."), name
                )
            self.nodes[name] |= {"demand_l_s": first.get("flow_l_s"), "demands": others}
            self.nodes[name]["demand_pattern"] = first.get("pattern")

    def _losses_and_efficiencies(self) -> None:
        """Read the junctions' emitters, the pipes' leaks and the pumps' efficiency curves."""
        figures, units = self.figures, self.figures.units
        # Whatever the unit of pressure, an emitter's coefficient goes by the usual one.
        pressure_m = units.pressure_m(figures.specific_gravity or 1.0)
        emitter_l_s = units.flow_l_s / pressure_m ** min(abs(figures.option(0.5, "EMIT", "")), 100)
        leaks = dict.fromkeys(("leak_area_mm2", "leak_expansion_mm2"), 1 / units.length_m)
        for section, known, fields in (
            ("EMITTERS", self.nodes, {"emitter_l_s": emitter_l_s}),
            ("LEAKAGE", self.edges, leaks),
        ):
            for entry in self.text.sections[section]:
                name, words = split_known_id(entry.words, known) or ("", ())
                read = {
                    f: figures.lenient(words, n, by) for n, (f, by) in enumerate(fields.items())
                }
                if None in read.values():
                    self.omit(FAULTY_ROWS, entry.number)
                elif (
                    name in self.elements.draws
                    if known is self.nodes
                    else "kind" not in known[name]
                ):
                    known[name] |= read
        for words in (entry.words for entry in self.text.sections["ENERGY"]):
            pump = self.edges.get(words[1], {}) if len(words) > 3 else {}
            if pump.get("kind") == "pump" and keyword(words[-2], ["EFFI"]):
                pump["efficiency_curve"] = self.elements.curve(words[-1], units.flow_l_s, 1.0)

    def _rules(self) -> list[Data]:
        """Read the rules, and settle what depends on them: which links are closed for good."""
        read = self.elements
        rules = RuleReader(read, self.nodes, self.edges).read(self.text)
        if opened := mark_those_opened_later(self.edges, rules, read.patterns.factors):
            note = Text(
                "These links start closed, but a rule or a pattern opens them, so reliability takes"
                " them as open: {links}.",
                links=Listing(opened),
            )
            self.reading.note(self.file, note)
        recognise_isolating_valves(self.edges, rules)
        close_placeholders(read, self.edges, [*read.sources, *read.towers])
        return rules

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
            (self.text.option("BACKDROP", "UNITS") or ("", [""]))[1][0].upper()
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
        if self.sets_options:
            self.reading.change_settings(
                hydraulics=settings["hydraulics"] | hydraulics_of(self.figures),
                simulation=simulation_of(self.figures, self.text),
            )
        for title in self.text.sections["TITLE"][:1] if "name" not in settings else ():
            self.reading.change_settings(
                name="".join(filter(str.isprintable, " ".join(title.text.split())))[:200] or None
            )
        for section, entries in self.text.sections.items():
            if entries and section and section not in _KNOWN:
                self.omit(Text("Sections that Vodohin does not use: {items}."), f"[{section}]")

    def _store(self, rules: list[Data]) -> None:
        draft, patterns = self.reading.draft, self.elements.patterns.factors.items()
        for section, elements in (
            ("patterns", [checked(Pattern, {"id": name, "factors": f}) for name, f in patterns]),
            ("rules", rules),
        ):
            keys = {old["id"]: key for key, old in draft.section(section)}
            for element in elements:
                draft.put(keys.get(element["id"]) or draft.add(section, element), element)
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
