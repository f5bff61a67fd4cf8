"""Follow failures, pressure and one tower's water through the years, with none of the model's code.

It takes a project's plain data: Hazen-Williams pipes that are shut off alone, steady draws, and one
source that gives up to its flow at up to its head. Heads minimise the network's co-content.
"""

import heapq
import random
from functools import cache

import numpy as np
from scipy.optimize import minimize

_FULL_HEAD_M, _EXPONENT, _SOURCE_L_S_PER_M = 10.0, 1.852, 100.0


def solve(data, shut, has_tower):
    """Return each node's share of its draw, and the flow into the tower in l/s."""
    [source], [tower], at = data["sources"], data["facilities"], _positions(data)
    pipes = [pipe for pipe in data["pipes"] if pipe["id"] not in shut]
    starts, ends = ([at[pipe[end]] for pipe in pipes] for end in ("from", "to"))
    resistances = np.array([_resistance(pipe) for pipe in pipes])
    ground = np.array([node["elevation_m"] for node in data["nodes"]], float)
    draws = np.array([node.get("demand_l_s", 0.0) for node in data["nodes"]])
    most = 0.0 if {source["id"], "power"} & shut else source["flow_l_s"]

    def co_content(heads):
        drops, free = heads[starts] - heads[ends], (heads - ground) / _FULL_HEAD_M
        flows = np.sign(drops) * (abs(drops) / resistances) ** (1 / _EXPONENT)
        short = np.clip(free, 0, 1)
        below = max(source["head_m"] - heads[at[source["node"]]], 0.0)
        given = min(_SOURCE_L_S_PER_M * below, most)
        leaving = draws * np.sqrt(short)
        np.add.at(leaving, starts, flows)
        np.add.at(leaving, ends, -flows)
        leaving[at[source["node"]]] -= given
        total = flows @ drops / (1 + 1 / _EXPONENT) + given * (
            below - given / _SOURCE_L_S_PER_M / 2
        )
        return total + _FULL_HEAD_M * draws @ (short**1.5 / 1.5 + np.maximum(free - 1, 0)), leaving

    bounds = [(None, None)] * len(ground)
    if has_tower:
        bounds[at[tower["node"]]] = (tower["head_m"], tower["head_m"])
    options = {"ftol": 1e-15, "gtol": 1e-5, "maxiter": 3000}
    heads = minimize(co_content, ground + 15, jac=True, bounds=bounds, options=options).x
    shares = np.sqrt(np.clip((heads - ground) / _FULL_HEAD_M, 0, 1))
    return shares, -co_content(heads)[1][at[tower["node"]]] * has_tower


def simulate(data, years, seed=1):
    """Return, for each node with a draw, its outages a year and its hours a year under 70 %."""
    [source], [tower], chance = data["sources"], data["facilities"], random.Random(seed)
    elements = {source["id"]: (source["failure_rate_per_h"], source["repair_h"])}
    for pipe in data["pipes"]:
        material = data["materials"][pipe["material"]]
        rate = material["failure_rate_per_km_h"] * pipe["length_m"] / 1000
        elements[pipe["id"]] = rate, material["repair_h"]
    if cuts := source.get("power_cuts"):
        between_h = 8760 / cuts["times_a_year"] - cuts["duration_h"]
        elements["power"] = 1 / between_h, cuts["duration_h"]
    solved = cache(lambda shut, has_tower: solve(data, shut, has_tower))
    events = sorted((chance.expovariate(rate), name) for name, (rate, _) in elements.items())
    now, held, shut = 0.0, tower["volume_m3"], frozenset()
    was_dry, outages, hours = np.zeros((3, len(data["nodes"])))
    while now < years * 8760:
        then, name = heapq.heappop(events)
        shares, inflow_l_s = solved(shut, True)
        inflow = 3.6 * inflow_l_s
        until_empty = min(held / -inflow if inflow < -0.01 else np.inf, then - now)
        stages = [(until_empty, shares)]
        if until_empty < then - now:
            stages.append((then - now - until_empty, solved(shut, False)[0]))
        for lasting, got in (stage for stage in stages if stage[0] > 0):
            is_dry = (got < 0.7).astype(float)
            outages += is_dry > was_dry
            hours += is_dry * lasting
            was_dry = is_dry
        held = min(max(held + inflow * (then - now), 0.0), tower["volume_m3"])
        now, shut = then, shut ^ {name}
        rate, repair_h = elements[name]
        heapq.heappush(
            events, (now + chance.expovariate(1 / repair_h if name in shut else rate), name)
        )
    return {
        node["id"]: (outages[index] / years, hours[index] / years)
        for index, node in enumerate(data["nodes"])
        if node.get("demand_l_s")
    }


def _positions(data):
    return {node["id"]: index for index, node in enumerate(data["nodes"])}


def _resistance(pipe):
    """The loss in metres at 1 l/s."""
    bore_m, roughness = pipe["diameter_mm"] / 1000, pipe["hazen_williams_c"]
    return 10.667 * pipe["length_m"] / bore_m**4.871 / (1000 * roughness) ** _EXPONENT
