"""Import a DXF drawing: its pipes and their symbols, its ground, or itself as the underlay."""

import math
import re
import statistics
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial

from app.common.errors import InputError
from app.common.i18n import Text
from app.documents.formats import dxf_data
from app.documents.formats.earth import grids_that_fit
from app.documents.formats.reprojection import middle_of
from app.documents.imports.backgrounds import take_survey
from app.documents.imports.columns import SKIP
from app.documents.imports.coordinates import SCALES_M, UNIT_NAMES, to_metres
from app.documents.imports.ground import add_spot_heights
from app.documents.imports.maps import dxf_symbols, names
from app.documents.imports.maps.dxf_entities import Drawing, Entity
from app.documents.imports.maps.features import Feature, Layer
from app.documents.imports.maps.geometries import NEITHER_LINE_NOR_POINT
from app.documents.imports.maps.layers import LINE_ROLES, MAX_LAYERS, POINT_KINDS, take_layer
from app.documents.imports.reading import File, Part, Reading, Stage
from app.documents.tables.headings import columns_of
from app.model.coordinate_systems import epsg_code, is_plain_wkt
from app.model.geometry import Point, length_of

_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 7: "km"}  # by $INSUNITS
_GROUND = "ground"
_ROLES = LINE_ROLES | {_GROUND: Text("contours and spot heights")}
_MAX_VILLAGE_M, _USUAL_RELIEF_M = 30_000, 30
_HEIGHT = r" *-?\d{1,4}[.,]\d{1,3} *"


def dxf_parts(reading: Reading, file: File) -> Iterator[Part]:
    """Ask what the drawing's layers hold, and yield a part for each use of it."""
    taker = _Taker(reading, file.name, Drawing(file.content))
    options = {"no": Text("no"), "yes": Text("yes")}
    is_underlay = (
        reading.ask("underlay", file.name, Text("Lay the drawing under the plan"), options, "no")
        == "yes"
    )
    if not (taker.roles or taker.blocks or is_underlay):
        raise InputError(
            Text(
                "No layer with lines is chosen. Lines inside blocks are not read: explode them"
                " first."
            )
        )
    if taker.has_network:
        yield Part(Stage.DRAWING, taker.take_network)
    if _GROUND in taker.roles.values():
        yield Part(Stage.DETAILS, taker.take_ground)
    if is_underlay:
        yield Part(
            Stage.DETAILS, partial(take_survey, reading, taker.drawing.in_sight(), taker.to_metres)
        )


class _Taker:
    """A reader of one drawing, which holds the user's choice of its layers and blocks."""

    def __init__(self, reading: Reading, file: str, drawing: Drawing) -> None:
        self.reading, self.file, self.drawing = reading, file, drawing
        self.roles = dict(self._roles())
        self.blocks = dict(self._block_kinds())
        system = drawing.system
        self.system = system if system and (epsg_code(system) or is_plain_wkt(system)) else None
        self.unit = self._unit()

    @property
    def has_network(self) -> bool:
        return bool(self.blocks or {*self.roles.values()} - {_GROUND})

    def to_metres(self, points: Sequence[Point]) -> dict[Point, Point]:
        """Map points of the drawing to the project's plane."""
        return to_metres(
            self.reading, self.file, points, [], self.unit, self.system, is_in_metres=True
        )

    def take_network(self) -> None:
        """Add the lines of the chosen layers, and the points that stand for something."""
        features = [*self._pipes(), *self._points()]
        for kind, count in self.drawing.unread.items():
            self.reading.leave_out(self.file, NEITHER_LINE_NOR_POINT, f"{kind} ({count})")
        take_layer(
            self.reading,
            Layer(self.file, "", features, self.system, self.unit, is_read=True, is_in_metres=True),
        )

    def take_ground(self) -> None:
        """Add the surface through the contours and spot heights. A level of 0 is one not given."""
        unit_m = 1.0 if math.isinf(self._unit_m()) else self._unit_m()
        chosen = [e for e in self.drawing.entities if self.roles.get(e.layer) == _GROUND]
        solid = [e for e in chosen if e.kind != "text" and any(e.levels)]
        spots = [
            (point, level)
            for e in solid
            for point, level in zip(e.line, e.levels, strict=True)
            if level
        ]
        if not any(e.kind != "line" for e in solid):
            spots += self._written_heights(
                chosen, {e.layer for e in solid}, [m for _, m in spots], unit_m
            )
        if flat := sum(e.kind == "line" and not any(e.levels) for e in chosen):
            self.reading.leave_out(
                self.file, Text("Contours that have no elevation: {items}."), flat
            )
        mapped = self.to_metres([point for point, _ in spots])
        add_spot_heights(
            self.reading, self.file, [(*mapped[p], level * unit_m) for p, level in spots]
        )

    def _written_heights(
        self, chosen: Sequence[Entity], contoured: set[str], levels: Sequence[float], unit_m: float
    ) -> list[tuple[Point, float]]:
        """Return the heights that texts give, less any far from the rest, as a depth is."""
        # A contour's label stands beside it, and would bend a surface that has the contour.
        texts = (
            e
            for e in chosen
            if e.kind == "text" and e.layer not in contoured and not names.is_of_contours(e.layer)
        )
        written = [
            (e, float(e.text.replace(",", ".")) / unit_m)
            for e in texts
            if re.fullmatch(_HEIGHT, e.text)
        ]
        if not written:
            return []
        levels = [*levels, *(level for _, level in written)]
        usual = statistics.median(levels)
        reach = max(_USUAL_RELIEF_M / unit_m, 6 * statistics.median(abs(m - usual) for m in levels))
        for text, level in written:
            if abs(level - usual) > reach:
                self.reading.leave_out(
                    self.file,
                    Text("Texts that are too far from the other heights: {items}."),
                    text.text,
                )
        return [(text.point, level) for text, level in written if abs(level - usual) <= reach]

    def _unit_m(self) -> float:
        """Return the drawing's unit in metres, as the user has it or else as it is guessed."""
        given = self.reading.answers.get(f"coordinates:{self.file}") or self.reading.answers.get(
            "coordinates"
        )
        return SCALES_M.get(given or self.unit, math.inf if given == "degrees" else 1.0)

    def _of_kind(self, *kinds: str) -> list[Entity]:
        """Return the entities of some kinds that are in sight, less Vodohin's own."""
        return [
            e
            for e in self.drawing.entities
            if e.kind in kinds
            and self.drawing.shows(e.layer)
            and not e.layer.startswith(dxf_data.LAYER_PREFIX)
        ]

    def _pipes(self) -> Iterator[Feature]:
        unit_m = self._unit_m()
        drawn = [
            e
            for e in self.drawing.entities
            if e.kind == "line" and self.roles.get(e.layer) in ("pipes", "mains")
        ]
        chambers = [e for e in drawn if not e.data and dxf_symbols.is_chamber(e, unit_m)]
        handles = {e.handle for e in chambers}
        pipes = [e for e in drawn if e.handle not in handles]
        symbols = [
            e for e in self._of_kind("circle", "block") if not names.is_of_another_utility(e.layer)
        ]
        lines = dxf_symbols.through_manholes([e.line for e in pipes], [*symbols, *chambers], unit_m)
        labels = dxf_symbols.labels_beside(
            lines,
            [
                e.line
                for e in self._of_kind("line")
                if e.layer not in self.roles and names.is_of_another_utility(e.layer)
            ],
            [
                e
                for e in self._of_kind("text")
                if not names.labels_no_water_pipe(f"{e.layer} {e.text}")
            ],
        )
        for index, (pipe, line) in enumerate(zip(pipes, lines, strict=True)):
            told = {"role": "main" if self.roles[pipe.layer] == "mains" else "network"}
            if any(pipe.levels):
                what = Text(
                    "The heights of these lines, which may be the pipe's and not the ground's:"
                    " {items}."
                )
                self.reading.leave_out(self.file, what, pipe.handle)
            told |= names.pipe_figures_in(pipe.layer)
            told |= self._by_labels(pipe, told, labels.get(index, []))
            yield Feature(
                self._location(pipe), pipe.line if pipe.data else line, {**told, **pipe.data}
            )

    def _by_labels(
        self, pipe: Entity, by_layer: dict[str, str], labels: Sequence[dict[str, str]]
    ) -> dict[str, str]:
        """Return the figures of a line's labels. Of several sizes, the least is the safe one."""
        if not labels:
            return {}

        def diameter_mm(figures: dict[str, str]) -> int:
            return int(figures["diameter_mm"].partition("x")[0])

        sizes = {diameter_mm(each) for each in (*labels, by_layer) if "diameter_mm" in each}
        what = Text("Sizes are read from the texts beside these lines: {items}.")
        if len(sizes) > 1:
            what = Text(
                "These lines are given several sizes, and the least of their labels is taken:"
                " {items}."
            )
        least = min(labels, key=diameter_mm)
        self.reading.remark(self.file, what, f"{pipe.handle} (⌀{least['diameter_mm']})")
        return least

    def _points(self) -> Iterator[Feature]:
        for entity in self.drawing.entities:
            if entity.kind == "point" and entity.data:
                yield Feature(self._location(entity), entity.line, entity.data)
        for block in self._of_kind("block"):
            if kind := self.blocks.get(self._block_name(block)):
                fields = zip(columns_of("nodes", [*block.data]), block.data.values(), strict=True)
                told = {
                    key: value
                    for key, value in fields
                    if key in ("id", "elevation_m", "demand_l_s")
                }
                yield Feature(self._location(block), block.line, {**told, "kind": kind})

    def _location(self, entity: Entity) -> Text:
        return Text("{place}, entity {handle}", place=self.file, handle=entity.handle)

    def _roles(self) -> Iterator[tuple[str, str]]:
        """Ask what each layer holds, and yield the name and role of those that are taken.

        The guess takes Vodohin's own layers and those named after water or a material. If there are
        none, and no contours, it takes all visible layers that are not named after something else.
        """
        entities = self.drawing.entities
        drawn = Counter(e.layer for e in entities if e.kind == "line")
        levelled = {e.layer for e in entities if e.kind != "text" and any(e.levels)}
        spotted = {e.layer for e in entities if e.kind == "point" and any(e.levels)}
        ground = {e.layer for e in entities if e.kind == "text"} | levelled
        ground = {name for name in ground if names.is_of_ground(name) and self.drawing.shows(name)}
        shown = [name for name in drawn if self.drawing.shows(name)]
        ours = {name for name in shown if name.startswith(dxf_data.LAYER_PREFIX)}
        shown = [name for name in shown if not names.holds_no_pipes(name)]
        likely = {*ours, *filter(names.is_of_water, shown)} or (set() if ground else {*shown})
        ranked = sorted(
            {*drawn, *ground, *spotted}, key=lambda name: (name not in likely | ground, name)
        )
        for number, name in enumerate(ranked):
            role = None
            if number < MAX_LAYERS:
                as_pipes = "mains" if names.is_of_mains(name) else "pipes"
                guess = as_pipes if name in likely else _GROUND if name in ground else SKIP
                text = Text("Layer “{layer}”, lines: {count}", layer=name, count=drawn[name])
                role = self.reading.ask("layer", name, text, _ROLES, guess)
            if role and role != SKIP:
                yield name, role
            else:
                self.reading.leave_out(self.file, Text("Layers: {items}."), name)

    def _block_name(self, block: Entity) -> str:
        """Return the name that tells what a block is: its own, or else its layer's."""
        is_telling = names.point_kind(block.text) or not names.point_kind(block.layer)
        name = block.text if is_telling else block.layer
        return f"{name} ({block.layer})" if names.is_of_another_utility(block.layer) else name

    def _block_kinds(self) -> Iterator[tuple[str, str]]:
        """Ask what the blocks stand for, of those that may belong to the water supply."""
        blocks = self._of_kind("block")
        counts = Counter(map(self._block_name, blocks))
        on_pipes = {
            self._block_name(b) for b in blocks if self.roles.get(b.layer) in ("pipes", "mains")
        }
        for number, (name, count) in enumerate(counts.most_common()):
            guess = None if names.is_of_another_utility(name) else names.point_kind(name)
            kind = None
            if number < MAX_LAYERS // 2 and (guess or name in on_pipes):
                text = Text("Block “{name}”: {count}", name=name, count=count)
                is_unwanted = self.reading.answers.get("layer") == SKIP
                kind = self.reading.ask(
                    "points", name, text, POINT_KINDS, SKIP if is_unwanted else guess or "node"
                )
            if kind and kind != SKIP:
                yield name, kind
            else:
                self.reading.leave_out(self.file, Text("Blocks: {items}."), name)

    def _unit(self) -> str:
        """Guess the drawing's unit from its $INSUNITS code and from its extent.

        Site plans are often drawn in metres on a template that names millimetres or inches, so
        those are believed only if the drawing would be too large in metres.
        """
        claimed = _UNITS.get(self.drawing.unit_code)
        if claimed not in ("mm", "in", None):
            return claimed
        drawn = [e for e in self.drawing.entities if e.kind == "line"]
        lines = [
            e.line
            for e in [e for e in drawn if self.roles.get(e.layer) in ("pipes", "mains")] or drawn
        ]
        is_surveyed = lines and grids_that_fit(middle_of([line[0] for line in lines]))
        lengths = [*map(length_of, lines)] or [0.0]
        is_huge = sum(lengths) > _MAX_VILLAGE_M and statistics.median(lengths) > 2000
        if not is_surveyed and (
            is_huge or (claimed and len(lines) > 3 and statistics.median(lengths) > 5000)
        ):
            return claimed or "mm"
        if claimed:
            message = Text(
                "The drawing names {unit} as its unit, but its lines are sized as if in metres.",
                unit=UNIT_NAMES[claimed],
            )
            self.reading.note(self.file, message)
        return "m"
