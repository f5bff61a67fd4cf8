"""The Demand tab: districts, the peak hour, and where its flow leaves the network."""

from dataclasses import replace
from typing import Literal

from fastapi import APIRouter, Response

from app.calculation.hydraulics.demand import BETA_BY_RESIDENTS, BETA_SOURCE
from app.calculation.hydraulics.draws import work_node_flow
from app.common.i18n import Text
from app.documents.figures.overlays import by_flow
from app.documents.figures.schematic import schematic_of
from app.documents.tables.waterworks_tables import balance_table
from app.model.consumers import USUAL_USES
from app.model.network import edges_at_nodes
from app.web.paging import Paged, Pager
from app.web.workspace import OpenWorkspace

router = APIRouter()


@router.get("/projects/{project_id}/demand")
def demand_tab(
    workspace: OpenWorkspace,
    pager: Paged,
    table: Literal["pipes", "nodes"] = "pipes",
    opened: str | None = None,
    district_search: str = "",
) -> Response:
    """Show the Demand tab.

    `opened` is the node whose working is shown. The pager's sort applies only to the districts.
    """
    project, design = workspace.project, workspace.available.design
    listed, sort = replace(pager, sort="").of(workspace, table), pager.sort
    row = next((row for row in listed.rows if row.element.id == opened), None)
    draws = design.draws if table == "nodes" else None
    return workspace.render(
        "demand",
        design=design,
        balance=balance_table(project, design.balance)
        if design.balance and design.balance.uses[1:]
        else None,
        usual_uses=[
            ("", Text("other")),
            *(
                (key, Text("{name}: {use} l", name=name, use=litres))
                for key, (name, _, litres) in USUAL_USES.items()
            ),
        ],
        beta_source=BETA_SOURCE,
        betas=BETA_BY_RESIDENTS,
        table=table,
        listed=listed,
        districts=Pager(district_search, sort).of_districts(workspace),
        opened=opened,
        opened_steps=work_node_flow(project, draws, row.position) if row and draws else None,
        edges_at=edges_at_nodes(project),
        schematic=schematic_of(project, by_flow(design)),
    )
