"""Write the note's section on the residents' demand."""

from app.calculation.hydraulics.demand import DemandResult
from app.common.i18n import Fixed, Text
from app.documents.reports.composer import Bold, Cells, Composer, Digits, term
from app.documents.reports.note.common import results_table
from app.documents.reports.references import textbook
from app.documents.reports.subject import Subject
from app.documents.tables.waterworks_tables import balance_table
from app.model.demand import Demand


def write(out: Composer, subject: Subject) -> None:
    """Write the residents' demand, and the balance of the day's water if others draw too."""
    design = subject.analysis.design
    if subject.project.demand and design.demand:
        _residents(out, subject.project.demand, design.demand)
    if design.balance and (design.balance.uses[1:] or subject.project.consumers):
        results_table(out, balance_table(subject.project, design.balance))


def _residents(out: Composer, given: Demand, found: DemandResult) -> None:
    """Write the table of districts, and the steps that lead to the peak flow."""
    out.paragraph(
        Text(
            "The demand follows from the number of residents and from what each uses in a day"
            " {source}. The districts are listed in table {table}.",
            source=out.cite(textbook("3.1")),
            table=out.next_table,
        )
    )
    rows: list[Cells] = [
        [
            number,
            district.name or Text("District {number}", number=number),
            *(
                (district.area_ha, district.density_per_ha)
                if district.population is None
                else (None, None)
            ),
            Digits(use.population),
            district.norm_l_per_day,
            Fixed(use.mean_day_m3, 3),
        ]
        for number, (district, use) in enumerate(
            zip(given.districts, found.districts, strict=True), 1
        )
    ]
    rows.append(
        Bold(
            ["", Text("In all"), "", "", Digits(found.population), "", Fixed(found.mean_day_m3, 3)]
        )
    )
    fields = ("districts", "area_ha", "density_per_ha", "population", "norm_l_per_day")
    out.table(Text("Daily demand"), ["№", *map(term, fields), Text("Mean day, m³/day")], rows)
    out.work_once(found.steps)
