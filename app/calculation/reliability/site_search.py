"""Try a well at other nodes by the detailed model, where the textbook's rule does not apply."""

import math
from typing import NamedTuple

from app.calculation.reliability.detailed.assessment import assess_in_detail
from app.common import progress
from app.common.errors import InputError, Problem
from app.common.i18n import Text
from app.model.project import Project, PumpStation
from app.model.reshaping import with_well_at

_WORK = 60_000  # sites × pipes, which takes a few seconds
_MIN_SITES = 8


class TriedSite(NamedTuple):
    """A node as a site: the least T of any consumer, and the mean hours a year without water."""

    node: str
    mtbf_h: float
    hours_a_year: float


def search_sites(project: Project, source: int) -> list[TriedSite]:
    """Return the present site of a source, and then the others that were tried, the best first.

    A large network is sampled evenly. Raise `InputError` if the source is no well to be moved.
    """
    if source >= len(project.sources) or isinstance(project.sources[source], PumpStation):
        raise InputError(
            Problem(Text("A site is chosen for a well, and the project has none."), ("sources",))
        )
    well = project.sources[source]
    nodes = [n.id for n in project.nodes if not n.site_ruled_out and n.id != well.node]
    every = math.ceil(len(nodes) / max(_WORK // max(len(project.edges), 1), _MIN_SITES)) or 1
    sites, served = [], None
    with progress.muted() as report:
        for done, node in enumerate(tried := [well.node, *nodes[::every]]):
            report(done / len(tried))
            result = assess_in_detail(with_well_at(project, well.id, node), quick=True)
            # The same nodes are judged every time, since a move changes which are dead ends.
            served = served or [d.id for d in result.directions if d.indicators.is_supplied]
            figures = [result.nodes[consumer].indicators for consumer in served]
            if all(own.is_supplied for own in figures):
                mtbf_h = min((own.mtbf_h for own in figures), default=math.inf)
                sites.append(TriedSite(node, mtbf_h, result.totals.hours))
    return [
        sites[0],
        *sorted(sites[1:], key=lambda site: (-round(site.mtbf_h, 1), site.hours_a_year)),
    ]
