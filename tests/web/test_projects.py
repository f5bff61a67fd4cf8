"""Projects as wholes, and the pages that show them."""

import pytest

from app.model.examples import EXAMPLES
from app.model.project_file import read_project
from app.services.projects import store
from tests.support.networks import example, network, pipe, star
from tests.support.site import words


def listed(person, url="/", **query):
    return [
        words(row.select_one(".name") or row.td)
        for row in person.page(url, **query).select("tbody tr")
    ]


def project_url(response):
    return "/".join(response.headers["HX-Redirect"].split("/")[:3])


def test_every_example_opens_in_one_click_on_its_plan(engineer):
    assert len(engineer.page("/").select(".example .thumbnail")) == len(EXAMPLES)
    for key, consumers in zip(list(EXAMPLES)[:4], (9, 6, 8, 9), strict=True):
        opened = engineer.do(f"/examples/{key}")
        page = engineer.page(opened.headers["HX-Redirect"])
        assert page.find(id="plan")
        assert words(page.find(id="verdict")).startswith("The norm is met.")
        diagrams = engineer.page(f"{project_url(opened)}/reliability").select("[data-figure]")
        assert len(diagrams) == consumers


def test_the_list_gives_each_verdict_and_picture(engineer):
    for length_m, tone, headline in ((1000, "good", "is met"), (90_000, "bad", "is not met")):
        url = engineer.store(network(pipe("0-1", length_m)))
        card = engineer.page(engineer.page("/").select_one("[data-card]")["data-card"])
        assert words(card.select_one(f".tone.{tone}")) == f"The norm {headline}."
        assert "Not checked: heads" in words(card)
        assert card.select_one(".thumbnail path")["d"] == "M7 50L153 50"
    url = engineer.store(network("0-1", sources=[]))
    assert words(engineer.page(f"{url}/card").select_one(".tone.open")) == "Not calculated yet."


def test_upload_rename_copy_and_download(engineer):
    file = {"file": ("village.json", EXAMPLES["groundwater"].path.read_bytes())}
    url = project_url(engineer.do("/imports", files=file))
    assert engineer.cell(url, "Project, name").enter("Іванівка: 2/3").is_success
    copy = project_url(engineer.do(f"{url}/copy"))
    engineer.set_length(copy, "4-10", "1")
    assert listed(engineer) == ["Іванівка: 2/3 (copy)", "Іванівка: 2/3"]
    downloaded = engineer.get(f"{url}/download")
    project = read_project(downloaded.content)
    assert (project.name, project.pipes) == ("Іванівка: 2/3", example("groundwater").pipes)
    assert downloaded.headers["Content-Disposition"].endswith("_%202_3.json")


def test_a_bad_upload_says_why_and_stores_nothing(engineer):
    refused = engineer.post("/imports", files={"file": ("a.json", b'{"pipes": 3}')})
    assert (refused.status_code, listed(engineer)) == (422, [])
    assert "must be a list" in words(refused)


def test_a_project_beyond_the_limit_is_refused(engineer, monkeypatch):
    monkeypatch.setattr(store, "MAX_PIPES", 2)
    assert "at most 2 pipes" in engineer.api("POST", "/projects", json=star(3)).text


def test_the_bin(engineer):
    url = engineer.store(network("0-1"))
    in_bin = url.replace("projects", "bin")
    assert engineer.post(f"{in_bin}/erase").status_code == 404
    engineer.do(f"{url}/delete")
    assert (listed(engineer), listed(engineer, "/bin")) == ([], ["Test"])
    assert engineer.get(url).status_code == 404
    engineer.do(f"{in_bin}/restore")
    assert engineer.lengths_m(url) == [1000]
    engineer.do(f"{url}/delete")
    engineer.do(f"{in_bin}/erase")
    assert listed(engineer, "/bin") == []


def test_search_ignores_letter_case_and_takes_wildcards_literally(engineer):
    for name in ("Село ЇЖАКІВКА", "Кам’янка", "100%"):
        engineer.do("/projects", name=name)
    assert listed(engineer, search="їжак СЕЛО") == ["Село ЇЖАКІВКА"]
    assert listed(engineer, search="КАМ'ЯН") == ["Кам’янка"]
    assert listed(engineer, search="%") == ["100%"]


def test_of_many_directions_the_worst_come_first_and_the_rest_on_demand(engineer):
    data = star(300)
    for number, item in enumerate(data["pipes"], 1):
        item["length_m"] = number
    url = engineer.store(data) + "/reliability"
    for query, first_row, first_diagram in (({}, 300, 300), ({"page": 2, "diagrams": 2}, 275, 294)):
        page = engineer.page(url, **query)
        rows, diagrams = page.select(".opener"), page.select("[data-figure]")
        assert (len(rows), words(rows[0])) == (25, f"{first_row}–0")
        assert len(diagrams) == 6
        assert diagrams[0]["aria-label"].startswith(f"Direction {first_diagram}–0")
    assert "Pipe 0-7" in words(engineer.page(url, direction="7").select_one(".detail"))


def test_an_obstacle_leads_to_its_element(engineer):
    by_diameter = {"failure_law": {"per_km_year": 100, "exponent": -1}, "repair_h": 8}
    pipes = pipe("0-1", diameter_mm=100), "1-2"
    url = engineer.store(network(*pipes, materials={"pe": by_diameter}))
    link = engineer.page(f"{url}/reliability").select_one("#verdict a")
    assert "diameter" in words(link)
    found = engineer.page(link["href"]).select_one(".found .cell input")
    assert found["aria-label"] == "Pipe 1-2, diameter, mm"


@pytest.mark.parametrize(
    ("accepted", "code"), [("uk-UA,en;q=0.5", "uk"), ("de,en-US;q=0.8", "en"), ("", "uk")]
)
def test_the_language_is_the_browsers_until_it_is_switched(site, accepted, code):
    visitor, other = site.visitor(), {"uk": "en", "en": "uk"}[code]
    visitor.client.headers["Accept-Language"] = accepted
    assert visitor.page("/sign-in").html["lang"] == code
    visitor.get("/sign-in", lang=other)
    assert visitor.page("/sign-in").html["lang"] == other
