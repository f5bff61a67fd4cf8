"""Write the note's section on the measures that improve reliability, and which to take first."""

from collections.abc import Sequence

from app.calculation.advice.advice import Standing, Step
from app.calculation.advice.wording import about_plan, what_was_not_tried
from app.common.i18n import Fixed, Text
from app.documents.reports.composer import Composer, fixed
from app.documents.reports.subject import Subject
from app.model.project import Project


def write(out: Composer, subject: Subject) -> None:
    """Write the ranking of single measures, and then the plan."""
    advice, project = subject.advice, subject.project
    assert advice
    out.paragraph(
        Text(
            "Vodohin tries valves, new pipes, standby units, generators, larger towers, other sites"
            " for the source, and rings between dead ends. Each is recalculated by the detailed"
            " model."
        ),
        *what_was_not_tried(project),
    )
    if advice.ranking:
        out.paragraph(
            Text("Table {table} shows what each measure does alone.", table=out.next_table)
        )
        _steps(out, Text("Measures, one at a time"), advice.ranking, project)
    out.paragraph(
        advice.goal.budget and Text("The budget is {cost} UAH.", cost=advice.goal.budget),
        about_plan(advice),
        advice.plan
        and Text(
            "In table {table} each step comes on top of those before it.", table=out.next_table
        ),
    )
    if advice.plan:
        _steps(out, Text("The plan"), advice.plan, project)


def _steps(out: Composer, caption: Text, steps: Sequence[Step], project: Project) -> None:
    head = [
        *("№", Text("Measure"), Text("Hours a year without water"), Text("Saved, h")),
        *(Text("Cost, UAH"), Text("Least T, h"), Text("Longest T<sub>B</sub>, h")),
        Text("Consumers failing the norm"),
    ]
    rows = [["", Text("As designed"), *_figures(steps[0].before, "", "")]]
    for number, step in enumerate(steps, 1):
        figures = _figures(step.after, Fixed(step.saved_h, 2), fixed(step.cost, 0))
        rows.append([number, step.measure.title(project), *figures])
    out.table(caption, head, rows)


def _figures(standing: Standing, saved: object, cost: object) -> list[object]:
    return [
        *(Fixed(standing.hours, 2), saved, cost, fixed(standing.least_mtbf_h, 0)),
        *(Fixed(standing.most_mttr_h, 1), standing.failing),
    ]
