"""Provide what all tabs of a project show: its name, its verdict, and undo and redo."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Annotated, Any, TypeVar, cast

from fastapi import Depends, Request, Response
from sqlalchemy.orm import Session

from app.calculation.analysis import Analysis, WithheldAnalysis
from app.calculation.estimation.exposure import label_key
from app.calculation.reliability import verdict
from app.calculation.reliability.margins import about_margin
from app.calculation.verdict import Verdict, verdict_of
from app.common.errors import Problem, RefusalError, StoppedError
from app.common.i18n import Language, Listing, Text
from app.common.lazy import cached_property
from app.model.editing.document import SETTINGS, Document, Key
from app.model.project import Project
from app.services.accounts.tables import Role, User
from app.services.failures import log as failures
from app.services.failures.access import OWN, open_log
from app.services.projects import history, store
from app.services.projects.access import HELD, Access
from app.services.projects.analyses import AvailableAnalysis, analysis_of
from app.services.projects.tables import Edit, Standing, StoredProject
from app.services.workers.task import PendingError, Task
from app.web.cells import Cells
from app.web.context import Db, Lang, Visitor
from app.web.replies import render
from app.web.rules import AsGuest

_TAB_NAMES = {
    "assignment": Text("Assignment"),
    "plan": Text("Plan"),
    "demand": Text("Demand"),
    "hydraulics": Text("Hydraulics"),
    "sources": Text("Sources"),
    "simulation": Text("Simulation"),
    "reliability": Text("Reliability"),
    "advice": Text("Advice"),
    "cooling": Text("Cooling"),
    "variants": Text("Variants"),
    "report": Text("Report"),
    "files": Text("Files"),
    "history": Text("History"),
    "access": Text("Access"),
}
# The tab on which each section is edited.
TABS = {
    "pipes": "plan",
    "nodes": "plan",
    "links": "plan",
    "materials": "plan",
    "consumers": "demand",
    "patterns": "simulation/patterns",
    "rules": "simulation/rules",
    "sources": "sources",
    "facilities": "sources",
    "cooling_elements": "cooling",
    "circuits": "cooling",
}
# The page on which a field is edited, where that is not its section's tab.
_PAGES_BY_FIELD = {
    "demand": "demand",
    "fire": "hydraulics/fire",
    "water_level_m": "hydraulics/wells",
    "static_level_m": "hydraulics/wells",
    "frontage": "demand",
    "diameter_mm": "hydraulics",
    "elevation_m": "hydraulics/heads",
    "head_m": "hydraulics/heads",
    "site_ruled_out": "hydraulics/site",
    "kind": "hydraulics/catalogue",
    "sizes": "hydraulics/catalogue",
    **dict.fromkeys(
        ("curve", "setting", "follows_tower", "start_h", "depth_m", "volume_m3"),
        "simulation/equipment",
    ),
}
View = TypeVar("View", bound=Callable[..., Response])


def project_url(stored: StoredProject, tab: str = "") -> str:
    """Return the URL of a project, or of one of its tabs."""
    return f"/projects/{stored.id}/{tab}".rstrip("/")


@dataclass(frozen=True)
class Workspace:
    """An open project as one request sees it: its document, its analysis and the user's access."""

    request: Request
    language: Language
    access: Access
    db: Session
    user: User | None

    @cached_property
    def document(self) -> Document:
        return store.load(self.db, self.access.stored)

    @cached_property
    def analysis(self) -> Analysis:
        """The project's results. Asking for one that is being calculated raises `PendingError`."""
        if self.are_results_withheld:
            return WithheldAnalysis(self.project, HELD)
        return analysis_of(self.db, self.access.stored)

    @property
    def project(self) -> Project:
        return self.document.project

    @cached_property
    def available(self) -> AvailableAnalysis:
        """The results that are at hand, for a tab that can be used without them."""
        return AvailableAnalysis(self.analysis)

    @cached_property
    def last_known(self) -> AvailableAnalysis:
        """The same, but an earlier revision's result stands in for one that is being updated."""
        return AvailableAnalysis(self.analysis, with_outdated=True)

    @cached_property
    def verdict(self) -> Verdict | None:
        """The last verdict known, or None if the results are withheld."""
        return None if self.are_results_withheld else verdict_of(self.last_known)

    @property
    def tone(self) -> str:
        """The verdict's colour. It is open if a new or a missing result may overturn it."""
        tone = self.verdict.tone if self.verdict else "open"
        may_change = self.last_known.pending or (tone == "good" and self.last_known.failure)
        return "open" if may_change else tone

    @property
    def pending(self) -> list[Task[Any]]:
        """The tasks whose results this page has asked for in vain."""
        return [*self.available.pending, *self.last_known.pending]

    @property
    def failure(self) -> RefusalError | None:
        """The reason why a result that this page has asked for will not come."""
        return self.available.failure or self.last_known.failure

    @property
    def undo_redo_summaries(self) -> tuple[Listing | None, ...]:
        """Summaries of the edits that Undo and Redo would act on, each None if absent."""
        tops = (
            history.next_undo_and_redo(self.db, self.access.stored, self.user) if self.user else {}
        )
        return tuple(_summary(tops.get(standing)) for standing in (Standing.DONE, Standing.UNDONE))

    @property
    def failures_url(self) -> str:
        """The URL of the failure log and the library that belong with the project."""
        return f"/failures/{self.access.stored.organisation_id or OWN}"

    @cached_property
    def logged_failures(self) -> dict[str, int] | None:
        """The failures in the project's log that name each pipe, or None if it may not be read."""
        if self.user is None or self.access.role < Role.VIEWER:
            return None
        log = open_log(self.db, self.access.stored.organisation_id or OWN, self.user, Role.VIEWER)
        counts: Counter[str] = Counter()
        for place, count in failures.counts_by_place(self.db, log).items():
            counts[label_key(place)] += count
        return (
            {p.id: n for p in self.project.pipes if (n := counts[label_key(p.id)])}
            if counts
            else {}
        )

    @cached_property
    def is_drawn(self) -> bool:
        """Whether any node has coordinates."""
        return any(node.x is not None for node in self.project.nodes)

    @property
    def url(self) -> str:
        return project_url(self.access.stored)

    @property
    def are_results_withheld(self) -> bool:
        """Whether an assignment withholds the results, so that only inputs are shown."""
        return self.access.are_results_withheld

    @cached_property
    def tabs(self) -> dict[str, Text]:
        """The names of the tabs that this user may see, by key."""
        hidden = set() if self.access.stored.group_id else {"assignment"}
        if self.are_results_withheld:
            hidden |= {"hydraulics", "simulation", "reliability", "advice", "variants", "report"}
        if self.access.role < Role.VIEWER:
            hidden |= {"variants", "history", "access"}
        return {key: name for key, name in _TAB_NAMES.items() if key not in hidden}

    @property
    def editable(self) -> bool:
        """Whether the user may edit the project."""
        return self.access.role >= Role.EDITOR

    def cells(self, key: Key = SETTINGS, prefix: str = "") -> Cells:
        """Return the cells of the element with this key, by default the project's settings."""
        return Cells(key, self.document.elements[key], self.language, self.editable, prefix)

    def cells_of(self, section: str, element_id: str) -> Cells:
        """Return the cells of the element with this id."""
        return self.cells(self.document.key_of(section, element_id))

    def url_of(self, section: str, element_id: str | None = None) -> str:
        """Return the URL at which a section, or one element of it, is edited."""
        tab = TABS[section]
        page = f"{self.url}/{tab}?" + (f"table={section}&" if tab == "plan" else "")
        return page[:-1] if element_id is None else page + self._at(section, element_id)

    def url_of_problem(self, problem: Problem) -> str:
        """Return the URL at which the field that a problem names is edited."""
        section, element_id = str(problem.location[0]), None
        if section in ("simulation", "hours"):
            return f"{self.url}/simulation" + "/settings" * (section == "simulation")
        match problem.location:
            case (_, int(index), *_):
                element_id = getattr(self.project, section)[index].id
            case (_, str(name), *_):
                element_id = name
        if (page := _PAGES_BY_FIELD.get(str(problem.location[-1]))) is None:
            return self.url_of(section, element_id)
        return f"{self.url}/{page}" + (f"?{self._at(section, element_id)}" if element_id else "")

    def _at(self, section: str, element_id: str) -> str:
        slot = self.document.key_of(section, element_id).slot
        return f"at={slot}#element-{slot}"

    def render(self, tab: str, template: str | None = None, **context: Any) -> Response:
        """Render a project page with `tab` selected. The template defaults to the tab's.

        A page that lacks some results is sent only if they do not come in a moment.
        """
        page = self.render_now(tab, template, **context)
        if self.pending:
            raise PendingError(self.pending[0], page)
        return page

    def render_now(self, tab: str, template: str | None = None, **context: Any) -> Response:
        """Render a project page with whatever results are at hand."""
        return render(
            self.request,
            f"project/{template or tab}.html",
            workspace=self,
            project=self.project,
            analysis=self.available,
            result=self.available.reliability,
            banner=self.verdict,
            tab=tab,
            verdict=verdict,
            about_margin=about_margin,
            Role=Role,
            HELD=HELD,
            **context,
        )


async def _open(
    request: Request, db: Db, access: AsGuest, user: Visitor, language: Lang
) -> Workspace:
    return Workspace(request, language, access, db, user)


def needs_results(tab: str) -> Callable[[View], View]:
    """Decorate a view that has nothing to show without its results.

    While they are being calculated, or if they cannot be, its tab says so instead.
    """

    def decorate(view: View) -> View:
        @wraps(view)
        def show(workspace: Workspace, **arguments: Any) -> Response:
            try:
                return view(workspace=workspace, **arguments)
            except PendingError as error:
                if error.stand_in:
                    raise
                workspace.available.pending.append(error.task)
            except StoppedError as error:
                workspace.available.failure = error
            return workspace.render(tab, "calculating")

        return cast(View, show)

    return decorate


def _summary(edit: Edit | None) -> Listing | None:
    return Listing(history.in_words(edit), "; ", limit=3) if edit else None


OpenWorkspace = Annotated[Workspace, Depends(_open)]
