import json

import pytest

from app.model.examples import EXAMPLES
from app.model.project_file import read_project
from tests.support.networks import example, example_data, network, pipe


def put(person, url, data, revision):
    return person.api("PUT", url, json=data, headers={"If-Match": f'"{revision}"'})


def test_health_follows_the_database(site, monkeypatch):
    visitor = site.visitor()
    assert visitor.get("/healthz").status_code == 200

    def refuse(*_, **__):
        raise site.database.engine.dialect.loaded_dbapi.OperationalError("down")

    site.database.close()
    monkeypatch.setattr(site.database.engine.dialect, "connect", refuse)
    assert visitor.get("/healthz").status_code == 503


def test_a_project_comes_back_as_it_was_stored(engineer):
    for key in EXAMPLES:
        url = engineer.store(example_data(key))
        assert read_project(engineer.api("GET", url).content) == example(key)


@pytest.mark.parametrize("query", ["", "?model=textbook"])
def test_reliability(engineer, query):
    url = engineer.store(example_data("surface-source"))
    data = engineer.api("GET", f"{url}/reliability{query}").json()
    assert (data["model"], data["worst"]) == ("textbook", "5")
    assert data["directions"][4]["mtbf_h"] == pytest.approx(3715.9, abs=0.05)


def test_bad_input_is_422_and_names_the_field(engineer):
    refused = engineer.api("POST", "/projects", json=network(pipe("0-1", -1)))
    assert refused.status_code == 422
    assert refused.json()["detail"][0]["loc"] == ["pipes", 0, "length_m"]
    assert engineer.api("POST", "/projects", content=b"{").status_code == 422
    assert engineer.api("GET", "/projects").json()["projects"] == []

    url = engineer.store(network("0-1", sources=[]))
    for query, field in (("", "sources"), ("?model=other", "model")):
        refused = engineer.api("GET", f"{url}/reliability{query}")
        assert (refused.status_code, refused.json()["detail"][0]["loc"]) == (422, [field])


def test_a_cookie_or_a_wrong_token_opens_nothing(engineer):
    assert engineer.get("/api/v1/projects").status_code == 401
    engineer.token += "x"
    assert engineer.api("GET", "/projects").status_code == 401


def test_puts_from_one_revision_are_merged_unless_they_clash(engineer):
    url = engineer.store(network("0-1", "1-2"))
    assert put(engineer, url, network(pipe("0-1", 5), "1-2"), 1).json() == {"revision": 2}
    assert put(engineer, url, network("0-1", pipe("1-2", 7)), 1).json() == {"revision": 3}
    clash = put(engineer, url, network(pipe("0-1", 9), "1-2"), 1)
    assert clash.status_code == 409
    assert clash.json()["detail"][0]["loc"] == ["pipes", "0-1", "length_m"]
    assert engineer.lengths_m(url) == [5, 7]
    assert engineer.api("GET", url).headers["ETag"] == '"3"'


def test_puts_that_each_add_an_element_both_land(engineer):
    url = engineer.store(network("0-1"))
    assert put(engineer, url, network("0-1", "1-2"), 1).is_success
    assert put(engineer, url, network("0-1", "1-3"), 1).is_success
    assert [item["id"] for item in engineer.stored(url)["pipes"]] == ["0-1", "1-2", "1-3"]


def test_history_undo_and_versions(engineer):
    url = engineer.store(network("0-1"))
    engineer.api("POST", f"{url}/versions", json={"name": "As built"})
    put(engineer, url, network(pipe("0-1", 520)), 1)
    [latest, _] = engineer.api("GET", f"{url}/history").json()
    assert latest["changes"] == ["Pipe 0-1: length 1000 → 520 m"]
    [version] = engineer.api("GET", f"{url}/versions").json()
    for action, length_m in (("undo", 1000), ("redo", 520), ("restore", 1000)):
        assert engineer.api("POST", f"{url}/{action}", json=version).is_success
        assert engineer.lengths_m(url) == [length_m]


def test_the_description_has_the_fixed_routes_and_no_dangling_reference(site):
    description = site.visitor().get("/openapi.json").json()
    fixed = ["/healthz", "/api/v1/projects", "/api/v1/projects/{project_id}/reliability"]
    assert set(description["paths"]) >= set(fixed)
    references = json.dumps(description).split('"#/components/schemas/')[1:]
    assert {text.partition('"')[0] for text in references} <= set(
        description["components"]["schemas"]
    )
