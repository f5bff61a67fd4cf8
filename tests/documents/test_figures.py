import itertools
import json
import math

import plotly.graph_objects as go
import pytest
from hypothesis import given
from hypothesis import strategies as st
from plotly.offline import get_plotlyjs_version
from pytest import approx

from app.calculation.hydraulics.design import design
from app.calculation.hydraulics.profile import Profiles
from app.calculation.reliability.chains import direction_chain
from app.calculation.reliability.textbook import assess
from app.common import resources
from app.common.i18n import ENGLISH, Text
from app.documents.figures.diagram import diagram_of
from app.documents.figures.diagram_plot import common_scale, plot_diagram
from app.documents.figures.hydraulic_plots import plot_profile, plot_tower
from app.documents.figures.labels import spread
from app.documents.figures.layout import schematic_points
from app.documents.figures.overlays import by_mtbf
from app.documents.figures.schematic import schematic_of
from app.model.checks import parse_project
from tests.support.networks import SOURCE, example, jaltantra, pipe, project


def diagram_to(consumer, of):
    return diagram_of("Title", direction_chain(assess(of), consumer))


def plotted(of, **options):
    result = assess(of)
    diagram = diagram_to(result.worst.id, of)
    scale = common_scale(diagram.points, result.norm, **options)
    return plot_diagram(diagram, scale, result.norm, ENGLISH)


def test_t_falls_along_a_pipe_as_a_hyperbola():
    points = diagram_to("1", project(pipe("0-1", 20_000))).points
    assert len(points) > 20
    for point in points:
        assert point.indicators.mtbf_h == approx(1 / (4e-4 + 5e-5 * point.distance_m / 1000))


def test_a_valve_is_a_step_at_its_own_end():
    valve = {"failure_rate_per_h": 1e-4, "repair_h": 6}
    points = diagram_to("1", project(pipe("1-0", 2000, valves=["to"]), valve=valve)).points
    assert [p.indicators.mtbf_h for p in points if p.distance_m == 0] == approx([2500, 2000])
    assert points[-1].indicators.mtbf_h == approx(1 / 6e-4)


@pytest.mark.parametrize("logarithmic", [False, True])
@pytest.mark.parametrize(
    "of",
    [example("with-valves"), project("0-1", sources=[SOURCE | {"failure_rate_per_h": 0}])],
    ids=["example", "source that never fails"],
)
def test_plotly_accepts_the_figure(of, logarithmic):
    figure = json.loads(json.dumps(plotted(of, logarithmic=logarithmic), allow_nan=False))
    drawn = go.Figure(figure)
    assert drawn.layout.yaxis.type == ("log" if logarithmic else "linear")
    assert drawn.data[0].fillpattern.shape == "|"
    assert [trace.y for trace in drawn.data if trace.name] == [(360, 360), (24, 24)]


def test_plotly_accepts_the_profile_and_the_towers_day():
    found = design(parse_project(jaltantra()))
    profile = go.Figure(plot_profile(Profiles(found).to(1), Text("Title"), ENGLISH))
    lines = {trace.name: trace.y for trace in profile.data if trace.name}
    assert (lines["Ground"], lines["Required head"]) == ((517,), (None, 524))
    assert lines["Head line"][0] == 530
    assert sum(go.Figure(plot_tower(found.tower, ENGLISH)).data[0].y) == approx(100)


def test_the_vendored_plotly_is_the_one_that_validates():
    bundle = resources.STATIC / "vendor" / "plotly" / "plotly-basic.min.js"
    assert f"v{get_plotlyjs_version()}" in bundle.read_text(encoding="utf-8")[:200]


def test_a_users_label_is_not_markup():
    assert "<i>" not in json.dumps(plotted(project("0-<i>")))


@given(st.lists(st.floats(0, 100), min_size=1, max_size=20))
def test_spread_labels_keep_their_distance_and_their_bounds(wanted):
    places = spread(sorted(wanted), gap=5, low=0, high=100)
    assert all(later - earlier > 4.999 for earlier, later in itertools.pairwise(places))
    assert 0 <= places[0] <= places[-1] <= 100.001


@pytest.mark.parametrize("placed", [0, 1, 4])
def test_nodes_without_coordinates_get_places_of_their_own(placed):
    nodes = [{"id": str(n)} | ({"x": n * 90, "y": n % 2} if n < placed else {}) for n in range(8)]
    places = schematic_points(project("0-1", "1-2", "1-3", "3-4", "3-5", "4-5", nodes=nodes))
    assert len(places) == 8
    assert all(math.dist(*pair) > 0.4 for pair in itertools.combinations(places.values(), 2))


def test_the_schematic_is_coloured_by_t():
    of = example("groundwater")
    drawn = schematic_of(of, by_mtbf(assess(of), lit="6"))
    colours = {node.id: node.colour for node in drawn.nodes}
    assert (colours["4"], colours["15"]) == (drawn.legend[1].colour, drawn.legend[-1].colour)
    assert ENGLISH.plain(drawn.legend[0].text) == "< 360 (below the norm)"
    assert drawn.overlay.lit_pipes == {"13-15", "12-13", "11-12", "6-11"}
