"""Write the note's section on the schedule of blackouts."""

from app.calculation.blackouts import wording
from app.calculation.blackouts.outcome import Outcome, check_blackouts
from app.common.i18n import Fixed, Text
from app.documents.figures.blackout_chart import levels_chart
from app.documents.figures.printed.chart import draw_chart
from app.documents.reports.composer import Composer
from app.documents.reports.subject import Subject
from app.model.editing.blackouts import by_day, write_spans
from app.model.power import DAY_NAMES
from app.model.project import Project

_MAX_ROWS = 25


def write(out: Composer, subject: Subject) -> None:
    """Write the schedule, who goes dry and when, the lowest tower's level, and the remedies."""
    analysis, project = subject.analysis, subject.project
    outcome, endurance = analysis.blackouts, analysis.endurance
    assert outcome
    _schedule(out, project)
    out.paragraph(not outcome.missing and wording.METHOD, check_blackouts(project, outcome).message)
    if outcome.towers:
        chart = levels_chart(outcome, 1)
        name = chart.series[0].name
        out.paragraph(
            Text(
                "Figure {figure} shows the level in “{tower}”.", figure=out.next_figure, tower=name
            )
        )
        caption = Text("The level in “{tower}” under the schedule", tower=name)
        out.figure(caption, draw_chart(chart, out.language))
    _dry(out, outcome)
    if endurance:
        out.paragraph(wording.about_endurance(endurance, project))
    if analysis.remedies:
        out.lead(Text("A simulation gives these least remedies, each with no margin."))
        out.items(map(wording.about_remedy, analysis.remedies))


def _schedule(out: Composer, project: Project) -> None:
    days = [*map(write_spans, by_day(project.blackouts))]
    if len({*days}) == 1:
        every_day = Text("The power is off every day at {times}.", times=days[0])
        out.paragraph(every_day, wording.what_stops(project))
        return
    lead = Text("The hours without power are in table {table}.", table=out.next_table)
    out.paragraph(lead, wording.what_stops(project))
    rows = ([name, times or "—"] for name, times in zip(DAY_NAMES, days, strict=True))
    out.table(Text("Schedule of blackouts"), [Text("Day"), Text("Hours without power")], rows)


def _dry(out: Composer, outcome: Outcome) -> None:
    if not (dry := outcome.sufferers):
        return
    out.paragraph(Text("Table {table} shows who is without water, and when.", table=out.next_table))
    caption = Text("Consumers without water in the blackouts")
    if len(dry) > _MAX_ROWS:
        caption = Text(
            "{caption} (rows 1–{shown} of {count})",
            caption=caption,
            shown=_MAX_ROWS,
            count=float(len(dry)),
        )
    out.table(
        caption,
        [Text("Consumer"), Text("Hours a day without water"), Text("When")],
        (
            [
                node,
                Fixed(outcome.hours_a_day(node), 2),
                wording.when(outcome.dry_spells[node], outcome.hours),
            ]
            for node in dry[:_MAX_ROWS]
        ),
    )
