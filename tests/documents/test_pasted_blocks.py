"""Blocks of cells, as Excel puts them on the clipboard."""

import pytest
from pytest import approx

from app.common.errors import InputError
from app.common.i18n import ENGLISH, UKRAINIAN, Listing
from app.documents.tables.headings import columns_of, factor_of
from app.documents.tables.paste import WHOLE, BadCellsError, apply_block
from app.documents.tables.pasted_block import COLUMNS, read_block
from app.model.checks import parse_project
from app.model.editing.document import Document
from app.model.editing.draft import revise
from app.model.glossary import FIELDS
from tests.support.networks import PE, network, pipe

MATERIALS = {"Поліетилен": PE, "Стара сталь": PE}


def pasted(text, table="pipes", onto=(), first_column=None, into=None, **options):
    """Cells are parted by | here."""
    document = Document.of(parse_project(into or network(materials=MATERIALS)))
    block = read_block(table, text.replace("|", "\t"), first_column)
    slots = [document.key_of(table, row).slot if isinstance(row, str) else row for row in onto]
    revised, _ = revise(document, lambda d: apply_block(d, block, slots, UKRAINIAN, **options))
    return revised.project


def faults(text, **options):
    with pytest.raises(BadCellsError) as caught:
        pasted(text, **options)
    return {problem.location: ENGLISH.plain(problem.message) for problem in caught.value.problems}


@pytest.mark.parametrize(
    "text",
    [
        "1-7|1 500,5\r\n7-8|50\r\n",
        "1|7|1500,5\n7|8|50",
        "1-7|1|7|1500.5\n7-8|7|8|50",
        "Таблиця 4.2|\n№ з/п|ДОВЖИНА (км)|Ділянка\n1|1,5005|1 – 7\n\n2|0,05|7—8\nРазом|1,5505|",
        "Начало|Конец|Длина, м\n1|7|1500,5\n7|8|50",
        "from|to|length_m\n1|7|1500.5\n7|8|50",
        '"Номер\nділянки"|L м\n1-7|1500,5\n7-8|50',
        "№№ ділянок|1 – 7|7 – 8|Усього\nДовжина, м|1500,5|50|1550,5",
    ],
)
def test_the_usual_shapes_of_a_table_of_pipes(text):
    found = pasted(text)
    assert [(p.id, p.start, p.end, p.length_m) for p in found.pipes] == [
        ("1-7", "1", "7", 1500.5),
        ("7-8", "7", "8", 50),
    ]
    assert [node.id for node in found.nodes] == ["0", "1", "7", "8"]


def test_sizes_materials_and_choices_go_by_their_usual_names():
    (one, other) = pasted("1-2|5|110х6,6|ПНД|Водогін|на початку\n2-3|5|Ø89|сталь|main|2").pipes
    assert (one.diameter_mm, one.wall_mm, one.material) == (110, 6.6, "Поліетилен")
    assert (one.role, one.valves) == ("main", ("from",))
    assert (other.diameter_mm, other.material, other.valves) == (89, "Стара сталь", ("from", "to"))


def test_a_named_row_updates_its_pipe_and_leaves_empty_cells_alone():
    before = network(pipe("0-1", diameter_mm=63), pipe("1-2", diameter_mm=90, wall_mm=5))
    found = pasted("Pipe|Length|Diameter|Valves\n1-0|7||at the start\n1-2||–", into=before)
    assert [(p.id, p.length_m, p.diameter_mm, p.wall_mm, p.valves) for p in found.pipes] == [
        ("0-1", 7, 63, None, ("to",)),
        ("1-2", 1000, None, None, ()),
    ]


def test_unnamed_rows_lie_over_those_below_the_cursor():
    options = {"into": network("0-1", "1-2", "2-3"), "first_column": "length_m"}
    found = pasted("5\n\n7", onto=["2-3", "1-2", "0-1"], **options)
    assert [item.length_m for item in found.pipes] == [7, 1000, 5]
    found = pasted("\n5", onto=["0-1", "1-2"], **options)
    assert [item.length_m for item in found.pipes] == [1000, 5, 1000]
    assert (
        "below those on the page"
        in faults("5\n6", onto=["0-1"], can_add=False, **options)[1, WHOLE]
    )


def test_every_bad_cell_is_marked():
    text = "Ділянка|Довжина|Матеріал\n1-2|5о\n01.жов|5\n2-3|-4\n3-4|5|скло\n4-5|5\n5-4|6\n6-7|"
    causes = {
        (1, 1): "not a number",
        (2, 0): "turned into a date",
        (3, 1): "greater than 0",
        (4, 2): "Поліетилен, Стара сталь",
        (6, 0): "the same element",
        (7, 1): "is required",
    }
    found = faults(text)
    assert found.keys() == causes.keys()
    assert all(cause in found[cell] for cell, cause in causes.items())


@pytest.mark.parametrize("heading", ["Приведена довжина, м", "Довжина, верст", "Примітка"])
def test_a_column_that_is_not_understood_is_asked_about(heading):
    assert list(faults(f"Ділянка|{heading}\n1-2|5")) == [(WHOLE, 1)]


@pytest.mark.parametrize(
    ("table", "heading", "field", "factor"),
    [
        ("pipes", "Довжина км.", "length_m", 1000),
        ("pipes", "Довжина ділянки L у кілометрах", "length_m", 1000),
        ("pipes", "Length_km", "length_m", 1000),
        ("pipes", "Діаметр труб, м", "diameter_mm", 1000),
        ("pipes", "Початковий вузол", "from", 1),
        ("pipes", "Втрати по довжині, м", None, 1),
        ("pipes", "Довжина верст", None, 1),
        ("nodes", "№ вузла", "id", 1),
        ("nodes", "Зосереджена витрата м3/год.", "demand_l_s", 1 / 3.6),
        ("nodes", "Відмітка п'єзометрична, м", None, 1),
        ("nodes", "Вузлова витрата, л/с", None, 1),
        ("districts", "Населення, тис. осіб", "population", 1000),
        ("districts", "Щільність, осіб/км2", "density_per_ha", 0.01),
        ("districts", "Норма, м3/добу", "norm_l_per_day", 1000),
        ("districts", "Населений пункт", "name", 1),
    ],
)
def test_a_heading_is_understood_whole_or_not_at_all(table, heading, field, factor):
    assert columns_of(table, [heading]) == [field]
    assert factor_of(field or "", heading) == approx(factor)


@pytest.mark.parametrize("language", [ENGLISH, UKRAINIAN], ids=["en", "uk"])
def test_the_pages_own_headings_are_understood(language):
    for table, fields in COLUMNS.items():
        terms = (FIELDS[field] for field in fields)
        headings = [language.plain(Listing([t.name, *filter(None, [t.unit])])) for t in terms]
        assert columns_of(table, headings) == list(fields)


@pytest.mark.parametrize(
    ("table", "text", "first_column", "is_guessed"),
    [
        ("pipes", "1-7|500|63", None, False),
        ("pipes", "ВК-1|ВК-2|500", None, False),
        ("pipes", "\n5\n6", "length_m", False),
        ("pipes", "1|1-2|500", None, True),
        ("pipes", "P1|1|2|500", None, True),
        ("pipes", "P-1|1|2|500", None, True),
        ("nodes", "1|101,5", None, True),
        ("nodes", "1|105", "elevation_m", True),
    ],
)
def test_doubtful_columns_are_for_the_user_to_confirm(table, text, first_column, is_guessed):
    assert read_block(table, text.replace("|", "\t"), first_column).is_guessed == is_guessed


def test_a_row_with_both_ends_is_about_their_pipe_wherever_the_cursor_is():
    found = pasted("Від|До|Довжина\n2|1|5\n7|8|6", onto=["0-1", "1-2"], into=network("0-1", "1-2"))
    assert [(p.id, p.length_m) for p in found.pipes] == [("0-1", 1000), ("1-2", 5), ("7-8", 6)]


def test_nodes():
    found = pasted("№|Вузол|Позначка землі, м|Витрата, м³/год\n1|0|101,5|3,6\n2|Школа|99|", "nodes")
    assert [(n.id, n.elevation_m, n.demand_l_s) for n in found.nodes] == [
        ("0", 101.5, approx(1)),
        ("Школа", 99, None),
    ]


def test_districts():
    first = pasted("Квартал 1|1,5|50||210\nКвартал 2|||80|150", "districts")
    assert [d.norm_l_per_day for d in first.demand.districts] == [210, 150]
    second = pasted("Район|Кількість жителів\nКвартал 2|90", "districts", into=first.to_data())
    assert [d.population for d in second.demand.districts] == [None, 90]


def test_nothing_and_too_much():
    for empty in ("|\n|", "Ділянка|Довжина"):
        with pytest.raises(InputError, match="no rows of data"):
            pasted(empty)
    with pytest.raises(InputError, match="at most"):
        pasted("1|2|3\n" * 20_002)
