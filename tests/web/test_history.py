"""History, and colleagues who edit at the same time."""

import pytest
from bs4 import BeautifulSoup
from sqlalchemy import select

from app.services.accounts.tables import Role
from app.services.storage.base import Base
from tests.support.networks import example_data, network, pipe, star
from tests.support.site import words

FIRST, SECOND = "Pipe 0-1, length, m", "Pipe 1-2, length, m"


@pytest.fixture
def colleague(site):
    return site.person("colleague")


@pytest.fixture
def url(site, engineer, colleague):
    utility = site.organisation(engineer, [(colleague, Role.EDITOR)])
    return engineer.store(network("0-1", "1-2"), utility)


def test_history_says_who_changed_what(engineer):
    url = engineer.store(example_data("groundwater"))
    engineer.set_length(url, "4-10", "520")
    latest = engineer.page(f"{url}/history", lang="uk").find(id="edit-2")
    assert "engineer@example.org Ділянка 4-10: довжина 508 → 520 м" in words(latest)
    assert latest.time["datetime"]


def test_history_says_that_a_value_was_given_or_cleared(engineer):
    url = engineer.store(example_data("groundwater"))
    for typed in ("90", ""):
        assert engineer.cell(url, "Pipe 4-10, diameter, mm").enter(typed).is_success
    history = words(engineer.page(f"{url}/history"))
    assert "diameter not given → 90 mm" in history
    assert "diameter 90 mm → not given" in history


def test_edits_to_different_elements_both_land(engineer, colleague, url):
    mine, theirs = engineer.cell(url, FIRST), colleague.cell(url, SECOND)
    assert theirs.enter("7").is_success
    assert mine.enter("5").is_success
    assert engineer.lengths_m(url) == [5, 7]


def test_a_stale_edit_shows_the_other_value_and_lands_only_when_chosen(engineer, colleague, url):
    mine = engineer.cell(url, FIRST)
    colleague.set_length(url, "0-1", "7")
    conflict = mine.enter("5")
    assert (conflict.status_code, engineer.lengths_m(url)) == (409, [7, 1000])
    assert "The value now is 7 m" in words(conflict)
    seen = BeautifulSoup(conflict.text, "html.parser").select_one("[data-seen]")["data-seen"]
    assert mine.enter("5", seen=seen).is_success
    assert engineer.lengths_m(url) == [5, 1000]


def test_a_deletion_and_an_edit_of_one_element_conflict_in_either_order(engineer, colleague, url):
    removal, edit = engineer.cell(url, "Delete: Pipe 0-1"), engineer.cell(url, SECOND)
    colleague.set_length(url, "0-1", "7")
    colleague.cell(url, "Delete: Pipe 1-2").enter()
    assert (removal.enter().status_code, edit.enter("5").status_code) == (409, 409)
    assert engineer.lengths_m(url) == [7]


def test_undo_and_redo_take_only_ones_own_edits(engineer, colleague, url):
    engineer.set_length(url, "0-1", "1")
    engineer.set_length(url, "0-1", "2")
    colleague.set_length(url, "1-2", "7")
    for action, first in (("undo", 1), ("undo", 1000), ("redo", 1), ("redo", 2), ("undo", 1)):
        engineer.do(f"{url}/{action}")
        assert engineer.lengths_m(url) == [first, 7]
    engineer.set_length(url, "0-1", "3")
    assert "nothing to redo" in words(engineer.post(f"{url}/redo"))


def test_undo_never_overwrites_a_colleagues_later_value(engineer, colleague, url):
    engineer.set_length(url, "1-2", "4")
    engineer.set_length(url, "0-1", "5")
    colleague.set_length(url, "0-1", "7")
    assert "passed over" in words(engineer.post(f"{url}/undo"))
    engineer.do(f"{url}/undo")
    assert engineer.lengths_m(url) == [7, 1000]


def test_any_revision_is_restored_and_the_restoring_undone(engineer, url):
    states = [engineer.stored(url)]
    for label, table, typed in (
        (FIRST, "pipes", "5"),
        ("Node 2, label", "nodes", "x"),
        ("Delete: Node 0", "nodes", ""),
    ):
        engineer.cell(url, label, table=table).enter(typed)
        states.append(engineer.stored(url))
    for revision, state in enumerate(states[:-1], 1):
        engineer.do(f"{url}/restore", revision=revision)
        assert engineer.stored(url) == state != states[-1]
        engineer.do(f"{url}/undo")
        assert engineer.stored(url) == states[-1]


def test_versions_and_projects_are_compared_in_inputs_and_results(engineer):
    url, other = engineer.store(network(pipe("0-1", 2000))), engineer.store(network("0-1", "0-2"))
    engineer.do(f"{url}/versions", name="As built")
    engineer.set_length(url, "0-1", "12000")
    page = engineer.page(f"{url}/compare", left=1)
    assert "As built" in words(page.h2)
    assert words(page.select_one("#inputs tbody")) == "Pipe 0-1 length, m 2000 12 000"
    assert words(page.select_one("#outcomes tbody")).startswith("1 2000.0 1000.0 −1000.0")
    page = engineer.page(f"{url}/compare", other=other.rpartition("/")[2])
    assert "Pipe 0-2 — present" in words(page.find(id="inputs"))


def test_one_fields_edit_in_2000_pipes_adds_under_5_kb(database, engineer):
    def rows():
        with database.reader.connect() as connection:
            tables = Base.metadata.sorted_tables
            return {repr(row) for table in tables for row in connection.execute(select(table))}

    url = engineer.store(star(2000))
    before = rows()
    engineer.set_length(url, "0-7", "520")
    assert 0 < sum(len(row.encode()) for row in rows() - before) < 5000
