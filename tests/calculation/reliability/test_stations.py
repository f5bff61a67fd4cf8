"""The catalogue of pump-station schemes."""

import csv
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from app.calculation.reliability.ranking import forecast_for, rank_schemes
from app.calculation.reliability.structures import assess_structure
from app.calculation.reliability.textbook import assess
from app.common.errors import InputError
from app.model import scheme_catalogue
from app.model.checks import parse_project
from app.model.published import STATION_EQUIPMENT
from app.model.station import Station
from tests.calculation.reliability.test_properties import trees
from tests.support.networks import project

# Made up, and all different: the book's figures coincide, and would hide a slip.
DISTINCT = {
    kind: {"failure_rate_per_h": rate * 1e-4, "repair_h": repair_h}
    for kind, rate, repair_h in [
        ("pump", 1.31, 57),
        ("check_valve", 0.083, 11),
        ("suction_valve", 0.127, 19),
        ("discharge_valve", 0.61, 7),
        ("suction_header_valve", 0.173, 23),
        ("discharge_header_valve", 0.229, 29),
    ]
}


@pytest.mark.parametrize(
    ("scheme", "mtbf_h", "mttr_h"),
    [
        (1, 4926, 41.3),
        (2, 587_841, 41.3),
        (3, 8257, 10.4),
        (7, 303_459, 27.3),
        (21, 146_960, 41.3),
        (36, 1_494_322, 25.2),
        (53, 42_329, 31.7),
        (67, 102_016, 19.3),
    ],
)
def test_with_table_3_4(scheme, mtbf_h, mttr_h):
    figures = assess_structure(Station(scheme=scheme)).indicators
    assert (round(figures.mtbf_h), round(figures.mttr_h, 1)) == (mtbf_h, mttr_h)


def test_all_67_agree_with_a_second_transcription():
    """stations.csv comes from a separate, model-made transcription and calculation."""
    with Path(__file__).with_name("stations.csv").open() as file:
        expected = {int(row.pop("scheme")): row for row in csv.DictReader(file)}
    ranking = rank_schemes(Station(scheme=1, equipment=DISTINCT).equipment)
    assert [entry.number for entry in ranking.unavailable] == [39, 40]
    assert len(ranking.candidates) == len(expected) == 67
    for candidate in ranking.candidates:
        entry, figures = candidate.entry, candidate.indicators
        found = [entry.working_pumps, entry.standby_pumps, candidate.valve_count]
        wanted = [float(value) for value in expected[entry.number].values()]
        assert [*found, figures.mtbf_h, figures.mttr_h] == approx(wanted, rel=1e-9), entry.number


def test_schemes_with_a_doubtful_print_carry_a_note():
    def noted(words):
        return [e.number for e in scheme_catalogue.entries() if e.note and words in e.note.template]

    assert noted("two compositions") == [13, 14, 24, 33, 34, 35]
    assert noted("composition is used") == [22, 30, 46, 69]


def own(*blocks):
    station = {"id": "S", "node": "0", "kind": "pump_station", "scheme": {"blocks": blocks}}
    return project("0-1", sources=[station])


def test_an_own_scheme():
    pump = {"equipment": {"pump": 1}}
    result = assess(
        own(pump | {"stops": [[2], [3, 4]]}, pump, pump, {"equipment": {"suction_valve": 2}})
    )
    idle_pump, idle_valves = 1.25e-4 * 60, 2e-5 * 20
    rate = 1.25e-4 * (idle_pump + idle_pump * idle_valves)
    assert result.source_result.indicators.mtbf_h == approx(1 / rate)


@pytest.mark.parametrize(
    ("stops", "cause"),
    [
        ([[3]], "block 3, which does not exist"),
        ([[1]], "must name other blocks"),
        ([[2], [2]], "listed twice"),
        ([], "at least one block must be able to stop"),
        ("always", "must be one of 'alone'"),
    ],
)
def test_a_bad_own_scheme_is_refused(stops, cause):
    with pytest.raises(InputError, match=cause):
        own({"equipment": {"pump": 1}, "stops": stops}, {"equipment": {"pump": 1}})


@pytest.mark.parametrize(
    ("by", "key"),
    [
        ("mtbf", lambda c: -c.indicators.mtbf_h),
        ("mttr", lambda c: round(c.indicators.mttr_h, 6)),
        ("availability", lambda c: -c.indicators.availability),
        ("valves", lambda c: c.valve_count),
    ],
)
def test_ranking_puts_the_best_first(by, key):
    candidates = rank_schemes(STATION_EQUIPMENT, by, 2, 1).candidates
    assert sorted(c.entry.number for c in candidates) == list(range(21, 31))
    assert [key(c) for c in candidates] == sorted(map(key, candidates))


@given(trees(), st.integers(0, 100), st.sampled_from([1, 2, 12, 53]), st.sampled_from([60, 300]))
def test_a_forecast_is_what_applying_the_scheme_gives(data, place, scheme, pump_repair_h):
    def with_booster(number):
        booster = {"id": "B", "node": str(place % len(data["nodes"])), "kind": "pump_station"}
        pump = {"failure_rate_per_h": 3e-4, "repair_h": pump_repair_h}
        booster |= {"scheme": number, "equipment": {"pump": pump}}
        return parse_project(data | {"facilities": [booster, *data["facilities"]]})

    before, after = with_booster(3), assess(with_booster(scheme))
    outcome = forecast_for(before.facilities[0], assess(before))(after.facilities[0][1])
    assert outcome.meets_norm == after.meets_norm
    assert outcome.least_mtbf_h == approx(after.worst.indicators.mtbf_h)
