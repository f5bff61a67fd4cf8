"""Write the note's section on the task, the plan and the input data."""

import math

from app.calculation.reliability.norms import CATEGORIES
from app.common.i18n import Fixed, Listing, Text
from app.documents.figures.overlays import by_mtbf
from app.documents.reports.composer import Composer, term
from app.documents.reports.note import common
from app.documents.reports.references import Publication
from app.documents.reports.subject import Subject
from app.model import glossary
from app.model.editing.wording import shown
from app.model.geometry import given_points
from app.model.project import Project
from app.model.published import figures_of


def write(out: Composer, subject: Subject) -> None:
    """Write the norm, the materials and the network."""
    project = subject.project
    if not project.edges:
        out.paragraph(Text("The project has no network of pipes."))
    if project.edges:
        _norm(out, project)
    if project.materials and (project.pipes or project.circuits):
        _materials(out, project)
    if project.edges:
        _network(out, subject)


def _norm(out: Composer, project: Project) -> None:
    norm = CATEGORIES[project.category]
    out.paragraph(
        Text(
            "The system is of reliability category {category}. So every direction from the source"
            " to a consumer must have T ≥ {least} h and T<sub>B</sub> ≤ {most} h {source}.",
            category=project.category,
            least=norm.least_mtbf_h,
            most=norm.most_mttr_h,
            source=out.cite(Text("Textbook, table {table}", table="1.2")),
        ),
        project.category == 3
        and Text(
            "The building code allows a break of the same length {source}.",
            source=out.cite(Publication.BUILDING_CODE),
        ),
    )


def _network(out: Composer, subject: Subject) -> None:
    project = subject.project
    structures = [
        Text(
            "{name} at node {node}",
            name=common.kind_and_name(common.kind_of(section, s.kind), s.id, out),
            node=s.node,
        )
        for section in ("sources", "facilities")
        for s in getattr(project, section)
    ]
    out.paragraph(
        Text(
            "The network is shown in figure {figure}, and its pipes are listed in table {table}."
            " Nodes: {nodes}; pipes: {pipes}; their length in all is {length} m.",
            figure=out.next_figure,
            table=out.next_table,
            nodes=float(len(project.nodes)),
            pipes=float(len(project.pipes)),
            length=Fixed(math.fsum(pipe.length_m for pipe in project.pipes), 0),
        ),
        structures and Text("Sources and facilities: {names}.", names=Listing(structures, "; ")),
        len(given_points(project)) < len(project.nodes)
        and Text("Nodes without coordinates are laid out automatically, not to scale."),
    )
    fields = (
        "from",
        "to",
        "length_m",
        "diameter_mm",
        "material",
        "role",
        "valves",
        "closed",
        "one_way",
        "laid_year",
    )
    out.table(
        Text("Pipes of the network"),
        [Text("Pipe"), *map(term, fields)],
        (
            [
                *(pipe.id, pipe.start, pipe.end, pipe.length_m, pipe.diameter_mm, pipe.material),
                shown(("role",), pipe.role),
                shown(("valves",), [*pipe.valves]) if pipe.valves else None,
                Text("yes") if pipe.closed else None,
                Text("yes") if pipe.one_way else None,
                pipe.laid_year,
            ]
            for pipe in project.pipes
        ),
    )
    labels = {
        pipe.id: Listing([round(pipe.length_m, 1), *filter(None, [pipe.diameter_mm])], " – ")
        for pipe in project.pipes
    }
    caption = Text("The network. Beside a pipe: length, m – diameter, mm")
    overlay = by_mtbf(
        subject.analysis.reliability, subject.drawable[0].id if subject.drawable else None
    )
    common.plan(out, caption, project, overlay, labels)
    if project.links:
        _links(out, project)


def _links(out: Composer, project: Project) -> None:
    out.paragraph(
        Text("The pumps and valves in line are listed in table {table}.", table=out.next_table)
    )
    out.table(
        Text("Pumps and valves in line"),
        [Text("Name"), *map(term, ("kind", "from", "to", "closed")), common.RATE, common.MTTR],
        (
            [
                *(link.id, glossary.KINDS["links"][link.kind], link.start, link.end),
                Text("yes") if link.closed else None,
                common.exact_rate((figures := figures_of(link, project)).failure_rate_per_h),
                figures.repair_h,
            ]
            for link in project.links
        ),
    )


def _materials(out: Composer, project: Project) -> None:
    out.paragraph(
        Text("The failure data of the pipes are in table {table}.", table=out.next_table),
        any(material.failure_law for material in project.materials.values())
        and Text(
            "Where a and b are given, the failure rate per km and year is a times the diameter in"
            " mm"
            " to the power of b."
        ),
    )
    out.table(
        Text("Failure data of the pipes' materials"),
        [
            Text("Material"),
            Text("ω<sub>0</sub>, 1/(km·h)"),
            Text("a, 1/(km·year)"),
            "b",
            common.MTTR,
        ],
        (
            [
                name,
                material.failure_rate_per_km_h,
                material.failure_law and material.failure_law.per_km_year,
                material.failure_law and material.failure_law.exponent,
                material.repair_h,
            ]
            for name, material in project.materials.items()
        ),
    )
