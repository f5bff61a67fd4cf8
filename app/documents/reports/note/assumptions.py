"""Write the note's section on what the calculation assumes, and where each figure comes from."""

from collections.abc import Iterator

from app.calculation.hydraulics.demand import BETA_SOURCE
from app.calculation.hydraulics.design import Design
from app.calculation.hydraulics.heads import FREE_HEAD_SOURCE, least_free_head
from app.calculation.reliability.continuity import FIRE_H
from app.calculation.reliability.detailed import wording
from app.calculation.reliability.structures import assess_structure
from app.calculation.waterworks import fire
from app.common.i18n import Listing, Text, units
from app.documents.reports.composer import Composer, term
from app.documents.reports.note.hydraulics import has_tower
from app.documents.reports.references import BUILDING_CODE_SOURCE, textbook
from app.documents.reports.subject import Subject
from app.model import pipe_catalogue, published
from app.model.consumers import USUAL_USES
from app.model.equipment import Assembly, Element, Part
from app.model.evidence import Evidence
from app.model.failure_data import estimated
from app.model.fire import Fire
from app.model.hydraulics import ILLUSTRATIVE_DRAW_PERCENT, Hydraulics
from app.model.links import ControlValve, IsolatingValve, Pump
from app.model.materials import Material
from app.model.project import Project, Tower
from app.model.scheme_catalogue import scheme_of
from app.model.station import Station

_GIVEN = Text("given by the author")
_GIVEN_OR_USUAL = Text("given by the author, or taken second-hand from handbooks")

Sourced = tuple[object, Text]  # a statement, and its source


def write(out: Composer, subject: Subject) -> None:
    """List the assumptions, and then the figures taken, each with its source."""
    out.lead(Text("The calculation rests on these assumptions."))
    out.items(_model_assumptions(out, subject))
    sourced = [*_failure_data(subject.project), *_design_data(subject.analysis.design)]
    if sourced:
        out.lead(Text("These figures are taken, each with its source."))
        out.items(
            Text("{what} {source}.", what=what, source=out.cite(source)) for what, source in sourced
        )


def _model_assumptions(out: Composer, subject: Subject) -> Iterator[Text]:
    yield Text(
        "Elements fail independently and at constant rates. T and T<sub>B</sub> are long-run means."
        " A month has 720 h, and a year 8760 h."
    )
    if subject.analysis.reliability:
        yield Text(
            "The limits for T and T<sub>B</sub> are the textbook's own classification {source}, not"
            " a clause of the building code.",
            source=out.cite(Text("Textbook, table {table}", table="1.2")),
        )
    if subject.analysis.textbook:
        yield Text(
            "The textbook model puts in series all that lies between the source and the consumer."
            " It assumes that a burst on a side branch leaves the other directions supplied, and"
            " counts neither standby wells nor a tower's reserve."
        )
    if subject.analysis.textbook and subject.serves_fires:
        yield Text(
            "A fire takes {hours} h to contain {source}.",
            hours=FIRE_H,
            source=out.cite(textbook("1.2")),
        )
    if subject.uses_detailed_model:
        yield wording.LIMITS
    yield from (published.ASSUMPTIONS[kind] for kind in dict.fromkeys(subject.project.assumed))
    yield Text(
        "Results are rounded only to be printed. A figure is put into a formula with as many digits"
        " as the printed result needs."
    )


def _failure_data(project: Project) -> Iterator[Sourced]:
    for name, material in project.materials.items():
        if not material.estimate:
            yield from _material_data(name, material)
    for subject, figures in estimated(project):
        if evidence := figures.estimate:
            yield _with_interval(subject, figures, evidence), evidence.in_words
    valve = published.valve_of(project)
    if not valve.estimate and (project.links or any(pipe.valves for pipe in project.pipes)):
        what = Text(
            "Network valve: ω = {rate} 1/h, T<sub>B</sub> = {hours} h",
            rate=valve.failure_rate_per_h,
            hours=valve.repair_h,
        )
        yield what, published.NETWORK_VALVE_SOURCE if valve == published.NETWORK_VALVE else _GIVEN
    by_source: dict[tuple[Text, bool], list[Text]] = {}
    for element in (
        *project.sources,
        *project.facilities,
        *project.cooling_elements,
        *project.links,
    ):
        sources = _sources_of(element, project)
        for source in sources:
            quoted = Text("“{name}”", name=element.id)
            by_source.setdefault((source, len(sources) > 1), []).append(quoted)
    for (source, is_partly), names in by_source.items():
        if is_partly:
            yield Text("Some of the failure data of: {names}", names=Listing(names)), source
        else:
            yield Text("Failure data of the equipment: {names}", names=Listing(names)), source


def _with_interval(name: Text, figures: Element | Material, evidence: Evidence) -> Text:
    unit = units.PER_HOUR
    if isinstance(figures, Material):
        unit = units.PER_KM_YEAR if figures.failure_law else units.PER_KM_HOUR
    what = Text(
        "{name}: {symbol} = {rate} {unit}, with a 95 % interval of {low} to {high}",
        name=name,
        symbol="ω" if evidence.exponent is None else "a",
        rate=evidence.rate,
        unit=unit,
        low=evidence.low,
        high=evidence.high,
    )
    if evidence.repair_h == figures.repair_h:
        return Text("{rate}; T<sub>B</sub> = {hours} h", rate=what, hours=figures.repair_h)
    return Text("{rate}; the repair time is not from the log", rate=what)


def _material_data(name: str, material: Material) -> Iterator[Sourced]:
    whole = Text("Failure data of the material “{name}”", name=name)
    for known in published.MATERIALS.values():
        if known.material.fails_like(material):
            yield whole, known.source
            return
        if known.material.fails_like(
            material.model_copy(update={"repair_h": known.material.repair_h})
        ):
            source = Text("Matiash et al., siting paper") if material.failure_law else known.source
            yield Text("Failure rate of the material “{name}”", name=name), source
            yield Text("Repair time of the material “{name}”", name=name), _GIVEN
            return
    yield whole, _GIVEN


def _sources_of(element: object, project: Project) -> list[Text]:
    """Return the sources of an element's failure data.

    The list is empty for what another line covers: a pipe, a default valve, or a tank as imported.
    """
    default = published.STATION_EQUIPMENT_SOURCE
    match element:
        case Station():
            own = published.equipment_of(element)
            blocks = scheme_of(element).blocks
            used = (kind for block in blocks for kind, count in block.equipment.items() if count)
            are_default = [
                own[k] == published.STATION_EQUIPMENT[k] for k in used if not own[k].estimate
            ]
        case Element() if element.estimate:
            return []
        case Pump() if published.figures_of(element, project).estimate:
            return []
        case Pump() | IsolatingValve() | ControlValve():
            are_default = [element.failure_rate_per_h is None, element.repair_h is None]
            if not isinstance(element, Pump):
                return [] if all(are_default) else [_GIVEN]
        case Tower() if (
            "towers" in project.assumed
            and not assess_structure(element).indicators.failure_rate_per_h
        ):
            return []
        case Assembly():
            default = published.WELL_SOURCE
            is_published_well = _are_published_well_parts(element.parts)
            are_default = [
                is_published_well,
                is_published_well and element.repair_h == published.WELL.repair_h,
            ]
        case Element(failure_rate_per_h=rate_per_h, repair_h=repair_h):
            default = published.WELL_SOURCE
            are_default = [
                (rate_per_h, repair_h)
                == (published.WELL.failure_rate_per_h, published.WELL.repair_h)
            ]
        case _:
            return []
    return [default] * any(are_default) + [_GIVEN] * (not all(are_default))


def _are_published_well_parts(parts: tuple[Part, ...]) -> bool:
    """Whether the parts have the published well's failure rates. Pipe lengths may differ."""
    rates = [(part.failure_rate_per_h, part.failure_rate_per_km_h) for part in parts]
    return rates == [
        (figures.get("failure_rate_per_h"), figures.get("failure_rate_per_km_h"))
        for _, figures in published.WELL_PARTS
    ]


def _design_data(design: Design) -> Iterator[Sourced]:
    demand, settings, default = design.project.demand, design.project.hydraulics, Hydraulics()
    if demand and design.demand:
        is_default = {"k_day": demand.k_day, "alpha": demand.alpha} == published.DEMAND_COEFFICIENTS
        what = Text(
            "K<sub>day</sub> = {k_day} and α = {alpha}", k_day=demand.k_day, alpha=demand.alpha
        )
        yield what, textbook("3.2") if is_default else _GIVEN
        yield (
            Text("The building code's range of K<sub>day</sub> is 1.1 to 1.3"),
            BUILDING_CODE_SOURCE,
        )
        yield (
            Text("Coefficient for the number of residents"),
            _GIVEN if demand.beta else BETA_SOURCE,
        )
    if design.flows:
        yield from _pipe_data(design, default)
    if design.required:
        what = Text("Least free head: {head} m", head=float(least_free_head(settings)))
        yield what, FREE_HEAD_SOURCE if settings.least_free_head_m is None else _GIVEN
        what = Text("Greatest free head: {head} m", head=settings.most_free_head_m)
        yield (
            what,
            FREE_HEAD_SOURCE if settings.most_free_head_m == default.most_free_head_m else _GIVEN,
        )
    if design.tower and has_tower(design):
        is_illustrative = settings.hourly_draw_percent == ILLUSTRATIVE_DRAW_PERCENT
        yield (
            Text("Hourly pattern"),
            Text("an illustration, not a norm") if is_illustrative else _GIVEN,
        )
    yield from _uses(design.project)
    if need := fire.need_of(design.project, design.demand.population if design.demand else None):
        usual = Fire(supply=need.fire.supply)
        what = Text("Fire flow: {flow} l/s", flow=need.flow_l_s)
        yield what, _GIVEN if need.fire.flow_l_s else fire.SOURCE
        for key in ("duration_h", "least_free_head_m", "hose_m"):
            figure = getattr(need.fire, key)
            what = Text("In a fire, {name}: {figure}", name=term(key), figure=figure)
            yield what, fire.SOURCE if figure == getattr(usual, key) else _GIVEN


def _uses(project: Project) -> Iterator[Sourced]:
    usual = {litres for _, _, litres in USUAL_USES.values()}
    for consumer in project.consumers:
        what = Text("{name}: {use} l a day for one", name=consumer.id, use=consumer.use_l_per_day)
        yield what, _GIVEN_OR_USUAL if consumer.use_l_per_day in usual else _GIVEN


def _pipe_data(design: Design, default: Hydraulics) -> Iterator[Sourced]:
    project, settings = design.project, design.project.hydraulics
    for name in dict.fromkeys(pipe.material for pipe in project.pipes):
        material, catalogue = project.materials[name], design.sizer.catalogues[name]
        if catalogue.sizes:
            what = Text("Sizes and limiting flows of the material “{name}”", name=name)
            yield what, _GIVEN if material.sizes else pipe_catalogue.POLYETHYLENE_SOURCE
        if settings.formula != "shevelev":
            is_c = settings.formula == "hazen_williams"
            own = material.hazen_williams_c if is_c else material.roughness_mm
            what = Text(
                "Roughness of the material “{name}”, where a pipe has none of its own", name=name
            )
            yield what, pipe_catalogue.ROUGHNESS_SOURCE if own is None else _GIVEN
    what = Text("Least diameter in a street: {diameter} mm", diameter=settings.least_diameter_mm)
    yield (
        what,
        textbook("3.4") if settings.least_diameter_mm == default.least_diameter_mm else _GIVEN,
    )
    is_default = settings.local_loss_percent == default.local_loss_percent
    what = Text("Local losses: {share} % of friction", share=settings.local_loss_percent)
    yield what, Text("common practice, at second hand") if is_default else _GIVEN
    if settings.formula == "darcy_weisbach":
        is_default = settings.viscosity_m2_s == default.viscosity_m2_s
        what = Text("Viscosity: {viscosity} m²/s", viscosity=settings.viscosity_m2_s)
        yield what, Text("EPANET's figure for water at 20 °C") if is_default else _GIVEN
