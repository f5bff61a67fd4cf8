"""What must hold on any tree."""

import itertools

from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from app.calculation.reliability.chains import direction_chain, work_chain
from app.calculation.reliability.textbook import assess
from app.documents.figures.diagram import diagram_of
from app.model.checks import parse_project
from tests.support.networks import PE, SOURCE, network, pipe

IRON = {"failure_law": {"per_km_year": 693.3, "exponent": -1.25}, "repair_h": 14}
VALVE = {"failure_rate_per_h": 2e-5, "repair_h": 5}
TOWER = {"kind": "tower", "parts": [{"name": "tank", "failure_rate_per_h": 3e-5}], "repair_h": 30}


@st.composite
def trees(draw):
    """Each pipe runs away from the source, to the node whose number is its own."""
    pipes = [
        pipe(
            f"{draw(st.integers(0, node - 1))}-{node}",
            draw(st.floats(0.5, 20_000)),
            diameter_mm=draw(st.sampled_from([63, 100, 250])),
            material=draw(st.sampled_from(["pe", "iron"])),
            role=draw(st.sampled_from(["network", "main"])),
            valves=draw(st.sampled_from([[], ["from"], ["to"], ["from", "to"]])),
        )
        for node in range(1, draw(st.integers(1, 20)) + 1)
    ]
    nodes = draw(st.lists(st.integers(0, len(pipes)), max_size=3))
    facilities = [TOWER | {"id": str(n), "node": str(node)} for n, node in enumerate(nodes)]
    return network(*pipes, materials={"pe": PE, "iron": IRON}, valve=VALVE, facilities=facilities)


def result_of(data):
    return assess(parse_project(data))


def figures_of(data):
    return {
        (node.id, figure): getattr(node.indicators, figure)
        for node in result_of(data).nodes.values()
        for figure in ("failure_rate_per_h", "mttr_h")
    }


@given(trees())
def test_a_direction_is_the_sum_of_what_lies_on_it(data):
    feeder = {item["to"]: item for item in data["pipes"]}
    for direction in result_of(data).directions:
        elements, node = [(SOURCE["failure_rate_per_h"], SOURCE["repair_h"])], direction.id
        passed = ["0"]
        while item := feeder.get(node):
            passed.append(node)
            per_km, repair_h = 5e-5, 8
            if item["material"] == "iron":
                per_km, repair_h = 693.3 / item["diameter_mm"] ** 1.25 / 8760, 14
            elements += [(per_km * item["length_m"] / 1000, repair_h)]
            elements += [(2e-5, 5)] * len(item["valves"])
            node = item["from"]
        elements += [(3e-5, 30) for tower in data["facilities"] if tower["node"] in passed]
        rate = sum(rate for rate, _ in elements)
        down = sum(rate * repair_h for rate, repair_h in elements)
        assert direction.indicators.mtbf_h == approx(1 / rate)
        assert direction.indicators.mttr_h == approx(down / rate)
        assert direction.indicators.availability == approx(1 / (1 + down), rel=1e-12)
        assert direction.indicators.unavailability == approx(down / (1 + down))


@given(trees(), st.randoms(use_true_random=False))
def test_order_and_orientation_change_nothing(data, random):
    other_end = {"from": "to", "to": "from"}

    def turned(item):
        valves = [other_end[end] for end in item["valves"]]
        return item | {"from": item["to"], "to": item["from"], "valves": valves}

    pipes = [turned(item) if random.random() < 0.5 else item for item in data["pipes"]]
    nodes = data["nodes"]
    mixed = data | {
        "pipes": random.sample(pipes, len(pipes)),
        "nodes": random.sample(nodes, len(nodes)),
    }
    before, after = result_of(data), result_of(mixed)
    assert (after.nodes, after.worst) == (before.nodes, before.worst)


@given(trees(), st.floats(0.01, 0.99), st.integers(0, 100))
def test_splitting_a_pipe_changes_nothing(data, share, choice):
    pipes = list(data["pipes"])
    whole = pipes.pop(choice % len(pipes))
    for end, other, length in (("from", "to", share), ("to", "from", 1 - share)):
        half = {"id": end, other: "middle", "length_m": whole["length_m"] * length}
        pipes.append(whole | half | {"valves": [end] if end in whole["valves"] else []})
    before = figures_of(data)
    after = figures_of(data | {"pipes": pipes, "nodes": [*data["nodes"], {"id": "middle"}]})
    assert {key: after[key] for key in before} == approx(before, rel=1e-12, abs=0)


@given(trees())
def test_t_never_rises_downstream(data):
    nodes = result_of(data).nodes
    for node in nodes.values():
        assert node.indicators.mtbf_h <= nodes[node.upstream or node.id].indicators.mtbf_h


@given(trees())
def test_a_diagram_only_falls_and_ends_at_the_tables_t(data):
    result = result_of(data)
    for direction in result.directions:
        diagram = diagram_of("", direction_chain(result, direction.id))
        for earlier, later in itertools.pairwise(diagram.points):
            assert later.distance_m >= earlier.distance_m
            assert later.indicators.mtbf_h <= earlier.indicators.mtbf_h
        assert diagram.points[-1].label == direction.id
        for point in diagram.ordinates:
            node = result.nodes[point.label]
            assert point.distance_m == approx(node.distance_m)
            assert point.indicators.mtbf_h == approx(node.indicators.mtbf_h, rel=1e-12)


@given(trees())
def test_the_working_ends_at_the_tables_figures(data):
    result = result_of(data)
    figures = result.worst.indicators
    steps = work_chain(result.project, direction_chain(result, result.worst.id)).steps
    assert [step.result.value for step in steps[-6:-2]] == approx(
        [figures.mtbf_h, figures.mttr_h, figures.availability, figures.unavailability]
    )
