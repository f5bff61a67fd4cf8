import datetime
import io
import zipfile

import openpyxl
import pytest
from pytest import approx

from app.calculation.reliability.textbook import assess
from app.common.i18n import LANGUAGES
from app.documents.exports.workbook import write_template
from tests.support.files import (
    imported,
    ods,
    pipes_in,
    project_of,
    refusal_of,
    said,
    saved,
    xls,
    xlsx,
)
from tests.support.networks import example, project

PIPES = [("1", "10", 1208.5, 110), ("10", "2", 300, 63)]
UKRAINIAN = "Ділянка;Довжина, м;Діаметр, мм;Матеріал\n1-10;1 208,5;110;ПЕ\n10 – 2;300;63;ПНД\n"
ROWS = [["Відомість труб"], [], ["№", "Ділянка", "Довжина, км", "D, мм"], [1, "1-10", 1.2085, 110]]
ROWS += [[2, "10-2", 0.3, "63"], ["", "Разом", 1.5085]]

SAME_TABLE = {
    "plain": "from,to,length_m,diameter_mm\n1,10,1208.5,110\n10,2,300,63",
    "utf-8 with a mark": UKRAINIAN.encode("utf-8-sig"),
    "utf-16": UKRAINIAN.replace(";", "\t").encode("utf-16"),
    "utf-16 with no mark": UKRAINIAN.encode("utf-16-le"),
    "windows-1251": UKRAINIAN.replace("\n", "\r\n").encode("cp1251"),
    "capitals in windows-1251": UKRAINIAN.upper().encode("cp1251"),
    "dos": "Начало;Конец;Длина;Диаметр\r1;10;1208,5;110\r10;2;300;63".encode("cp866"),
    "another order": "D|ДО|L, км|від\n110х6,6|10|1,2085|1\nØ63|2|0,3|10",
    "declared separator": "sep=;\nПочаток;Кінець;L;D\n1;10;1.208,5;110\n10;2;300;63",
    "thousands": 'from,to,length,diameter\n1,10,"1,208.5",110\n10,2,300,63',
    "titles and totals": "Село Іванівка;;\n\n"
    + UKRAINIAN
    + ";;;\nРазом по мережі:;1508,5;;\nСклав: інженер\n",
    "two rows of headings": "Вузли;;Довжина;Діаметр\nпочаток;кінець;км;мм\n"
    "1;2;3;4\n1;10;1,2085;110\n10;2;0,3;63",
    "a row of groups": "Труба;Розміри;;\n" + UKRAINIAN,
    "units below": "Від;До;Довжина;Діаметр\n;;км;мм\n1;10;1,2085;110\n10;2;0,3;63",
    "headings repeated": UKRAINIAN.replace("10 –", UKRAINIAN.splitlines()[0] + "\n10 –"),
    "sideways": "Ділянка;1-10;10-2\nДовжина, м;1208,5;300\nДіаметр;110;63",
    "kept as text": 'pipe;length;d\n\'1-10;1208.5;110\n="10-2";300;63',
    "spaces": "from  to  length m  diameter\n1     10  1208.5    110\n10    2   300       63",
    "pandas": ",from,to,length,diameter\n0,1.0,10,1208.5,110.0\n1,10.0,2,300.0,63.0",
}


@pytest.mark.parametrize("content", SAME_TABLE.values(), ids=SAME_TABLE)
def test_a_table_as_people_save_it(content):
    found = project_of(content)
    assert pipes_in(found, "diameter_mm") == PIPES
    assert [pipe.id for pipe in found.pipes] == ["1-10", "10-2"]
    assert [m.failure_rate_per_km_h for m in found.materials.values()] == [0.5e-4]


@pytest.mark.parametrize("make", [xlsx, xls, ods])
def test_a_workbook_with_notes_on_another_sheet(make):
    outcome = imported(make(Примітки=[["Автор", "інженер"]], Труби=ROWS))
    assert pipes_in(outcome.project, "diameter_mm") == PIPES
    assert "[Примітки]: The whole table" in said(outcome)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("Ділянка;L\n1-2;500\n01.Жов;300", "t.csv, row 3: “Ділянка”: “01.Жов” looks like a label"),
        ("Ділянка;L\n45931;500", "row 2: The pipe's two nodes are not given"),
        ("from,to,length\n\n1,2,far", "row 3: “length”: “far” is not a number"),
        ("from,to,length\n1,2,-50", "row 2: length: must be greater than 0"),
        ("from,to,length,d\n1,2,50,5,110", "row 2: The row has 5 cells under 4 headings"),
        ("from,to,length\n1,2,50\n2,1,70", "row 3: An earlier row is about the same element"),
        ("from,to,length\n1,1,50", "row 2: end node: must differ"),
        ("from,to,length,d\n1,2,50,63x40", "row 2: wall: must be less than half"),
        ('from,to,length\n1,2,"50\n2,3,70\n3,4,80', "In row 2 a quotation mark"),
        ("from,to,length\n1,2,50\n2", "row 3: end node: is required"),
        ("from,to,length\n", "nothing in the files"),
        ("", "The file is empty"),
        (b"\x01\x02\x03\x04", "of a kind that Vodohin does not read"),
        (b"AC1032\0\0", "Save it as DXF"),
        ("Від;До;L\n".encode() + "ВК;2;50".encode("cp1251"), "Row 2 is not utf-8"),
    ],
)
def test_an_error_names_the_file_the_row_and_the_cause(content, cause):
    assert cause in refusal_of(("t.csv", content))


def test_a_date_in_a_workbook_is_never_guessed():
    rows = [["Ділянка", "L"], ["1-2", 500], [datetime.date(2026, 10, 1), 300]]
    assert "a.xlsx [Труби], row 3" in (cause := refusal_of(("a.xlsx", xlsx(Труби=rows))))
    assert "Excel has turned into a date" in cause


@pytest.mark.parametrize(
    ("content", "answers", "length_m"),
    [
        ('from,to,length\n1,2,"1,200"\n2,3,50', {"decimal": "point"}, 1200),
        ("from;to;length\n1;2;1,200\n2;3;50", {"decimal": "comma"}, 1.2),
        ("from;to;length\n1;2;1.200\n2;3;50,5", {"decimal": "comma"}, 1200),
        ("from,to,length\n1,2,0.5\n2,3,1.25", {"length_unit": "km"}, 500),
        ("from,to,length,material\n1,2,500,бетон", {"material:бетон": "pe"}, 500),
        ("from,to,length,L\n1,2,500,700", {"column:L": "skip"}, 500),
        (
            "1,2,500.5",
            {"table": "pipes", "column:#1": "from", "column:#2": "to", "column:#3": "length_m:ft"},
            152.5524,
        ),
    ],
)
def test_what_is_ambiguous_is_asked(content, answers, length_m):
    assert imported(content).open_questions
    assert project_of(content, **answers).pipes[0].length_m == approx(length_m)


def test_materials_by_their_usual_names_and_what_is_assumed():
    found = project_of("Ділянка;L;D;Матеріал\n1-2;50;100;сталь\n2-3;50;100;Чавун\n3-4;50;110х6,6;")
    assert [pipe.material for pipe in found.pipes] == ["Steel", "Grey cast iron", "Polyethylene"]
    assert (found.pipes[2].wall_mm, found.assumed) == (6.6, ("pipes",))
    assert found.materials["Steel"].failure_law.per_km_year == 117.3


def test_several_tables_make_one_project_in_any_order():
    valves = ",link,node\n0,10-1,10\n"
    nodes = "Вузол;Позначка, м;Витрата, м³/год;Тип\n1;100;;свердловина\n2;98,5;3,6;\n10;99;;башта"
    districts = "Район;Площа, га;Щільність, осіб/га;Норма, л/добу\nЦентр;12;30;150"
    found = project_of(valves, districts, UKRAINIAN, nodes)
    assert (found.pipes[0].valves, found.isolation) == (("to",), "valves")
    assert (found.nodes[1].elevation_m, found.nodes[1].demand_l_s) == (98.5, 1)
    assert found.demand.districts[0].area_ha == 12
    assert {*found.assumed} == {"sources", "towers", "valves"}
    rate_per_h = 4.48e-4 + 0.5e-4 * 1.5085 + 0.15e-4
    assert assess(found).worst.indicators.mtbf_h == approx(1 / rate_per_h)


def test_a_valve_must_be_at_an_end_of_a_known_link():
    assert "Node “2” is not an end of “1-10”" in refusal_of(UKRAINIAN, "Ділянка;Вузол\n1-10;2")
    assert "no pipe or link “7”" in refusal_of(UKRAINIAN, "link,node\n7,2")


def test_without_a_source_the_project_is_unfinished():
    assert "no source" in said(imported(UKRAINIAN))
    assert project_of(UKRAINIAN, source="2").sources[0].node == "2"
    assert "“7” is on no pipe" in refusal_of(UKRAINIAN, source="7")


def test_a_table_changes_the_project_that_it_goes_into():
    table, present = "from,to,length\n2,1,70\n2,3,80", project("0-1", "1-2")
    assert pipes_in(project_of(table, into=present)) == [
        ("0", "1", 1000),
        ("1", "2", 70),
        ("2", "3", 80),
    ]
    replaced = project_of(table, into=present, network="replace")
    assert (len(replaced.pipes), replaced.sources, replaced.materials) == (2, (), present.materials)


@pytest.mark.parametrize("language", LANGUAGES.values(), ids=LANGUAGES)
def test_the_template_is_a_whole_project(language):
    found = project_of(write_template(language))
    assert (len(found.pipes), found.pipes[1].valves, found.pipes[0].role) == (3, ("from",), "main")
    assert assess(found).worst.id == "3"
    assert found.demand.districts[0].population == 400


def siting_files():
    pipes = example("well-siting").pipes
    ties = "файл №1\nКількість вузлів 17\nМісце джерела 1\nНом. Век-\nвузла тор\n"
    ties += "".join(f"{pipe.start}  {pipe.end}\n" for pipe in pipes)
    sizes = "файл №2\nНом. Век- Діа- Дов- Мат.\nвузла тор метр жина\nділянки (мм) (м)\n"
    for pipe, letter in zip(pipes, "СCc" * 6, strict=False):
        sizes += (
            f"{pipe.start}\t{pipe.end}  {pipe.diameter_mm:g}  {pipe.length_m / 1000:g}  {letter}\n"
        )
    return ties.encode("cp1251"), sizes.encode("cp1251")


def test_the_files_of_the_siting_paper():
    asked = imported(*siting_files()).open_questions
    assert [question.key for question in asked] == ["length_unit:file2", "material:С"]
    found = project_of(*siting_files(), length_unit="km", material="cast_iron")
    assert pipes_in(found, "diameter_mm") == pipes_in(example("well-siting"), "diameter_mm")
    # The paper's T, with the default well in place of its own.
    expected_h = 1 / (1 / 1164.62 - 3.33e-4 + 4.48e-4)
    assert assess(found).worst.indicators.mtbf_h == approx(expected_h, rel=1e-3)


def test_the_two_files_must_agree():
    ties, sizes = siting_files()
    assert "together with" in refusal_of(ties)
    assert "no pipe 3-9" in refusal_of(ties + b"3 9\n", sizes, length_unit="km", material="steel")


def test_limits_are_refused_before_the_memory_is_spent():
    assert "the limit is 20 MB" in refusal_of(b"x" * (20 * 2**20 + 1))
    many = "from,to,length\n" + "".join(f"{n},{n + 1},50\n" for n in range(20_001))
    assert "more than 20 000 pipes" in refusal_of(many).replace("\u00a0", " ")
    assert "nesting" in refusal_of('{"a":' * 100_000)

    bomb = io.BytesIO()
    with zipfile.ZipFile(bomb, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        with archive.open("xl/sharedStrings.xml", "w") as member:
            member.writelines([bytes(2**20)] * 201)
        archive.comment = b"a bomb"
    assert "the limit is 200 MB" in refusal_of(bomb.getvalue())

    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = "far apart"
    assert "far from the table" in refusal_of(saved(book))


@pytest.mark.parametrize(
    "valves", ["Ділянка;Вузол;Ду, мм\n1-10;10;100", "№ засувки;Ділянка;Вузол\n2;1-10;10"]
)
def test_a_valve_table_with_more_columns_changes_no_pipe(valves):
    [first, _] = project_of(UKRAINIAN, valves).pipes
    assert (first.valves, first.diameter_mm) == (("to",), 110)


def test_merged_cells_hold_for_each_row_and_an_error_cell_is_refused():
    book = openpyxl.Workbook()
    for row in [["Ділянка", "L", "D", "Матеріал"], ["1-2", 50, 100, "ст."], ["2-3", 60]]:
        book.active.append(row)
    book.active.merge_cells("C2:C3")
    book.active.merge_cells("D2:D3")
    assert pipes_in(project_of(saved(book)), "diameter_mm", "material")[1] == (
        "2",
        "3",
        60,
        100,
        "Steel",
    )
    book.active["C2"] = "#REF!"
    assert "row 2: “D”: The cell holds a formula's error, #REF!" in refusal_of(saved(book))


def test_tables_that_could_be_misread():
    assert project_of("Ділянка;L\n1-2;12,5\n2-3;0,2", length_unit="km").pipes[0].length_m == 12_500
    assert "Pipe 1-10 is also in file1" in refusal_of(UKRAINIAN, "Ділянка;L\n1-10;150")
    assert "names a pipe, but not its nodes" in refusal_of("Ділянка;L\nТ-1;50\nТ-2;60\nТ-3;70")
    assert "Внутрішній діаметр" in refusal_of("Ділянка;L;Внутрішній діаметр\n1-2;50;96,8")
    assert len(project_of("Вузол;Витрата\n1;2\n2;4\nСума;6").nodes) == 2
    in_degrees = project_of("Вузол;X;Y\n1;34;50\n2;34;50,01", "Від;До\n1;2")
    assert in_degrees.pipes[0].length_m == approx(1112.3, abs=0.1)
    streets = "Назва;Від;До;Довжина, п.м.\n;;;L\nФранка;1;2;50\nФранка;2;3;60\nСклав;Інженер"
    assert [pipe.id for pipe in project_of(streets).pipes] == ["1-2", "2-3"]
