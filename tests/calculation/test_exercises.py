"""Variants, the check of hand values, and changed inputs."""

import pytest

from app.calculation.analysis import Analysis
from app.calculation.exercises.checking import answers_of, check
from app.calculation.exercises.inputs import changes_of_given, fingerprint
from app.calculation.exercises.variants import Ranges, Variants
from app.common.errors import InputError
from app.model.checks import parse_project
from app.model.editing.document import Document
from app.model.editing.draft import revise
from app.model.editing.numbering import renumber
from tests.support.networks import example, example_data, pipe, project, ring

WIDE = Ranges(length_percent=(80, 120), population_percent=(50, 150), schemes=(3, 4, 12))


def test_a_variant_is_the_same_in_every_release():
    # printf 'seed/7/pipes/0-1' | sha256sum begins with 3c6d38604a2f, which is 0.2360 of 2⁴⁸.
    variants = Variants(project(pipe("0-1", 1000)), Ranges(length_percent=(80, 120)), "seed")
    assert variants.make(7).pipes[0].length_m == 894


def test_variants_differ_and_stay_within_their_ranges():
    starting = example("surface-source")
    made = [Variants(starting, WIDE, "seed").make(number) for number in range(1, 31)]
    assert len({fingerprint(variant) for variant in made}) == 30
    assert sorted(variant.sources[0].scheme for variant in made[:3]) == [3, 4, 12]
    for variant in made:
        for own, given in zip(variant.pipes, starting.pipes, strict=True):
            assert abs(own.length_m - given.length_m) <= 0.2 * given.length_m + 0.5
        assert all(25 <= district.density_per_ha <= 75 for district in variant.demand.districts)
    assert Variants(starting, Ranges(), "seed").make(5) == starting


@pytest.mark.parametrize(
    ("key", "ranges", "cause"),
    [
        ("surface-source", {"length_percent": (120, 80)}, "least to the most"),
        ("surface-source", {"schemes": (39,)}, "39 is unavailable"),
        ("groundwater", {"schemes": (3,)}, "no pump station"),
        ("cooling", {"population_percent": (80, 120)}, "no residents"),
    ],
)
def test_what_cannot_be_varied_is_refused(key, ranges, cause):
    with pytest.raises(InputError, match=cause):
        Variants(example(key), Ranges(**ranges), "seed").require_possible()


def findings(given, tolerance_percent=1):
    made = example("groundwater")
    answers = answers_of(Analysis(made))
    given = {key.replace("well", f"sources/{made.sources[0].id}"): n for key, n in given.items()}
    return [
        each.finding for each in check(answers, given, tolerance_percent) if each.given is not None
    ]


def test_the_textbooks_own_values_are_right():
    printed = {"demand/mean_day_m3": 203.0, "demand/max_day_m3": 253.8, "demand/peak_flow_l_s": 7.6}
    printed |= {
        "well/source_rate_per_h": 4.48e-4,
        "directions/4/mtbf_h": 1930,
        "directions/4/mttr_h": 11.46,
    }
    assert findings(printed) == ["right"] * 6
    assert findings({"demand/peak_flow_l_s": 7.6}, tolerance_percent=0.2) == ["first"]


def test_the_first_difference_is_told_from_what_follows_it():
    # Section 2.6 leaves the riser pipe out of the well, and table 4.7 misprints direction 5.
    assert findings({"well/source_rate_per_h": 4e-4, "directions/4/mtbf_h": 2127}) == [
        "first",
        "later",
    ]
    assert findings({"well/source_rate_per_h": 4.48e-4, "directions/5/mtbf_h": 1957}) == [
        "right",
        "first",
    ]
    assert findings({"demand/max_day_m3": 1, "directions/4/mtbf_h": 1}) == ["first", "first"]


def test_rings_and_circuits_are_checked_too():
    for made, key in ((parse_project(ring()), "directions/"), (example("cooling"), "/winter/")):
        assert any(key in a.key and a.step.name == "mtbf_h" for a in answers_of(Analysis(made)))


def test_adding_and_redrawing_change_nothing_that_was_given():
    data, given = example_data("surface-source"), example("surface-source")
    data |= {"name": "Mine", "nodes": [node | {"x": 1.0} for node in data["nodes"]]}
    data["pipes"][0] |= {"valves": ["to"]}
    assert changes_of_given(given, parse_project(data)) == []
    assert fingerprint(parse_project(data)) == fingerprint(given)

    data["pipes"][0] |= {"length_m": 1.0}
    del data["pipes"][1]
    assert [change.after for change in changes_of_given(given, parse_project(data))] == [1.0, "—"]


def test_renumbering_changes_nothing_that_was_given():
    given = project(pipe("0-b", 500), pipe("b-c", 300), pipe("b-d", 200))
    renumbered = revise(Document.of(given), renumber)[0].project
    assert {node.id for node in renumbered.nodes} == {"1", "2", "3", "4"}
    assert changes_of_given(given, renumbered) == []
