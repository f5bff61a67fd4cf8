"""Pressure, bursts and blackouts in the pages and the API, and the defaults that go with them."""

import pytest
from pytest import approx

from app.services.accounts.tables import Role
from tests.conftest import on_sqlite
from tests.support.networks import blackout_village, hill_village, network, ring, star
from tests.support.site import words

pytestmark = on_sqlite


def test_the_api_says_whether_pressure_was_counted(engineer):
    url = engineer.store(hill_village())
    by_pressure, connected = (
        engineer.api("GET", f"{url}/reliability", params=query).json()
        for query in ({}, {"connection_only": True})
    )
    assert (by_pressure["by_pressure"], connected["by_pressure"]) == (True, False)
    assert by_pressure["system"]["hours_a_year"] > connected["system"]["hours_a_year"]
    assert {direction["blackout_hours_a_day"] for direction in connected["directions"]} == {None}
    burst = engineer.api("GET", f"{url}/burst", params={"pipe": "2-3"}).json()
    assert (burst["by_pressure"], burst["lacking_head"]) == (True, ["4"])


def test_the_page_tells_lack_of_head_from_being_cut_off_and_ranks_by_hours(engineer):
    page = engineer.page(
        f"{engineer.store(hill_village())}/reliability", direction="H", order="hours"
    )
    assert "Source W lacks head" in " ".join(
        words(c) for c in page.select("#causes th, #causes td")
    )
    hours = [float(words(row.select("td")[3])) for row in page.select("tr[id^=direction]")]
    assert hours == sorted(hours, reverse=True)
    assert "15 days" in words(page)
    unknown = engineer.page(f"{engineer.store(ring())}/reliability").find(id="pressure")
    assert "Flows need a demand" in words(unknown)


def test_the_shut_off_sheet_numbers_the_valves_on_its_plan(engineer):
    url = engineer.store(ring())
    slot = (
        engineer.page(f"{url}/plan", table="pipes")
        .select("#table-pipes tbody tr")[5]["id"]
        .split("-")[1]
    )
    sheet = engineer.page(f"{url}/plan/shut-off", at=slot).find(id="shut-off")
    valves = [words(item) for item in sheet.select("ol li")]
    assert valves == ["☐ Valve on 2-3 at node 2", "☐ Valve on 3-4 at node 4"]
    assert [words(badge) for badge in sheet.select("svg .badge")] == ["1", "2"]
    assert engineer.get(f"{url}/plan/shut-off", at=9999).headers["location"] == f"{url}/plan"


def test_a_list_that_is_cut_short_carries_its_rest(engineer):
    url = engineer.store(star(20) | {"isolation": "valves"})
    slot = (
        engineer.page(f"{url}/plan", table="pipes")
        .select_one("#table-pipes tbody tr")["id"]
        .split("-")[1]
    )
    more = engineer.page(f"{url}/plan", at=slot).select_one("#burst .more")
    assert (words(more), more["data-rest"]) == ("… (20 in all)", ", 13, 14, 15, 16, 17, 18, 19, 20")


def test_a_schedule_is_marked_pasted_and_undone(engineer):
    url = engineer.store(blackout_village() | {"blackouts": []})
    engineer.do(f"{url}/edits/blackout-times", times="з 22:30 до 02:00")
    engineer.do(f"{url}/edits/blackout-hour", lit=1)
    every_day = [{"start_h": 0, "duration_h": 1}, {"start_h": 22.5, "duration_h": 1.5}]
    assert engineer.stored(url)["blackouts"] == every_day
    engineer.do(f"{url}/edits/blackout-hour", dark=9, day=2)
    assert {"start_h": 9, "duration_h": 1, "days": ["wed"]} in engineer.stored(url)["blackouts"]
    assert len(engineer.page(f"{url}/reliability/blackouts").select(".day")) == 7
    engineer.do(f"{url}/undo")
    assert engineer.stored(url)["blackouts"] == every_day
    assert "not a list of times" in words(
        engineer.post(f"{url}/edits/blackout-times", times="noon")
    )
    engineer.page(f"{url}/history")


@pytest.mark.parametrize("kind", ["both", "generator"])
def test_a_remedy_turns_the_check_green(engineer, kind):
    url = engineer.store(blackout_village())
    planned = engineer.api("GET", f"{url}/blackouts").json()
    assert (planned["state"], planned["endurance_h"]) == ("failed", approx(50 / 7.2, abs=0.01))
    [direction] = engineer.api("GET", f"{url}/reliability").json()["directions"]
    assert (direction["blackout_hours_a_day"], direction["meets_norm"]) == (
        approx(9, abs=0.01),
        True,
    )
    page = engineer.page(f"{url}/reliability/blackouts")
    assert "01:00–04:00, 09:00–12:00, 17:00–20:00" in words(page.find(id="dry"))
    form = page.find(id=f"remedy-{kind}").parent
    engineer.do(form["action"], **{each["name"]: each["value"] for each in form.select("input")})
    assert "blackouts" in words(engineer.page(f"{url}/plan").select_one("#verdict .checks")).lower()
    assert engineer.api("GET", f"{url}/checks").json()["checks"][-1]["state"] == "met"


def test_the_preview_of_a_file_with_valves_shows_both_ways(engineer):
    inp = """[JUNCTIONS]\n1 0 1\n2 0 1\n3 0 1\n4 0 1\n[RESERVOIRS]\nR 30\n[PIPES]
        a R 1 1000 100 140\nb 1 2 9000 100 140\nc 3 4 1000 100 140
        [VALVES]\nv 1 3 100 TCV 0\n[OPTIONS]\nUNITS LPS\n"""
    preview = words(engineer.post("/imports/preview", files={"file": ("net.inp", inp)}))
    assert "Are they all that can shut off a burst?" in preview
    assert preview.count("by valves") >= 2


def test_a_member_opens_the_organisations_log_and_sees_its_failures_on_the_plan(site, engineer):
    assert engineer.get("/failures").headers["location"] == "/failures/me"
    colleague = site.person("colleague")
    utility = site.organisation(engineer, [(colleague, Role.VIEWER)])
    assert colleague.get("/failures").headers["location"] == f"/failures/{utility}"
    url = engineer.store(network("0-1", "1-2"), utility)

    def labels(person):
        return [
            p.get("label")
            for p in person.get(f"{url}/plan/network", colour="logged").json()["pipes"]
        ]

    slot = (
        engineer.page(f"{url}/plan", table="pipes")
        .select("#table-pipes tbody tr")[1]["id"]
        .split("-")[1]
    )
    entry = engineer.page(engineer.page(f"{url}/plan", at=slot).select("#logged a")[1]["href"])
    assert entry.find("input", {"name": "place"})["value"] == "1-2"
    for place in ("1-2", "1 – 2", "the school"):
        engineer.do(f"/failures/{utility}/entries", failed_at="2024-05-01", place=place)
    assert labels(colleague) == [None, "failures: 2"]
    guest = site.visitor()
    guest.page(engineer.secret_from(f"{url}/links"))
    assert labels(guest) == [None, None]
