"""Write the note's comparison of the design with its other variants."""

from app.calculation.analysis import Analysis
from app.calculation.variants import summarise
from app.common.i18n import Text
from app.documents.reports.composer import Composer
from app.documents.reports.note import common
from app.documents.reports.subject import Subject
from app.documents.tables.variants_table import ABOUT_VARIANTS, variants_table


def write(out: Composer, subject: Subject) -> None:
    names = [Text("This design"), *(name for name, _ in subject.variants)]
    analyses = [subject.analysis, *(Analysis(project) for _, project in subject.variants)]
    out.paragraph(ABOUT_VARIANTS)
    common.results_table(out, variants_table(names, [*map(summarise, analyses)]))
