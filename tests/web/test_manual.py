from urllib.parse import unquote, urljoin, urlsplit

import pytest

from app import resources
from app.accounts import groups, passwords, throttle
from app.coursework import assignments, files, reviews, submissions
from app.failures import library, log
from app.formats import blocks, imports, pictures
from app.formats.imports import grids, kinds, layouts, workbook_cells
from app.formats.logs import reader
from app.jobs import errand, runner
from app.projects import images, store
from app.web import reporting


def test_help_opens_the_guide_in_the_readers_language(site):
    for code, title in (("uk", "Посібник користувача"), ("en", "User guide")):
        visitor = site.visitor()
        visitor.get("/sign-in", lang=code)
        assert visitor.page("/manual").h1.text == title
    assert visitor.get("/manual/pyproject.toml").status_code == 404


def test_every_link_of_the_manual_leads_somewhere(site):
    visitor = site.visitor()
    pages = {f"/manual/{file.name}": None for file in resources.DOCS.glob("*.md")}
    pages = {address: visitor.page(address).main for address in pages}
    for address, page in pages.items():
        for link in page.select("a[href]:not([href^=http])"):
            target = urlsplit(urljoin(address, link["href"]))
            if target.path not in pages:
                assert visitor.get(target.path).is_success, (address, link)
            elif target.fragment:
                assert pages[target.path].find(id=unquote(target.fragment)), (address, link)


@pytest.mark.parametrize(
    ("what", "most"),
    {
        "all files together": kinds.MOST_FILE_MB,
        "| files": imports.MOST_FILES,
        "unpacked": grids.MOST_UNPACKED_MB,
        "its cells": workbook_cells.MOST_CELLS,
        "columns of a table": layouts.MOST_COLUMNS,
        "rows, with the heading": blocks.MOST_ROWS,
        "has no limit)": store.MOST_PIPES,
        "of all kinds": store.MOST_ELEMENTS,
        "in its history": images.MOST_IMAGES,
        "its size": pictures.MOST_MEGAPIXELS,
        "of one import": reader.MOST_ROWS,
        "| failures": log.MOST_FAILURES,
        "| entries": library.MOST_ENTRIES,
        "| people": groups.MOST_MEMBERS,
        "starting project": assignments.MOST_STARTING_PIPES,
        "| attempts": submissions.MOST_ATTEMPTS,
        "own file": files.MOST_OWN_MB,
        "comments on": reviews.MOST_REMARKS,
        "a password": passwords.LONGEST,
        "for an address": throttle.MOST_FOR_AN_ADDRESS,
        "from a client": throttle.MOST_FROM_A_CLIENT,
        "time of a search": runner.TIME_LIMIT_S,
        "time to write": errand.TIME_LIMIT_S,
        "that wait": reporting.MOST_WAITING,
    }.items(),
)
def test_the_table_of_limits_has_the_figures_in_force(what, most):
    lines = (resources.DOCS / "limits.md").read_text(encoding="utf-8").splitlines()
    [row] = (line for line in lines if what in line)
    assert int("".join(filter(str.isdigit, row.split("|")[-2]))) == most
