import json

from tests.documents.files.test_inp import INP
from tests.documents.files.test_tables import UKRAINIAN
from tests.support.networks import example_data, network
from tests.support.site import words


def sent(*contents):
    return [
        ("file", (f"{number}.txt", content.encode())) for number, content in enumerate(contents)
    ]


def test_a_preview_stores_nothing_and_the_import_is_marked_as_assumed(engineer):
    preview = words(engineer.do("/imports/preview", files=sent(INP)))
    for part in ("Pipes 4", "Length, m 1900.5", "A tank never fails", "curves of these pumps"):
        assert part in preview.replace("Pipes4", "Pipes 4").replace("m1900", "m 1900")
    assert engineer.api("GET", "/projects").json()["projects"] == []

    url = engineer.do("/imports", files=sent(INP)).headers["HX-Redirect"]
    assert "failure data are assumed for: sources" in words(engineer.page(url).find(id="verdict"))
    for tab in (
        "plan",
        "plan/network",
        "plan?table=links",
        "plan?node=B",
        "hydraulics/site",
        "demand",
    ):
        assert engineer.get(f"{url}/{tab}").status_code == 200
    assert "Facilities" in words(engineer.page(f"{url}/reliability", direction="T"))
    confirm = engineer.cell(url, "Confirm: sources", "sources")
    assert confirm.enter(confirm.value).is_success
    assert "sources" not in engineer.stored(url)["assumed"]


def test_files_go_into_a_project_as_one_edit_that_keeps_a_colleagues(engineer):
    url = engineer.store(network("0-1"))
    before = engineer.stored(url)
    assert "Pipes" in words(engineer.do(f"{url}/imports/preview", files=sent(UKRAINIAN)))
    engineer.set_length(url, "0-1", "77")
    engineer.do(f"{url}/imports", files=sent(UKRAINIAN), revision=1)
    assert engineer.lengths_m(url) == [77, 1208.5, 300]
    engineer.do(f"{url}/undo")
    assert (engineer.lengths_m(url), engineer.stored(url)["nodes"]) == ([77], before["nodes"])


def test_links_are_added_and_follow_their_nodes(engineer):
    url = engineer.store(network("0-1"))
    engineer.do(f"{url}/edits/links", kind="pump", **{"from": "1", "to": "2"})
    assert engineer.cell(url, "Node 2, label", table="nodes").enter("K").is_success
    assert engineer.stored(url)["links"] == [
        {"id": "Pump unit", "from": "1", "to": "K", "kind": "pump"}
    ]
    rate_per_h = engineer.api("GET", f"{url}/reliability").json()["directions"][0][
        "failure_rate_per_h"
    ]
    assert round(rate_per_h * 1e4, 6) == 4 + 0.5 + 1.25
    engineer.do(f"{url}/drawing/renumber")
    assert engineer.stored(url)["links"][0] | {"id": ""} == {
        "id": "",
        "from": "2",
        "to": "1",
        "kind": "pump",
    }


def test_every_format_downloads_and_says_what_it_loses(engineer):
    origin = {"longitude_deg": 34.5, "latitude_deg": 49.6}
    url = engineer.store(example_data("groundwater") | {"origin": origin})
    page = engineer.page(f"{url}/files")
    assert "EPANET lacks Shevelev's formulas" in words(page)
    offered = engineer.api("GET", f"{url}/files").json()
    assert len(offered) == len(page.select(".list a[download]")) == 8
    for name in (item["format"] for item in offered):
        content = engineer.get(f"{url}/download", format=name).content
        back = engineer.api("POST", "/imports/preview", files={"file": ("a", content)}).json()
        assert [pipe["length_m"] for pipe in back["project"]["pipes"]] == engineer.lengths_m(url)
    assert engineer.api("GET", f"{url}/files/json").json() == engineer.stored(url)


def test_the_api_asks_and_takes_answers(engineer):
    url, files = engineer.store(network("0-1")), sent("from,to,length\n1,2,0.5")
    asked = engineer.api("POST", "/imports/preview", files=files).json()
    assert asked["project"] is None
    [key] = [question["key"] for question in asked["questions"] if question["answer"] is None]
    refused = engineer.api("POST", f"{url}/imports", files=files)
    assert (refused.status_code, refused.json()["detail"][0]["loc"]) == (422, ["answers", key])
    engineer.api("POST", f"{url}/imports", files=files, data={"answers": json.dumps({key: "km"})})
    assert engineer.lengths_m(url) == [1000, 500]


def test_pieces_are_joined_and_elevations_interpolated_each_as_one_edit(engineer):
    data = network("0-1", "1-2", "2-3")
    data["nodes"][0]["elevation_m"], data["nodes"][3]["elevation_m"] = 100, 103
    url = engineer.store(data)
    before = engineer.stored(url)
    engineer.do(f"{url}/survey/interpolate")
    assert [node["elevation_m"] for node in engineer.stored(url)["nodes"]] == [100, 101, 102, 103]
    assert engineer.api("POST", f"{url}/joined-lines").status_code == 200
    assert [len(pipe["ground"]) for pipe in engineer.stored(url)["pipes"]] == [2]
    assert "no pieces to join" in engineer.post(f"{url}/survey/join").text
    for _ in range(2):
        engineer.do(f"{url}/undo")
    assert engineer.stored(url) == before
