"""Question figures that are valid, but so unusual that they are probably mistakes.

The bounds are our own judgement and no norm. Nothing is refused because of them.
"""

from collections.abc import Iterator

from app.common.errors import Location, Problem
from app.common.i18n import Fixed, Listing, Text
from app.common.i18n.units import HOURS_A_YEAR
from app.model.equipment import Assembly, Element
from app.model.project import Project, Tower, Well

_MAX_FAILURES_A_YEAR = 52
_MIN_DIAMETER_MM = 10
_MAX_TOWER_M = 80
_MAX_USE_L_PER_DAY = 1000
_MAX_PIPE_M = 100_000


def doubts_about(project: Project) -> list[Problem]:
    """Return a question about each figure that looks wrong."""
    return [*_about_rates(project), *_about_levels(project), *_about_sizes(project)]


def _about_rates(project: Project) -> Iterator[Problem]:
    rates_per_h: list[tuple[str, Location, float | None]] = [
        (name, ("materials", name), material.failure_rate_per_km_h)
        for name, material in project.materials.items()
    ]
    for section in ("sources", "facilities", "links"):
        for index, element in enumerate(getattr(project, section)):
            name, parts = element.id, element.parts if isinstance(element, Assembly) else [element]
            given = (p.failure_rate_per_h for p in parts if section == "links" or _fails(p))
            rates_per_h.append((name, (section, index), sum(filter(None, given))))
    for name, location, rate_per_h in rates_per_h:
        if (times := (rate_per_h or 0) * HOURS_A_YEAR) > _MAX_FAILURES_A_YEAR:
            message = Text(
                "“{name}” fails {times} times a year. Was a yearly rate entered as an hourly one?",
                name=name,
                times=Fixed(times, 0),
            )
            yield Problem(message, location)


def _fails(part: object) -> bool:
    return isinstance(part, Element) or hasattr(part, "failure_rate_per_km_h")


def _about_levels(project: Project) -> Iterator[Problem]:
    standing = {each.node for each in (*project.sources, *project.facilities)}
    ground_m = {node.id: node.elevation_m for node in project.nodes if node.id in standing}
    for index, well in enumerate(project.sources):
        if not isinstance(well, Well) or (at_m := ground_m[well.node]) is None:
            continue
        for field in ("water_level_m", "static_level_m"):
            if (level_m := getattr(well, field)) is not None and level_m > at_m:
                message = Text(
                    "The water in “{name}” stands at {level} m, above the ground's {ground} m."
                    " Does the well really flow over?",
                    name=well.id,
                    level=level_m,
                    ground=at_m,
                )
                yield Problem(message, ("sources", index, field))
    for index, tower in enumerate(project.facilities):
        if not isinstance(tower, Tower) or tower.head_m is None or project.simulation.as_in_epanet:
            continue
        if (
            at_m := ground_m[tower.node]
        ) is not None and not -10 < tower.head_m - at_m < _MAX_TOWER_M:
            message = Text(
                "The water in “{name}” is at {level} m, and the ground at {ground} m. Was its"
                " height entered in place of its level?",
                name=tower.id,
                level=tower.head_m,
                ground=at_m,
            )
            yield Problem(message, ("facilities", index, "head_m"))


def _about_sizes(project: Project) -> Iterator[Problem]:
    pipes = [*enumerate(project.pipes)]
    for field, message, doubtful in (
        (
            "diameter_mm",
            Text(
                "These pipes are under 10 mm wide. Are their diameters in metres or inches?"
                " {pipes}."
            ),
            [i for i, pipe in pipes if (pipe.diameter_mm or _MIN_DIAMETER_MM) < _MIN_DIAMETER_MM],
        ),
        (
            "length_m",
            Text("These pipes are over 100 km long. Are their lengths in millimetres? {pipes}."),
            [i for i, pipe in pipes if pipe.length_m > _MAX_PIPE_M],
        ),
    ):
        if doubtful:
            names = Listing([project.pipes[index].id for index in doubtful], limit=4)
            yield Problem(Text(message.template, pipes=names), ("pipes", doubtful[0], field))
    for district in project.demand.districts if project.demand else ():
        if not 5 <= district.norm_l_per_day <= _MAX_USE_L_PER_DAY:
            message = Text(
                "A resident uses {use} litres a day. Is that figure in another unit?",
                use=district.norm_l_per_day,
            )
            yield Problem(message, ("demand",))
