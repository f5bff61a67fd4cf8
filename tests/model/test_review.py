from app.common.i18n import ENGLISH
from app.documents.figures.layout import plan_points
from app.model.review import review
from tests.support.networks import example, pipe, project


def findings(places, *pipes):
    nodes = [{"id": node, "x": x, "y": y} for node, (x, y) in places.items()]
    of = project(*pipes, nodes=nodes)
    return [(ENGLISH.plain(f.message), f.point) for f in review(of, plan_points(of))]


STREET = {"0": (0, 0), "1": (100, 0)}


def test_the_examples_and_a_short_pipe_have_nothing_to_review():
    for key in ("groundwater", "surface-source", "well-siting", "with-valves"):
        assert review(example(key), plan_points(example(key))) == []
    assert findings(STREET | {"2": (101, 0), "3": (200, 0)}, "0-1", "1-2", "2-3") == []


def test_a_loose_node_and_a_duplicate():
    assert findings(STREET | {"2": (50, 50)}, "0-1", "1-0") == [
        ("Node 2 has no pipe.", (50, 50)),
        ("Pipes 0-1 and 1-0 join the same nodes.", (50, 0)),
    ]


def test_ends_that_nearly_touch():
    places = STREET | {"2": (102, 0), "3": (200, 0), "4": (30, 1.5), "5": (30, 90)}
    assert findings(places, "0-1", "2-3", "4-5") == [
        ("Nodes 1 and 2 are 2.0 m apart, but not joined.", (100, 0)),
        ("Node 4 is 1.5 m from pipe 0-1, but not on it.", (30, 1.5)),
    ]


def test_a_crossing_follows_the_bends():
    bent = pipe("1-2", vertices=[[100, 40], [60, 40]])
    assert findings(STREET | {"2": (60, -40)}, "0-1", bent) == [
        ("Pipes 0-1 and 1-2 cross without a node.", (60, 0))
    ]
