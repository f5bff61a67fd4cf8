from urllib.parse import unquote, urljoin, urlsplit

import pytest

from app.common import resources
from app.documents import imports
from app.documents.formats import pictures
from app.documents.imports import bundles, grids, layouts, workbook_cells
from app.documents.logs import reader
from app.documents.tables import pasted_block
from app.services.accounts import groups, passwords, throttle
from app.services.coursework import assignments, files, reviews, submissions
from app.services.failures import library, log
from app.services.projects import images, store
from app.services.workers import pool, worker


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
        "all files together": bundles.MAX_FILE_MB,
        "| files": imports.MAX_FILES,
        "unpacked": grids.MAX_UNPACKED_MB,
        "its cells": workbook_cells.MAX_CELLS,
        "columns of a table": layouts.MAX_COLUMNS,
        "rows, with the heading": pasted_block.MAX_ROWS,
        "has no limit)": store.MAX_PIPES,
        "of all kinds": store.MAX_ELEMENTS,
        "in its history": images.MAX_IMAGES,
        "its size": pictures.MAX_MEGAPIXELS,
        "of one import": reader.MAX_ROWS,
        "| failures": log.MAX_FAILURES,
        "| entries": library.MAX_ENTRIES,
        "| people": groups.MAX_MEMBERS,
        "starting project": assignments.MAX_STARTING_PIPES,
        "| attempts": submissions.MAX_ATTEMPTS,
        "own file": files.MAX_OWN_MB,
        "comments on": reviews.MAX_REMARKS,
        "a password": passwords.MAX_LENGTH,
        "for an address": throttle.MAX_FOR_AN_ADDRESS,
        "from a client": throttle.MAX_FROM_A_CLIENT,
        "time of a search": pool.SEARCHES.time_limit_s,
        "time of a short task": pool.QUICK.time_limit_s,
        "time of a long one": pool.LARGE.time_limit_s,
        "its memory": worker.MAX_MEMORY_MB,
        "that wait": pool.MAX_WAITING,
    }.items(),
)
def test_the_table_of_limits_has_the_figures_in_force(what, most):
    lines = (resources.DOCS / "limits.md").read_text(encoding="utf-8").splitlines()
    [row] = (line for line in lines if what in line)
    assert int("".join(filter(str.isdigit, row.split("|")[-2]))) == most
