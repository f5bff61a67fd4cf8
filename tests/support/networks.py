"""Projects for tests, in few words."""

import json
from pathlib import Path

from app.model.checks import parse_project
from app.model.examples import EXAMPLES

PE = {"failure_rate_per_km_h": 5e-5, "repair_h": 8}
SOURCE = {"id": "W", "node": "0", "kind": "given", "failure_rate_per_h": 4e-4, "repair_h": 12}


def pipe(name, length_m=1000, **fields):
    start, end = name.split("-")
    return {"id": name, "from": start, "to": end, "length_m": length_m, "material": "pe"} | fields


def network(*pipes, **fields):
    """A project's data, fed at node 0. A pipe is its data, or just a name like "0-1"."""
    pipes = [pipe(item) if isinstance(item, str) else item for item in pipes]
    nodes = dict.fromkeys(["0", *(item[end] for item in pipes for end in ("from", "to"))])
    return {
        "format": 1,
        "name": "Test",
        "materials": {"pe": PE},
        "sources": [SOURCE],
        "nodes": [{"id": node} for node in nodes],
        "pipes": pipes,
    } | fields


def project(*pipes, **fields):
    return parse_project(network(*pipes, **fields))


def star(count):
    return network(*(f"0-{n}" for n in range(1, count + 1)))


def example_data(key):
    return json.loads(EXAMPLES[key].path.read_bytes())


def example(key, **fields):
    return parse_project(example_data(key) | fields)


def village_data(name):
    """One of the made-up villages that are kept beside this file."""
    return json.loads((Path(__file__).parent / "villages" / f"{name}.json").read_bytes())


def with_nodes(data, **fields_by_key):
    """Give nodes more fields: `elevation_m={"0": 100}`."""
    nodes = [
        node
        | {key: by_id[node["id"]] for key, by_id in fields_by_key.items() if node["id"] in by_id}
        for node in data["nodes"]
    ]
    return data | {"nodes": nodes}


def structure(name, node, kind, rate_per_h=1e-5, **fields):
    part = {"name": name, "failure_rate_per_h": rate_per_h, "repair_h": 10}
    return {"id": name, "node": node, "kind": kind, "parts": [part]} | fields


def jaltantra(**hydraulics):
    """The sample network of JalTantra (IIT Bombay), less its one existing pipe."""
    lengths_m = {"8-9": 2686, "9-3": 1943, "3-10": 924, "10-2": 4808, "2-6": 3491, "2-4": 2442}
    lengths_m |= {"4-11": 485, "11-1": 4266}
    levels = {"9": (517, 0), "3": (496, 12.0), "10": (509, 0), "2": (477, 1.6), "6": (390, 3.6)}
    levels |= {"4": (464, 3.5), "11": (472, 0), "1": (442, 4.2)}
    prices = {63: 116, 75: 172, 90: 231, 110: 340, 125: 461, 140: 576, 160: 750, 180: 945}
    prices |= {200: 1113, 225: 1430, 250: 1762, 280: 2210, 315: 2794}
    sizes = [{"diameter_mm": mm, "price_per_m": price} for mm, price in prices.items()]
    nodes = [
        {"id": node, "elevation_m": ground_m, "demand_l_s": draw_l_s, "least_free_head_m": 7}
        for node, (ground_m, draw_l_s) in levels.items()
    ]
    settings = {"formula": "hazen_williams", "local_loss_percent": 0, "most_gradient_m_km": 10}
    return network(
        *(pipe(name, length_m, diameter_mm=250) for name, length_m in lengths_m.items()),
        nodes=[{"id": "8"}, *nodes],
        materials={"pe": PE | {"hazen_williams_c": 140, "sizes": sizes}},
        sources=[SOURCE | {"node": "8", "head_m": 530}],
        hydraulics=settings | hydraulics,
    )


def ring():
    """Made up, with two sources. Its figures were found by visiting every state."""
    lengths_m = {"1-2": 800, "2-3": 600, "3-4": 500, "4-5": 700, "5-2": 400, "3-6": 900}
    valves = {"1-2": ["to"], "2-3": ["from"], "3-4": ["to"], "4-5": ["to"], "5-2": ["to"]}
    return network(
        *(
            pipe(name, length_m, valves=valves.get(name, []))
            for name, length_m in lengths_m.items()
        ),
        nodes=[{"id": node} for node in "123456"],
        isolation="valves",
        sources=[
            SOURCE | {"id": "A", "node": "1", "failure_rate_per_h": 4.5e-4},
            SOURCE | {"id": "B", "node": "4", "failure_rate_per_h": 9e-4, "repair_h": 30},
        ],
    )


def with_cooling(data):
    cooling = example_data("cooling")
    more = {key: cooling[key] for key in ("cooling_elements", "circuits")}
    return data | more | {"materials": cooling["materials"] | data["materials"]}


def hill_village(**source):
    """Made up: a ring with one narrow side, and a house on a hill above the tower's water."""
    sizes = {"0-1": (900, 90), "1-2": (600, 90), "2-3": (500, 80), "3-4": (700, 65)}
    sizes |= {"4-1": (800, 32), "2-T": (1500, 50), "1-H": (300, 50)}
    levels = {"0": 100, "1": 100, "2": 101, "3": 100, "4": 103, "T": 104, "H": 118}
    data = network(
        *(
            pipe(name, m, diameter_mm=mm, wall_mm=0, hazen_williams_c=140)
            for name, (m, mm) in sizes.items()
        ),
        sources=[SOURCE | {"head_m": 145, "flow_l_s": 5.0} | source],
        facilities=[structure("Tower", "T", "tower", 0, head_m=122, depth_m=0.01, volume_m3=30)],
        hydraulics={
            "formula": "hazen_williams",
            "local_loss_percent": 0,
            "hourly_draw_percent": [1] * 24,
        },
    )
    return with_nodes(data, elevation_m=levels, demand_l_s={"2": 0.3, "3": 0.4, "4": 0.9, "H": 0.1})


def blackout_village(flow_l_s=2.5, volume_m3=50, wells=1):
    """Made up: 2 l/s are drawn evenly, and there is no power for 4 hours in every 8."""
    well = SOURCE | {"water_level_m": 70, "flow_l_s": flow_l_s}
    tower = structure("Tower", "1", "tower", 0, head_m=120, depth_m=3, volume_m3=volume_m3)
    data = network(
        *(pipe(name, 300, diameter_mm=110) for name in ("0-1", "1-2", "2-3")),
        sources=[well | {"id": f"W{number}"} for number in range(wells)],
        facilities=[tower] if volume_m3 else [],
        hydraulics={"supply": "tower", "hourly_draw_percent": [1] * 24},
        blackouts=[{"start_h": hour, "duration_h": 4} for hour in (0, 8, 16)],
    )
    levels = {"0": 100, "1": 102, "2": 98, "3": 97}
    return with_nodes(data, elevation_m=levels, demand_l_s={"2": 1.2, "3": 0.8})
