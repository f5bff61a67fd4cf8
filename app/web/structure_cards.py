"""Build the cards that show sources, facilities and elements of a cooling system."""

from dataclasses import dataclass

from app.calculation.reliability.indicators import StructureResult
from app.calculation.reliability.structures import Structure, assess_structure
from app.documents.figures.bar_plots import plot_shares
from app.documents.figures.plotly_style import Figure
from app.web.cells import Cells
from app.web.workspace import Workspace


@dataclass(frozen=True)
class Card:
    """One structure with its cells and, unless results are withheld, its results and chart."""

    structure: Structure
    cells: Cells
    outcome: StructureResult | None
    shares_figure: Figure | None


def cards_of(workspace: Workspace, section: str) -> list[Card]:
    """Return a card for each element of a section, except pipes."""
    cards = []
    for element in getattr(workspace.project, section):
        if element.kind != "pipe":
            outcome = None if workspace.are_results_withheld else assess_structure(element)
            figure = plot_shares(outcome.shares, workspace.language) if outcome else None
            cards.append(Card(element, workspace.cells_of(section, element.id), outcome, figure))
    return cards
