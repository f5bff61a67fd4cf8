"""Compose the explanatory note, in the order of the textbook's chapters 3 and 4."""

from collections.abc import Callable, Collection
from dataclasses import replace
from typing import NamedTuple

from app.common.i18n import Language, Text
from app.common.i18n.spans import printable
from app.documents.reports.choices import NoteKind, SectionName
from app.documents.reports.composer import Composer
from app.documents.reports.document import Document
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
    opening,
    operation,
    siting,
    structures,
    variants,
    waterworks,
)
from app.documents.reports.note.cover import cover_of
from app.documents.reports.subject import Subject
from app.model.project import Project


class Section(NamedTuple):
    """A section of the note: its title, its writer, and the test of whether it has data."""

    title: Text
    write: Callable[[Composer, Subject], None] | None  # the introduction also needs the others
    has_data: Callable[[Subject], object] = bool
    is_numbered: bool = True


SECTIONS: dict[SectionName, Section] = {
    "assignment": Section(
        Text("The assignment"), opening.write_assignment, lambda s: s.assignment, is_numbered=False
    ),
    "symbols": Section(Text("List of symbols"), opening.write_symbols, is_numbered=False),
    "introduction": Section(Text("Introduction"), None, is_numbered=False),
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
    "assumptions": Section(Text("Assumptions"), assumptions.write),
    "conclusions": Section(Text("Conclusions"), conclusions.write, is_numbered=False),
}


def sections_with_data(subject: Subject) -> list[SectionName]:
    return [name for name, section in SECTIONS.items() if section.has_data(subject)]


def usual_kind(project: Project) -> NoteKind | None:
    """Return the kind of note that a project's title page suggests, if it suggests one."""
    page = project.title_page
    if page.client or page.code or page.stage:
        return "engineer"
    return "student" if page.group or page.variant or page.discipline or page.work else None


def usual_sections(subject: Subject) -> list[SectionName]:
    """Return the sections, less a second answer by the detailed model in a student's note."""
    has_one_answer = subject.kind == "student" and subject.analysis.textbook and not subject.advice
    return [name for name in SECTIONS if not (has_one_answer and name == "detailed")]


def compose(subject: Subject, wanted: Collection[SectionName], language: Language) -> Document:
    """Return the note: a title page, the wanted sections that have data, and the references."""
    subject = replace(
        subject, leaves_out_detailed=subject.kind == "student" and "detailed" not in wanted
    )
    chosen = [s for name, s in SECTIONS.items() if name in wanted and s.has_data(subject)]
    out = Composer(language)
    for section in chosen:
        out.section(section.title, numbered=section.is_numbered)
        if section.write:
            section.write(out, subject)
        else:
            opening.write_introduction(out, subject, [s.title for s in chosen if s.is_numbered])
    out.references()
    out.appendix()
    title, author, imprint = (
        printable(language.plain(each or ""))
        for each in (subject.name, subject.project.title_page.author, subject.imprint)
    )
    return Document(language.code, title, author, imprint, cover_of(subject, language), out.blocks)
