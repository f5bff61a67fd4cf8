"""Compose the two-page summary for a utility's director."""

import itertools

from app.calculation.advice.wording import about_plan
from app.calculation.reliability import verdict as wording
from app.calculation.reliability.detailed.wording import NOTABLE_H
from app.calculation.verdict import UNDRAWN_VALVES, verdict_of
from app.common.i18n import Fixed, Language, Listing, Text
from app.common.i18n.spans import printable
from app.documents.figures.overlays import by_mtbf
from app.documents.reports.composer import Composer, fixed
from app.documents.reports.document import Document
from app.documents.reports.note import common
from app.documents.reports.note.conclusions import about_check
from app.documents.reports.subject import Subject

_MAX_ROWS = 5
_MAX_CHECKS_LENGTH = 900  # characters, which leave room for the plan on the first page


def compose(subject: Subject, language: Language) -> Document:
    """Return the summary: the verdict, a plan, who suffers most, and what to buy first."""
    out, project = Composer(language), subject.project
    title = Text("{name}: a summary", name=project.title_page.topic or subject.name)
    out.section(title, numbered=False)
    verdict = verdict_of(subject.analysis)
    out.paragraph(verdict.headline, verdict.unchecked, *verdict.gaps[:1], project.note)
    telling = [check for check in verdict.checks if check.state == "failed" or check.has_remarks]
    length = _MAX_CHECKS_LENGTH // max(len(telling), 1)
    out.items(
        _opening_of(about_check(check, project, language), length, language) for check in telling
    )
    met = [check.name for check in verdict.having("met") if not check.has_remarks]
    out.paragraph(
        met and Text("These checks are met: {checks}.", checks=Listing(met)),
        verdict.assumes_valves and UNDRAWN_VALVES,
        project.assumed and wording.caveat(project),
    )
    if project.edges:
        worst = subject.drawable[0].id if subject.drawable else None
        common.plan(
            out, Text("The network"), project, by_mtbf(subject.analysis.reliability, worst), {}
        )
    if subject.analysis.reliability:
        _sufferers(out, subject)
        _purchases(out, subject)
    name, imprint = (printable(language.plain(text)) for text in (subject.name, subject.imprint))
    return Document(
        language.code,
        name,
        project.title_page.author or "",
        imprint,
        None,
        out.blocks,
        is_compact=True,
    )


def _opening_of(said: Listing, max_length: int, language: Language) -> Listing:
    """Return as many first sentences as fit a length, and at least the outcome and one reason."""

    def sentences(part: object) -> list[object]:
        if isinstance(part, Listing) and part.separator == " ":
            return [sentence for item in part.items for sentence in sentences(item)]
        return [part]

    parts = sentences(said)
    lengths = itertools.accumulate(len(language.plain(part)) for part in parts)
    count = max(sum(length <= max_length for length in lengths), 2)
    return Listing(parts[:count], " ", count)


def _sufferers(out: Composer, subject: Subject) -> None:
    """List the consumers that are longest without water, by the model that advice uses."""
    analysis = subject.analysis
    result = (
        analysis.detailed
        if analysis.is_disputed or subject.uses_detailed_model
        else analysis.reliability
    )
    assert result
    out.section(Text("Who suffers most"), numbered=False, starts_page=True)
    ranked = sorted(result.directions, key=lambda direction: -direction.indicators.hours_a_year)
    out.table(
        Text("The consumers that are longest without water"),
        [Text("Node"), Text("Outages"), Text("Hours a year without water"), Text("Norm")],
        (
            [
                each.id,
                wording.outages(each.indicators)
                if each.indicators.is_supplied
                else Text("never supplied"),
                Fixed(each.indicators.hours_a_year, 1),
                wording.norm_mark(result.norm.is_met(each.indicators)),
            ]
            for each in ranked[:_MAX_ROWS]
        ),
    )


def _purchases(out: Composer, subject: Subject) -> None:
    out.section(Text("What to buy first"), numbered=False)
    if advice := subject.advice:
        out.paragraph(about_plan(advice))
        if steps := [
            s for s in (advice.plan or advice.ranking)[:_MAX_ROWS] if advice.plan or s.saved_h > 0
        ]:
            rows = (
                [step.measure.title(subject.project), Fixed(step.saved_h, 2), fixed(step.cost, 0)]
                for step in steps
            )
            out.table(
                Text("The measures that help most"),
                [Text("Measure"), Text("Hours a year saved"), Text("Cost, UAH")],
                rows,
            )
        return
    lines = subject.analysis.detailed.hours_by_line[:3]
    costly = [line.name for line, hours in lines if hours >= NOTABLE_H]
    out.paragraph(
        Text("Measures have not been compared for this project."),
        costly
        and Text("The bursts that cost most are those of: {pipes}.", pipes=Listing(costly, "; ")),
    )
