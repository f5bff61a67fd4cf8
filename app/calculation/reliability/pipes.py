"""Calculate the failure rates of pipes and links."""

from array import array
from collections.abc import MutableSequence

from app.calculation.reliability import symbols
from app.calculation.reliability.indicators import Indicators
from app.common.errors import InputError, Problem
from app.common.i18n import Listing, Text, units
from app.common.i18n.units import HOURS_A_YEAR
from app.common.working import Expression, Number, Quantity, Working, equation
from app.model.cooling import CoolingPipe
from app.model.materials import Material
from app.model.nodes_and_pipes import Edge, Pipe
from app.model.project import Project
from app.model.published import figures_of, valve_of


def law_rate_per_km_h(per_km_year: Number, diameter_mm: Number, exponent: Number) -> Number:
    """Return the failure rate by the diameter law, a·D^b a year (Matiash et al., siting paper)."""
    rate: Number = per_km_year * diameter_mm**exponent / HOURS_A_YEAR
    return rate


def rate_by_length_per_h(rate_per_km_h: Number, length_km: Number) -> Number:
    """Return the failure rate of a length of pipe (textbook, eq. 3.8)."""
    return rate_per_km_h * length_km


def rate_per_km_h(material: Material, diameter_mm: float | None) -> float:
    """Return a material's failure rate: by its diameter law if it has one, or else its constant.

    A law needs the diameter, and this only asserts it: call `require_diameters` first.
    """
    if (law := material.failure_law) is None:
        assert material.failure_rate_per_km_h is not None
        return material.failure_rate_per_km_h
    assert diameter_mm is not None, "require_diameters comes first"
    return law_rate_per_km_h(law.per_km_year, diameter_mm, law.exponent)


def pipe_rate_per_h(pipe: Pipe | CoolingPipe, material: Material) -> float:
    """Return the failure rate of a whole pipe, without its valves."""
    return rate_by_length_per_h(rate_per_km_h(material, pipe.diameter_mm), pipe.length_m / 1000)


def own_indicators(project: Project, edge: Edge) -> Indicators:
    """Return the indicators of a pipe or a link, without the valves at its ends."""
    if isinstance(edge, Pipe):
        material = project.materials[edge.material]
        return Indicators(pipe_rate_per_h(edge, material), material.repair_h)
    figures = figures_of(edge, project)
    return Indicators(figures.failure_rate_per_h, figures.repair_h)


def edge_sums(project: Project) -> tuple[MutableSequence[float], MutableSequence[float]]:
    """Return what each edge, with its valves, adds to a direction's Σω and to its Σω·T_B."""
    valve, rates, downtimes = valve_of(project), array("d"), array("d")
    for pipe in project.pipes:
        material = project.materials[pipe.material]
        own, of_valves = (
            pipe_rate_per_h(pipe, material),
            len(pipe.valves) * valve.failure_rate_per_h,
        )
        rates.append(own + of_valves)
        downtimes.append(own * material.repair_h + of_valves * valve.repair_h)
    for link in project.links:
        figures, of_valves = figures_of(link, project), len(link.valves) * valve.failure_rate_per_h
        rates.append(figures.failure_rate_per_h + of_valves)
        downtimes.append(figures.failure_rate_per_h * figures.repair_h + of_valves * valve.repair_h)
    return rates, downtimes


def work_pipe_rate(
    working: Working, pipe: Pipe | CoolingPipe, material: Material, name: Text | str, subscript: str
) -> Quantity:
    """Add a pipe's failure rate to the working, after the diameter law if its material has one."""
    specific: Expression = symbols.RATE_PER_KM(rate_per_km_h(material, pipe.diameter_mm))
    if (law := material.failure_law) and pipe.diameter_mm:
        formula = law_rate_per_km_h(
            symbols.LAW_COEFFICIENT(law.per_km_year),
            symbols.DIAMETER(pipe.diameter_mm),
            symbols.LAW_EXPONENT(law.exponent),
        )
        title = Text("{element}: failure rate per km", element=name)
        source = Text("Matiash et al., siting paper")
        specific = working.let(title, symbols.RATE_PER_KM, formula, units.PER_KM_HOUR, source)
    return work_rate_by_length(working, name, subscript, specific, pipe.length_m)


def work_rate_by_length(
    working: Working, name: Text | str, subscript: str | int, specific: Expression, length_m: float
) -> Quantity:
    """Add the step that multiplies `specific`, a rate per km, by a length, and return
    its result.
    """
    return working.let(
        Text("{element}: failure rate", element=name),
        symbols.RATE.of(subscript),
        rate_by_length_per_h(specific, symbols.LENGTH_KM(length_m / 1000)),
        units.PER_HOUR,
        equation("3.8"),
    )


def require_diameters(project: Project) -> None:
    """Raise `InputError` if a pipe lacks the diameter on which its failure rate depends."""
    by_law = {key for key, material in project.materials.items() if material.failure_law}
    if not by_law:
        return
    unsized = [
        (index, pipe.id)
        for index, pipe in enumerate(project.pipes)
        if pipe.diameter_mm is None and pipe.material in by_law
    ]
    if unsized:
        message = Text(
            "These pipes need a diameter, because their material's failure rate depends on it:"
            " {pipes}.",
            pipes=Listing([pipe_id for _, pipe_id in unsized]),
        )
        raise InputError(Problem(message, ("pipes", unsized[0][0], "diameter_mm")))
