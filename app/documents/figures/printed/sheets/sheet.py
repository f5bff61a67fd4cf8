"""Describe a sheet, and draw its frame and title block. The forms are known only at second hand."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from app.common.i18n import Language, Text
from app.common.i18n.spans import Span, printable
from app.documents.figures.printed.drawing import LABEL_PT, THICK_MM, THIN_MM, Label, Line, Mark
from app.documents.figures.printed.lettering import MM_PER_POINT, width_mm
from app.model.geometry import Point
from app.model.project import Project

Paper = Literal["A3", "A2", "A1"]

PAPERS_MM: dict[Paper | Literal["A4"], Point] = {
    "A4": (210, 297),
    "A3": (420, 297),
    "A2": (594, 420),
    "A1": (841, 594),
}
BINDING_MM, MARGIN_MM = 20, 5
BLOCK_MM = 185, 55
_MIN_PT = 4


class Box(NamedTuple):
    """A rectangle on paper, in millimetres."""

    left: float
    bottom: float
    right: float
    top: float

    @property
    def middle(self) -> Point:
        return (self.left + self.right) / 2, (self.bottom + self.top) / 2

    @property
    def size(self) -> Point:
        return self.right - self.left, self.top - self.bottom

    def outline(self, weight_mm: float = THIN_MM, layer: str = "FRAME") -> Line:
        left, bottom, right, top = self
        corners = [(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)]
        return Line(corners, weight_mm, layer=layer)


@dataclass(frozen=True)
class Model:
    """The whole plan at a scale of 1:`denominator`, in millimetres from the point `corner_m`."""

    marks: Sequence[Mark]
    denominator: float
    corner_m: Point

    def in_metres(self, point_mm: Point) -> Point:
        x, y = (
            c + mm * self.denominator / 1000 for c, mm in zip(self.corner_m, point_mm, strict=True)
        )
        return x, y


class Window(NamedTuple):
    """The part of a sheet that shows the model, and the model's point at its lower left."""

    model: Model
    box: Box
    corner_mm: Point


@dataclass
class Sheet:
    """One sheet: its marks, in millimetres from its lower left corner, and any window."""

    paper: Paper | Literal["A4"]
    title: Text
    marks: list[Mark] = field(default_factory=list)
    window: Window | None = None


def frame_of(paper: Paper | Literal["A4"]) -> Box:
    width, height = PAPERS_MM[paper]
    return Box(BINDING_MM, MARGIN_MM, width - MARGIN_MM, height - MARGIN_MM)


def text_in(
    box: Box, text: str, *, size_pt: float = LABEL_PT, is_left: bool = False, layer: str = "FRAME"
) -> list[Label]:
    """Return a text that is wrapped, and made smaller if need be, to fit into a box."""
    room_mm, height_mm = box.size[0] - 1.6, box.size[1]
    while True:
        lines = _wrapped(printable(text), room_mm, size_pt)
        pitch_mm = 1.1 * size_pt * MM_PER_POINT
        is_narrow = all(width_mm((Span(line),), size_pt) <= room_mm for line in lines)
        if size_pt <= _MIN_PT or (is_narrow and len(lines) * pitch_mm <= height_mm):
            break
        size_pt -= 0.5
    x, y = (
        box.left + 1 if is_left else box.middle[0],
        box.middle[1] + (len(lines) - 1) * pitch_mm / 2,
    )
    return [
        Label(
            (Span(line),),
            (x, y - n * pitch_mm),
            "start" if is_left else "middle",
            0,
            layer,
            size_pt,
        )
        for n, line in enumerate(lines)
    ]


def _wrapped(text: str, room_mm: float, size_pt: float) -> list[str]:
    lines: list[str] = []
    for word in filter(None, text.split(" ")):
        if lines and width_mm((Span(f"{lines[-1]} {word}"),), size_pt) <= room_mm:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines


def row_of(left: float, top: float, height: float, widths: Sequence[float]) -> list[Box]:
    """Return the cells of one row of a table."""
    edges = itertools.accumulate(widths, initial=left)
    return [Box(a, top - height, b, top) for a, b in itertools.pairwise(edges)]


def frame_marks(
    sheet: Sheet,
    project: Project,
    number: tuple[int, int | None],
    imprint: Text | None,
    language: Language,
) -> Iterator[Mark]:
    """Draw a sheet's frame and its title block. `number` is the sheet's, and how many there are."""
    frame, page = frame_of(sheet.paper), project.title_page
    left, top = frame.right - BLOCK_MM[0], frame.bottom + BLOCK_MM[1]
    changes = [
        Text("Rev."),
        Text("Qty"),
        Text("Sheet"),
        Text("Doc. no."),
        Text("Signed"),
        Text("Date"),
    ]
    signatures = [
        (Text("Designed"), page.author),
        (Text("Checked"), page.supervisor),
        *[(None, None)] * 6,
    ]
    cells: list[tuple[Box, object, float]] = []

    def add(boxes: Sequence[Box], texts: Sequence[object], size_pt: float = 7) -> None:
        cells.extend(
            (box, text, size_pt)
            for box, text in zip(boxes, [*texts, *[None] * len(boxes)], strict=False)
        )

    for row, texts in enumerate(((), (), changes)):
        add(row_of(left, top - 5 * row, 5, (10, 10, 10, 10, 15, 10)), texts)
    for row, signature in enumerate(signatures, 3):
        add(row_of(left, top - 5 * row, 5, (20, 20, 15, 10)), signature)
    add(row_of(left + 65, top, 10, [120]), [page.code], 14)
    add(
        row_of(left + 65, top - 10, 15, [120]),
        [". ".join(filter(None, (page.client, page.topic or project.name)))],
        11,
    )
    add(row_of(left + 65, top - 25, 15, [70]), [Text("Water supply network")], 11)
    add(
        row_of(left + 135, top - 25, 5, (15, 15, 20)),
        [Text("Stage"), Text("Sheet"), Text("Sheets")],
        8,
    )
    add(row_of(left + 135, top - 30, 10, (15, 15, 20)), [page.stage, *number], 10)
    add(row_of(left + 65, top - 40, 15, (70, 50)), [sheet.title, page.institution], 10)
    yield frame.outline(THICK_MM)
    yield Box(left, frame.bottom, frame.right, top).outline(THICK_MM)
    for box, text, size_pt in cells:
        yield box.outline()
        yield from text_in(box, language.plain(text or ""), size_pt=size_pt)
    if imprint:
        margin = Box(frame.left, 0.5, frame.right, frame.bottom)
        yield from text_in(
            margin, f"{sheet.paper}. {language.plain(imprint)}", size_pt=6, is_left=True
        )


def notes_beside_block(
    paper: Paper | Literal["A4"], notes: Sequence[object], language: Language, left_mm: float = 0
) -> Iterator[Mark]:
    """Write numbered notes in the room to the left of the title block."""
    frame = frame_of(paper)
    for number, note in enumerate(filter(None, notes)):
        top = frame.bottom + BLOCK_MM[1] - 1 - 9 * number
        box = Box(frame.left + 3 + left_mm, top - 9, frame.right - BLOCK_MM[0] - 3, top)
        yield from text_in(
            box, f"{number + 1}. {language.plain(note)}", is_left=True, layer="NOTES"
        )
