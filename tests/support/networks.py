"""Projects for tests, in few words."""

import json

from app.examples import EXAMPLES
from app.model.checks import parse_project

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
