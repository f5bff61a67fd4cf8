"""Serve the manual from `docs/`. Pages keep their file names, so links between them work."""

import itertools
import re
from functools import cache
from pathlib import Path

from fastapi import APIRouter, Request, Response
from fastapi.responses import FileResponse, RedirectResponse
from markdown_it import MarkdownIt
from markupsafe import Markup

from app.common import resources
from app.common.errors import NOT_FOUND, NotFoundError
from app.common.i18n import Language, Text
from app.web.context import Lang, Visitor
from app.web.replies import render
from app.web.rules import PUBLIC

router = APIRouter(prefix="/manual", dependencies=PUBLIC)

_CONTENTS = {
    "guide": Text("User guide"),
    "students": Text("For students"),
    "teachers": Text("For teachers"),
    "method": Text("Method"),
    "detailed-model": Text("Detailed model"),
    "pressure-and-power": Text("Pressure and power"),
    "design-method": Text("Design method"),
    "simulation": Text("Pumps, valves and time"),
    "failure-data": Text("Failure data"),
    "report": Text("Report"),
    "files": Text("Files"),
    "limits": Text("Limits"),
    "project-file": Text("Project file format"),
    "interfaces": Text("Command line and API"),
    "server": Text("Running a server"),
}


@router.get("")
def user_guide(language: Lang) -> Response:
    """Redirect to the user guide in the reader's language."""
    return RedirectResponse(f"/manual/{_name_in(language, 'guide')}", 303)


@router.get("/{name}")
def manual_page(request: Request, language: Lang, _: Visitor, name: str) -> Response:
    """Render a Markdown page of the manual, or send any other file of it unchanged."""
    if (file := _files().get(name)) is None:
        raise NotFoundError(NOT_FOUND)
    if file.suffix != ".md":
        return FileResponse(file)
    title, body = _rendered(file)
    return render(
        request,
        "manual.html",
        name=name,
        title=title,
        body=body,
        contents={_name_in(language, stem): label for stem, label in _CONTENTS.items()},
    )


@cache
def _files() -> dict[str, Path]:
    return {file.name: file for file in resources.DOCS.iterdir()}


def _name_in(language: Language, stem: str) -> str:
    translated = f"{stem}.{language.code}.md"
    return translated if translated in _files() else f"{stem}.md"


@cache
def _rendered(file: Path) -> tuple[str, Markup]:
    markdown = MarkdownIt().enable("table")
    tokens = markdown.parse(file.read_text(encoding="utf-8"))
    for token, following in itertools.pairwise(tokens):
        if token.type == "heading_open":  # the anchors that a repository's viewer would give
            token.attrSet("id", re.sub(r"[^\w -]", "", following.content.lower()).replace(" ", "-"))
    return tokens[1].content, Markup(markdown.renderer.render(tokens, markdown.options, {}))
