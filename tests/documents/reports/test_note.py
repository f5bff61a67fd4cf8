"""The explanatory note, read back from Word's file and from the PDF."""

import re
from collections import Counter
from functools import cache

import pytest
from docx.oxml.ns import qn
from pytest import approx

from app import __version__
from app.calculation.advice.advice import Goal, advise
from app.calculation.analysis import Analysis
from app.common.errors import InputError
from app.common.i18n import ENGLISH, UKRAINIAN
from app.common.i18n.spans import text_of
from app.documents.reports import note
from app.documents.reports.document import Figure, Heading, Paragraph, Table
from app.documents.reports.subject import Subject, today
from app.model.checks import parse_project
from app.model.examples import EXAMPLES
from app.model.project import TitlePage
from tests.support.documents import (
    assert_reproducible,
    figure_in,
    pdf_pages,
    report,
    spaced,
    word,
    word_equations,
    word_table,
    word_text,
)
from tests.support.files import project_of
from tests.support.networks import (
    example,
    example_data,
    network,
    pipe,
    project,
    ring,
    star,
    structure,
)

# T by consumer, as printed. Direction 5 of chapter 4 is misprinted, and is computed by hand.
PUBLISHED_H = {
    "surface-source": {"1–18": 3767.0, "4–18": 3809.3, "5–18": 3715.9, "8–18": 4073.1},
    "groundwater": {"1–15": 1957, "4–15": 1930, "5–15": 1984, "6–15": 2046},
    "with-valves": {"1–14": 2475, "2–14": 2467, "8–14": 2882},
    "well-siting": {"3–1": 1600.83, "9–1": 1164.62, "17–1": 1436.22},
}
DIRECTIONS = "Reliability by direction of supply"


@cache
def in_word(key, language=ENGLISH):
    return word(report(EXAMPLES[key].project(language), "docx", language))


def number(text):
    return float(text.replace(" ", ""))


def composed(project, sections=note.SECTIONS, language=ENGLISH, **details):
    return note.compose(Subject(Analysis(project), today(), **details), sections, language)


def titles(document):
    return [b.text for b in document.blocks if isinstance(b, Heading) and b.level == 1]


@pytest.mark.parametrize("key", PUBLISHED_H)
def test_both_formats_give_the_published_values(key):
    rows = word_table(in_word(key), DIRECTIONS)
    pdf = " ".join(pdf_pages(report(EXAMPLES[key].project(ENGLISH), "pdf")))
    table = pdf.partition(f"— {DIRECTIONS}")[2]
    for name, mtbf_h in PUBLISHED_H[key].items():
        assert number(rows[name]["T, h"]) == approx(mtbf_h, rel=1e-3)
        assert number(re.search(rf" {name} (\S+)", table)[1]) == approx(mtbf_h, rel=1e-3)
    assert_reproducible(in_word(key))


def test_chapter_3_from_the_residents_to_the_verdict():
    document = in_word("surface-source")
    results = {sides[0].strip(): figure_in(sides[-1]) for sides in word_equations(document)}
    assert (results["N"], results["Qdaymax"], results["βmax"]) == (960, 252, 2.032)
    assert results["Qres"] == approx(7.70, abs=0.005)
    flows = word_table(document, "Flows in the pipes")
    assert number(flows["16-12"]["Flow, l/s"]) == approx(3.34, abs=0.005)
    assert number(word_table(document, "Ordinates")["18"]["T, h"]) == approx(8257, rel=1e-3)
    assert "The norm is met. The least T is 3715.9 h against the 360 h" in word_text(document)


def test_every_other_substitution_gives_its_result():
    assert_reproducible(in_word("cooling"))
    data = example_data("groundwater") | {"hydraulics": {"formula": "darcy_weisbach"}}
    data["facilities"] = [
        structure("Tower", "12", "tower", volume_m3=25),
        {"id": "Booster", "node": "6", "kind": "pump_station", "scheme": 67},
    ]
    data["pipes"] += [pipe(f"{n}-{n + 1}", 30 + n) for n in range(100, 140)] + [pipe("6-100")]
    data["nodes"] += [{"id": str(n), "elevation_m": 100} for n in range(100, 141)]
    assert_reproducible(word(report(parse_project(data), "docx")))


def test_the_layout_is_words_own():
    document = in_word("groundwater", UKRAINIAN)
    page, body = document.sections[0], document.element.body
    sizes = page.page_width, page.page_height, page.left_margin, page.top_margin
    assert [round(size.mm) for size in sizes] == [210, 297, 25, 20]
    assert page.different_first_page_header_footer
    text = document.styles["Body Text"].paragraph_format
    assert (text.line_spacing, round(text.first_line_indent.mm, 1)) == (1.5, 12.5)
    by_style = {}
    for paragraph in document.paragraphs:
        by_style.setdefault(paragraph.style.name, []).append(paragraph.text)
    assert "Normal" not in by_style
    assert by_style["Heading 1"][1:4] == ["Вступ", "Вихідні дані", "Водоспоживання"]
    assert by_style["Heading 1"][-3:] == [
        "Висновки",
        "Перелік джерел посилання",
        "Додаток А. Таблиці",
    ]
    assert "Продовження таблиці А.1" in by_style["Table Caption"]
    assert all(re.search(r"\t\d+$", entry) for entry in by_style["toc 1"])
    assert "Таблиця 2.1 — Добове водоспоживання" in by_style["Table Caption"]
    assert by_style["Caption"][0].startswith("Рисунок 1.1 — Схема мережі")
    assert len(by_style["Caption"]) == len(document.inline_shapes) == 11
    assert len(by_style["Table Caption"]) == len(body.xpath(".//w:tblHeader"))
    fields = {code.text.split()[0] for code in body.iter(qn("w:instrText"))}
    assert fields == {"TOC", "PAGEREF", "SEQ"}

    # References are numbered as they are first cited, and each of them is.
    cited = re.findall(r"(?:\[|; )(\d)[],;]", word_text(document))
    assert list(dict.fromkeys(cited)) == [*"123456"][: len(by_style["Bibliography"])]


@pytest.mark.parametrize("key", ["groundwater", "cooling"])
def test_the_ukrainian_note_has_no_english_and_no_letter_missing(key):
    pages = pdf_pages(report(EXAMPLES[key].project(UKRAINIAN), "pdf", UKRAINIAN))
    text = re.sub(r"сума \w{10}", "", " ".join(pages))
    assert set(re.findall("[A-Za-z]{4,}", text)) <= {"Vodohin"}
    assert not re.search("[\0\ufffd]", text)


def test_the_title_page_and_every_page_say_whose_and_which():
    page = {"institution": "Poltava", "author": "The student", "group": "301-VV", "variant": "7"}
    made = project("0-1", title_page=page | {"supervisor": "The teacher"})
    pages = pdf_pages(report(made, "pdf", revision=12, version="As built"))
    for words in (*page.values(), "The teacher", "2026"):
        assert words in pages[0]
    imprint = rf"version “As built”, revision 12, checksum \w+\. Vodohin {__version__}, 21.12.2026"
    assert [bool(re.search(imprint, page)) for page in pages] == [False] + [True] * len(pages[1:])
    assert (
        Subject(Analysis(made), today()).checksum
        != Subject(Analysis(project("0-1")), today()).checksum
    )


def test_a_section_without_data_is_left_out_and_the_others_can_be():
    assert titles(composed(project("0-1"), ["demand", "diagrams", "advice"])) == [
        "T-diagrams",
        "References",
    ]
    assert titles(composed(parse_project(ring())))[3:6] == [
        "Reliability of sources and facilities",
        "T-diagrams",
        "Reliability by the detailed model",
    ]
    unfinished = parse_project(example_data("groundwater") | {"sources": []})
    assert "Reliability is not calculated. The project has no source." in word_text(
        word(report(unfinished, "docx"))
    )
    with pytest.raises(InputError, match=r"nothing to report.*no source"):
        report(project("0-1", sources=[]), "pdf")


def test_the_detailed_model_and_the_advice():
    made = parse_project(ring())
    document = word(report(made, "docx", advice=advise(made, Goal())))
    row = word_table(document, "Reliability by the detailed model")["2–1"]
    assert (number(row["T, h"]), number(row["TB, h"])) == (15779.5, 6.66)  # by visiting every state
    assert "Add a" in word_table(document, "The plan")["1"]["Measure"]
    assert_reproducible(document)


def test_a_large_network_has_its_worst_diagrams_and_all_its_directions():
    data = star(1300)
    data["pipes"][700]["length_m"] = 2000
    document = composed(parse_project(data), ["inputs", "directions", "diagrams"])
    tables = [b for b in document.blocks if isinstance(b, Table)]
    assert sum(len(part.rows) for part in tables if part.caption[0].text == DIRECTIONS) == 1300
    assert "(rows 1–12 of 1300; the workbook has them all)" in tables[1].caption[0].text
    captions = [b.caption[0].text for b in document.blocks if isinstance(b, Figure)][2:]
    assert (len(captions), captions[0]) == (6, "T-diagram. Direction 701–0")


def test_a_system_that_never_fails_is_reported_too():
    data = network("0-1", "1-2", materials={"pe": {"failure_rate_per_km_h": 0, "repair_h": 8}})
    data["sources"] = [data["sources"][0] | {"failure_rate_per_h": 0}]
    assert "no outages" in " ".join(pdf_pages(report(parse_project(data), "pdf")))


def test_the_assumptions_tell_published_figures_from_the_authors():
    said = word_text(in_word("groundwater")).rpartition("Assumptions")[2]
    assert "the material “Polyethylene” [1, section 4.7]" in said
    assert "“Well” [1, section 4.6]" in said
    said = word_text(in_word("cooling")).rpartition("Assumptions")[2]
    assert re.search(r"“Cooling towers”[^.]* \(given by the author\)", said)


def said_in(section, data, **details):
    document = composed(parse_project(data), [section], **details)
    return spaced(" ".join(text_of(b.spans) for b in document.blocks if isinstance(b, Paragraph)))


def test_figures_that_are_partly_the_authors_are_credited_to_both():
    data = example_data("surface-source")
    data["sources"][0] |= {
        "id": "S",
        "equipment": {"pump": {"failure_rate_per_h": 0, "repair_h": 5}},
    }
    data["nodes"].append({"id": "19"})
    data["links"] = [{"id": "P", "kind": "pump", "from": "9", "to": "19", "repair_h": 5}]
    said = said_in("assumptions", data)
    assert "Some of the failure data of: “S”, “P” [1, table 3.4]" in said
    assert "Some of the failure data of: “S”, “P” (given by the author)" in said


def test_the_conclusions_say_which_model_and_who_is_left_dry():
    data = example_data("well-siting") | {"isolation": "valves"}
    data["sources"][0]["power_cuts"] = {"times_a_year": 12, "duration_h": 4}
    said = said_in("conclusions", data)
    assert "By the textbook's model the norm is met." in said
    assert "of the project, the norm is not met." in said
    closed = network("0-1", pipe("0-2", closed=True), "2-3")
    assert "not met. Some consumers get no water at all" in said_in("conclusions", closed)


def test_a_small_tower_is_remarked_on_and_a_useless_move_is_not_advised():
    data = example_data("groundwater") | {
        "facilities": [structure("T", "12", "tower", volume_m3=5)]
    }
    assert "The tower holds 5.0 m³, and has to hold" in said_in("conclusions", data)
    assert "No site is better than the present one." in said_in("conclusions", star(3))


def test_a_letter_that_no_font_has_leaves_a_mark():
    assert "A□B" in pdf_pages(report(project("0-1", name="A水B"), "pdf"))[0]


@pytest.mark.parametrize("key", EXAMPLES)
def test_what_a_checker_looks_for(key):
    blocks = composed(example(key)).blocks
    prose = " ".join(text_of(b.spans) for b in blocks if isinstance(b, Paragraph))
    prose = prose.replace("\u00a0", " ")
    ranges = re.findall(r"figures (\d+)\.(\d+)–\d+\.(\d+)", prose)
    prose += "".join(f" figure {s}.{n}" for s, a, b in ranges for n in range(int(a), int(b) + 1))
    for block in blocks:
        if isinstance(block, Table | Figure):
            assert f"{block.number.label} {block.number}".lower() in prose.lower()
    sections = Counter(
        b.number.partition(".")[0] for b in blocks if isinstance(b, Heading) and b.level == 2
    )
    assert 1 not in sections.values()
    assert not re.search(r"\b(Say|Enter|Click|tab)\b|\u2062", prose)


def test_a_students_note_gives_one_answer_unless_asked():
    made = example("with-valves").model_copy(update={"isolation": "valves"})
    text = word_text(word(report(made, "docx", kind="student", assignment="Find T.")))
    assert (
        "Find T." in text,
        "by the detailed model" in text.lower().partition("conclusions")[0],
    ) == (True, False)
    assert "Reliability by the detailed model" in word_text(
        word(report(made, "docx", kind="engineer"))
    )


def test_an_engineers_note_has_its_title_block_and_states_every_check():
    page = TitlePage(client="The council", code="17-W", topic="A main, as typed")
    cover, *pages = pdf_pages(
        report(example("groundwater").model_copy(update={"title_page": page}), "pdf")
    )
    assert all(
        words in cover
        for words in ("Client: The council", "Sheets", "CALCULATIONS A main, as typed Client")
    )
    assert "Fire: this was not checked. The project does not provide water for fires." in " ".join(
        pages
    )


def test_the_summary_takes_two_pages():
    made = parse_project(ring())
    first, second = pdf_pages(report(made, "pdf", kind="summary", advice=advise(made, Goal())))
    assert "The norm is met." in first
    assert all(words in second for words in ("WHO SUFFERS MOST", "WHAT TO BUY FIRST", "Add a"))


def test_a_cooling_system_has_no_coefficient_for_fires():
    assert not re.search("KOA|fire", word_text(word(report(example("cooling"), "docx"))))


def test_the_note_of_a_real_network_has_at_most_30_pages(real_files):
    kabona = project_of((real_files / "networks" / "20412_Kabona-Kinazi.inp").read_bytes())
    assert len(pdf_pages(report(kabona, "pdf", UKRAINIAN))) <= 30
