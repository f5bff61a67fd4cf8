import json
import time
from datetime import timedelta

import pytest
from pytest import approx
from sqlalchemy import update

from app.services.jobs.tables import Job
from app.services.storage.base import now
from app.services.workers import pool
from tests.calculation.reliability.test_detailed import random_network
from tests.support.networks import example_data, network, ring
from tests.support.site import wait_for_jobs, words


@pytest.fixture(autouse=True)
def _no_job_outlives_its_database(database):
    yield
    wait_for_jobs()


def test_both_models_side_by_side(engineer):
    url = engineer.store(example_data("groundwater") | {"isolation": "valves"})
    page = engineer.page(f"{url}/reliability", model="detailed", direction="4")
    assert "2.7 months" in words(page.find(id="verdict"))  # the textbook's stays the default
    row = [words(cell) for cell in page.select("#directions .opened > td")]
    assert row[:4] == ["1929.7", "6002.5", "11.46", "8.06"]
    assert "side branches too" in words(page.find(id="differences"))
    assert "standby units" in words(page.find(id="differences"))
    assert "Pipes of one segment" in words(page.find(id="causes"))


def test_the_verdict_fails_when_only_the_textbook_passes(engineer):
    data = example_data("well-siting") | {"isolation": "valves"}  # T is about 450 h
    for cuts_a_year, is_warned in ((2, False), (12, True)):
        data["sources"][0]["power_cuts"] = {"times_a_year": cuts_a_year, "duration_h": 4}
        said = words(engineer.page(f"{engineer.store(data)}/plan").find(id="verdict"))
        assert ("The norm is not met" in said) == is_warned
        assert ("The textbook's, which counts less, meets the norm" in said) == is_warned


def test_a_ring_with_a_loose_part_on_every_page(engineer):
    data = ring()
    data["nodes"].append({"id": "far"})
    url = engineer.store(data)
    assert "never supplied" in words(engineer.page(f"{url}/reliability", direction="far"))
    views = (
        "plan?node=far&table=nodes&sort=mtbf_h plan?node=6 plan?node=1 plan/network?colour=outage"
    )
    views += " plan/network plan/network?colour=mttr hydraulics/site compare advice"
    views += " download?format=geojson"
    for view in views.split():
        assert engineer.get(f"{url}/{view}").status_code == 200, view
    slot = engineer.cell(url, "Pipe 3-6, length, m")._form["target"].split("/")[1]
    burst = words(engineer.page(f"{url}/plan", at=slot).find(id="burst"))
    assert "Valve on 2-3 at node 2" in burst
    assert "Cut off at once (2): 3, 6" in burst
    assert engineer.api("GET", f"{url}/burst", params={"pipe": "3-6"}).json()["dry"] == ["3", "6"]


def test_advice_is_found_applied_and_undone(engineer):
    url = engineer.store(network("0-1", "1-2", isolation="valves"))
    target = engineer.page(f"{url}/sources").select_one("[action$=power-cuts] [name=target]")[
        "value"
    ]
    engineer.do(f"{url}/edits/power-cuts", target=target, times_a_year="20", duration_h="4")
    before = engineer.stored(url)
    engineer.do(f"{url}/advice")
    wait_for_jobs()
    page = engineer.page(f"{url}/advice")
    assert "1. Add a generator to source “W”" in words(page.find(id="ranking"))
    form = {
        f["name"]: f["value"]
        for f in page.select("#plan-steps [action$=apply]")[-1].select("input")
    }
    promised = engineer.api("GET", f"{url}/advice").json()["advice"]["plan"][-1]["after"]

    copy = engineer.do(f"{url}/advice/copy", **form).headers["HX-Redirect"].rpartition("/")[0]
    assert (engineer.stored(copy)["sources"][0]["has_generator"], engineer.stored(url)) == (
        True,
        before,
    )
    engineer.do(f"{url}/advice/apply", **form)
    found = engineer.api("GET", f"{url}/reliability", params={"model": "detailed"}).json()
    assert found["system"]["hours_a_year"] == approx(promised["hours"])
    assert "has changed since" in words(engineer.page(f"{url}/advice"))
    assert engineer.post(f"{url}/advice/apply", **form).status_code == 409
    engineer.do(f"{url}/undo")
    assert engineer.stored(url) == before
    engineer.api("POST", f"{url}/measures", json={"measures": json.loads(form["measures"])})
    assert engineer.stored(url)["sources"] == engineer.stored(copy)["sources"]


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("{", "body: is not valid JSON"),
        (r'{"measures": [{"kind": "move", "node": "\ud800"}]}', "node: "),
        (r'{"measures": [{"kind": "\ud800"}]}', ": "),
        (r'{"measures": [{"kind": "move", "node": "1", "\ud800": 1}]}', ": "),
        ('{"measures": [{"kind": "move", "node": "1", "far": 1}]}', "far: is not a known key"),
        ('{"measures": [{"kind": "pipe", "pipe": "0-1", "material": "PET"}]}', "PET"),
    ],
)
def test_a_bad_measure_is_refused(engineer, body, cause):
    url = engineer.store(network("0-1", "1-2"))
    as_json = {"Content-Type": "application/json"}
    refused = engineer.api("POST", f"{url}/measures", content=body, headers=as_json)
    assert refused.status_code == 422
    assert cause in refused.json()["detail"][0]["msg"]


def test_a_search_can_be_refused_cancelled_timed_out_or_orphaned(engineer, site, monkeypatch):
    url = engineer.store(random_network(1, 300, 20))

    def search(**goal):
        assert engineer.api("POST", f"{url}/advice", json=goal).status_code == 202

    def ended():
        wait_for_jobs()
        found = engineer.api("GET", f"{url}/advice").json()
        return found["state"], found["cause"]

    search(budget=5)
    assert ended() == (
        "failed",
        "A budget needs the costs of the measures. Enter those that you know.",
    )
    search()
    while engineer.api("GET", f"{url}/advice").json()["state"] == "waiting":
        time.sleep(0.02)
    assert engineer.page(f"{url}/advice").find("progress") is not None
    engineer.do(f"{url}/advice/cancel")
    assert ended() == ("cancelled", None)
    monkeypatch.setattr(pool.SEARCHES, "time_limit_s", 0)
    search()
    assert ended() == ("failed", "The calculation was stopped after 0 s.")
    with site.database.transaction() as db:
        db.execute(
            update(Job).values(state="running", outcome={}, seen_at=now() - timedelta(minutes=2))
        )
    assert ended() == ("failed", "The calculation stopped before its end. Start it again.")
