"""Write the first sheet: what the workbook is, and the inputs that the other sheets share."""

from collections.abc import Callable
from dataclasses import dataclass

from app.calculation.reliability.indicators import Worked
from app.calculation.reliability.norms import CATEGORIES
from app.calculation.reliability.pipes import law_rate_per_km_h, rate_by_length_per_h
from app.common.i18n import Text
from app.common.working import Expression
from app.documents.reports.composer import term
from app.documents.reports.subject import Subject
from app.documents.reports.workbook.cells import Cell
from app.documents.reports.workbook.sheet import RATE, Book, Head, Line, Sheet
from app.model.cooling import CoolingPipe
from app.model.materials import Material
from app.model.nodes_and_pipes import Pipe
from app.model.published import valve_of

RATE_HEAD = Head(Text("ω, 1/h"), RATE)
RATE_PER_KM_HEAD = Head(Text("ω<sub>0</sub>, 1/(km·h)"), RATE)
REPAIR_HEAD = Head(Text("T<sub>B</sub>, h"), "0.00")
DOWNTIME_HEAD = Head(Text("ω·T<sub>B</sub>"), RATE)
PIPE_HEADS = (
    Head(term("length_m")),
    Head(term("diameter_mm")),
    Head(term("material")),
    RATE_PER_KM_HEAD,
    RATE_HEAD,
    REPAIR_HEAD,
)


@dataclass(frozen=True)
class _MaterialCells:
    rate_per_km_h: Callable[[Expression], Expression]  # a function of the diameter
    repair_h: Cell


class SharedInputs:
    """The cells of the inputs that all sheets share. Creating it writes the first sheet."""

    def __init__(self, book: Book, subject: Subject) -> None:
        project, norm = subject.project, CATEGORIES[subject.project.category]
        sheet = Sheet(book, Text("Input data"))
        sheet.note(subject.name, bold=True)
        sheet.note(subject.imprint)
        sheet.note(Text("Shaded cells are inputs. Change one, and the formulas follow."))
        sheet.note(
            Text("The shape of the network is built into the formulas; change it in Vodohin.")
        )
        sheet.skip()
        self.least_mtbf_h = sheet.figure(Text("Least T allowed, h"), norm.least_mtbf_h)
        self.most_mttr_h = sheet.figure(Text("Greatest T<sub>B</sub> allowed, h"), norm.most_mttr_h)
        self.period_h = sheet.figure(term("period_h"), project.period_h)
        valve = valve_of(project)
        self.valve = Worked(
            sheet.figure(Text("Network valve: ω, 1/h"), valve.failure_rate_per_h, RATE),
            sheet.figure(Text("Network valve: T<sub>B</sub>, h"), valve.repair_h),
        )
        heads = [Head(Text("Material")), RATE_PER_KM_HEAD, Head(Text("a, 1/(km·year)")), Head("b")]
        title = Text("Failure data of the pipes' materials")
        lines = sheet.table(title, [*heads, REPAIR_HEAD], len(project.materials))
        self._materials = {
            name: _material(line, name, material)
            for line, (name, material) in zip(lines, project.materials.items(), strict=True)
        }

    def add_pipe(self, line: Line, pipe: Pipe | CoolingPipe) -> tuple[Cell, Worked]:
        """Fill the columns of `PIPE_HEADS`. Return the cells of the length, and of ω and T_B."""
        material = self._materials[pipe.material]
        length_m, diameter_mm = line.add(pipe.length_m), line.add(pipe.diameter_mm)
        per_km_h: Expression = line.add(pipe.material, material.rate_per_km_h(diameter_mm))
        rate = line.add(rate_by_length_per_h(per_km_h, length_m / 1000))
        return length_m, Worked(rate, line.add(material.repair_h))


def _material(line: Line, name: str, material: Material) -> _MaterialCells:
    law = material.failure_law
    rate = line.add(name, material.failure_rate_per_km_h)
    a: Expression = line.add(law and law.per_km_year)
    b: Expression = line.add(law and law.exponent)
    return _MaterialCells(
        lambda diameter_mm: law_rate_per_km_h(a, diameter_mm, b) if law else rate,
        line.add(material.repair_h),
    )
