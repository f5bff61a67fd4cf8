import random

import pytest
from pytest import approx

from app.calculation.hydraulics.design import design
from tests.support.epanet import heads_m_by_epanet
from tests.support.files import project_of


def random_inp(seed, formula, rings, reservoirs):
    """Draws of a village, so that some pipes run laminar and some stand still."""
    chance, count = random.Random(seed), 40
    lines = ["[RESERVOIRS]", *(f"{n} {chance.uniform(240, 250)}" for n in range(reservoirs))]
    lines.append("[JUNCTIONS]")
    for node in range(reservoirs, count):
        draw_l_s = chance.choice([0, chance.uniform(0, 0.2), chance.uniform(0, 1.5)])
        lines.append(f"{node} {chance.uniform(90, 110)} {draw_l_s}")
    ends = [(chance.randrange(node), node) for node in range(1, count)]
    ends += [chance.sample(range(count), 2) for _ in range(rings)]
    lines.append("[PIPES]")
    valves = ["[VALVES]"]
    for number, (start, end) in enumerate(ends):
        bore_mm = chance.choice([55.4, 66, 96.8, 141] if end > 8 else [110.2, 141, 176.2])
        roughness = chance.uniform(90, 150) if formula == "H-W" else chance.uniform(0.001, 1)
        sizes = f"{chance.uniform(5, 600)} {bore_mm} {roughness} {chance.choice([0, 0, 0.5, 9])}"
        status = "Closed" if number >= count and chance.random() < 0.2 else "Open"
        if number % 9 == 8 and min(start, end) >= reservoirs:
            valves.append(f"v{number} {start} {end} 200 TCV 0")
        else:
            lines.append(f"p{number} {start} {end} {sizes} {status}")
    lines += valves
    return "\n".join([*lines, "[OPTIONS]", "UNITS LPS", f"HEADLOSS {formula}", "[END]", ""])


def assert_same_heads(inp, folder):
    project, expected_m = project_of(inp.read_bytes()), heads_m_by_epanet(inp, folder)
    found = design(project)
    heads_m = {node.id: found.head_at(n).head_m for n, node in enumerate(project.nodes)}
    assert max(expected_m.values()) - min(expected_m.values()) > 0.5
    assert heads_m == approx(expected_m, abs=0.02)


@pytest.mark.parametrize("formula", ["H-W", "D-W"])
@pytest.mark.parametrize(("rings", "reservoirs"), [(0, 1), (8, 1), (0, 3), (15, 3)])
def test_random_trees_and_rings(formula, rings, reservoirs, tmp_path):
    for seed in range(8):
        (tmp_path / "net.inp").write_text(random_inp(seed, formula, rings, reservoirs))
        assert_same_heads(tmp_path / "net.inp", tmp_path)


@pytest.mark.parametrize("name", ["Hanoi", "Balerma"])
def test_published_networks(name, real_files, tmp_path):
    assert_same_heads(real_files / "networks" / f"{name}.inp", tmp_path)
