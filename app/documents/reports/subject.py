"""What a report is about: a project, and its results, each calculated when first asked for."""

import hashlib
import json
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property

from app import __version__
from app.calculation.advice.advice import Advice
from app.calculation.hydraulics.design import Design, design
from app.calculation.reliability.chains import direction_chain
from app.calculation.reliability.circuits import CircuitResult, assess_circuits
from app.calculation.reliability.detailed import wording
from app.calculation.reliability.detailed.result import DetailedResult, assess_in_detail
from app.calculation.reliability.directions import Directions, NodeResult
from app.calculation.reliability.models import Outcome, outcome_by
from app.calculation.reliability.siting import Siting, choose_site
from app.calculation.reliability.textbook import TextbookResult
from app.common.errors import InputError
from app.common.i18n import Language, Listing, Text
from app.documents.figures.diagram import Diagram, diagram_along, diagram_of
from app.model.project import Project


def today() -> date:
    return datetime.now().astimezone().date()


@dataclass(frozen=True)
class Subject:
    """A stored project has a `revision`, which its users may have named as a `version`."""

    project: Project
    made_on: date
    revision: int | None = None
    version: str | None = None
    advice: Advice | None = None
    known: Outcome | None = None  # saves calculating again

    @cached_property
    def design(self) -> Design:
        return design(self.project)

    @cached_property
    def outcome(self) -> Outcome:
        return self.known or outcome_by(self.project)

    @property
    def has_results(self) -> bool:
        return bool(self.result or self.circuits or self.design.demand)

    @property
    def result(self) -> Directions | None:
        """By the textbook where it applies."""
        return self.outcome[0]

    @property
    def textbook(self) -> TextbookResult | None:
        return self.result if isinstance(self.result, TextbookResult) else None

    @property
    def uses_detailed_model(self) -> bool:
        """Where the textbook's does not apply, or leaves out something that the project has."""
        if self.textbook is None:
            return self.result is not None
        return self.advice is not None or wording.may_differ(self.project)

    @cached_property
    def detailed(self) -> DetailedResult:
        found = self.result
        return found if isinstance(found, DetailedResult) else assess_in_detail(self.project)

    @cached_property
    def siting(self) -> Siting | None:
        try:
            return choose_site(self.textbook) if self.textbook else None
        except InputError:
            return None

    @cached_property
    def circuits(self) -> list[CircuitResult]:
        return assess_circuits(self.project)

    @cached_property
    def drawable(self) -> list[NodeResult]:
        """The directions that have a diagram, the worst first."""
        ranked = self.result.worst_first() if self.result else []
        return [d for d in ranked if d.indicators.is_supplied and d.upstream]

    def diagram_to(self, direction: NodeResult, language: Language) -> Diagram:
        assert self.result
        title = language.plain(Text("Direction {name}", name=self.result.direction_name(direction)))
        if self.textbook:
            return diagram_of(title, direction_chain(self.textbook, direction.id))
        return diagram_along(title, self.result, direction.id)

    @staticmethod
    def diagram_round(circuit: CircuitResult, language: Language) -> Diagram:
        return diagram_of(language.plain(circuit.name), circuit.chain)

    @property
    def name(self) -> Text | str:
        return self.project.name or Text("Untitled")

    @cached_property
    def checksum(self) -> str:
        """The same for a stored project as for its file."""
        data = self.project.model_copy(update={"images": {}}).to_data()
        return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()[:10]

    @property
    def imprint(self) -> Text:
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
