import json

from pytest import approx

from app.services.accounts.tables import Role
from tests.conftest import on_sqlite
from tests.support.documents import spaced, word, word_text
from tests.support.logs import LOG, REGISTER, log_files
from tests.support.networks import example_data, network
from tests.support.site import words

ME = "/failures/me"


def logged(person, url=ME):
    return [f for f in person.api("GET", url).json()["failures"] if not f["is_struck"]]


def estimates(person, url=ME, **basis):
    found = person.api("GET", f"{url}/estimates", params=basis).json()["estimates"]
    return {own["key"]: own for own in found}


def test_a_failure_is_entered_corrected_and_brought_back(engineer):
    form = {
        "failed_at": "2020-03-04",
        "failed_time": "22:00",
        "material": "ПЕ",
        "diameter_mm": "63",
    }
    engineer.do(f"{ME}/entries", **form, restored_at="2020-03-05", restored_time="3.30")
    assert logged(engineer)[0]["repair_h"] == 5.5
    assert engineer.page(ME, edit=1).find(attrs={"name": "restored_time"})["value"] == "03:30"
    engineer.do(f"{ME}/entries", **form, repair_h="6,5", corrects=1)
    assert [f["repair_h"] for f in logged(engineer)] == [6.5]
    engineer.do(f"{ME}/entries/1/strike", is_struck="False")
    assert [f["repair_h"] for f in logged(engineer)] == [5.5]

    for change, field, cause in (
        ({"failed_at": "2999-01-01"}, "failed_at", "in the future"),
        ({"restored_time": "21:00"}, "restored_at", "restored after it fails"),
        ({"restored_time": "23:00", "repair_h": "40"}, "repair_h", "1 h apart"),
        ({"failed_time": "25:00"}, "failed_time", "not a time of day"),
    ):
        refused = engineer.post(f"{ME}/entries", **form | change, corrects=2)
        assert (refused.status_code, f'data-field="{field}"' in refused.text) == (422, True)
        assert cause in words(refused)
    assert len(logged(engineer)) == 1


def test_a_second_import_doubles_nothing_and_an_import_is_taken_back(engineer):
    def imported(*texts):
        return engineer.api("POST", f"{ME}/imports", files=log_files(*texts)).json()

    assert imported() == {"new": 13, "known": 0, "completed": 0, "mains_m": 12_500}
    assert imported()["new"] == 0
    later = LOG.replace("12:00;\n", "12:00;мороз\n", 1) + "21.06.2021;труба;Сталь;100;;;\n"
    assert imported(later, REGISTER.replace("2,5", "4")) == {
        "new": 1,
        "known": 13,
        "completed": 1,
        "mains_m": 14_000,
    }
    assert estimates(engineer)["pipe:Сталь"]["per_year"]["value"] == 1 / 8

    last, _ = engineer.api("GET", f"{ME}/imports").json()
    engineer.do(f"{ME}/imports/{last['id']}/undo")
    assert [f["cause"] for f in logged(engineer) if f["cause"]] == ["корозія"]
    steel = estimates(engineer)["pipe:Сталь"]
    assert (steel["failures"], steel["exposure"], steel["is_thin"]) == (0, 5, True)
    exported = [("file", ("log.csv", engineer.get(f"{ME}/log.csv").content))]
    assert (
        engineer.api("POST", f"{ME}/imports/preview", files=exported).json()["counts"]["known"]
        == 13
    )


def test_estimates_go_into_a_project_as_one_edit_that_says_where_from(engineer):
    url = engineer.store(example_data("groundwater"))
    before = engineer.stored(url)
    engineer.do(f"{ME}/imports", files=log_files())
    engineer.do(f"{ME}/units", valve="25")
    assert estimates(engineer, by_age=True)["pipe:Поліетилен"]["exposure"] == 12.5
    page = engineer.page(
        f"{ME}/estimates", project=url.rpartition("/")[2], opened="pipe:Поліетилен"
    )
    assert "0.6000 0.3100–1.0481 4.0" in spaced(page.find(id="estimates").get_text(" "))
    form = page.select_one("#apply form[method]")
    hidden = {field["name"]: field["value"] for field in form.select("[type=hidden]")}
    chosen = [option["value"] for option in form.select("option[selected]")]
    engineer.do(
        form["action"], **hidden | {"choice": [*chosen, '{"estimate": "valve"}'], "repairs": "true"}
    )

    stored = engineer.stored(url)
    (material,) = stored["materials"].values()
    assert (material["failure_rate_per_km_h"], material["repair_h"]) == (
        approx(0.6 / 8760, rel=1e-3),
        4,
    )
    assert stored["valve"]["failure_rate_per_h"] == approx(1 / 50 / 8760, rel=1e-3)
    origin = "from the log “engineer@example.org”, 01.01.2020 to 31.12.2021; failures: 12"
    assert origin in words(engineer.page(f"{url}/history"))
    assert origin in words(engineer.page(f"{url}/plan", table="materials"))
    # 1/(4.4811e-4 + 1.402 km · 1.048/8760)
    verdict = words(engineer.page(f"{url}/sources").find(id="verdict"))
    assert "also holds at the unfavourable end of the estimates: T = 1624 h" in verdict
    margin = engineer.api("GET", f"{url}/reliability").json()["unfavourable"]
    assert (margin["least_mtbf_h"], margin["meets_norm"]) == (approx(1624, abs=0.5), True)
    engineer.do(f"{url}/undo")
    assert engineer.stored(url) == before


def test_the_library_starts_from_the_books_and_projects_keep_their_copies(site, engineer):
    colleague = site.person("colleague")
    utility = site.organisation(engineer, [(colleague, Role.VIEWER)])
    library, url = f"/failures/{utility}/library", colleague.store(example_data("surface-source"))

    def pump():
        return colleague.api("GET", library).json()["pump"]["element"]

    assert pump() == {"failure_rate_per_h": 1.25e-4, "repair_h": 60}
    engineer.do(f"{library}/pump", name="ЕЦВ", kind="pump", rate="0,876", per="year", repair_h="20")
    engineer.do(
        library, name="ПВХ", kind="material", rate="30", per="year", exponent="-1", repair_h="6"
    )
    key = list(colleague.api("GET", library).json())[-1]
    for copied in ("pump", key):
        colleague.do(f"{url}/edits/library", owner_id=utility, key=copied)
    engineer.do(f"{library}/pump/delete")
    assert pump()["repair_h"] == 60
    engineer.do(f"{library}/pump/undo")
    assert pump()["repair_h"] == 20
    engineer.do(f"{library}/{key}/delete")
    assert "ПВХ" in words(engineer.page(library, edit="steel").select_one(".struck"))

    stored = colleague.stored(url)
    assert stored["sources"][0]["equipment"]["pump"] == {
        "failure_rate_per_h": approx(1e-4),
        "repair_h": 20,
    }
    assert stored["materials"]["ПВХ"]["failure_law"] == {"per_km_year": 30, "exponent": -1}
    refused = engineer.post(library, name="X", kind="valve", rate="-1", repair_h="6")
    assert (refused.status_code, 'data-field="rate"' in refused.text) == (422, True)


@on_sqlite
def test_an_estimate_is_kept_in_the_library_and_named_in_the_report(engineer):
    engineer.do(f"{ME}/imports", files=log_files())
    choice = json.dumps({"estimate": "pipe:Поліетилен", "as_law": True})
    engineer.do(f"{ME}/estimates/library", basis="{}", choice=choice)
    key, entry = list(engineer.api("GET", f"{ME}/library").json().items())[-1]
    # Five times fewer failures in 110 mm than in 63 mm.
    assert (110 / 63) ** entry["material"]["failure_law"]["exponent"] == approx(0.2, rel=1e-3)
    data = network(
        {
            "id": "a",
            "from": "0",
            "to": "1",
            "length_m": 900,
            "diameter_mm": 63,
            "material": "Поліетилен",
        }
    )
    url = engineer.store(data | {"materials": {"Поліетилен": data["materials"]["pe"]}})
    assert engineer.api("POST", f"{url}/library", json={"owner_id": "me", "key": key}).is_success
    said = word_text(word(engineer.api("GET", f"{url}/report", params={"format": "docx"}).content))
    assert "with a 95 % interval" in said
    assert "(estimated from the log" in said
    assert "also holds at the unfavourable end" in said


def test_nobody_reaches_anothers_log_or_project_through_their_own(site, engineer):
    engineer.do(f"{ME}/imports", files=log_files())
    theirs = engineer.store(network("0-1")).rpartition("/")[2]
    outsider = site.person("outsider")
    url = outsider.store(network("0-1"))
    asked = {
        "owner_id": engineer.id,
        "choices": [{"estimate": "pipe:Поліетилен", "material": "pe"}],
    }
    for reply in (
        outsider.get(f"/failures/{engineer.id}"),
        outsider.get(f"{ME}/estimates", exposure=theirs),
        outsider.get(f"{ME}/library", project=theirs),
        outsider.api("POST", f"{url}/estimates", json=asked),
        outsider.post(f"{url}/edits/library", owner_id=engineer.id, key="pe"),
        outsider.post(f"{ME}/entries/1/strike", is_struck="true"),
    ):
        assert reply.status_code == 404
    assert "what was in service" in words(outsider.page(f"{ME}/estimates"))


@on_sqlite
def test_a_calculators_link_reproduces_it_and_gives_it_for_word(engineer):
    typed = {"rate": "0,25e-4", "t": "105120", "to": "", "count": "85"}
    page = engineer.page("/calculators/exponential", **typed)
    link = page.find("a", string="Link to this solution")["href"]
    assert "0.072223" in words(engineer.page(f"/calculators/exponential{link}").find(id="answers"))
    assert "0.072223" in word_text(
        word(engineer.get(f"/calculators/exponential/solution.docx{link}").content)
    )
    solved = engineer.api("POST", "/calculators/exponential", json=typed).json()
    assert {r["symbol"]: r["value"] for r in solved["results"]}["n"] == approx(79, abs=0.5)

    wrong = engineer.page("/calculators/exponential", **typed | {"t": "long"})
    assert wrong.select_one("[aria-invalid]")["value"] == "long"
    for calculator in engineer.api("GET", "/calculators").json():
        assert engineer.page(f"/calculators/{calculator['key']}").find(id="solution")


def test_a_correction_and_its_original_never_count_together(engineer):
    def standing():
        rows = engineer.api("GET", ME).json()["failures"]
        return [row["number"] for row in rows if not row["is_struck"]]

    engineer.do(f"{ME}/imports", files={"file": ("log.csv", "Дата;Діаметр\n13.04.2021;100")})
    for number in (1, 2):
        engineer.do(f"{ME}/entries", failed_at="2021-04-13", diameter_mm="150", corrects=number)
    assert standing() == [3]
    engineer.do(f"{ME}/entries/1/strike", is_struck=False)
    assert standing() == [1]
    (made,) = engineer.api("GET", f"{ME}/imports").json()
    engineer.do(f"{ME}/imports/{made['id']}/undo")
    assert engineer.api("GET", ME).json()["failures"] == []
