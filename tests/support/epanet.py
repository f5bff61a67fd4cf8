"""EPANET 2.3 as the reference for heads."""

from contextlib import contextmanager

from epyt.src.epanetapi import epanetapi

# The toolkit's codes.
NODE_COUNT, LINK_COUNT = 0, 2
HEAD = 10
ACCURACY = 1
DURATION, REPORT_STEP = 0, 5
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


def hourly_heads_m_by_epanet(inp, folder, hours=24):
    """Each node's head at every whole hour, with the file's own options; None if EPANET fails."""
    api = epanetapi()
    api.ENopen(str(inp), str(folder / "epanet.rpt"), "")
    try:
        if api.errcode >= FIRST_ERROR:
            return None
        api.ENsettimeparam(DURATION, 3600 * hours)
        if 3600 % api.ENgettimeparam(REPORT_STEP):
            api.ENsettimeparam(REPORT_STEP, 3600)
        unit_m = 0.3048 if api.ENgetflowunits() < 5 else 1
        numbers = range(1, api.ENgetcount(NODE_COUNT) + 1)
        heads_m = [[] for _ in numbers]
        api.ENopenH()
        api.ENinitH(0)
        while True:
            time_s = api.ENrunH()
            if api.errcode >= FIRST_ERROR:
                return None
            for number in numbers if time_s % 3600 == 0 else ():
                heads_m[number - 1].append(unit_m * api.ENgetnodevalue(number, HEAD))
            if not api.ENnextH():
                break
        api.ENcloseH()
        return {api.ENgetnodeid(number): heads_m[number - 1] for number in numbers}
    finally:
        api.ENclose()
