"""EPANET 2.3 as the reference for heads."""

from contextlib import contextmanager

from epyt.src.epanetapi import epanetapi

# The toolkit's codes.
NODE_COUNT, LINK_COUNT = 0, 2
HEAD = 10
ACCURACY = 1
FIRST_ERROR = 100  # lower codes are warnings


@contextmanager
def solved(inp, folder, accuracy=1e-5):
    api = epanetapi()
    api.ENopen(str(inp), str(folder / "epanet.rpt"), "")
    assert api.errcode == 0, inp.read_text()
    api.ENsetoption(ACCURACY, accuracy)
    api.ENopenH()
    api.ENinitH(0)
    api.ENrunH()
    try:
        yield api
    finally:
        api.ENcloseH()
        api.ENclose()


def heads_m_by_epanet(inp, folder):
    with solved(inp, folder) as api:
        numbers = range(1, api.ENgetcount(NODE_COUNT) + 1)
        return {api.ENgetnodeid(n): api.ENgetnodevalue(n, HEAD) for n in numbers}
