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
from app.calculation.verdict import verdict_of
from app.calculation.waterworks.check import Check
from app.common.i18n import Fixed, Language, Listing, Text
from app.documents.reports.composer import Composer
from app.documents.reports.note import detailed
from app.documents.reports.note.hydraulics import has_tower
from app.documents.reports.subject import Subject
from app.documents.tables.waterworks_tables import about_tanks
from app.model.hydraulics import ILLUSTRATIVE_DRAW_PERCENT
from app.model.project import Project

_OUTCOMES = {
    "met": Text("the requirements are met"),
    "failed": Text("the requirements are not met"),
    "not_checked": Text("this was not checked"),
}


def write(out: Composer, subject: Subject) -> None:
    """List the findings on the design, then those on reliability, and last every check."""
    design, reliability = _design(subject.analysis.design), _reliability(subject, out.language)
    out.findings([*design, *reliability, *_checks(subject, out.language)])


def about_check(made: Check, project: Project, language: Language) -> Listing:
    """State a check and its outcome, in a document's words and not the interface's."""
    reason: object = made.message
    if made.state == "not_checked" and made.id == "fire" and project.fire is None:
        reason = Text("The project does not provide water for fires.")
    if made.state == "not_checked" and made.id == "blackouts" and not project.blackouts:
        reason = Text("No schedule of blackouts is given.")
    name = language.plain(made.name).capitalize()
    return _sentences(
        Text("{subject}: {fault}.", subject=name, fault=_OUTCOMES[made.state]), reason
    )


def _checks(subject: Subject, language: Language) -> Iterator[object]:
    """State each check that the findings above do not, and then the verdict from them all."""
    if subject.project.is_cooling_only:
        return
    whole = verdict_of(subject.analysis)
    is_untold = subject.analysis.is_disputed and not subject.uses_detailed_model
    yield from (
        about_check(each, subject.project, language) for each in whole.checks[not is_untold :]
    )
    yield from (doubt.message for doubt in whole.doubts)
    if whole.passes:
        yield _sentences(
            *filter(
                None, [Text("No check has failed."), whole.unchecked, whole.gaps and whole.headline]
            )
        )
    else:
        yield Text(
            "These checks fail: {checks}.",
            checks=Listing([each.name for each in whole.having("failed")]),
        )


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
    if design.balance and design.project.consumers:
        yield Text(
            "With the other consumers, the greatest day takes {volume} m³.",
            volume=Fixed(design.balance.day_m3, 1),
        )
    if tanks := about_tanks(design):
        yield _sentences(*tanks)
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
