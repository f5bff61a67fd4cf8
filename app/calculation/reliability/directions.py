"""Define what the results of the textbook model and the detailed model have in common."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, ClassVar, Literal, NamedTuple

from app.calculation.reliability.indicators import Indicators
from app.calculation.reliability.norms import Norm
from app.common.errors import Problem
from app.common.i18n import Text
from app.common.lazy import cached_property
from app.model.lines import inner_nodes, lines_of
from app.model.nodes_and_pipes import Edge
from app.model.project import Project

ModelName = Literal["textbook", "detailed"]
Method = ModelName | Literal["connection"]  # the last is the detailed model without pressure

NO_SOURCE = Problem(
    Text("The project has no source. Add a well, a pump station or another source."), ("sources",)
)
NO_PIPES = Problem(
    Text("The project has no pipes, and so no consumers. Add a pipe from the source."), ("pipes",)
)


class NodeResult(NamedTuple):
    """The reliability at one node, with the node upstream and the distance from a source."""

    id: str
    upstream: str | None
    distance_m: float
    indicators: Indicators


class Directions:
    """The base class of both models' results. A direction is the supply to one consumer."""

    model: ClassVar[ModelName]

    if TYPE_CHECKING:  # each model has these as fields or as properties

        @property
        def project(self) -> Project: ...
        @property
        def norm(self) -> Norm: ...
        @property
        def nodes(self) -> Mapping[str, NodeResult]: ...
        @property
        def directions(self) -> list[NodeResult]: ...
        @property
        def worst(self) -> NodeResult | None: ...
        @property
        def meets_norm(self) -> bool: ...

    def direction_name(self, direction: NodeResult) -> str:
        """Return the name by which tables and verdicts call a direction."""
        raise NotImplementedError

    def path_to(self, node_id: str) -> list[tuple[Edge, str]]:
        """Return the edges from a source down to a node, each with the node that it leads to."""
        raise NotImplementedError

    @cached_property
    def inner_nodes(self) -> set[str]:
        """The ids of the nodes that only join the pieces of a line, and are not worth showing."""
        return inner_nodes(lines_of(self.project))

    @cached_property
    def failing(self) -> list[NodeResult]:
        """The directions that do not meet the norm."""
        return [d for d in self.directions if not self.norm.is_met(d.indicators)]

    def longest_dry_first(self) -> list[NodeResult]:
        """Return the directions by their hours a year without water, the most first."""
        return sorted(self.directions, key=lambda d: (-round(d.indicators.hours_a_year, 9), d.id))

    def worst_first(self) -> list[NodeResult]:
        """Return the directions that fail the norm, then the others, each by ascending MTBF."""
        return sorted(
            self.directions,
            key=lambda d: (self.norm.is_met(d.indicators), -d.indicators.failure_rate_per_h, d.id),
        )
