"""The workbook, recalculated by LibreOffice, equals the engine."""

import pytest
from pytest import approx

from app.calculation.analysis import Analysis
from app.calculation.reliability.circuits import assess_circuits
from app.common.i18n import ENGLISH, UKRAINIAN
from app.model.checks import parse_project
from app.model.examples import EXAMPLES
from app.model.network import node_positions
from tests.support.documents import recalculated, report, workbook
from tests.support.networks import example_data, network, ring, structure, with_nodes


def with_everything():
    data = with_nodes(example_data("surface-source"), demand_l_s={"10": 1.5})
    data["nodes"].append({"id": "19"})
    data["links"] = [{"id": "V", "kind": "valve", "from": "9", "to": "19", "valves": ["to"]}]
    data["facilities"] = [
        structure("Tower", "17", "tower"),
        {"id": "Booster", "node": "16", "kind": "pump_station", "scheme": 67},
    ]
    return data


def never_failing():
    data = network("0-1", materials={"pe": {"failure_rate_per_km_h": 0, "repair_h": 8}})
    return data | {"sources": [data["sources"][0] | {"failure_rate_per_h": 0}]}


def cell_of(sheet, name, column):
    return next(row[column] for row in sheet if row[0].value == name)


def changed():
    """A checker's changes to chapter 3's workbook, and the project that has the same."""
    data = example_data("surface-source")
    book = workbook(report(parse_project(data), "xlsx"))
    (material,) = data["materials"]
    district = data["demand"]["districts"][0]
    cell_of(book["Pipes"], "1-10", 3).value = data["pipes"][0]["length_m"] = 30_000
    cell_of(book["Input data"], material, 4).value = data["materials"][material]["repair_h"] = 28
    cell_of(book["Demand"], district["name"], 1).value = district["area_ha"] = 50  # another β
    cell_of(book["Structures"], "Pump unit", 1).value = 9e-4
    data["sources"][0]["equipment"] = {"pump": {"failure_rate_per_h": 9e-4, "repair_h": 60}}
    return parse_project(data), book


def assert_equals_the_engine(book, project):
    def row(sheet, name):
        return next(row for row in book[sheet].values if row[0] == name)

    for circuit in assess_circuits(project):
        found, figures = row("Cooling", ENGLISH.plain(circuit.name)), circuit.indicators
        assert found[3:6] == approx((figures.mtbf_h, figures.mttr_h, figures.availability))
    if project.is_cooling_only:
        return
    result = Analysis(project).reliability
    for direction in result.directions:
        sheet = "Directions" if result.model == "textbook" else "Detailed model"
        *_, mtbf_h, mttr_h, up, down, _, verdict = row(sheet, result.direction_name(direction))
        own = direction.indicators
        assert mtbf_h == (approx(own.mtbf_h, rel=1e-9) if own.failure_rate_per_h else "∞")
        assert (mttr_h, up, down) == approx((own.mttr_h, own.availability, own.unavailability))
        assert verdict == ("met" if result.norm.is_met(own) else "not met")
    if flows := Analysis(project).design.flows:
        for index, flow in flows.pipes.items():
            pipe = project.pipes[index]
            assert row("Flows", pipe.id)[5:7] == (approx(abs(flow.flow_l_s)), flow.towards(pipe))


def test_recalculated_it_equals_the_engine(tmp_path):
    projects = [example.project(ENGLISH) for example in EXAMPLES.values()]
    projects += map(parse_project, (with_everything(), ring(), never_failing()))
    contents = [report(project, "xlsx") for project in projects]
    other_project, other_book = changed()
    in_ukrainian = report(projects[0], "xlsx", UKRAINIAN)
    books = [*map(workbook, contents), other_book, workbook(in_ukrainian)]
    *found, other, ukrainian = recalculated(books, tmp_path)

    for book, project in zip([*found, other], [*projects, other_project], strict=True):
        assert_equals_the_engine(book, project)
    assert "not met" in [row[-1] for row in other["Directions"].values]
    assert cell_of(ukrainian["Напрямки"], "5–18", 4).value == approx(3715.9, abs=0.05)

    # A viewer that does not calculate shows the stored results, which must be the same.
    for book, content in zip(found, contents, strict=True):
        for sheet in workbook(content, data_only=True):
            for cell in (cell for row in sheet for cell in row if cell.value is not None):
                assert book[sheet.title][cell.coordinate].value == approx(cell.value), cell


@pytest.mark.parametrize("sheet", ["Directions", "Nodes"])
def test_results_are_formulas(sheet):
    rows = workbook(report(EXAMPLES["with-valves"].project(ENGLISH), "xlsx"))[sheet]
    assert all(cell.data_type == "f" for row in rows.iter_rows(min_row=2) for cell in row[4:])


def test_the_heads_and_the_balance_follow_the_cells(tmp_path):
    project = parse_project(example_data("groundwater"))
    design, book = Analysis(project).design, workbook(report(project, "xlsx"))
    cell_of(book["Heads"], "Local losses, %", 1).value = 0
    [calculated] = recalculated([book], tmp_path)
    source, far = (design.head_at(node_positions(project)[node]).head_m for node in ("15", "4"))
    assert cell_of(calculated["Heads"], "4", 2).value == approx(source - (source - far) / 1.1)
    assert cell_of(calculated["Balance"], "In all", 2).value == approx(
        253.81, abs=0.01
    )  # the textbook's
