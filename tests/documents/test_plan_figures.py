"""The plan's colours and its automatic layout."""

import itertools
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from shapely import LineString

from app.common.i18n import ENGLISH
from app.documents.figures import colour_scales as scales
from app.documents.figures.layout import plan_points
from app.documents.figures.overlays import Overlay
from tests.support.networks import pipe, project

figures = st.lists(st.floats(0.01, 1e7), min_size=1, max_size=30)


def crossings(of):
    points = plan_points(of)
    assert len(set(points.values())) == len(of.nodes)
    lines = [({e.start, e.end}, LineString([points[e.start], points[e.end]])) for e in of.edges]
    pairs = itertools.combinations(lines, 2)
    return sum(a.intersects(b) for (ends, a), (others, b) in pairs if not ends & others)


@pytest.mark.parametrize("count", [3, 4, 7, 20])
def test_a_ring_is_laid_out_open(count):
    ring = project(*(f"{n}-{(n + 1) % count}" for n in range(count)))
    points = plan_points(ring)
    assert crossings(ring) == 0
    assert min(itertools.starmap(math.dist, itertools.combinations(points.values(), 2))) > 500


@given(st.sets(st.integers(0, 39), min_size=1))
def test_no_part_of_a_street_grid_crosses_itself(kept):
    streets = [f"{n}-{n + 1}" for n in range(25) if n % 5 < 4] + [f"{n}-{n + 5}" for n in range(20)]
    assert crossings(project(*(streets[index] for index in sorted(kept)))) == 0


def test_a_closed_pipe_counts_and_a_network_that_must_cross_is_still_laid_out():
    assert crossings(project("0-1", "0-2", "1-3", "2-4", "1-5", pipe("3-4", closed=True))) == 0
    assert crossings(project(*(f"{a}-{b}" for a in "012" for b in "345"))) > 0


@given(figures)
def test_red_is_for_a_breach_of_the_norm_and_nothing_else(values):
    values += [360, 24]
    better, worse = scales.more_is_better(values, 360, 876_000), scales.more_is_worse(values, 24)
    for value in values:
        assert (better.colour_of(value) == scales.BREACH) == (value < 359.9999) or math.isclose(
            value, 360, rel_tol=1e-6
        )
        assert (worse.colour_of(value) == scales.BREACH) == (value > 24.00001) or math.isclose(
            value, 24, rel_tol=1e-6
        )
        assert scales.severity(scales.neutral(values).colour_of(value)) <= scales.severity(
            "#5aa7d6"
        )
    assert scales.BREACH not in (better.colour_of(360), worse.colour_of(24))
    ranks = [
        (scales.severity(better.colour_of(v)), scales.severity(worse.colour_of(v)))
        for v in sorted(values)
    ]
    assert all(a[0] >= b[0] and a[1] <= b[1] for a, b in itertools.pairwise(ranks))


@given(figures)
def test_limits_are_round(values):
    assert all(limit == float(f"{limit:.2g}") for limit in scales.neutral(values).limits)


def test_the_legend_of_free_heads_names_both_limits():
    scale = scales.between(14, 45)
    texts = [ENGLISH.plain(band.text) for band in scale.legend]
    assert texts == ["< 14 (too low)", "14–20", "20–30", "30–45", "> 45 (too high)"]
    assert scale.colour_of(45) == scale.colour_of(31) != scale.colour_of(45.1)


def test_a_pipe_takes_the_colour_of_its_worse_end():
    repair_h = {"0": 8.0, "1": 30.0}
    overlay = Overlay(values=repair_h, scale=scales.more_is_worse(repair_h.values(), 24))
    assert overlay.colours(project("0-1"))[2] == {"0-1": scales.BREACH}
