"""What the textbook model refuses, its verdict, and its edges."""

import pytest
from pytest import approx

from app.calculation.analysis import Analysis
from app.calculation.reliability import verdict
from app.calculation.reliability.textbook import assess
from app.common.errors import InputError
from app.common.i18n import ENGLISH, UKRAINIAN
from app.documents.replies.reliability import reliability_data
from tests.support.networks import SOURCE, example, pipe, project

NEVER_BURSTS = {"pe": {"failure_rate_per_km_h": 0, "repair_h": 8}}
BY_LAW = {"pe": {"failure_law": {"per_km_year": 100, "exponent": -1}, "repair_h": 8}}


@pytest.mark.parametrize(
    ("pipes", "fields", "message"),
    [
        (["0-1"], {"sources": []}, "no source. Add a well"),
        (["0-1"], {"sources": [SOURCE, SOURCE | {"id": "X", "node": "1"}]}, "several: W, X"),
        (["0-1", "1-2", "2-3", "3-1", "3-4"], {}, "form a ring: 1-2, 2-3, 3-1\\."),
        (["0-1", "1-0"], {}, "form a ring: 0-1, 1-0\\."),
        (["0-1", "2-3"], {}, "cut off from the source: 2, 3\\."),
        ([], {}, "no pipes"),
        (["0-1", pipe("1-2", diameter_mm=100)], {"materials": BY_LAW}, "need a diameter.*: 0-1\\."),
    ],
)
def test_a_refusal_names_the_elements(pipes, fields, message):
    with pytest.raises(InputError, match=message):
        assess(project(*pipes, **fields))


def fed_by(mtbf_h, repair_h, category=3):
    source = SOURCE | {"failure_rate_per_h": 1 / mtbf_h, "repair_h": repair_h}
    return assess(project("0-1", sources=[source], materials=NEVER_BURSTS, category=category))


@pytest.mark.parametrize(
    ("category", "mtbf_h", "mttr_h"), [(1, 2160, 3), (2, 360, 6), (3, 360, 24)]
)
def test_the_limits_of_table_1_2_are_inclusive(category, mtbf_h, mttr_h):
    assert fed_by(mtbf_h, mttr_h, category).meets_norm
    assert not fed_by(mtbf_h - 0.01, mttr_h, category).meets_norm
    assert not fed_by(mtbf_h, mttr_h + 0.01, category).meets_norm


def test_the_verdict_in_words():
    result = assess(example("surface-source"))
    assert UKRAINIAN.plain(verdict.explanation(result)) == (
        "Найгірший напрямок 5–18: перерва раз на 5,2 місяця, на 9,1 год."
    )


def test_a_figure_just_beyond_its_limit_is_not_rounded_onto_it():
    said = ENGLISH.plain(verdict.explanation(fed_by(359.96, 24.004)))
    assert "T = 359.96 h, and at least 360 h" in said
    assert "T_B = 24.004 h, and at most 24 h" in said


def test_the_direction_that_fails_need_not_be_the_one_with_the_least_t():
    materials = {
        "pe": {"failure_rate_per_km_h": 1e-3, "repair_h": 8},
        "slow": {"failure_rate_per_km_h": 4e-4, "repair_h": 60},
    }
    result = assess(project("0-1", pipe("0-2", material="slow"), materials=materials))
    assert (result.worst.id, [d.id for d in result.failing]) == ("1", ["2"])
    assert "too long in 2–0: T_B = 36.0 h" in ENGLISH.plain(verdict.explanation(result))


def test_what_never_fails_has_no_t():
    source = SOURCE | {"failure_rate_per_h": 0}
    data = reliability_data(Analysis(project("0-1", sources=[source], materials=NEVER_BURSTS)))
    [direction] = data["directions"]
    assert (direction["mtbf_h"], direction["availability"], data["meets_norm"]) == (None, 1, True)


def test_a_wells_repair_time_is_weighted_from_its_parts():
    parts = [
        {"name": "pump", "failure_rate_per_h": 3e-4, "repair_h": 20},
        {"name": "riser", "failure_rate_per_km_h": 1e-3, "length_m": 100, "repair_h": 4},
    ]
    well = {"id": "W", "node": "0", "kind": "well", "parts": parts}
    figures = assess(project("0-1", sources=[well])).source_result.indicators
    assert (figures.mtbf_h, figures.mttr_h) == approx((2500, 16))


def test_depth_is_no_limit():
    chain = project(*(pipe(f"{n}-{n + 1}", 10) for n in range(5000)))
    assert assess(chain).worst.indicators.failure_rate_per_h == approx(4e-4 + 50 * 5e-5)
