"""Pages and the API while results are being calculated, and the patches that follow an edit."""

import json
import threading
import time
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.common.errors import StoppedError
from app.common.i18n import Text
from app.services.projects import analyses
from app.services.workers import pool
from app.services.workers.task import Task
from app.web import csrf
from app.web.patches import patch_between
from tests.support.networks import network
from tests.support.site import words

RING = network("0-1", "1-2", "2-0")


@pytest.fixture
def backend():
    return "sqlite"


@pytest.fixture
def tasks(monkeypatch, site):
    """Every result but the textbook's is slow, and ends only when the test says so."""
    started = []

    def start(_, function, *arguments):
        started.append(Task(function, arguments))
        started[-1].result_name = arguments[1][0].__name__
        return started[-1]

    monkeypatch.setattr(analyses, "MAX_AT_ONCE_MS", 0)
    monkeypatch.setattr(pool.Lane, "start", start)
    site.app.state.services = replace(site.app.state.services, patience_s=0)
    return started


def finish(tasks):
    for task in tasks:
        if not task.ended.done():
            task.finish(task.function(*task.arguments))


def calculated(tasks):
    return sorted(task.result_name for task in tasks)


def verdict(engineer, url):
    return engineer.page(f"{url}/history").find(id="verdict")


def test_a_page_opens_at_once_shares_one_calculation_and_fills_in(engineer, tasks):
    url = engineer.store(RING)
    assert engineer.page(f"{url}/reliability").find(id="calculating")
    assert engineer.page(f"{url}/plan").select("[data-busy] progress")
    assert engineer.get(f"{url}/download").json()["pipes"]
    assert calculated(tasks) == ["detailed", "hydraulic_checks"]
    finish(tasks)
    page = engineer.page(f"{url}/reliability")
    assert not page.select("[data-busy], #calculating")
    assert "good" in page.find(id="verdict")["class"]


def test_an_old_verdict_is_marked_and_never_green_and_its_task_is_dropped(engineer, tasks):
    url = engineer.store(RING)
    verdict(engineer, url)
    finish(tasks)
    for length_m in ("900", "901"):
        engineer.set_length(url, "0-1", length_m)
        shown = verdict(engineer, url)
        assert "good" not in shown["class"]
        assert "is not final. The norm is met." in words(shown)
    assert [task.is_cancelled for task in tasks] == [False, False, True, True, False, False]


def test_a_name_or_a_moved_node_recalculates_nothing_and_a_rate_no_hydraulics(engineer, tasks):
    url = engineer.store(RING)
    for _ in range(2):
        engineer.page(f"{url}/demand")
        finish(tasks)
    first = calculated(tasks)
    data = engineer.stored(url) | {"name": "Renamed"}
    data["nodes"][0] |= {"x": 5, "y": 5}
    engineer.api("PUT", url, json=data, headers={"If-Match": "1"}).raise_for_status()
    assert "Renamed" in engineer.page(f"{url}/reliability").title.text
    assert calculated(tasks) == first
    data["sources"][0]["repair_h"] = 48
    engineer.api("PUT", url, json=data, headers={"If-Match": "2"}).raise_for_status()
    engineer.page(f"{url}/demand")
    assert calculated(tasks) == sorted([*first, "detailed"])
    finish(tasks)
    assert "bad" in verdict(engineer, url)["class"]


def test_a_project_whose_calculation_is_stopped_still_opens_edits_and_downloads(engineer, tasks):
    url = engineer.store(RING)
    verdict(engineer, url)
    for task in tasks:
        task.fail(StoppedError(Text("Out of memory.")))
    for tab in ("plan", "sources", "reliability", "files"):
        shown = engineer.page(f"{url}/{tab}").find(id="verdict")
        assert (words(shown), shown["class"][1]) == (
            "Some results are missing. Out of memory.",
            "open",
        )
    assert engineer.api("GET", f"{url}/reliability").json()["detail"][0]["msg"] == "Out of memory."
    assert engineer.get(f"{url}/download").is_success
    engineer.set_length(url, "0-1", "900")


def test_the_api_waits_without_a_lock_and_answers_for_the_revision_it_found(site, engineer, tasks):
    url, replies = engineer.store(RING), []
    asking = threading.Thread(
        target=lambda: replies.append(engineer.api("GET", f"{url}/reliability"))
    )
    asking.start()
    while not (tasks and tasks[0]._waiters):
        time.sleep(0.01)
    data = RING | {"sources": [RING["sources"][0] | {"repair_h": 48}]}
    engineer.api("PUT", url, json=data, headers={"If-Match": "1"}).raise_for_status()
    verdict(engineer, url)
    finish(tasks)
    asking.join(60)
    assert replies[0].json()["meets_norm"]
    assert not engineer.api("GET", f"{url}/reliability").json()["meets_norm"]


def patched(old, patch):
    lines = old.split("\n")
    return "\n".join(p if isinstance(p, str) else "\n".join(lines[p[0] : p[1]]) for p in patch)


@given(*[st.text("ab\n", max_size=30)] * 2)
def test_a_patch_makes_the_new_text_of_the_old(old, new):
    assert patched(old, patch_between(old, new)) == new


def test_an_edit_brings_only_what_changed_in_its_page_and_plan(engineer):
    url = engineer.store(network(*(f"0-{node}" for node in range(1, 40))))
    page = f"{url}/plan?table=pipes"
    headers = {"X-Page": page, "HX-Request": "true"}
    first = engineer.client.get(page, headers=headers).json()
    held = {name: first[name]["patch"][0] for name in ("page", "plan")}
    headers["X-Has"] = f"{first['page']['tag']} {first['plan']['tag']}"
    assert engineer.client.get(page, headers=headers).status_code == 304

    form = engineer.cell(url, "Pipe 0-7, length, m")._form | {"value": "777"}
    headers[csrf.HEADER] = csrf.token_for(engineer.cookie)
    response = engineer.client.post(f"{url}/edits/cell", data=form, headers=headers)
    updates = response.json()
    assert "seen" in json.loads(updates["reply"]["body"])
    whole = engineer.client.get(page, headers=headers | {"X-Has": ""}).json()
    assert [patched(held["page"], updates["page"]["patch"])] == whole["page"]["patch"]
    plan = engineer.get(updates["plan"]["url"]).text
    assert patched(held["plan"], updates["plan"]["patch"]) == plan
    assert len(response.text) < sum(map(len, held.values())) / 8


def test_the_page_after_an_edit_is_under_the_same_rules(site, engineer):
    url, private = engineer.store(RING), site.person("other").store(RING)
    headers = {"X-Page": f"{private}/plan", csrf.HEADER: csrf.token_for(engineer.cookie)}
    headers["HX-Request"] = "true"
    updates = engineer.client.post(f"{url}/edits/nodes", data={"id": "9"}, headers=headers).json()
    assert updates == {"page": None, "reply": {"status": 204, "body": ""}}


@pytest.mark.parametrize("path", ["{}/plan/network", "/api/v1{}", "/api/v1{}/reliability"])
def test_what_has_not_changed_answers_304(engineer, path):
    url = engineer.store(RING)
    tag = engineer.client.get(path.format(url), headers=engineer.headers).headers["ETag"]
    asked = engineer.headers | {"If-None-Match": tag}
    assert engineer.client.get(path.format(url), headers=asked).status_code == 304
    engineer.set_length(url, "0-1", "900")
    assert engineer.client.get(path.format(url), headers=asked).status_code == 200
