"""Routes for the edits that the Demand and Hydraulics tabs send."""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Depends, Form, Response
from pydantic import Json

from app.model.editing import operations, starters
from app.model.reshaping import Site, Sizing, with_sizes, with_source_at, with_well_at
from app.web.cells import parse_target
from app.web.context import Lang
from app.web.editing import Apply, FormText, read_numbers, require_previewed_revision

router = APIRouter(prefix="/projects/{project_id}/edits")


@router.post("/districts")
def add_district(
    apply: Apply,
    language: Lang,
    name: FormText = "",
    area_ha: FormText = "",
    density_per_ha: FormText = "",
    population: FormText = "",
    norm_l_per_day: FormText = "",
) -> Response:
    district = read_numbers(
        language,
        area_ha=area_ha,
        density_per_ha=density_per_ha,
        population=population,
        norm_l_per_day=norm_l_per_day,
    )
    return apply(partial(starters.add_district, district=district | {"name": name.strip() or None}))


@router.post("/sizes")
def add_size(
    apply: Apply,
    language: Lang,
    target: FormText,
    diameter_mm: FormText = "",
    wall_mm: FormText = "",
    limiting_flow_l_s: FormText = "",
    price_per_m: FormText = "",
) -> Response:
    """Add a size to a material's pipe catalogue."""
    key, path = parse_target(target)
    size = read_numbers(
        language,
        diameter_mm=diameter_mm,
        wall_mm=wall_mm,
        limiting_flow_l_s=limiting_flow_l_s,
        price_per_m=price_per_m,
    )
    return apply(lambda draft: operations.append_item(draft, key, path, size))


@router.post("/diameters", dependencies=[Depends(require_previewed_revision)])
def apply_diameters(apply: Apply, pipes: Annotated[list[Json[list[Sizing]]], Form()]) -> Response:
    """Apply the proposed diameters. They come in batches, since a form field's size is limited."""
    sizings = [sizing for batch in pipes for sizing in batch]
    return apply(partial(operations.reshape, change=partial(with_sizes, sizings=sizings)))


@router.post("/source-site", dependencies=[Depends(require_previewed_revision)])
def move_source(apply: Apply, site: Annotated[Json[Site], Form()]) -> Response:
    return apply(partial(operations.reshape, change=partial(with_source_at, site=site)))


@router.post("/well-site", dependencies=[Depends(require_previewed_revision)])
def move_well(apply: Apply, source: FormText, node: FormText) -> Response:
    change = partial(with_well_at, source_id=source, node=node)
    return apply(partial(operations.reshape, change=change))
