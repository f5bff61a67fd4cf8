"""Write the note's conclusions, drawn from the results."""

from collections.abc import Iterator, Sequence

from app.calculation.advice.wording import about_plan
from app.calculation.hydraulics import verdict as hydraulics
from app.calculation.hydraulics.design import Design
from app.calculation.hydraulics.tower import TowerVolume
from app.calculation.reliability import verdict
from app.calculation.reliability.chains import Chain, direction_chain, rates_by_group_per_h
from app.calculation.reliability.circuits import CircuitResult, Season
from app.calculation.reliability.directions import Directions
from app.calculation.reliability.margins import Margin, about_margin
from app.calculation.reliability.siting import about_sites
from app.common.i18n import Fixed, Language, Listing, Text
from app.documents.reports.composer import Composer
from app.documents.reports.note import detailed
from app.documents.reports.note.hydraulics import has_tower
from app.documents.reports.subject import Subject
from app.model.hydraulics import ILLUSTRATIVE_DRAW_PERCENT
from app.model.project import Project, Tower


def write(out: Composer, subject: Subject) -> None:
    """List the findings on the design, and then those on reliability."""
    out.findings([*_design(subject.analysis.design), *_reliability(subject, out.language)])


def _design(design: Design) -> Iterator[object]:
    if demand := design.demand:
        yield Text(
            "Residents: {population}. They use {mean} m³ on a mean day and {most} m³ on the"
            " greatest,"
            " and {flow} l/s at the peak hour.",
            population=Fixed(demand.population, 0),
            mean=Fixed(demand.mean_day_m3, 1),
            most=Fixed(demand.max_day_m3, 1),
            flow=Fixed(demand.peak_flow_l_s, 2),
        )
    if heads := hydraulics.about_heads(design):
        yield heads
    if design.tower and has_tower(design):
        yield _sentences(*_tower(design.project, design.tower))
    if design.cautions:
        yield _sentences(*(problem.message for problem in design.cautions))


def _tower(project: Project, needed: TowerVolume) -> Iterator[Text]:
    yield hydraulics.about_tower(needed)
    if project.hydraulics.hourly_draw_percent == ILLUSTRATIVE_DRAW_PERCENT:
        yield Text("That pattern is an illustration, not a norm.")
    volumes_m3 = [tower.volume_m3 for tower in project.facilities if isinstance(tower, Tower)]
    if None not in volumes_m3 and (held_m3 := sum(filter(None, volumes_m3))) < needed.regulating_m3:
        yield Text("The project's towers hold less: {volume} m³.", volume=Fixed(held_m3, 1))


def _reliability(subject: Subject, language: Language) -> Iterator[object]:
    result, project = subject.analysis.reliability, subject.project
    has_both = subject.analysis.textbook and subject.uses_detailed_model
    if result:
        yield _verdict(result, subject.analysis.margin(), names_model=bool(has_both))
    elif not project.is_cooling_only:
        causes = (problem.message for problem in subject.analysis.obstacles)
        yield _sentences(Text("Reliability is not calculated."), *causes)
    if (textbook := subject.analysis.textbook) and textbook.worst.indicators.failure_rate_per_h:
        shares = _shares(direction_chain(textbook, textbook.worst.id), language)
        yield Text("The failures of the worst direction come from: {shares}.", shares=shares)
    if subject.uses_detailed_model:
        if has_both:
            yield _verdict(
                subject.analysis.detailed, subject.analysis.margin("detailed"), names_model=True
            )
        yield detailed.totals(subject.analysis.detailed)
    if subject.analysis.siting:
        yield about_sites(subject.analysis.siting)
    if subject.advice:
        yield about_plan(subject.advice)
    if subject.analysis.circuits:
        yield from _cooling(subject.analysis.circuits, language)
    if project.assumed:
        yield verdict.caveat(project)


def _verdict(result: Directions, margin: Margin | None, *, names_model: bool) -> Listing:
    """State whether the norm is met, and why. With `names_model`, say by which model."""
    supplied = [d.indicators for d in result.directions if d.indicators.is_supplied]
    norm, sentences = (
        result.norm,
        [_headline(result) if names_model else verdict.headline(result.meets_norm)],
    )
    if len(supplied) < len(result.directions):
        sentences.append(Text("Some consumers get no water at all; the figures are of the others."))
    if supplied:
        min_mtbf_h, max_mttr_h = min(i.mtbf_h for i in supplied), max(i.mttr_h for i in supplied)
        sentences.append(
            Text(
                "The least T is {least} h against the {required} h required, and the longest"
                " T<sub>B</sub> is {longest} h against the {allowed} h allowed.",
                least=verdict.beside_limit(min_mtbf_h, norm.least_mtbf_h, 1),
                required=norm.least_mtbf_h,
                longest=verdict.beside_limit(max_mttr_h, norm.most_mttr_h, 2),
                allowed=norm.most_mttr_h,
            )
        )
    if result.failing:
        sentences.append(
            Text(
                "Directions that miss the norm: {failing} of {count}.",
                failing=len(result.failing),
                count=len(result.directions),
            )
        )
    cautions = [about_margin(margin, result)] if margin else []
    return _sentences(*sentences, verdict.explanation(result), *cautions)


def _headline(result: Directions) -> Text:
    if result.model == "textbook":
        model = Text("By the textbook's model")
    else:
        model = Text("By the detailed model, which counts more of the project,")
    if result.meets_norm:
        return Text("{model} the norm is met.", model=model)
    return Text("{model} the norm is not met.", model=model)


def _cooling(circuits: Sequence[CircuitResult], language: Language) -> Iterator[object]:
    yield verdict.cooling_explanation(circuits)
    for season in Season:
        own = (circuit for circuit in circuits if circuit.season is season)
        worst = max(own, key=lambda circuit: circuit.indicators.failure_rate_per_h)
        if worst.indicators.failure_rate_per_h:
            yield Text(
                "The circuit “{name}” has T = {mtbf} h and T<sub>B</sub> = {mttr} h. Its failures"
                " come from: {shares}.",
                name=worst.name,
                mtbf=Fixed(worst.indicators.mtbf_h, 1),
                mttr=Fixed(worst.indicators.mttr_h, 2),
                shares=_shares(worst.chain, language),
            )


def _shares(chain: Chain, language: Language) -> Listing:
    rates = rates_by_group_per_h(chain)
    shares = [
        Text(
            "{part}, {share} %",
            part=language.plain(group.title).lower(),
            share=Fixed(100 * rate / sum(rates.values()), 1),
        )
        for group, rate in sorted(rates.items(), key=lambda item: -item[1])
    ]
    return Listing(shares, "; ")


def _sentences(*sentences: object) -> Listing:
    return Listing(sentences, " ", limit=len(sentences))
