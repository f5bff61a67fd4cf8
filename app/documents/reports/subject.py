"""Hold what a report is about: a project's analysis, its version and its date."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime

from app import __version__
from app.calculation.advice.advice import Advice
from app.calculation.analysis import Analysis
from app.calculation.reliability.chains import direction_chain
from app.calculation.reliability.circuits import CircuitResult
from app.calculation.reliability.detailed import wording
from app.calculation.reliability.directions import NodeResult
from app.calculation.verdict import verdict_of
from app.common.i18n import Language, Listing, Text
from app.common.lazy import cached_property
from app.documents.figures.diagram import Diagram, diagram_along, diagram_of
from app.documents.reports.choices import NoteKind
from app.model.project import Project


def today() -> date:
    """Return today's date in the local time zone."""
    return datetime.now().astimezone().date()


@dataclass(frozen=True)
class Subject:
    """The subject of one report: a project's analysis, with its date and any advice.

    A stored project has a `revision`, which its users may have named as a `version`.
    """

    analysis: Analysis
    made_on: date
    revision: int | None = None
    version: str | None = None
    advice: Advice | None = None
    variants: Sequence[tuple[str, Project]] = ()  # to compare it with, each under its name
    kind: NoteKind | None = None
    assignment: str | None = None  # the teacher's text
    leaves_out_detailed: bool = False  # where the textbook's model applies

    @property
    def project(self) -> Project:
        return self.analysis.project

    @property
    def uses_detailed_model(self) -> bool:
        """Whether the textbook's model does not apply, or leaves out something of the project."""
        if self.analysis.textbook is None:
            return self.analysis.reliability is not None
        may_differ = wording.may_differ(self.project) and not self.leaves_out_detailed
        return self.advice is not None or may_differ

    @property
    def serves_fires(self) -> bool:
        """Whether the network may have to give water for fires, as the textbook's does."""
        return self.project.fire is None or self.project.fire.supply == "hydrants"

    @cached_property
    def drawable(self) -> list[NodeResult]:
        """The directions that have a diagram, the worst first."""
        ranked = self.analysis.reliability.worst_first() if self.analysis.reliability else []
        return [d for d in ranked if d.indicators.is_supplied and d.upstream]

    def direction_diagram(self, direction: NodeResult, language: Language) -> Diagram:
        """Return the T-diagram from the source to a direction's consumer."""
        assert self.analysis.reliability
        title = language.plain(
            Text("Direction {name}", name=self.analysis.reliability.direction_name(direction))
        )
        if self.analysis.textbook:
            return diagram_of(title, direction_chain(self.analysis.textbook, direction.id))
        return diagram_along(title, self.analysis.reliability, direction.id)

    @staticmethod
    def circuit_diagram(circuit: CircuitResult, language: Language) -> Diagram:
        """Return the T-diagram of a cooling circuit."""
        return diagram_of(language.plain(circuit.name), circuit.chain)

    @property
    def name(self) -> Text | str:
        """The project's name, or “Untitled” if it has none."""
        return self.project.name or Text("Untitled")

    @property
    def verdict_warning(self) -> Text | None:
        """The verdict's headline if some check fails, for a document that shows no checks."""
        verdict = verdict_of(self.analysis)
        return None if verdict.passes else verdict.headline

    @cached_property
    def checksum(self) -> str:
        """A short hash of the project without its images, the same when stored as in a file."""
        data = self.project.model_copy(update={"images": {}}).to_data()
        return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()[:10]

    @property
    def imprint(self) -> Text:
        """The line that identifies a report: the project's version, the program's, and the date."""
        version = [
            *([Text("version “{name}”", name=self.version)] if self.version else []),
            *([Text("revision {number}", number=self.revision)] if self.revision else []),
            Text("checksum {digest}", digest=self.checksum),
        ]
        return Text(
            "Project: {version}. Vodohin {program}, {date}.",
            version=Listing(version),
            program=__version__,
            date=self.made_on,
        )
