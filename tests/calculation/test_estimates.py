import math
import random
from datetime import date, datetime, timedelta

import numpy
import pytest
from pytest import approx

from app.calculation.estimation.applying import Choice, with_estimates
from app.calculation.estimation.estimates import estimate
from app.calculation.estimation.exposure import Period, PipeInventory, inventory_of
from app.calculation.estimation.rates import Rate, Repair
from app.calculation.reliability.margins import margin_of
from app.calculation.reliability.textbook import assess
from app.model.failure_data import estimated
from app.model.failures import Failure, PipeGroup
from app.model.project_file import read_project, write_project
from tests.support.networks import SOURCE, example, pipe, project

DECADE = Period(date(2012, 1, 1), date(2021, 12, 31))
JUNE = datetime.fromisoformat("2015-06-01")


def simulated(chance, laid, per_km_year, period=DECADE):
    """Each main fails in a Poisson flow, by its waiting times."""
    start, years = datetime.fromisoformat(str(period.since)), len(period.years)
    for mains in laid:
        rate = per_km_year(mains.diameter_mm) * mains.length_m / 1000
        passed = chance.expovariate(rate)
        while passed < years:
            when = start + timedelta(days=365.25 * passed)
            yield Failure(
                when, "pipe", mains.material, mains.diameter_mm, repair_h=chance.expovariate(1 / 8)
            )
            passed += chance.expovariate(rate)


def test_intervals_are_those_of_the_tables():
    # Exact Poisson limits (Garwood 1936), and χ² with 20 degrees of freedom: 9.591 and 34.170.
    assert Rate(0, 2).interval == approx((0, 3.689 / 2), abs=5e-4)
    assert Rate(1, 1).interval == approx((0.0253, 5.572), abs=5e-4)
    assert Rate(100, 1).interval == approx((81.36, 121.63), abs=5e-3)
    assert Repair(10, 8).interval_h == approx((160 / 34.170, 160 / 9.591), rel=1e-4)
    assert (Rate(9, 1).is_thin, Rate(10, 1).is_thin) == (True, False)


@pytest.mark.parametrize("expected_failures", [0.5, 3, 12, 80])
def test_the_interval_covers_the_true_rate(expected_failures):
    chance, laid = random.Random(1), [PipeGroup("pe", 110, None, 5000)]
    true = expected_failures / 50
    found = [
        estimate(simulated(chance, laid, lambda _: true), PipeInventory(laid, {}), DECADE).found[0]
        for _ in range(400)
    ]
    assert (
        numpy.mean([own.rate.interval.low <= true <= own.rate.interval.high for own in found])
        >= 0.93
    )
    repairs = [own.repair.interval_h for own in found if own.repair]
    assert numpy.mean([low <= 8 <= high for low, high in repairs]) >= 0.92


def test_the_law_and_its_interval_find_the_true_exponent():
    chance = random.Random(2)
    laid = [PipeGroup("steel", mm, None, km * 1000) for mm, km in ((50, 1), (100, 3), (300, 4))]
    laws = [
        estimate(
            simulated(chance, laid, lambda mm: 117.3 * mm**-0.81), PipeInventory(laid, {}), DECADE
        )
        .found[0]
        .law
        for _ in range(150)
    ]
    assert numpy.mean([law.exponent.value for law in laws]) == approx(-0.81, abs=0.03)
    assert numpy.mean([law.per_km_year * 100**law.exponent.value for law in laws]) == approx(
        117.3 * 100**-0.81, rel=0.03
    )
    assert (
        numpy.mean([law.exponent.interval.low < -0.81 < law.exponent.interval.high for law in laws])
        >= 0.9
    )


def test_bands_the_law_the_trend_and_what_is_not_counted():
    laid = [
        PipeGroup("Сталь", 50, None, 1000),
        PipeGroup("steel", 200, None, 2000),
        PipeGroup("PVC", 90, None, 500),
    ]
    failures = [Failure(JUNE.replace(year=2020), "pipe", "ст.", 50, repair_h=6)] * 10
    failures += [Failure(JUNE.replace(year=2021), "pipe", "Steel", 50, repair_h=12)] * 30
    failures += [Failure(JUNE.replace(year=2021), "pipe", "Steel", 200)] * 20
    failures += [Failure(JUNE, "pipe", "Steel", 50), Failure(JUNE.replace(year=2020), "pipe", "ПЕ")]
    found = estimate(
        failures, PipeInventory(laid, {"pump": 4}), Period(date(2020, 1, 1), date(2021, 12, 31))
    )
    steel, pvc, pumps = found.found
    assert (steel.rate, steel.repair) == (Rate(60, 6), Repair(40, 10.5))
    assert [band.rate.value for band in steel.bands] == [20, 5]
    # A quarter of the rate at four times the diameter, and five times the failures in a year.
    assert (steel.law.exponent.value, steel.law.per_km_year) == approx((-1, 1000))
    assert math.exp(steel.trend.value) == approx(5)
    assert (pvc.rate.usable, pumps.rate.usable) == approx((3.689, 3.689 / 8), abs=5e-4)
    assert found.uncounted == {("pipe", "ПЕ"): 1}


def test_exposure_by_age_by_part_of_a_year_and_from_a_project():
    laid = [PipeGroup("pe", 63, 2017, 2000), PipeGroup("pe", 63, 2030, 1000)]
    assert estimate([], PipeInventory(laid, {}), DECADE).found[0].rate.exposure == 30
    assert estimate([], PipeInventory(laid, {}), DECADE, by_age=True).found[0].rate.exposure == 9
    assert Period(date(2020, 12, 1), date(2021, 1, 31)).years == {2020: 31 / 366, 2021: 31 / 365}

    assert inventory_of(example("surface-source")).units == {"pump": 2, "check_valve": 2}
    stock = inventory_of(project(pipe("0-1", 500, valves=["to"])))
    assert stock.units == {"valve": 1, "well": 1}
    assert estimate([Failure(JUNE, place="0 – 1")], stock, DECADE).found[0].rate == Rate(1, 5)


def applied(made, failures, *choices):
    found = estimate(failures, inventory_of(made), DECADE)
    made = with_estimates(
        made, found, [Choice(**choice) for choice in choices], "Log", repairs=True
    )
    return read_project(write_project(made).encode())


def test_an_estimate_keeps_its_evidence_until_its_figure_is_changed():
    made = applied(
        project("0-1"),
        [Failure(JUNE, "pipe", "pe", repair_h=5)] * 10,
        {"estimate": "pipe:pe", "material": "pe"},
    )
    material = made.materials["pe"]
    assert (material.failure_rate_per_km_h, material.repair_h) == (approx(1 / 8760, rel=1e-3), 5)
    assert (material.estimate.log, material.estimate.failures) == ("Log", 10)
    # Ten failures could have come from 18.39 expected.
    assert margin_of(assess(made)).least_mtbf_h == approx(1 / (4e-4 + 1.839 / 8760), rel=1e-3)
    changed = made.model_copy(update={"materials": {"pe": material.with_rate(1e-4)}})
    assert (list(estimated(changed)), margin_of(assess(changed))) == ([], None)


def test_the_worst_for_the_repair_time_is_the_fewest_quick_repairs():
    made = project("0-1", sources=[SOURCE | {"failure_rate_per_h": 1e-4, "repair_h": 35}])
    made = applied(
        made, [Failure(JUNE, "pipe", "pe")] * 10, {"estimate": "pipe:pe", "material": "pe"}
    )
    result, fewest_per_h = assess(made), 0.4795 / 8760
    margin = margin_of(result)
    assert margin.most_mttr_h == approx(
        (35e-4 + 8 * fewest_per_h) / (1e-4 + fewest_per_h), rel=1e-3
    )
    assert (result.meets_norm, margin.meets_norm) == (True, False)


def test_equipment_takes_its_estimates_and_keeps_repair_times_that_the_log_lacks():
    well = applied(
        example("groundwater"), [Failure(JUNE, "well")] * 20, {"estimate": "well"}
    ).sources[0]
    assert (well.kind, well.repair_h, well.standby) == ("given", 12, 1)
    assert well.failure_rate_per_h == approx(2 / 8760, rel=1e-3)
    station = applied(example("surface-source"), [], {"estimate": "pump"}).sources[0]
    assert station.equipment["pump"].failure_rate_per_h == approx(3.689 / 20 / 8760, rel=1e-3)


def test_failures_from_before_any_pipe_was_laid_are_not_counted():
    failures = [Failure(JUNE.replace(year=year), material="pe") for year in (2016, 2018)]
    found = estimate(
        failures, PipeInventory([PipeGroup("pe", 63, 2017, 2000)], {}), DECADE, by_age=True
    )
    assert (found.found[0].rate, found.uncounted) == (Rate(1, 9), {("pipe", "pe"): 1})
