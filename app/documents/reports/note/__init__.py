"""Compose the explanatory note, in the order of the textbook's chapters 3 and 4."""

from collections.abc import Callable, Collection
from typing import NamedTuple

from app.common.i18n import Language, Text
from app.common.i18n.spans import printable
from app.documents.reports.choices import SectionName
from app.documents.reports.composer import Composer
from app.documents.reports.document import Cover, Document
from app.documents.reports.note import (
    advice,
    assumptions,
    blackouts,
    conclusions,
    cooling,
    demand,
    detailed,
    diagrams,
    directions,
    flows,
    hydraulics,
    inputs,
    operation,
    siting,
    structures,
    variants,
    waterworks,
)
from app.documents.reports.subject import Subject


class Section(NamedTuple):
    """A section of the note: its title, its writer, and the test of whether it has data."""

    title: Text
    write: Callable[[Composer, Subject], None]
    has_data: Callable[[Subject], object] = bool
    is_numbered: bool = True


SECTIONS: dict[SectionName, Section] = {
    "inputs": Section(Text("Input data"), inputs.write),
    "demand": Section(
        Text("Demand"), demand.write, lambda s: s.analysis.design.demand or s.project.consumers
    ),
    "flows": Section(Text("Flows in the network"), flows.write, lambda s: s.analysis.design.draws),
    "hydraulics": Section(
        Text("Diameters and heads"),
        hydraulics.write,
        lambda s: s.analysis.design.flows and s.analysis.design.flows.pipes,
    ),
    "wells": Section(
        Text("Wells, pumps and the tower"), waterworks.write_wells, waterworks.has_wells
    ),
    "cases": Section(Text("Design cases"), waterworks.write_cases, lambda s: s.analysis.cases),
    "fire": Section(Text("Water for fires"), waterworks.write_fire, lambda s: s.project.fire),
    "operation": Section(Text("A day's operation"), operation.write, lambda s: s.analysis.day),
    "sources": Section(
        Text("Reliability of sources and facilities"), structures.write, lambda s: s.project.sources
    ),
    "directions": Section(
        Text("Reliability by direction of supply"), directions.write, lambda s: s.analysis.textbook
    ),
    "diagrams": Section(Text("T-diagrams"), diagrams.write, lambda s: s.drawable),
    "siting": Section(Text("Choice of the well's site"), siting.write, lambda s: s.analysis.siting),
    "detailed": Section(
        Text("Reliability by the detailed model"), detailed.write, lambda s: s.uses_detailed_model
    ),
    "blackouts": Section(Text("Blackouts"), blackouts.write, lambda s: s.analysis.blackouts),
    "advice": Section(Text("Measures to improve reliability"), advice.write, lambda s: s.advice),
    "variants": Section(Text("Variants of the design"), variants.write, lambda s: s.variants),
    "cooling": Section(
        Text("Reliability of the cooling system"), cooling.write, lambda s: s.analysis.circuits
    ),
    "conclusions": Section(Text("Conclusions"), conclusions.write, is_numbered=False),
    "assumptions": Section(Text("Assumptions"), assumptions.write, is_numbered=False),
}


def sections_with_data(subject: Subject) -> list[SectionName]:
    return [name for name, section in SECTIONS.items() if section.has_data(subject)]


def compose(subject: Subject, wanted: Collection[SectionName], language: Language) -> Document:
    """Return the note: a title page, the wanted sections that have data, and the references."""
    out = Composer(language)
    for name, section in SECTIONS.items():
        if name in wanted and section.has_data(subject):
            out.section(section.title, numbered=section.is_numbered)
            section.write(out, subject)
    out.references()

    def write(value: object) -> str:
        return printable(language.plain(value or ""))

    page = subject.project.title_page
    details = (
        page.group and Text("Group {name}", name=page.group),
        page.variant and Text("Variant {name}", name=page.variant),
    )
    cover = Cover(
        institution=write(page.institution),
        kind=write(Text("Explanatory note with calculations")),
        subject=write(Text("Reliability of the water supply system “{name}”", name=subject.name)),
        details=[*map(write, filter(None, details))],
        signatures=[
            (write(Text("Prepared by")), write(page.author)),
            (write(Text("Supervisor")), write(page.supervisor)),
        ],
        foot=f"{write(page.place)} {subject.made_on.year}".strip(),
        contents=write(Text("Contents")),
    )
    return Document(
        language.code,
        write(subject.name),
        write(page.author),
        write(subject.imprint),
        cover,
        out.blocks,
    )
