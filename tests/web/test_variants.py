"""One pipe from a source of 4e-4 1/h and 12 h: T = 1 / (4e-4 + L · 5e-5), with L in km."""

from pytest import approx

from tests.support.documents import pdf_pages
from tests.support.networks import PE, example_data, network, pipe
from tests.support.site import words

PRICED = {"pe": PE | {"sizes": [{"diameter_mm": 110, "wall_mm": 6.6, "price_per_m": 300}]}}


def row(page, key):
    return [words(cell) for cell in page.select(f"#variants-{key} td")]


def two_routes(engineer):
    url = engineer.store(network(pipe("0-1", 2000, diameter_mm=110), materials=PRICED))
    engineer.do(f"{url}/versions", name="By the road")
    engineer.set_length(url, "0-1", "72000")
    return url


def test_a_kept_variant_stands_beside_the_present_state(engineer):
    url = two_routes(engineer)
    page = engineer.page(f"{url}/variants")
    assert [words(name) for name in page.select("#variants b")] == [
        "By the road",
        "The present state",
    ]
    assert row(page, "reliability") == ["✓ met", "✕ not met"]
    assert row(page, "min_mtbf_h") == ["2000", "250"]
    assert row(page, "pipe_cost") == ["600 000", "21 600 000"]
    present, kept = engineer.api("GET", f"{url}/variants", params={"variant": 1}).json()
    assert (kept["name"], kept["verdict"]["passes"], present["verdict"]["passes"]) == (
        "By the road",
        True,
        False,
    )
    assert (kept["min_mtbf_h"], kept["pipe_cost"]) == approx((2000, 600_000), rel=0.01)


def test_going_to_another_variant_keeps_the_one_that_is_left(engineer):
    url = two_routes(engineer)
    engineer.do(f"{url}/variants/open", revision=1)
    assert engineer.lengths_m(url) == [2000]
    names = [words(name) for name in engineer.page(f"{url}/variants").select("#variants b")]
    assert names == ["Variant of revision 2", "By the road"]
    engineer.do(f"{url}/variants/open", revision=2)
    assert len(engineer.api("GET", f"{url}/versions").json()) == 2
    engineer.do(f"{url}/undo")
    assert engineer.lengths_m(url) == [2000]


def test_a_variant_whose_heads_fail_is_not_green(engineer):
    data = example_data("ringed-village")
    url = engineer.store(data)
    data["facilities"][0]["head_m"] = data["nodes"][3]["elevation_m"] + 1
    other = engineer.store(data).rpartition("/")[2]
    for tab, tones in (("variants", ["bad", "good"]), ("compare", ["good", "bad"])):
        page = engineer.page(f"{url}/{tab}", other=other)
        assert [tone["class"][1] for tone in page.select("#variants .tone")] == tones


def test_only_what_the_user_may_read_is_compared(site, engineer):
    url = two_routes(engineer)
    foreign = site.person("other").store(network("0-1")).rpartition("/")[2]
    for page in ("variants", "report/file"):
        assert engineer.get(f"{url}/{page}", other=foreign).status_code == 404
        assert engineer.get(f"{url}/{page}", variant=[1] * 5).status_code == 422
    guest = site.visitor()
    guest.page(engineer.secret_from(f"{url}/links"))
    assert guest.get(f"{url}/report/file", variant=1).status_code == 404


def test_the_note_compares_the_variants_that_are_asked_for(engineer):
    url = two_routes(engineer)

    def note(**query):
        asked = {"format": "pdf", "section": ["variants", "inputs"]} | query
        return " ".join(
            " ".join(pdf_pages(engineer.get(f"{url}/report/file", **asked).content)).split()
        )

    assert "Least T, h 250 2000" in note(variant=1)
    assert "Variants of the design" not in note()
