"""EPANET 2.3 as the reference for heads."""

from contextlib import contextmanager

from epyt.src.epanetapi import epanetapi

# The toolkit's codes.
NODE_COUNT, LINK_COUNT = 0, 2
ELEVATION, DEMAND, HEAD = 0, 9, 10
DIAMETER, LENGTH, ROUGHNESS = 0, 1, 2
JUNCTION = 0
ACCURACY, HEAD_LOSS_FORMULA = 1, 7


@contextmanager
def solved(inp, folder):
    api = epanetapi()
    api.ENopen(str(inp), str(folder / "epanet.rpt"), "")
    api.ENsetoption(ACCURACY, 1e-5)
    api.ENopenH()
    api.ENinitH(0)
    api.ENrunH()
    try:
        yield api
    finally:
        api.ENcloseH()
        api.ENclose()


def read_and_solve(inp, folder):
    """A gravity network in l/s, as EPANET reads it: a project's data, and EPANET's heads."""
    with solved(inp, folder) as api:
        numbers = range(1, api.ENgetcount(NODE_COUNT) + 1)
        ids = {n: api.ENgetnodeid(n) for n in numbers}
        heads_m = {ids[n]: api.ENgetnodevalue(n, HEAD) for n in numbers}
        is_darcy = api.ENgetoption(HEAD_LOSS_FORMULA) == 1
        nodes, sources, pipes = [], [], []
        for n in numbers:
            nodes.append({"id": ids[n], "elevation_m": api.ENgetnodevalue(n, ELEVATION)})
            if api.ENgetnodetype(n) == JUNCTION:
                nodes[-1]["demand_l_s"] = api.ENgetnodevalue(n, DEMAND)
            else:
                figures = {"kind": "given", "failure_rate_per_h": 0, "repair_h": 1}
                sources.append({"id": ids[n], "node": ids[n], "head_m": heads_m[ids[n]]} | figures)
        for link in range(1, api.ENgetcount(LINK_COUNT) + 1):
            start, end = api.ENgetlinknodes(link)
            roughness = "roughness_mm" if is_darcy else "hazen_williams_c"
            pipes.append(
                {"id": api.ENgetlinkid(link), "from": ids[start], "to": ids[end], "material": "pe"}
                | {"length_m": api.ENgetlinkvalue(link, LENGTH), "wall_mm": 0}
                | {"diameter_mm": api.ENgetlinkvalue(link, DIAMETER)}
                | {roughness: api.ENgetlinkvalue(link, ROUGHNESS)}
            )
    formula = "darcy_weisbach" if is_darcy else "hazen_williams"
    return {
        "materials": {"pe": {"failure_rate_per_km_h": 5e-5, "repair_h": 8}},
        "hydraulics": {"formula": formula, "local_loss_percent": 0},
        "sources": sources,
        "nodes": nodes,
        "pipes": pipes,
    }, heads_m
