"""Write the note's section on a day's operation: the towers, the pumps and the worst consumers."""

from app.common.i18n import Text
from app.documents.figures.printed.chart import draw_chart
from app.documents.figures.simulation_charts import levels_chart, lowest_towers
from app.documents.reports.composer import Composer
from app.documents.reports.subject import Subject
from app.documents.tables.result_columns import cells, headings
from app.documents.tables.simulation_tables import summaries_of

_MAX_ROWS = 25


def write(out: Composer, subject: Subject) -> None:
    """Write the method, the conclusion, the chart of the lowest tower and the tables of totals."""
    from app.calculation.simulation import wording

    simulation = subject.analysis.day
    assert simulation
    is_by_pressure = subject.project.simulation.draws == "by_pressure"
    out.paragraph(
        Text("The network is followed through a day, step by step, with the EPANET 2.3 engine."),
        Text("A consumer that has less than its least free head gets only a part of its draw.")
        if is_by_pressure
        else Text("The draws are taken in full, so a shortage shows as a lack of head."),
        wording.conclusion(simulation),
    )
    out.items(problem.message for problem in (*wording.warnings(simulation), *simulation.assumed))
    if lowest := lowest_towers(simulation)[:1]:
        name = lowest[0].id
        out.paragraph(
            Text(
                "Figure {figure} shows the level in “{tower}”.", figure=out.next_figure, tower=name
            )
        )
        out.figure(
            Text("The level in “{tower}” through the day", tower=name),
            draw_chart(levels_chart(lowest), out.language),
        )
    for title, (label, columns, rows) in summaries_of(simulation).items():
        caption = Text("{title} through the day", title=title)
        if len(rows) > _MAX_ROWS:
            caption = Text(
                "{caption} (rows 1–{shown} of {count})",
                caption=caption,
                shown=_MAX_ROWS,
                count=float(len(rows)),
            )
        out.paragraph(Text("{title} are in table {table}.", title=title, table=out.next_table))
        out.table(
            caption,
            [label, *headings(columns)],
            ([row.id, *cells(columns, row)] for row in rows[:_MAX_ROWS]),
        )
