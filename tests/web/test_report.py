import pytest

from app.services.workers import pool
from tests.conftest import on_sqlite
from tests.support.documents import pdf_pages, word, word_text
from tests.support.networks import example_data, network, ring
from tests.support.site import wait_for_jobs, words


def offered(page):
    return [box["value"] for box in page.select(".sections input")]


@on_sqlite
def test_a_report_names_its_version_and_keeps_advice_while_only_words_change(engineer):
    url = engineer.store(ring())
    assert "advice" not in offered(engineer.page(f"{url}/report"))
    engineer.do(f"{url}/advice")
    wait_for_jobs()
    engineer.cell(url, "Project, title page, author", "report").enter("The student")
    engineer.do(f"{url}/versions", name="For signing")

    reply = engineer.get(f"{url}/report/file", format="pdf", section=["", "advice"], language="uk")
    assert reply.is_success, words(reply)
    assert "Test%20%E2%80%94%20" in reply.headers["content-disposition"]
    cover, contents, *_ = pdf_pages(reply.content)
    assert "The student" in cover
    assert "версія «For signing», редакція 2" in contents
    assert "1 Заходи з підвищення надійності" in contents
    assert "Вихідні дані" not in contents

    engineer.set_length(url, "1-2", "900")
    assert "advice" not in offered(engineer.page(f"{url}/report"))


@on_sqlite
def test_the_api_gives_it_and_says_why_not(engineer, monkeypatch):
    url, empty = engineer.store(network("0-1")), engineer.store(network(sources=[]))
    reply = engineer.api("GET", f"{url}/report", params={"format": "docx"})
    assert "The least T is 2222.2 h" in word_text(word(reply.content))  # 1/(4e-4 + 0.5e-4)

    refused = engineer.api("GET", f"{empty}/report")
    assert (refused.status_code, "no source" in refused.text) == (422, True)
    assert "nothing to report" in words(engineer.page(f"{empty}/report"))
    wrong = engineer.api("GET", f"{url}/report", params={"section": "preface"})
    assert wrong.json()["detail"][0]["loc"][0] == "section"
    monkeypatch.setattr(pool.REPORTS, "time_limit_s", 0.01)
    assert "stopped after" in engineer.api("GET", f"{url}/report").text
    monkeypatch.setattr(pool, "MAX_WAITING", 0)
    assert engineer.api("GET", f"{url}/report").status_code == 429


def test_a_title_page_is_kept_undone_and_offered_to_its_author_again(site, engineer):
    first, second = engineer.store(network("0-1")), engineer.store(network("0-2"))
    for field, typed in (("institution", "Poltava"), ("group", "301")):
        engineer.cell(first, f"Project, title page, {field}", "report").enter(typed)
    engineer.do(f"{first}/undo")
    assert engineer.stored(first)["title_page"] == {"institution": "Poltava"}

    offer = engineer.page(f"{second}/report").find(id="as-before")
    form = {key: offer[f"data-{key}"] for key in ("target", "reading", "seen")}
    engineer.do(f"{second}/edits/cell", **form, value=offer.button["value"])
    assert engineer.stored(second)["title_page"] == {"institution": "Poltava"}
    other = site.person("other")
    assert not other.page(f"{other.store(network('0-1'))}/report").find(id="as-before")


@pytest.mark.parametrize(
    ("form", "mark"), [("pdf", b"%PDF"), ("dxf", b"  0\nSECTION"), ("xlsx", b"PK")]
)
def test_the_drawings_download_from_the_tab_and_the_api(engineer, form, mark):
    url = engineer.store(example_data("ringed-village"))
    fields = engineer.page(f"{url}/report").select("#drawings form select")
    chosen = {field["name"]: field.option["value"] for field in fields}
    assert engineer.get(f"{url}/report/drawings", format=form, **chosen).content.startswith(mark)
    assert engineer.api("GET", f"{url}/drawings?format={form}&paper=A2").content.startswith(mark)
