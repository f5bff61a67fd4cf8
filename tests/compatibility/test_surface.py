from functools import reduce
from operator import getitem

import pytest

from tests.compatibility import surface
from tests.compatibility.breaks import breaks

GONE = object()
PROJECTS = ("paths", "/api/v1/projects", "get")
CALC = ("commands", "vodohin calc", "properties")
NODE, REVISION = (("components", "schemas", name) for name in ("Node", "Revision"))


def test_nothing_is_broken_and_the_snapshot_is_whole(application):
    present = surface.present(application)
    assert breaks(surface.kept(), present) == []
    assert breaks(present, surface.kept()) == [], "python -m tests.compatibility.surface"


def breaks_after(place, value):
    changed = surface.kept()
    holder = reduce(getitem, place[:-1], changed)
    if value is GONE:
        del holder[place[-1]]
    else:
        holder[place[-1]] = value
    return "\n".join(breaks(surface.kept(), changed))


@pytest.mark.parametrize(
    ("place", "value", "said"),
    [
        (PROJECTS, GONE, "GET /api/v1/projects is gone"),
        ((*PROJECTS, "parameters", 0, "required"), True, "query search is now required"),
        ((*PROJECTS, "parameters", 1, "schema", "maximum"), 9, "page has a stricter maximum"),
        ((*PROJECTS, "parameters", 1, "schema", "default"), 2, "page has another default"),
        ((*PROJECTS, "responses", "200"), GONE, "200 is gone"),
        ((*NODE, "properties", "x"), GONE, "nodes › (items) › x is gone"),
        ((*NODE, "required"), ["id", "y"], "y is now required"),
        ((*REVISION, "required"), [], "revision is now optional"),
        ((*REVISION, "properties", "revision", "type"), "string", "is no longer integer"),
        (("commands", "vodohin user add"), GONE, "vodohin user add is gone"),
        ((*CALC, "--json"), GONE, "--json is gone"),
        ((*CALC, "--model", "enum"), ["textbook"], "no longer has ['detailed']"),
        (("settings", "properties", "workers"), GONE, "workers is gone"),
    ],
)
def test_a_break_is_noticed(place, value, said):
    assert said in breaks_after(place, value)


@pytest.mark.parametrize(
    ("place", "value"),
    [
        ((*REVISION, "properties", "author"), {"type": "string"}),
        ((*PROJECTS, "parameters", 1, "schema", "maximum"), GONE),
        ((*CALC, "--quiet"), {"type": "boolean"}),
        ((*CALC, "--model", "enum"), ["textbook", "detailed", "simulated"]),
    ],
)
def test_an_addition_is_no_break(place, value):
    assert breaks_after(place, value) == ""
