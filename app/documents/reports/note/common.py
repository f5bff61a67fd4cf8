"""Provide the cells and figures that several sections of the note show in the same way."""

from collections.abc import Iterable, Mapping, Sequence

from app.calculation.reliability import continuity, verdict
from app.calculation.reliability.indicators import Indicators
from app.calculation.reliability.norms import Norm
from app.calculation.reliability.symbols import OPERATIONAL_AVAILABILITY
from app.common.i18n import Fixed, Listing, Text
from app.common.working import Step
from app.documents.figures.diagram import Diagram
from app.documents.figures.overlays import Overlay
from app.documents.figures.printed.diagram import draw_diagram, paper_scale
from app.documents.figures.printed.plan import draw_plan
from app.documents.reports.composer import Bold, Cells, Composer, Digits
from app.documents.tables import result_columns as columns
from app.documents.tables.waterworks_tables import Table
from app.model import glossary
from app.model.project import Project

RATE = Text("ω, 10⁻⁴ 1/h")
MTBF, MTTR = columns.MTBF.heading, columns.MTTR.heading
INDICATORS = columns.headings(
    (columns.MTBF, columns.MTBF_MONTHS, columns.MTTR, *columns.AVAILABILITIES)
)
CONTINUITY = ["P(t)", Text("K<sub>OA</sub>")]


def rate(failure_rate_per_h: float) -> Fixed:
    """Return a failure rate in 10⁻⁴ 1/h to four decimals, for a column headed `RATE`."""
    return Fixed(1e4 * failure_rate_per_h, 4)


def exact_rate(failure_rate_per_h: float) -> Digits:
    """Return a failure rate as `rate` does, but in significant digits.

    It is for rates that may be far smaller than a pipe's.
    """
    return Digits(1e4 * failure_rate_per_h)


def indicators(figures: Indicators, norm: Norm | None = None) -> list[object]:
    """Return the cells for the columns headed `INDICATORS`."""
    return [
        verdict.beside_limit(figures.mtbf_h, norm.least_mtbf_h if norm else -1, 1),
        columns.MTBF_MONTHS.shown(figures),
        verdict.beside_limit(figures.mttr_h, norm.most_mttr_h if norm else -1, 2),
        *columns.cells(columns.AVAILABILITIES, figures),
    ]


def continuity_cells(figures: Indicators, project: Project) -> list[object]:
    """Return P(t) and the operational availability, for the columns headed `CONTINUITY`."""
    return [
        Fixed(continuity.failure_free_probability(figures, project.period_h), 4),
        Fixed(continuity.operational_availability(figures), 5),
    ]


def without_fire(steps: Iterable[Step]) -> list[Step]:
    """Return the steps of a chain's working, less the availability for a fire."""
    return [step for step in steps if step.result.symbol != OPERATIONAL_AVAILABILITY]


def kind_of(section: str, kind: str) -> Text:
    """Return the word for the kind of a source or a facility."""
    return Text("source") if kind == "given" else glossary.KINDS[section][kind]


def kind_and_name(kind: Text, name: str, out: Composer) -> Text | Listing:
    """Name a structure by its kind and name, without saying the kind twice.

    It gives «свердловина „С-1“» and «свердловина 2», but never «свердловина „Свердловина 2“».
    """
    word = out.language.plain(kind)
    if not glossary.starts_with_word(name, word):
        return Text("{kind} “{name}”", kind=kind, name=name)
    return Listing([word, name[len(word) :]], "")


def results_table(out: Composer, table: Table) -> None:
    """Add a table of results, after a sentence that refers to it."""
    out.paragraph(Text("{title}: see table {table}.", title=table.title, table=out.next_table))
    head = [out.language.plain(title) for title in table.head]
    rows: list[Cells] = [*table.rows, *([Bold(table.total)] if table.total else [])]
    out.table(table.title, [title[:1].upper() + title[1:] for title in head], rows)


def plan(
    out: Composer,
    caption: Text,
    project: Project,
    overlay: Overlay,
    pipe_labels: Mapping[str, object],
) -> None:
    """Add the network's plan as a figure. The caption says so if some labels had no room."""
    labels = {pipe: out.language.plain(label) for pipe, label in pipe_labels.items()}
    drawing, is_fully_labelled = draw_plan(project, overlay, labels, out.language)
    remark = Text("(labels that have no room are left out)")
    out.figure(caption if is_fully_labelled else Listing([caption, remark], " "), drawing)


def diagrams(out: Composer, lines: Sequence[Diagram], norm: Norm | None, stop: Text) -> None:
    """Add T-diagrams, all to one scale. `stop` is the word for a point: node or element."""
    scale = paper_scale(lines, norm)
    out.paragraph(
        Text("The diagrams are in figures {figures}.", figures=out.next_figures(len(lines)))
        if len(lines) > 1
        else Text("The diagram is in figure {figure}.", figure=out.next_figure),
        norm
        and Text("The dashed line is the least T allowed, {hours} h.", hours=norm.least_mtbf_h),
        any(not line.points[0].indicators.failure_rate_per_h for line in lines)
        and Text("Where nothing has yet been passed that can fail, T is infinite and is cut off."),
    )
    for line in lines:
        caption = Text("T-diagram. {title}", title=line.title)
        out.figure(caption, draw_diagram(line, scale, norm, out.language, stop))
