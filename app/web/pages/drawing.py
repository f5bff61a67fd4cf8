"""Routes for the edits that the plan and its side panel send."""

from collections.abc import Callable
from functools import partial
from typing import Annotated

from fastapi import APIRouter, Body, Depends, Form, Response

from app.documents.figures.layout import plan_points
from app.model.base import NotNegative, Signed
from app.model.editing import drawing, numbering, placing
from app.model.editing.document import Key
from app.model.editing.draft import Draft, Operation
from app.model.editing.drawing import Aim
from app.model.nodes_and_pipes import MAX_BENDS
from app.web.context import Lang
from app.web.editing import Apply, ApplyFromRevision, FormText, read_numbers

router = APIRouter(prefix="/projects/{project_id}/drawing")

Point = tuple[Signed, Signed]
PostedPoint = Annotated[Point, Body()]
Reach = Annotated[NotNegative, Body()]
Slot = Annotated[int, Body()]


def _pinned(operation: Operation, draft: Draft) -> None:
    drawing.pin(draft, plan_points(draft.original.project))
    operation(draft)


def _drawer(apply: Apply) -> Callable[[Operation], Response]:
    """Return a function that applies an edit after storing the automatic layout as coordinates.

    The user points at the network as it is laid out, so that layout must first become its plan.
    """
    return lambda operation: apply(partial(_pinned, operation))


Draw = Annotated[Callable[[Operation], Response], Depends(_drawer)]


@router.post("/pipe")
def draw_pipe(
    draw: Draw,
    language: Lang,
    line: Annotated[list[Point], Body(min_length=2, max_length=MAX_BENDS + 2)],
    reach_m: Reach,
    material: Annotated[str, Body()],
    diameter_mm: Annotated[str, Body()] = "",
) -> Response:
    figures = {"material": material, **read_numbers(language, diameter_mm=diameter_mm)}
    return draw(lambda draft: drawing.draw_pipe(draft, line, reach_m, figures))


@router.post("/node")
def place_node(
    draw: Draw,
    language: Lang,
    place: PostedPoint,
    reach_m: Reach,
    kind: Annotated[placing.AtNode | None, Body()] = None,
) -> Response:
    """Find or add a node at a point, and put there what `kind` asks for."""
    return draw(lambda draft: placing.place_at_node(draft, Aim(place, reach_m), kind, language))


@router.post("/link")
def place_link(
    draw: Draw,
    language: Lang,
    place: PostedPoint,
    reach_m: Reach,
    kind: Annotated[placing.InLine, Body()],
) -> Response:
    """Put a pump or a valve into the pipe at a point."""
    return draw(lambda draft: placing.place_in_line(draft, Aim(place, reach_m), kind, language))


@router.post("/reverse")
def reverse_link(apply: Apply, link: Annotated[int, Form()]) -> Response:
    return apply(lambda draft: placing.reverse_link(draft, Key("links", link)))


@router.post("/valve")
def toggle_valve(draw: Draw, place: PostedPoint, reach_m: Reach) -> Response:
    return draw(lambda draft: drawing.toggle_valve(draft, Aim(place, reach_m)))


@router.post("/move")
def move_nodes(draw: Draw, nodes: Annotated[set[int], Body()], shift_m: PostedPoint) -> Response:
    """Move nodes by an offset. Unlike a position, an offset lets two people's drags both count."""
    keys = [Key("nodes", slot) for slot in nodes]
    return draw(lambda draft: drawing.move_nodes(draft, keys, shift_m))


@router.post("/join")
def join_node(draw: Draw, node: Slot, place: PostedPoint, reach_m: Reach) -> Response:
    """Drop a node at a point, joining it to the node or pipe that is there."""
    return draw(lambda draft: drawing.drop_node(draft, Key("nodes", node), Aim(place, reach_m)))


@router.post("/bends")
def set_bends(
    apply: ApplyFromRevision,
    pipe: Slot,
    vertices: Annotated[list[Point], Body(max_length=MAX_BENDS)],
) -> Response:
    return apply(
        partial(_pinned, partial(drawing.set_bends, key=Key("pipes", pipe), bends=vertices))
    )


@router.post("/split")
def split_pipe(
    apply: Apply, language: Lang, pipe: Annotated[int, Form()], offset_m: FormText
) -> Response:
    at_m = read_numbers(language, offset_m=offset_m).get("offset_m", 0)
    return apply(lambda draft: drawing.split_pipe(draft, Key("pipes", pipe), at_m))


@router.post("/merge")
def merge_node(apply: Apply, node: Annotated[int, Form()], into: FormText) -> Response:
    return apply(lambda draft: drawing.merge_node(draft, Key("nodes", node), into.strip()))


@router.post("/renumber")
def renumber(apply: Apply) -> Response:
    return apply(numbering.renumber)
