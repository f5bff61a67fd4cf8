import re

import pytest
from pytest import approx

from app.calculation.analysis import Analysis
from app.model.checks import parse_project
from app.services.accounts.tables import Role
from tests.support.networks import example_data, network, pipe, with_nodes
from tests.support.site import words


def street(**fields):
    """0 (0, 0) – 1 (300, 400) – 2 (300, 0); the first pipe is drawn, and the second typed."""
    pipes = pipe("0-1", 500, length_is_drawn=True), pipe("1-2", 77, **fields)
    return with_nodes(network(*pipes), x={"0": 0, "1": 300, "2": 300}, y={"0": 0, "1": 400, "2": 0})


class Drawing:
    def __init__(self, person, url):
        self.person, self.url = person, url

    def plan(self):
        return self.person.get(f"{self.url}/plan/network").json()

    def slot(self, node):
        (row,) = (item["row"] for item in self.plan()["nodes"] if item["id"] == node)
        return int(row.partition("/")[2])

    def send(self, route, **fields):
        response = self.person.command(f"{self.url}/{route}", **fields)
        assert response.is_success, words(response)

    def pipes(self, *keys):
        return [tuple(map(item.get, keys)) for item in self.person.stored(self.url)["pipes"]]


@pytest.fixture
def drawing(engineer):
    return lambda data: Drawing(engineer, engineer.store(data))


def test_a_typed_length_is_shared_between_the_parts_of_a_cut_pipe(drawing):
    plan = drawing(street(valves=["to"]))
    plan.send(
        "drawing/pipe", line=[[305, 100], [400, 100]], reach_m=10, material="pe", diameter_mm="63"
    )
    assert plan.pipes("id", "length_m", "valves", "diameter_mm")[1:] == [
        ("1-3", approx(57.8), None, None),
        ("3-2", approx(19.2), ["to"], None),
        ("3-4", approx(100, abs=0.05), None, 63),
    ]


def test_an_emptied_length_follows_the_drawing_again(drawing, engineer):
    plan = drawing(street())
    engineer.set_length(plan.url, "1-2", "")
    engineer.set_length(plan.url, "0-1", "600")
    plan.send("drawing/move", nodes=[plan.slot("1")], shift_m=[0, 100])
    assert plan.pipes("length_m") == [(600,), (500,)]


def test_a_length_changed_through_the_api_counts_as_typed(drawing, engineer):
    plan = drawing(street())
    data = engineer.stored(plan.url)
    data["pipes"][0]["length_m"] = 510
    assert engineer.api("PUT", plan.url, json=data, headers={"If-Match": "1"}).is_success
    assert plan.pipes("length_m", "length_is_drawn")[0] == (510, None)


def test_a_drag_is_undone_though_a_colleague_has_dragged_the_other_end(site, engineer):
    colleague = site.person("colleague")
    url = engineer.store(street(), site.organisation(engineer, [(colleague, Role.EDITOR)]))
    mine, theirs = Drawing(engineer, url), Drawing(colleague, url)
    mine.send("drawing/move", nodes=[mine.slot("1")], shift_m=[0, 90])
    theirs.send("drawing/move", nodes=[mine.slot("0")], shift_m=[300, 0])
    engineer.do(f"{url}/undo")
    assert mine.pipes("length_m", "length_is_drawn")[0] == (400, True)


def test_a_node_that_is_dropped_on_a_pipe_keeps_its_label(drawing):
    plan = drawing(street())
    plan.send("drawing/join", node=plan.slot("2"), place=[152, 200], reach_m=5)
    assert plan.pipes("from", "to") == [("1", "2"), ("0", "2"), ("2", "1")]


def test_merged_nodes_keep_their_draws_and_their_source(drawing, engineer):
    plan = drawing(with_nodes(street(), demand_l_s={"0": 1, "1": 2}, elevation_m={"0": 90}))
    engineer.do(f"{plan.url}/drawing/merge", node=plan.slot("0"), into="1")
    stored = engineer.stored(plan.url)
    assert stored["nodes"][0] == {"id": "1", "x": 300, "y": 400, "elevation_m": 90, "demand_l_s": 3}
    assert (stored["sources"][0]["node"], plan.pipes("id")) == ("1", [("1-2",)])


def test_a_drag_pins_a_network_that_was_laid_out_automatically(drawing, engineer):
    plan = drawing(network("0-1", "1-2", "1-3"))
    before = {node["id"]: node["place"] for node in plan.plan()["nodes"]}
    plan.send("drawing/move", nodes=[plan.slot("3")], shift_m=[10, 0])
    before["3"][0] += 10
    assert {node["id"]: node["place"] for node in plan.plan()["nodes"]} == before
    assert engineer.lengths_m(plan.url) == [1000] * 3


def test_a_drawn_length_does_not_follow_a_place_that_nobody_chose(drawing, engineer):
    plan = drawing(street())
    engineer.cell(plan.url, "Node 1, x, m", table="nodes").enter("")
    plan.send("drawing/node", place=[900, 900], reach_m=1)
    assert engineer.lengths_m(plan.url) == [500, 77]


def test_a_diagram_is_not_taken_for_a_plan_to_scale(drawing, engineer):
    plan = drawing(network(pipe("0-1", 1000), pipe("1-2", 20), pipe("2-3", 500)))
    plan.send("drawing/node", place=[900, 900], reach_m=1)
    assert not plan.plan()["is_to_scale"]
    assert drawing(example_data("surface-source")).plan()["is_to_scale"]


def test_renumbering_puts_consumers_first_and_changes_no_result(drawing, engineer):
    def times_h():
        return sorted(
            d["mtbf_h"] for d in engineer.api("GET", f"{plan.url}/reliability").json()["nodes"]
        )

    plan = drawing(example_data("with-valves"))
    before = times_h()
    engineer.do(f"{plan.url}/drawing/renumber")
    assert times_h() == approx(before)
    plan = drawing(street(valves=["from"], vertices=[[1, 1], [2, 2]]))
    engineer.do(f"{plan.url}/drawing/renumber")
    assert plan.pipes("id", "from", "valves", "vertices") == [
        ("2-3", "2", None, None),
        ("1-2", "1", ["to"], [[2, 2], [1, 1]]),
    ]


def test_a_stale_edit_of_many_rows_overwrites_nothing(drawing, engineer):
    plan = drawing(network("0-1", "1-2"))
    rows = [int(item["row"].partition("/")[2]) for item in plan.plan()["pipes"]]
    engineer.set_length(plan.url, "1-2", "5")
    fields = {"table": "pipes", "rows": rows, "revision": 1}
    refused = engineer.command(f"{plan.url}/rows/set", values={"length_m": "9"}, **fields)
    assert (refused.status_code, "1000 → 5" in words(refused)) == (409, True)
    plan.send("rows/set", values={"diameter_mm": "63", "valves": "['from', 'to']"}, **fields)
    assert plan.pipes("length_m", "diameter_mm") == [(1000, 63), (5, 63)]


def test_districts_are_sorted_filtered_and_deleted_together(engineer):
    url = engineer.store(example_data("surface-source"))
    page = engineer.page(f"{url}/demand", sort="-area_ha", district_search="квартал 1")
    names = [field["value"] for field in page.select("#districts [data-field=name] input")]
    assert names == [f"Квартал {number}" for number in (1, 13, 12, 10, 11)]
    assert engineer.command(f"{url}/rows/delete", rows={"districts": [0, 2]}, revision=1).is_success
    assert [d["name"] for d in engineer.stored(url)["demand"]["districts"][:2]] == [
        "Квартал 2",
        "Квартал 4",
    ]


def test_every_colouring_has_a_legend_and_labels_that_say_what_they_are(engineer):
    url = engineer.store(example_data("ringed-village"))
    for colour, kind, start in (
        ("mtbf", "nodes", "T = "),
        ("mttr", "nodes", "off for "),
        ("free_head", "nodes", "H = "),
        ("elevation", "nodes", "ground "),
        ("outage", "pipes", ""),
        ("length", "pipes", "L = "),
        ("diameter", "pipes", "Ø "),
        ("flow", "pipes", "q = "),
    ):
        engineer.page(f"{url}/plan", colour=colour)  # which waits for the results
        plan = engineer.get(f"{url}/plan/network", colour=colour).json()
        assert plan["legend"], colour
        assert re.fullmatch(rf"{start}[\d.\s]+ \D+", plan[kind][-1]["label"]), colour


def test_the_plan_shows_the_case_that_it_names(engineer):
    data = example_data("ringed-village")
    url = engineer.store(data)

    def flow_l_s(url, case):
        engineer.page(f"{url}/plan", colour="flow", case=case)  # which waits for the results
        pipes = engineer.get(f"{url}/plan/network", colour="flow", case=case).json()["pipes"]
        return float(pipes[3]["label"].split()[2])  # the one pipe out of the tower

    assert flow_l_s(url, "fire") - flow_l_s(url, "peak") == approx(5, abs=0.02)  # the fire's flow
    without_fire = engineer.store({key: value for key, value in data.items() if key != "fire"})
    page = engineer.page(f"{without_fire}/plan", colour="flow", case="fire")
    assert page.select_one("#case [selected]")["value"] == "peak"


def test_one_click_places_each_thing_and_one_undo_takes_it_back(engineer):
    drawing = Drawing(engineer, url := engineer.store(street()))
    for kind, place in (("tower", (300, 400)), ("hydrant", (150, 200)), ("pump_station", (300, 0))):
        before = engineer.stored(url)
        drawing.send("drawing/node", place=place, reach_m=5, kind=kind)
        assert kind in [node.get("symbol") for node in drawing.plan()["nodes"]]
        engineer.do(f"{url}/undo")
        assert engineer.stored(url) == before
    for _ in range(2):
        drawing.send("drawing/node", place=(300, 400), reach_m=5, kind="tower")
        drawing.send("drawing/node", place=(300, 0), reach_m=5, kind="hydrant")
    stored = engineer.stored(url)
    assert (len(stored["facilities"]), stored["fire"]["supply"]) == (1, "hydrants")
    assert not any(node.get("hydrant") for node in stored["nodes"])


def test_a_pump_is_put_into_a_pipe_turned_round_and_deleted(engineer):
    drawing = Drawing(engineer, url := engineer.store(street()))
    drawing.send("drawing/link", place=(150, 200), reach_m=5, kind="pump")
    stored = engineer.stored(url)
    assert {p["id"]: p["length_m"] for p in stored["pipes"]} == {"1-2": 77, "0-3": 250, "4-1": 249}
    assert [(k["from"], k["to"], k["kind"]) for k in stored["links"]] == [("3", "4", "pump")]
    slot = int(drawing.plan()["links"][0]["row"].partition("/")[2])
    assert engineer.cell(url, "Pump unit, power, kW", at=slot).enter("2,2").is_success
    engineer.do(f"{url}/drawing/reverse", link=slot)
    assert "No source reaches the consumers at these nodes: 2" in words(
        engineer.page(f"{url}/plan")
    )
    drawing.send("rows/delete", rows={"links": [slot]}, revision=4)
    assert not engineer.stored(url).get("links")
    missed = engineer.command(f"{url}/drawing/link", place=(9, 400), reach_m=5, kind="pump")
    assert "Click the pipe" in words(missed)


def test_a_stroke_along_a_pipe_that_is_there_adds_none(engineer):
    drawing = Drawing(engineer, engineer.store(street()))
    drawing.send("drawing/pipe", line=[(300, 400), (0, 0)], reach_m=5, material="pe")
    assert len(drawing.plan()["pipes"]) == 2


def test_a_length_may_be_typed_with_its_unit(engineer):
    url = engineer.store(network("0-1"))
    for typed, length_m in (("500 м", 500), ("0.25 km", 250)):
        engineer.set_length(url, "0-1", typed)
        assert engineer.lengths_m(url) == [length_m]
    refused = engineer.cell(url, "Pipe 0-1, length, m").enter("500 мм")
    assert (refused.status_code, engineer.lengths_m(url)) == (422, [250])


def test_a_pasted_block_of_cells_is_one_edit_or_none(engineer):
    url = engineer.store(network("0-1", "1-2"))
    cells = [engineer.cell(url, f"Pipe {name}, length, m")._form for name in ("0-1", "1-2")]

    def paste(*values):
        block = [cell | {"value": value} for cell, value in zip(cells, values, strict=True)]
        return engineer.command(f"{url}/edits/cells", cells=block).status_code

    assert (paste("5", "far"), engineer.lengths_m(url)) == (422, [1000, 1000])
    assert (paste("5", "6"), engineer.lengths_m(url)) == (204, [5, 6])
    assert (paste("7", "8"), engineer.lengths_m(url)) == (409, [5, 6])
    engineer.do(f"{url}/undo")
    assert engineer.lengths_m(url) == [1000, 1000]


def test_the_steps_shorten_as_a_project_is_filled_in(engineer):
    def steps(url):
        return [words(step) for step in engineer.page(f"{url}/plan").select("#steps li")]

    empty = engineer.do("/projects").headers["HX-Redirect"].removesuffix("/plan")
    assert steps(empty)[:2] == ["Draw the pipes", "Place a well"]
    data = example_data("ringed-village")
    remark, last = steps(engineer.store(data))
    assert ("The tower may be empty" in remark, last) == (True, "Take the explanatory note")
    del data["nodes"][-1]["elevation_m"]
    assert steps(engineer.store(data))[0] == "Enter the ground elevations (nodes left: 1)"
    failing = engineer.store(network(pipe("0-1", 90_000)))
    assert steps(failing)[-2].startswith("Put right: reliability Worst direction 1–0")
    for link in engineer.page(f"{empty}/plan").select("#steps a"):
        assert engineer.get(link["href"]).status_code == 200


def test_a_new_node_without_an_elevation_does_not_turn_failing_heads_green(engineer):
    data = example_data("ringed-village")
    data["hydraulics"] = data.get("hydraulics", {}) | {"most_free_head_m": 11}
    assert "bad" in engineer.page(engineer.store(data) + "/plan").select_one("#verdict")["class"]
    data["nodes"].append({"id": "new"})
    data["pipes"].append(data["pipes"][-1] | {"id": "spur", "to": "new", "vertices": []})
    verdict = engineer.page(engineer.store(data) + "/plan").select_one("#verdict")
    assert "good" not in verdict["class"]


def test_a_pump_without_a_curve_in_a_ring_lifts_next_to_nothing(engineer):
    data = example_data("ringed-village")
    before = Analysis(parse_project(data)).design
    ring = next(each for each in data["pipes"] if {each["from"], each["to"]} == {"6", "7"})
    data["nodes"].append(next(n for n in data["nodes"] if n["id"] == "6") | {"id": "p"})
    data["links"] = [{"id": "P", "kind": "pump", "from": ring["from"], "to": "p"}]
    ring["from"] = "p"
    after = Analysis(parse_project(data)).design
    heads_m = [[head.head_m for head in d.heads.nodes.values()] for d in (before, after)]
    assert max(heads_m[1]) < max(heads_m[0]) + 3
    data["links"][0]["curve"] = [[0, 10], [5, 20]]
    assert "is not used" in words(engineer.page(engineer.store(data) + "/checks"))
