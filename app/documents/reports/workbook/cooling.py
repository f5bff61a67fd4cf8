"""Write the workbook's sheet of cooling circuits."""

from collections.abc import Mapping

from app.calculation.reliability.circuits import Season, winter_rate_per_h
from app.calculation.reliability.indicators import Worked
from app.common.i18n import Text
from app.common.working import Expression, total
from app.documents.reports.composer import term
from app.documents.reports.workbook.cells import Call
from app.documents.reports.workbook.inputs import PIPE_HEADS, RATE_HEAD, SharedInputs
from app.documents.reports.workbook.reliability import INDICATOR_HEADS, Sums, add_indicators
from app.documents.reports.workbook.sheet import Head, Line, Sheet
from app.model.cooling import CoolingElement, CoolingPipe, CoolingTowers
from app.model.project import Project


def write_circuits(
    sheet: Sheet, inputs: SharedInputs, project: Project, structures: Mapping[str, Worked]
) -> None:
    """Write each circuit's indicators in each season, above the table of the elements."""
    heads = [Head(Text("Circuit")), *INDICATOR_HEADS]
    title = Text("Reliability of cooling circuits")
    results = iter(sheet.table(title, heads, len(Season) * len(project.circuits)))
    heads = [Head(Text("Element")), *PIPE_HEADS, Head(term("count"))]
    heads += (RATE_HEAD._replace(title=Text("ω in {season}, 1/h", season=s.value)) for s in Season)
    lines = sheet.table(None, heads, len(project.cooling_elements))
    elements = {
        element.id: _element(line, inputs, element, structures)
        for line, element in zip(lines, project.cooling_elements, strict=True)
    }
    for circuit in project.circuits:
        for season, line in zip(Season, results, strict=False):
            chain = [elements[name][season] for name in circuit.elements]
            line.add(Text("{circuit}, {season}", circuit=circuit.id, season=season.value))
            sums = Sums(total(e.rate for e in chain), total(e.rate * e.repair for e in chain))
            add_indicators(line, inputs, sums)


def _element(
    line: Line, inputs: SharedInputs, element: CoolingElement, structures: Mapping[str, Worked]
) -> dict[Season, Worked]:
    line.add(element.id)
    if isinstance(element, CoolingPipe):
        _, (rate, repair) = inputs.add_pipe(line, element)
    else:
        rate = line.add(None, None, None, None, structures[element.id].rate)
        repair = line.add(structures[element.id].repair)
    summer = winter = rate
    if isinstance(element, CoolingTowers):
        count: Expression = line.add(element.count)
        summer, spared = count * rate, winter_rate_per_h(count, rate, rate * repair)
        winter = Call(
            (spared if element.count > 1 else rate).value, "IF({}>1,{},{})", (count, spared, rate)
        )
    else:
        line.add(None)
    return {
        Season.SUMMER: Worked(line.add(summer), repair),
        Season.WINTER: Worked(line.add(winter), repair),
    }
