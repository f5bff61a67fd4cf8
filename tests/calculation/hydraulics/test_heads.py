import math

import pytest
from pytest import approx

from app.calculation.epanet.toolkit import Engine
from app.calculation.hydraulics.design import design
from app.calculation.hydraulics.profile import Profiles
from app.common.errors import InputError
from app.model.checks import parse_project
from tests.calculation.hydraulics.test_demand_and_flows import ONE_LITRE, column, designed, notes
from tests.support.networks import PE, SOURCE, network, pipe, structure, with_nodes

NO_LOCAL = {"local_loss_percent": 0}
BORE_57 = {"diameter_mm": 57, "wall_mm": 0}
LOSS_M = 14.903  # of 2 l/s in a kilometre of it, by Shevelev's tables


def kilometre(flow_l_s, material="pe", hydraulics=NO_LOCAL, figures=None, **size):
    materials = {material: PE | (figures or {})}
    data = network(
        pipe("0-1", material=material, **size), materials=materials, hydraulics=hydraulics
    )
    return designed(with_nodes(data, demand_l_s={"1": flow_l_s}))["pipes"][0]


@pytest.mark.parametrize(
    ("material", "flow_l_s", "bore_mm", "printed"),
    [("pe", 2, 57, 14.903), ("ПНД", 2, 79.8, 2.99), ("Азбестоцемент", 3, 104, 1.629)],
)
def test_shevelevs_tables(material, flow_l_s, bore_mm, printed):
    found = kilometre(flow_l_s, material, diameter_mm=bore_mm, wall_mm=0)
    assert found["head_loss_m"] == approx(printed, rel=1e-3)


@pytest.mark.parametrize("material", ["steel", "Чавун"])
@pytest.mark.parametrize(("velocity", "loss_m"), [(1, 21.945), (2, 85.397)])
def test_used_metal_pipes_lose_a_millimetre(material, velocity, loss_m):
    # 0.1^1.3 = 0.050119; 0.912 · 1.867^0.3 / 0.050119 = 21.945; 1.07 · 4 / 0.050119 = 85.397
    found = kilometre(velocity * math.pi * 2.5, material, diameter_mm=101)
    assert (found["velocity_m_s"], found["head_loss_m"]) == approx((velocity, loss_m), rel=1e-4)


@pytest.mark.parametrize(
    ("size", "figures", "bore_mm"),
    [
        ({"diameter_mm": 110}, {}, 96.8),
        ({"diameter_mm": 110}, {"sdr": 11}, 90),
        ({"diameter_mm": 110, "wall_mm": 5}, {}, 100),
        ({"diameter_mm": 110, "wall_mm": 0}, {}, 110),
        ({"diameter_mm": 100}, {}, 100),
        ({"diameter_mm": 110}, {"kind": "asbestos_cement"}, 110),
    ],
)
def test_the_bore(size, figures, bore_mm):
    velocity = kilometre(5, figures=figures, **size)["velocity_m_s"]
    assert velocity == approx(5000 / (math.pi * bore_mm**2 / 4))


def test_local_losses_are_a_tenth_by_default():
    assert kilometre(2, hydraulics={}, **BORE_57)["head_loss_m"] == approx(1.1 * LOSS_M, rel=1e-3)


def hillside(source=None, **fields):
    """2 l/s go 0–1–2, a kilometre each. Node 3, on a spur from 1, draws next to nothing."""
    pipes = (pipe(name, **BORE_57) for name in ("0-1", "1-2", "1-3"))
    data = network(*pipes, sources=[SOURCE | (source or {})], **{"hydraulics": NO_LOCAL} | fields)
    grounds_m = {"0": 100, "1": 110, "2": 95, "3": 105}
    return with_nodes(data, demand_l_s={"2": 2, "3": 1e-9}, elevation_m=grounds_m)


def test_the_head_is_found_from_the_dictating_node():
    result = designed(hillside({"water_level_m": 60}, facilities=[structure("T", "1", "tower")]))
    # Node 2 needs 95 + 10 + 14.9 at node 1, where node 3 needs 105 + 10 and node 1 itself 110.
    heads = result["heads"]
    assert (heads["dictating_node"], heads["surplus_m"]) == ("2", None)
    assert heads["source_head_m"] == approx(105 + 2 * LOSS_M, abs=0.02)
    assert heads["pump_head_m"] == approx(45 + 2 * LOSS_M, abs=0.02)
    assert heads["tower_heights_m"] == {"T": approx(LOSS_M - 5, abs=0.02)}
    free_m = {"0": 5 + 2 * LOSS_M, "1": LOSS_M - 5, "2": 10, "3": LOSS_M}
    assert column(result, "nodes", "free_head_m") == approx(free_m, abs=0.02)


def test_storeys_and_a_nodes_own_limit():
    storeyed = hillside(hydraulics=NO_LOCAL | {"storeys": 3})
    assert column(designed(storeyed), "nodes", "free_head_m")["2"] == approx(18)
    school = designed(with_nodes(storeyed, least_free_head_m={"3": 30}))
    assert school["heads"]["dictating_node"] == "3"


def test_a_given_head_is_checked_against_both_limits():
    low = hillside({"head_m": 130})
    assert designed(low)["heads"]["surplus_m"] == approx(25 - 2 * LOSS_M, abs=0.02)
    assert "below its least at these nodes: 2." in notes(low)
    assert "above its greatest at these nodes: 3." in notes(hillside({"head_m": 182}))
    assert "can pass its greatest and reach 65.0 m: 2." in notes(hillside({"head_m": 160}))


def test_a_towers_level_sets_the_head_of_a_source_that_has_none():
    result = designed(hillside(facilities=[structure("T", "1", "tower", head_m=125)]))
    heads_m = {"0": 125 + LOSS_M, "1": 125, "2": 125 - LOSS_M, "3": 125}
    assert column(result, "nodes", "head_m") == approx(heads_m, abs=0.02)
    assert result["heads"]["surplus_m"] == approx(20 - LOSS_M, abs=0.02)
    assert result["heads"]["pump_head_m"] == approx(25 + LOSS_M, abs=0.02)


def test_at_rest_a_tower_holds_the_level_beyond_it():
    data = hillside(facilities=[structure("T", "1", "tower", head_m=150)])
    assert "When no water is drawn" not in notes(data)  # though the pump gives 165 m


def test_a_source_in_a_street_needs_its_free_head_too():
    data = with_nodes(
        hillside({"head_m": 105}), demand_l_s={"0": 1}, elevation_m={"1": 0, "2": 0, "3": 0}
    )
    assert designed(data)["heads"]["surplus_m"] == approx(-5)


def test_the_pump_lifts_from_the_deepest_of_the_wells_at_a_node():
    data = hillside({"water_level_m": 90})
    data["sources"].append(SOURCE | {"id": "Deep", "water_level_m": 20})
    assert designed(data)["heads"]["pump_head_m"] == approx(85 + 2 * LOSS_M, abs=0.02)


def test_unsized_pipes_between_two_levels_get_sizes_that_suit_their_flows():
    sources = [SOURCE | {"head_m": 130}, SOURCE | {"id": "X", "node": "2", "head_m": 120}]
    data = with_nodes(
        network(pipe("0-1", 500), pipe("1-2", 500), sources=sources), demand_l_s={"1": 1}
    )
    assert sum(item["head_loss_m"] for item in designed(data)["pipes"]) == approx(10)


def test_nothing_circles_a_ring_without_draws():
    result = designed(with_nodes(ring(), demand_l_s={"1": 0}))
    assert {item["flows_to"] for item in result["pipes"]} == {None}


def test_a_tower_and_a_source_with_heads_share_the_draw():
    tower = structure("T", "2", "tower", head_m=130)
    pipes = pipe("0-1", **BORE_57), pipe("1-2", **BORE_57)
    data = network(
        *pipes, sources=[SOURCE | {"head_m": 130}], facilities=[tower], hydraulics=NO_LOCAL
    )
    result = designed(with_nodes(data, demand_l_s={"1": 4}))
    assert column(result, "pipes", "flow_l_s") == approx({"0-1": 2, "1-2": 2})
    assert column(result, "nodes", "head_m")["1"] == approx(130 - LOSS_M, abs=0.02)


def test_without_every_drawing_nodes_elevation_no_head_is_found():
    data = hillside()
    del data["nodes"][3]["elevation_m"]
    result = designed(data)
    assert (result["heads"], result["nodes"][2]["head_m"]) == (None, None)
    assert result["pipes"][0]["head_loss_m"] == approx(LOSS_M, rel=1e-3)
    assert "elevation at these nodes: 3." in notes(data)


@pytest.mark.parametrize(
    ("size", "material", "cause"),
    [
        ({"diameter_mm": 4}, "pe", "are their diameters in mm? 0-1"),
        ({}, "steel", "the catalogue suggests none: 0-1"),
        ({"diameter_mm": 100}, "asbestos", "roughness of these pipes' material: 0-1"),
        ({"diameter_mm": 100}, "M2", "Material M2 is taken for plastic"),
    ],
)
def test_what_losses_lack_is_named(size, material, cause):
    item, settings = pipe("0-1", material=material, **size), {"formula": "hazen_williams"}
    assert cause in notes(
        network(item, materials={material: PE}, demand=ONE_LITRE, hydraulics=settings)
    )


def ring():
    """Alike but for their lengths, the two ways share the flow as 1 to 3^(1/1.774)."""
    pipes = pipe("0-1", 3000), pipe("0-2", 500), pipe("2-1", 500)
    return with_nodes(network(*pipes, sources=[SOURCE | {"head_m": 90}]), demand_l_s={"1": 3})


def test_a_ring_is_sized_and_balanced():
    result = designed(ring())
    assert result["pipes"][0]["flow_l_s"] == approx(3 / (1 + 3 ** (1 / 1.774)))
    assert {item["suggested_diameter_mm"] for item in result["pipes"]} == {63}


def test_a_profile_in_a_ring_follows_the_greater_flow():
    profiles = Profiles(design(parse_project(ring())))
    (end,) = profiles.ends()
    assert [(p.node.id, p.distance_m) for p in profiles.to(end)] == [
        ("0", 0),
        ("2", 500),
        ("1", 1000),
    ]


def test_no_convergence_is_an_error(monkeypatch):
    monkeypatch.setattr(Engine, "_run", lambda _: False)
    assert design(parse_project(ring())).flows is None
    with pytest.raises(InputError, match="did not converge"):
        designed(ring())


def test_a_tower_holds_the_range_of_the_days_balance():
    # Drawn evenly and pumped in 8 hours, the tank must hold the other 16 hours' water.
    patterns = {"hourly_draw_percent": [1] * 24, "hourly_inflow": [0] * 10 + [1] * 8 + [0] * 6}
    data = network("0-1", demand=ONE_LITRE, hydraulics=patterns)
    assert designed(data)["tower"] == approx({"day_m3": 86.4, "regulating_volume_m3": 57.6})
    with_farm = designed(with_nodes(data, demand_l_s={"1": 1}))
    assert with_farm["tower"]["regulating_volume_m3"] == approx(2 * 57.6)
