"""Write a workbook whose tables are live formulas over the inputs, for a checker to follow."""

import io
from collections import defaultdict

import xlsxwriter

from app.common.i18n import Language, Text
from app.documents.reports.subject import Subject
from app.documents.reports.workbook import cooling, flows, heads, reliability
from app.documents.reports.workbook.inputs import SharedInputs
from app.documents.reports.workbook.sheet import Book, Sheet
from app.documents.reports.workbook.structures import write_structure
from app.model.cooling import CoolingPipe
from app.model.glossary import element_name


def write_workbook(subject: Subject, language: Language) -> bytes:
    """Return the content of the report's XLSX file."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        workbook.set_properties({"comments": language.plain(subject.imprint)})
        _fill(Book(workbook, language), subject)
    return content.getvalue()


def _fill(book: Book, subject: Subject) -> None:
    project, design = subject.project, subject.analysis.design
    inputs = SharedInputs(book, subject)
    edges = reliability.write_edges(book, inputs, project) if project.edges else []
    residents_l_s = (
        flows.write_demand(book, project.demand) if project.demand and design.demand else None
    )
    if design.draws:
        flows.write_flows(book, design, residents_l_s, [edge.length_m for edge in edges])
    if design.balance and design.balance.day_m3:
        heads.write_balance(book, design.balance)
    if design.supply and design.flows:
        heads.write_heads(book, design, [edge.length_m for edge in edges])

    at_nodes, of_cooling = defaultdict(list), {}
    structures = [e for e in project.cooling_elements if not isinstance(e, CoolingPipe)]
    if project.sources or project.facilities or structures:
        sheet = Sheet(book, Text("Structures"))
        for section in ("sources", "facilities"):
            for structure in getattr(project, section):
                name = element_name(section, structure.id)
                at_nodes[structure.node].append(write_structure(sheet, name, structure))
        of_cooling = {each.id: write_structure(sheet, each.id, each) for each in structures}
    if subject.analysis.textbook:
        reliability.write_directions(book, inputs, subject.analysis.textbook, edges, at_nodes)
    if subject.uses_detailed_model:
        reliability.write_detailed(book, inputs, subject.analysis.detailed)
    if project.circuits:
        cooling.write_circuits(Sheet(book, Text("Cooling")), inputs, project, of_cooling)
