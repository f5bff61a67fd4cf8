"""Declare the columns of a simulation's summary once, and write all its results as a workbook."""

import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from app.common.i18n import Language, Text
from app.documents.tables.result_columns import Column
from app.documents.tables.spreadsheets import Cell, Sheet, write_sheets

if TYPE_CHECKING:
    from app.calculation.simulation.result import PumpTotals, Simulation, TowerTotals


class Consumer(NamedTuple):
    """A node of a simulation, by its index in the project."""

    simulation: "Simulation"
    node: int

    @property
    def id(self) -> str:
        return self.simulation.project.nodes[self.node].id


def _total(name: str) -> Callable[[Consumer], float]:
    return lambda row: float(getattr(row.simulation.nodes, name)[row.node])


def _free_head(name: str) -> Callable[[Consumer], float | None]:
    return lambda row: row.simulation.free_head_m(row.node, _total(name)(row))


def _age_h(row: Consumer) -> float | None:
    age_h = row.simulation.ages_h[row.node]
    return age_h if math.isfinite(age_h) else None


CONSUMERS: Sequence[Column[Consumer]] = (
    Column(
        "min_free_head_m", Text("Least free head, m"), _free_head("min_heads_m"), 1, is_key=True
    ),
    Column("max_free_head_m", Text("Greatest free head, m"), _free_head("max_heads_m"), 1),
    Column(
        "hours_short",
        Text("Short of water, h"),
        _total("hours_short"),
        2,
        json_type=float,
        is_key=True,
    ),
    Column("wanted_m3", Text("Asked for, m³"), _total("wanted_m3"), 1, json_type=float),
    Column("delivered_m3", Text("Delivered, m³"), _total("delivered_m3"), 1, json_type=float),
    Column("water_age_h", Text("Age of the water, h"), _age_h, 1),
)
PUMPS: Sequence[Column["PumpTotals"]] = (
    Column("hours", Text("Running, h"), lambda pump: pump.hours, 1, json_type=float, is_key=True),
    Column("starts", Text("Starts"), lambda pump: pump.starts, 0, json_type=int),
    Column("volume_m3", Text("Water, m³"), lambda pump: pump.volume_m3, 1, json_type=float),
    Column("energy_kwh", Text("Energy, kWh"), lambda pump: pump.energy_kwh, 1),
)
TOWERS: Sequence[Column["TowerTotals"]] = (
    Column(
        "usable_volume_m3", Text("Usable volume, m³"), lambda t: t.volume_m3, 1, json_type=float
    ),
    Column("depth_m", Text("Depth, m"), lambda tower: tower.depth_m, json_type=float),
    Column(
        "min_level_m", Text("Least level, m"), lambda t: t.min_level_m, json_type=float, is_key=True
    ),
    Column("hours_empty", Text("Empty, h"), lambda tower: tower.hours_empty, json_type=float),
)


def consumers_of(simulation: "Simulation") -> list[Consumer]:
    """Return the rows of the consumers' table, those longest short of water first."""
    return [Consumer(simulation, node) for node in simulation.consumers]


class Summary(NamedTuple):
    """One table of totals. `label` heads the column of its rows' ids."""

    label: Text
    columns: Sequence[Column[Any]]
    rows: Sequence[Any]


def summaries_of(simulation: "Simulation") -> dict[Text, Summary]:
    """Return the tables of totals that have rows, by their titles."""
    tables = {
        Text("Pumps and sources"): Summary(Text("Pump or source"), PUMPS, simulation.pumps),
        Text("Towers"): Summary(Text("Tower"), TOWERS, simulation.towers),
        Text("Consumers"): Summary(Text("Node"), CONSUMERS, consumers_of(simulation)),
    }
    return {title: table for title, table in tables.items() if table.rows}


def write_simulation(simulation: "Simulation", language: Language) -> bytes:
    """Write the summary, every hour's results and the remarks as an Excel workbook."""
    from app.calculation.simulation import wording

    project, hourly, plain = simulation.project, simulation.hourly, language.plain

    def summary(
        title: Text, label: Text, columns: Sequence[Column[Any]], rows: Sequence[Any]
    ) -> Sheet:
        headings = [plain(label), *(plain(column.heading) for column in columns)]
        return Sheet(
            plain(title), headings, [[row.id, *(c.value(row) for c in columns)] for row in rows]
        )

    def by_hour(title: Text, label: Text, elements: Sequence[Any], values: Any) -> Sheet:
        hours = (plain(Text("{hour} h", hour=hour)) for hour in range(simulation.hours + 1))
        pairs = zip(elements, values.T.round(4).tolist(), strict=True)
        rows: list[list[Cell]] = [[element.id, *series] for element, series in pairs]
        return Sheet(plain(title), [plain(label), *hours], rows)

    node, tower = Text("Node"), Text("Tower")
    on_ground = [index for index, each in enumerate(project.nodes) if each.elevation_m is not None]
    grounded = [project.nodes[index] for index in on_ground]
    free_heads_m = hourly.heads_m[:, on_ground] - [each.elevation_m or 0.0 for each in grounded]
    notes = (problem.message for problem in (*wording.warnings(simulation), *simulation.assumed))
    remarks: list[list[Cell]] = [[plain(text)] for text in (wording.conclusion(simulation), *notes)]
    sheets = [
        Sheet(plain(Text("Remarks")), [plain(Text("Remarks"))], remarks),
        *(summary(title, *table) for title, table in summaries_of(simulation).items()),
        by_hour(Text("Head, m"), node, project.nodes, hourly.heads_m),
        by_hour(Text("Free head, m"), node, grounded, free_heads_m),
        by_hour(Text("Delivered, litres a second"), node, project.nodes, hourly.delivered_l_s),
        by_hour(Text("Flow, litres a second"), Text("Pipe"), project.edges, hourly.flows_l_s),
        by_hour(Text("In the towers, m³"), tower, simulation.towers, hourly.tower_volumes_m3),
    ]
    return write_sheets([sheet for sheet in sheets if sheet.rows], to_read_back=False)
