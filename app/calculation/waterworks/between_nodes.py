"""Find the least and the greatest pressure between the nodes, where the ground there is known."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from app.calculation.hydraulics.heads import least_free_head
from app.calculation.waterworks.cases import DesignCase, DesignCases
from app.common.i18n import Fixed, Text
from app.common.i18n.units import METRES_A_BAR

_TOLERANCE_M = 0.1  # the ground is kept no more closely


class Spot(NamedTuple):
    """A point on the pipe with an index, and the free head there in one case."""

    free_head_m: float
    pipe: int
    offset_m: float
    case: DesignCase


def spots_of(cases: DesignCases, shown: Iterable[DesignCase]) -> list[Spot]:
    """Return the free head at each known point of the ground. Heads fall evenly along a pipe."""
    design = cases.design
    assert design.supply
    surveyed = [
        (i, pipe)
        for i, pipe in enumerate(design.project.pipes)
        if pipe.ground and not (pipe.closed or pipe.starts_closed or pipe.one_way)
    ]
    spots = []
    for case in shown:
        for index, pipe in surveyed:
            start_m, end_m = (case.heads_m[node] for node in design.supply.ends[index])
            spots += [
                Spot(
                    start_m + (end_m - start_m) * share - ground_m,
                    index,
                    share * pipe.length_m,
                    case,
                )
                for share, ground_m in pipe.ground
            ]
    return spots


def faults_at(cases: DesignCases, spots: list[Spot]) -> Iterator[Text]:
    """Yield a sentence on the worst crest that water cannot pass, and on the worst dip."""
    project, catalogues = cases.design.project, cases.design.sizer.catalogues
    if spots and (crest := min(spots, key=_free_head_m)).free_head_m < -_TOLERANCE_M:
        yield Text(
            "The water does not rise over the ground {where}. Put a node there, so that the"
            " design allows for it.",
            where=_where(cases, crest),
        )
    overloaded = [
        spot
        for spot in spots
        if (class_bar := catalogues[project.pipes[spot.pipe].material].pressure_class_bar)
        and spot.free_head_m > class_bar * METRES_A_BAR
    ]
    if overloaded:
        dip = max(overloaded, key=_free_head_m)
        yield Text("The pressure is above the pipe's class {where}.", where=_where(cases, dip))


def about_houses(cases: DesignCases, spots: list[Spot]) -> Text | None:
    """Say where the houses along a street have less than their least free head, if anywhere."""
    design = cases.design
    path_flows_l_s = design.draws.path_flows_l_s if design.draws else ()
    lowest = min((s for s in spots if path_flows_l_s[s.pipe]), key=_free_head_m, default=None)
    if (
        not lowest
        or lowest.free_head_m > least_free_head(design.project.hydraulics).value - _TOLERANCE_M
    ):
        return None
    return Text("Houses would lack their least free head {where}.", where=_where(cases, lowest))


def _free_head_m(spot: Spot) -> float:
    return spot.free_head_m


def _where(cases: DesignCases, spot: Spot) -> Text:
    project = cases.design.project
    return Text(
        "on pipe {pipe}, {offset} m from node {node}, where the free head is {head} m ({case})",
        pipe=project.pipes[spot.pipe].id,
        offset=Fixed(spot.offset_m, 0),
        node=project.pipes[spot.pipe].start,
        head=Fixed(spot.free_head_m, 2),
        case=spot.case.name(project),
    )
