"""Failure logs and registers, as people keep them."""

import io
from datetime import datetime

import openpyxl
import pytest
from hypothesis import given, strategies

from app.common.errors import InputError
from app.common.i18n import ENGLISH, UKRAINIAN
from app.documents.imports import File
from app.documents.logs.dates import read_moment
from app.documents.logs.reader import read_log
from app.documents.logs.writer import write_log
from app.model.failures import Failure, PipeGroup
from app.services.failures.matching import match
from tests.support.logs import LOG, REGISTER

at = datetime.fromisoformat


def read(content, **answers):
    content = content.encode() if isinstance(content, str) else content
    return read_log([File("log.csv", content)], answers, ENGLISH, at("2026-12-22"))


def open_questions(reading):
    return [q.topic for q in reading.questions.values() if q.answer is None]


@pytest.mark.parametrize(
    "written",
    [
        *("24.03.2020 14:30", "24.3.20 14.30", "24/03/2020, 14:30", "2020-03-24T14:30:00Z"),
        *("2020/03/24 14:30:00+00", "3/24/2020 2:30 PM", "March 24th, 2020 14:30"),
        *(
            "24 березня 2020 р. о 14:30",
            "24 марта 2020 г. 14-30",
            "24-Mar-20 14:30",
            "43914,604167",
        ),
    ],
)
def test_the_usual_spellings_of_a_date(written):
    reading = read(f"Дата;Матеріал\n{written};ПЕ\n", dates="dmy" if written[5:8] == "20 " else "")
    assert reading.is_ready
    assert reading.failures[0].failed_at == at("2020-03-24 14:30")


def test_a_date_that_can_be_read_two_ways_is_asked_about():
    table = "Date,Material\n03/04/2020,PVC\n05/05/2020,PVC\n"
    assert open_questions(read(table)) == ["dates"]
    assert read(table, dates="mdy").failures[0].failed_at == at("2020-03-04")
    assert read(table, dates="dmy").failures[0].failed_at == at("2020-04-03")
    settled = read(table + "04/13/2020,PVC\n")  # by the rest of its column
    assert (settled.is_ready, settled.failures[0].failed_at) == (True, at("2020-03-04"))


def test_a_log_and_a_register_by_their_headings():
    first, *_, last = read(LOG.encode("cp1251")).failures
    assert first == (
        at("2020-03-13 08:00"),
        "pipe",
        "ПЕ",
        63,
        "вул. Садова",
        at("2020-03-13 12:00"),
        4,
        None,
    )
    assert last == Failure(at("2021-05-20"), "valve", cause="корозія")
    assert read(REGISTER).mains[2] == PipeGroup("Сталь", 100, 1980, 2500)


def test_a_workbook_with_a_title_and_times_in_columns_of_their_own():
    book = openpyxl.Workbook()
    for row in (
        ["Журнал обліку аварій"],
        [],
        ["№ з/п", "Дата", "Час", "Дата ліквідації", "Час ліквідації", "Діаметр"],
        [1, at("2020-03-04"), at("2020-01-01 22:00").time(), at("2020-03-05"), "3:30", "110х6,6"],
        [2, at("2020-03-06"), None, at("2020-03-07"), None, 63],
        ["Разом", 2],
    ):
        book.active.append(row)
    book.save(content := io.BytesIO())
    reading = read(content.getvalue())
    assert [(f.repair_h, f.diameter_mm) for f in reading.failures] == [(5.5, 110), (None, 63)]
    assert "both moments have a time" in ENGLISH.plain(reading.notes[0])


def test_columns_are_mapped_and_rows_are_filtered():
    table = "A;B;C;D\n2020-01-05;north;1:30;x\n2020-01-06;south;2;x\n2020-01-07;north;3;cancelled\n"
    assert open_questions(read(table)) == ["table"]
    answers = {"table": "failures", "column:A": "failed_at", "column:C": "repair_h:h"}
    answers |= {"column:B": "skip", "column:D": "skip", "filter:log.csv/1": "B"}
    assert open_questions(read(table, **answers)) == ["rows"]
    answers |= {
        "rows:log.csv/1/B": "=north",
        "filter:log.csv/2": "D",
        "rows:log.csv/2/D": "!cancelled",
    }
    assert read(table, **answers).failures == [Failure(at("2020-01-05"), repair_h=1.5)]


def test_rows_that_cannot_be_read_are_named_and_left_out_only_when_asked():
    table = "Date;Restored\n2020-01-05;\nsoon;\n2031-01-01;\n2020-02-30;\n2020-01-09;2020-01-08\n"
    reading = read(table)
    assert open_questions(reading) == ["faults"]
    said = [ENGLISH.plain(note) for note in reading.notes]
    causes = ("“soon” is not a date", "in the future", "not a date", "restored after it fails")
    for row, (sentence, cause) in enumerate(zip(said, causes, strict=True), 3):
        assert f"row {row}" in sentence
        assert cause in sentence
    assert len(read(table, faults="skip").failures) == 1


@pytest.mark.parametrize("language", [ENGLISH, UKRAINIAN])
def test_a_written_log_reads_back(language):
    failures = read(LOG).failures
    failures += [
        Failure(at("2021-06-01"), kind, "=1+1", 1.125, "1-2", None, 2.5)
        for kind in ("other", "well", "check_valve", "pump")
    ]
    assert read(write_log(failures, language)).failures == failures


def test_rows_pair_off_one_to_one_and_a_later_file_completes_them():
    burst = Failure(at("2020-01-05"), "pipe", "ПЕ", 63)
    elsewhere = burst._replace(diameter_mm=110)
    mended = burst._replace(material="PE", place="Садова", repair_h=4)
    matched = match({1: burst, 2: burst}, [mended, burst, elsewhere, burst])
    assert (matched.new, matched.known) == ([mended, elsewhere], 2)
    matched = match({1: burst, 2: burst}, [mended, burst, elsewhere])
    assert (matched.new, matched.completed) == (
        [elsewhere],
        {2: {"place": "Садова", "repair_h": 4}},
    )


@given(strategies.text("0123456789./-: T+pmбер,", max_size=24))
def test_any_text_is_a_date_or_is_refused(text):
    try:
        assert read_moment(text, "dmy").local.year >= 1000
    except InputError as refusal:
        assert "is not a" in str(refusal)  # noqa: PT017


@given(strategies.data())
def test_a_damaged_log_is_read_or_refused(data):
    content = bytearray((LOG[:500] + "\n\n" + REGISTER).encode())
    for _ in range(data.draw(strategies.integers(1, 6))):
        start = data.draw(strategies.integers(0, len(content) - 1))
        content[start : start + data.draw(strategies.integers(0, 9))] = data.draw(
            strategies.sampled_from([b"", b";", b"\n", b'"', b"-", b"99999", b"\0", b"e999"])
        )
    reading = read(bytes(content), faults="skip")
    assert reading.failures or reading.mains or not reading.is_ready


@pytest.mark.parametrize(
    ("headings", "cells", "hours"),
    [
        ("Тривалість", "2 год 30 хв", 2.5),
        ("Тривалість", "1 доба 4 години", 28),
        ("Duration", "1.5 h", 1.5),
        ("Час усунення, год", "3,5", 3.5),
        ("Час виявлення;Час усунення", "22:00;03:00", 5),
    ],
)
def test_a_repair_time_as_it_is_written(headings, cells, hours):
    (failure,) = read(f"Дата;Матеріал;{headings}\n13.04.2021;сталь;{cells}").failures
    assert failure.repair_h == hours


def test_a_row_can_be_taken_without_its_bad_cells():
    log = "Дата;Діаметр;Дата усунення\n13.04.2021;100/150;14.04.2021\n"
    log += "15.04.2021;63;не усунено\nучора;63;"
    (key,) = (q.key for q in read(log).questions.values() if q.topic == "faults")
    assert read(log, **{key: "keep"}).failures == [
        Failure(at("2021-04-13"), restored_at=at("2021-04-14")),
        Failure(at("2021-04-15"), diameter_mm=63),
    ]


def test_a_later_export_with_a_time_or_a_retyped_address_adds_nothing():
    logged = Failure(at("2021-04-13"), diameter_mm=100, place="вул. Миру 5")
    fuller = logged._replace(failed_at=at("2021-04-13 10:00"), place="Вул. Миру, 5")
    assert match({1: logged}, [fuller]).new == []
    resized = match({1: logged}, [fuller._replace(diameter_mm=150)])
    assert (len(resized.new), resized.similar) == (1, 1)
