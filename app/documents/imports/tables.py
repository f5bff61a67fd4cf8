"""Import tables of pipes, nodes, valves and districts."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, cast

from app.common.errors import InputError, Problem
from app.common.i18n import Listing, Text
from app.documents.formats.earth import WGS_84
from app.documents.imports.assumptions import ImportedPipes
from app.documents.imports.columns import SKIP, Columns
from app.documents.imports.coordinates import from_system, to_metres, with_east_first
from app.documents.imports.grids import Grid
from app.documents.imports.layouts import MAX_COLUMNS, Layout, Row, layouts_of
from app.documents.imports.nodes import ImportedNodes
from app.documents.imports.reading import Part, Reading, Stage, at_row
from app.documents.tables.cells import ends_in, is_number, is_total
from app.documents.tables.headings import FileTable
from app.documents.tables.row_editors import DistrictEditor
from app.model.checks import parse_without_cross_checks
from app.model.editing.document import Data, Key
from app.model.project_file import read_json

MAX_DISTRICTS = 1000
_KINDS = {
    "pipes": Text("pipes"),
    "nodes": Text("nodes"),
    "valves": Text("valves"),
    "districts": Text("districts"),
    SKIP: Text("leave out"),
}
_STAGES = {"rest": Stage.PROJECT, "nodes": Stage.NODES, "pipes": Stage.PIPES}
_SIGNED = re.compile(r"(?i)(скла[вл]|викона[вл]|перевіри|розроби|затверди|состави|провери|выполни)")
_NO_ENDS = Text(
    "The pipe's two nodes are not given. Write them in two columns, or in one as “1-10”. If Excel"
    " has turned that into a date or a number, format the column as text, and type it again."
)


def table_parts(reading: Reading, file: str, grids: Sequence[Grid]) -> Iterator[Part]:
    """Find the tables in a file's grids, ask what each holds, and yield a part for each."""
    found = [(grid, layouts_of(grid.rows)) for grid in grids if grid.rows]
    kinds = {layout.kind for _, layouts in found for layout in layouts}
    if not any(len(row.filled) > 1 for grid in grids for row in grid.rows):
        raise InputError(Text("There is no table in the file."))
    for grid, layouts in found:
        for number, layout in enumerate(layouts, 1):
            is_alone = sum(bool(other.kind) for other in layouts) < 2
            location = grid.name if is_alone else f"{grid.name} ({number})"
            if layout.kind is None and len(layouts) > 1:
                _leave_out(reading, grid.name, layout.rows)
            elif kind := _kind_of(reading, location, layout, may_skip=kinds != {None}):
                table = _Table(reading, grid, location, kind, layout, "rest" in kinds, file)
                yield Part(_STAGES.get(kind, Stage.DETAILS), table.take)


def _kind_of(
    reading: Reading, location: str, layout: Layout, *, may_skip: bool
) -> FileTable | None:
    """Ask what a table holds; return None if it is left out or the question is open.

    Where no headings are known, a first row without numbers becomes the layout's headings.
    """
    if layout.kind == "rest":
        return "rest"
    text = Text("A table of")
    if layout.kind is None:
        text = Text("No headings are known, so say what it is a table of")
    kind = reading.ask("table", location, text, _KINDS, layout.kind or (SKIP if may_skip else None))
    if kind == SKIP:
        reading.leave_out(location, Text("The whole table, of {items} rows."), len(layout.rows))
    if layout.kind is None:
        body = [row for row in layout.rows if len(row.filled) > 1]
        if body and not any(map(is_number, body[0].cells)):
            layout.headings, layout.rows = (
                body[0].cells,
                [r for r in layout.rows if r is not body[0]],
            )
    return None if kind == SKIP else cast(FileTable | None, kind)


def _leave_out(reading: Reading, location: str, rows: Sequence[Row]) -> None:
    for row in rows:
        what = Text("Rows that are no part of a table: {items}.")
        start = Text("“{name}”", name=row.filled[0][:40])
        reading.leave_out(location, what, Listing([row.number, start], " "))


@dataclass
class _Table:
    """One table to put into the draft.

    It `is_ours` if Vodohin wrote its file; its labels are then taken literally.
    """

    reading: Reading
    grid: Grid
    location: str
    kind: FileTable
    layout: Layout
    is_ours: bool
    file: str

    def take(self) -> None:
        """Parse the rows, and put them into the draft."""
        with self.reading.at(self.location):
            rows = list(self._body())
            if self.kind == "rest":
                self._take_rest(rows)
                return
            if self.kind == "pipes":
                self.reading.check_pipe_limit(len(rows))
            read = self._read(rows)
            self.reading.halt_if_blocked()
            takers = {"pipes": self._pipes, "nodes": self._nodes, "valves": self._valves}
            takers.get(self.kind, self._districts)(read)

    def _body(self) -> Iterator[Row]:
        """Yield the data rows. Leave out totals and notes, and refuse rows of the wrong width."""
        width = len(self.layout.headings)
        for index, row in enumerate(self.layout.rows):
            if any(row.cells[MAX_COLUMNS:]):
                raise InputError(Text("A table may have at most {most} columns.", most=MAX_COLUMNS))
            if is_total(row.cells) or (not self.is_ours and _is_no_data(row, is_first=index == 0)):
                _leave_out(self.reading, self.grid.name, [row])
            elif (
                self.grid.separator
                and width
                and (any(row.cells[width:]) or self._is_cut_short(row))
            ):
                cause = Text(
                    "The row has {cells} cells under {headings} headings. Is a separator missing,"
                    " or is a decimal comma taken for one?",
                    cells=len(row.cells),
                    headings=width,
                )
                self.reading.refuse(cause, self._at(row))
            else:
                yield Row(row.number, row.cells[:MAX_COLUMNS])

    def _is_cut_short(self, row: Row) -> bool:
        """Return whether a space-separated row has fewer cells than there are headings.

        Between spaces an empty cell leaves no trace, and the cells after it would shift.
        """
        return str(self.grid.separator).startswith(" ") and len(row.cells) < len(
            self.layout.headings
        )

    def _at(self, row: Row) -> Text:
        if self.layout.is_sideways:
            return Text("{place}, column {number}", place=self.grid.name, number=row.number)
        return at_row(self.grid.name, row.number)

    def _read(self, rows: Sequence[Row]) -> list[tuple[Text, Data]]:
        columns = Columns(
            self.reading,
            self.location,
            self.kind,
            self.layout.headings[:MAX_COLUMNS],
            [row.cells for row in rows],
            is_ours=self.is_ours,
            commas_expected=self.grid.separator == ";",
        )
        read = []
        for row in rows:
            with self.reading.at(location := self._at(row)):
                if fields := columns.fields_in(row.cells):
                    read.append((location, fields))
        return read

    def _pipes(self, rows: Sequence[tuple[Text, Data]]) -> None:
        draft = self.reading.draft
        sheet = ImportedPipes(self.reading, labels_are_ids=self.is_ours)
        known, nodes = draft.ids("pipes"), draft.ids("nodes")
        if not self.is_ours:
            self._check_labels([fields for _, fields in rows], known)
        for location, fields in rows:
            with self.reading.at(location):
                label = fields.get("id", "")
                if not (label or "from" in fields or "to" in fields):
                    raise InputError(
                        Text(
                            "The row names no pipe. If it is a total, write “Total” in its first"
                            " cell."
                        )
                    )
                if label not in known and not (fields.keys() & {"from", "to"} or ends_in(label)):
                    raise InputError(_NO_ENDS)
                sheet.put(fields, None)
        if not self.is_ours:
            sheet.ask_formula()
        if nodes and (added := sorted(draft.ids("nodes") - nodes)):
            self.reading.note(
                self.location,
                Text("These nodes are named only by pipes: {nodes}.", nodes=Listing(added)),
            )

    def _check_labels(self, rows: Sequence[Data], known: set[str]) -> None:
        """Drop repeated labels, and refuse pipes that lack nodes or are in another table too.

        Labels that repeat are streets' names. A series such as «Т-1», «Т-2», «Т-3» names pipes, not
        pairs of nodes.
        """
        named = [fields for fields in rows if "id" in fields]
        counts = Counter(fields["id"] for fields in named)
        for fields in named:
            if counts[fields["id"]] > 1 and fields.keys() >= {"from", "to"}:
                self.reading.leave_out(
                    self.location,
                    Text("Labels that several pipes share: {items}."),
                    fields.pop("id"),
                )
        bare = [f["id"] for f in named if "id" in f and "from" not in f and f["id"] not in known]
        prefixes = {
            found and found[1] for found in (re.fullmatch(r"(\D+)-\d+", label) for label in bare)
        }
        if len(bare) > 2 and len(prefixes) == 1 and None not in prefixes:
            raise InputError(
                Text(
                    "“{label}” names a pipe, but not its nodes. Add columns for those.",
                    label=bare[0],
                )
            )
        for fields in rows:
            ends = (
                (fields.get("from"), fields.get("to"))
                if "from" in fields
                else ends_in(fields.get("id", ""))
            )
            if "length_m" in fields and ends:
                first = self.reading.listed_in.setdefault(
                    frozenset((*ends, fields.get("id") if "from" in fields else None)),
                    self.location,
                )
                if first != self.location:
                    message = Text(
                        "Pipe {pipe} is also in {table}. Leave one of the tables out.",
                        pipe="-".join(map(str, ends)),
                        table=first,
                    )
                    raise InputError(Problem(message, ("answers", f"table:{self.location}")))

    def _nodes(self, rows: Sequence[tuple[Text, Data]]) -> None:
        self._convert_coordinates([f for _, f in rows if None not in (f.get("x"), f.get("y"))])
        on_earth = [
            f for _, f in rows if None not in (f.get("longitude_deg"), f.get("latitude_deg"))
        ]
        degrees = [(fields["longitude_deg"], fields["latitude_deg"]) for fields in on_earth]
        for fields, point in zip(on_earth, from_system(self.reading, degrees, WGS_84), strict=True):
            del fields["longitude_deg"], fields["latitude_deg"]
            fields["x"], fields["y"] = point
        self.reading.location = self.location
        nodes = ImportedNodes(self.reading, is_ours=self.is_ours)
        for row, fields in rows:
            with self.reading.at(row):
                nodes.put(fields, None)

    def _convert_coordinates(self, nodes: Sequence[Data]) -> None:
        """Put x and y on the project's plane, whatever their order, unit and system.

        No network is under a metre across, so such x and y are longitudes and latitudes.
        """
        if self.is_ours or not nodes:
            return
        self.reading.location = self.location
        points = [(node["x"], node["y"]) for node in nodes]
        if not any(
            re.match(r"(?i)\s*(east|north)ing", heading) for heading in self.layout.headings
        ):
            points = with_east_first(self.reading, self.location, points)
        is_tiny = len({*points}) > 1 and all(
            max(axis) - min(axis) < 1 for axis in zip(*points, strict=True)
        )
        mapped = to_metres(self.reading, self.location, points, [], "degrees" if is_tiny else "m")
        for node, point in zip(nodes, points, strict=True):
            node["x"], node["y"] = mapped[point]

    def _districts(self, rows: Sequence[tuple[Text, Data]]) -> None:
        if len(rows) > MAX_DISTRICTS:
            raise InputError(Text("A table may have at most {most} districts.", most=MAX_DISTRICTS))
        if rows and "demand" not in self.reading.settings:
            self.reading.note(self.location, Text("The coefficients of demand are the textbook's."))
        sheet = DistrictEditor(self.reading.draft)
        for location, fields in rows:
            with self.reading.at(location):
                sheet.put(fields, None)

    def _valves(self, rows: Sequence[tuple[Text, Data]]) -> None:
        draft = self.reading.draft
        edges = [*draft.section("pipes"), *draft.section("links")]
        keys: dict[object, Key | None] = {}
        for key, edge in edges:
            ends = frozenset((edge["from"], edge["to"]))
            keys[ends], keys[edge["id"]] = None if ends in keys else key, key
        for location, fields in rows:
            with self.reading.at(location):
                label, node = fields.get("link", ""), fields.get("node", "")
                if not (found := keys.get(label) or keys.get(frozenset(ends_in(label) or ()))):
                    raise InputError(
                        Text(
                            "There is no pipe or link “{id}”. Open the valves together with their"
                            " network.",
                            id=label,
                        )
                    )
                edge = draft.get(found)
                if not (end := {edge["from"]: "from", edge["to"]: "to"}.get(node)):
                    raise InputError(
                        Text("Node “{node}” is not an end of “{id}”.", node=node, id=label)
                    )
                draft.put(found, edge | {"valves": sorted({*edge["valves"], end})})
                self.reading.has_valve_table = True

    def _take_rest(self, rows: Sequence[Row]) -> None:
        """Start the project from the table of keys and JSON values that Vodohin exports.

        A long value continues in rows that have no key, and a list has a row for each item.
        """
        entries: list[tuple[Row, str, list[str]]] = []
        for row in rows:
            key, value, *_ = (*row.cells, "")
            if key or not entries:
                entries.append((row, key, []))
            entries[-1][2].append(value)
        data: dict[str, Any] = {}
        for row, key, pieces in entries:
            with self.reading.at(self._at(row)):
                item, name = read_json("".join(pieces).encode()), key.removesuffix("[]")
                if name == key:
                    data[name] = item
                elif isinstance(data.setdefault(name, []), list):
                    data[name].append(item)
        self.reading.halt_if_blocked()
        self.reading.start_from(parse_without_cross_checks(data), self.file)


def _is_no_data(row: Row, *, is_first: bool) -> bool:
    """Return whether a row is a street's name, a signature, a ruled line or the like.

    In a printed table, the first row may also hold the columns' numbers or symbols.
    """
    filled = row.filled
    if is_first and len(filled) > 3 and filled == [str(n) for n in range(1, len(filled) + 1)]:
        return True
    if all(re.fullmatch(r"[-=_:—–]+", cell) for cell in filled) or _SIGNED.match(filled[0]):
        return True
    if (
        is_first
        and not row.cells[0]
        and all(re.fullmatch(r"[^\W\d]{1,2}", cell) for cell in filled)
    ):
        return True  # symbols under the headings
    is_prose = bool(re.search(r"[^\W\d]{3}", filled[0])) and not re.search(
        r"[;,\t|].*\d$", filled[0]
    )
    return len(filled) == 1 and is_prose and bool(re.search(r"[ :]|^\D+$", filled[0]))
