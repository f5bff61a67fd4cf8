"""Write the note's section on reliability by direction, by the textbook's model."""

from collections.abc import Iterator, Sequence

from app.calculation.reliability import chains, pipes
from app.calculation.reliability.chains import Chain, Group, direction_chain, in_series, work_chain
from app.calculation.reliability.directions import NodeResult
from app.calculation.reliability.textbook import TextbookResult
from app.calculation.reliability.verdict import norm_mark
from app.common.i18n import Fixed, Text
from app.documents.figures.overlays import by_mtbf
from app.documents.reports.composer import Bold, Cells, Composer, Digits, term
from app.documents.reports.note import common
from app.documents.reports.references import textbook
from app.documents.reports.subject import Subject
from app.model.project import Project

_MAX_ITEMISED_ROWS = 160


def write(out: Composer, subject: Subject) -> None:
    """Work the worst direction in full, and then tabulate all of them."""
    result = subject.analysis.textbook
    assert result
    out.paragraph(
        Text(
            "A direction is the way from the source to a consumer at a dead end. A failure of"
            " anything on that way leaves the consumer without water, so all of it is in series"
            " {source}.",
            source=out.cite(textbook("2.3")),
        )
    )
    project = result.project
    out.paragraph(
        Text("Figure {figure} shows the failure rate of each pipe.", figure=out.next_figure)
    )
    rates = {
        pipe.id: Fixed(1e4 * pipes.own_indicators(project, pipe).failure_rate_per_h, 3)
        for pipe in project.pipes
    }
    caption = Text("The network. Beside a pipe: its failure rate ω, 10⁻⁴ 1/h")
    common.plan(out, caption, project, by_mtbf(result, result.worst.id), rates)
    out.subsection(Text("The worst direction"))
    worst = direction_chain(result, result.worst.id)
    out.paragraph(
        Text(
            "Direction {name} has the least T. Its elements are listed in table {table}, and it is"
            " worked in full.",
            name=result.direction_name(result.worst),
            table=out.next_table,
        )
    )
    caption = Text("Elements of direction {name}", name=result.direction_name(result.worst))
    out.table(caption, CHAIN_HEAD, chain_rows(result.project, worst))
    steps = work_chain(result.project, worst).steps
    out.work_once(steps if subject.serves_fires else common.without_fire(steps))

    out.subsection(Text("All directions"))
    _elements(out, result, [d for d in result.directions if d.id != result.worst.id])
    _rates(out, result)
    _indicators(out, result, serves_fires=subject.serves_fires)


CHAIN_HEAD = [
    *(Text("Element"), Text("L, m"), Text("D, mm"), Text("ω<sub>0</sub>, 10⁻⁴ 1/(km·h)")),
    *(common.RATE, common.MTTR, Text("ω·T<sub>B</sub>, 10⁻⁴")),
]


def chain_rows(project: Project, chain: Chain) -> Iterator[Cells]:
    """Yield a row under `CHAIN_HEAD` for each element of a chain, and then the totals in bold."""
    for stage in chain:
        figures, pipe = stage.indicators, stage.pipe
        sizes: Sequence[object] = [None] * 3
        if pipe:
            per_km_h = pipes.rate_per_km_h(project.materials[pipe.material], pipe.diameter_mm)
            sizes = pipe.length_m, pipe.diameter_mm, Digits(1e4 * per_km_h)
        yield [
            *(stage.name, *sizes, common.rate(figures.failure_rate_per_h)),
            *(Digits(figures.mttr_h), common.rate(figures.downtime)),
        ]
    whole = in_series(chain)
    yield Bold(
        [
            *(Text("In all"), sum(stage.length_m for stage in chain) or "", "", ""),
            *(common.rate(whole.failure_rate_per_h), "", common.rate(whole.downtime)),
        ]
    )


def _elements(out: Composer, result: TextbookResult, others: Sequence[NodeResult]) -> None:
    """List elements by direction as the textbook does, or each pipe once if that would be long."""
    rows: list[Cells] = []
    for direction in others:
        listed = chain_rows(result.project, direction_chain(result, direction.id))
        for index, row in enumerate(listed):
            name = "" if index else result.direction_name(direction)
            rows.append(Bold(["", *row.cells]) if isinstance(row, Bold) else [name, *row])
        if len(rows) > _MAX_ITEMISED_ROWS:
            _pipes(out, result.project)
            return
    if rows:
        out.paragraph(
            Text("The other directions are itemised in table {table}.", table=out.next_table)
        )
        out.table(Text("Elements of the other directions"), [Text("Direction"), *CHAIN_HEAD], rows)


def _pipes(out: Composer, project: Project) -> None:
    out.paragraph(Text("The failure rate of every pipe is in table {table}.", table=out.next_table))
    out.table(
        Text("Failure rates of the pipes"),
        [Text("Pipe"), Text("L, m"), term("material"), common.RATE, common.MTTR],
        (
            [
                *(pipe.id, pipe.length_m, pipe.material),
                common.rate((own := pipes.own_indicators(project, pipe)).failure_rate_per_h),
                own.mttr_h,
            ]
            for pipe in project.pipes
        ),
    )


def _rates(out: Composer, result: TextbookResult) -> None:
    by_rank = chains.rates_by_group_down(result)
    groups = [group for group in Group if any(group in by_rank[rank] for rank in result.consumers)]
    out.paragraph(
        Text("Table {table} adds up the failure rates of each direction.", table=out.next_table)
    )
    out.table(
        Text("Failure rates by direction, 10⁻⁴ 1/h"),
        [
            *(Text("Direction"), Text("L, m"), *(group.title for group in groups)),
            *(Text("In all"), Text("Σω·T<sub>B</sub>, 10⁻⁴")),
        ],
        (
            [
                *(result.direction_name(direction), Fixed(direction.distance_m, 0)),
                *(common.rate(by_rank[rank].get(group, 0.0)) for group in groups),
                common.rate(direction.indicators.failure_rate_per_h),
                common.rate(direction.indicators.downtime),
            ]
            for rank, direction in zip(result.consumers, result.directions, strict=True)
        ),
    )


def _indicators(out: Composer, result: TextbookResult, *, serves_fires: bool) -> None:
    out.paragraph(
        Text(
            "The figures of reliability that follow are in table {table}, with the worst direction"
            " in bold. P(t) is for t = {hours} h.",
            table=out.next_table,
            hours=result.project.period_h,
        )
    )
    rows: list[Cells] = []
    for direction in result.directions:
        figures = direction.indicators
        cells = [
            result.direction_name(direction),
            *common.indicators(figures, result.norm),
            *common.continuity_cells(figures, result.project)[: 1 + serves_fires],
            norm_mark(result.norm.is_met(figures)),
        ]
        rows.append(Bold(cells) if direction.id == result.worst.id else cells)
    head = [
        Text("Direction"),
        *common.INDICATORS,
        *common.CONTINUITY[: 1 + serves_fires],
        Text("Norm"),
    ]
    out.table(Text("Reliability by direction of supply"), head, rows, whole=True)
