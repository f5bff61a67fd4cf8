"""Keep the results of stored projects in memory, and have workers calculate the slow ones."""

import threading
import time
import traceback
from collections.abc import Callable
from typing import Any

from cachetools import LRUCache, cached
from sqlalchemy.orm import Session

from app.calculation.analysis import Analysis, PartialAnalysis, Result, ResultKey
from app.calculation.results import TRAITS
from app.common.errors import InputError, RefusalError, StoppedError
from app.common.i18n import Text
from app.model.editing.document import Document
from app.model.project import Project
from app.services.projects import history, store
from app.services.projects.cache import RevisionCache
from app.services.projects.tables import StoredProject
from app.services.workers import pool
from app.services.workers.task import PendingError, Task
from app.services.workers.worker import logged_fault

MAX_AT_ONCE_MS = 50
_MAX_QUICK_MS = 2000
_MAX_USUAL_EDGES = 500
_RETRY_AFTER_S = 30
_MAX_CACHED_NODES = 60_000
_MAX_COMPARED = 16
CALCULATING = Text("The results are being calculated.")


class SharedAnalysis(Analysis):
    """The analysis of one revision, which all requests share.

    Asking for a slow result starts its task, and raises `PendingError` until that has ended.
    `outdated` has, for such results, what the last revision to get them had.
    """

    def __init__(self, document: Document, earlier: "SharedAnalysis | None" = None) -> None:
        """Take over those of an earlier revision's results that its changes leave as they are."""
        super().__init__(document.project)
        self._document = document
        self.outdated: dict[ResultKey, Any] = dict(earlier.outdated) if earlier else {}
        if earlier is None:
            return
        changed = earlier._document.fields_changed_in(document)
        for key, found in list(earlier._results.items()):
            traits = TRAITS[key[0]]
            if changed <= traits.ignores:
                self._results[key] = found
            elif isinstance(found, Task):
                if found.ended.done() and not (found.refusal or traits.is_bulky):
                    self.outdated[key] = found.outcome()
                found.supersede()

    def result(self, calculate: Callable[..., Result], *arguments: Any) -> Result:
        key = (calculate, *arguments)
        if isinstance(task := self._results.get(key), Task) and _is_worth_another_try(task):
            self._results.pop(key, None)
        found = super().result(calculate, *arguments)
        outcome: Result = found.outcome() if isinstance(found, Task) else found
        self.outdated.pop(key, None)
        return outcome

    def _calculate(self, key: ResultKey) -> Any:
        effort_ms = TRAITS[key[0]].effort_ms(self.project, *key[1:])
        if effort_ms <= MAX_AT_ONCE_MS:
            return super()._calculate(key)
        return lane_for(effort_ms).start(_result_of, self.project, key)

    def _forget(self, key: ResultKey) -> None:
        # One that is under way stays, or two users who look at different ones would get neither.
        if not isinstance(task := self._results.get(key), Task) or _has_been_seen(task):
            super()._forget(key)


class AvailableAnalysis(PartialAnalysis):
    """A view of an analysis that never waits and never fails, for pages that can do without.

    A result that is not there is blank or, `with_outdated`, the last one known. `pending` then has
    its task, or `failure` the reason why there will be none.
    """

    def __init__(self, whole: Analysis, *, with_outdated: bool = False) -> None:
        super().__init__(whole.project)
        self._whole = whole
        self._outdated = dict(getattr(whole, "outdated", {})) if with_outdated else {}
        self.pending: list[Task[Any]] = []
        self.failure: RefusalError | None = None

    def _calculate(self, key: ResultKey) -> Any:
        try:
            return self._whole.result(*key)
        except PendingError as error:
            self.pending.append(error.task)
            return self._outdated.get(key) or self._blank(key, CALCULATING)
        except InputError:
            raise
        except RefusalError as refusal:
            self.failure = refusal
        except Exception:
            self.failure = logged_fault(traceback.format_exc())
        return self._blank(key, self.failure.problems[0].message)


_analyses: RevisionCache[SharedAnalysis] = RevisionCache(
    _MAX_CACHED_NODES, lambda analysis: len(analysis.project.nodes)
)


def analysis_of(db: Session, stored: StoredProject) -> SharedAnalysis:
    """Return the analysis of a stored project's latest revision. The caller checks access."""
    document = store.load(db, stored)
    return _analyses.get(stored, lambda earlier: SharedAnalysis(document, earlier))


@cached(
    LRUCache(_MAX_COMPARED),
    key=lambda _, stored, revision: (stored.id, revision),
    lock=threading.Lock(),
)
def _earlier_analysis(db: Session, stored: StoredProject, revision: int) -> SharedAnalysis:
    return SharedAnalysis(history.document_at(db, stored, revision))


def analysis_at(db: Session, stored: StoredProject, revision: int) -> SharedAnalysis:
    """Return the analysis of any revision of a stored project. The caller checks access."""
    if revision == stored.revision:
        return analysis_of(db, stored)
    return _earlier_analysis(db, stored, revision)


def lane_for(effort_ms: float) -> pool.Lane:
    """Return the lane for work that is guessed to take this long."""
    return pool.QUICK if effort_ms <= _MAX_QUICK_MS else pool.LARGE


def report_lane(project: Project) -> pool.Lane:
    """Return the lane in which to write a report of a project."""
    return pool.REPORTS if len(project.edges) <= _MAX_USUAL_EDGES else pool.LARGE


def _result_of(project: Project, key: ResultKey) -> Any:
    return Analysis(project).result(*key)


def _is_worth_another_try(task: Task[Any]) -> bool:
    """Whether a task was cancelled, or was stopped so long ago that its cause has been shown."""
    return task.is_cancelled or (
        isinstance(task.refusal, StoppedError) and _age_s(task) > _RETRY_AFTER_S
    )


def _has_been_seen(task: Task[Any]) -> bool:
    """Whether a task ended so long ago that the page which asked for it has fetched it."""
    return task.ended.done() and _age_s(task) > 5


def _age_s(task: Task[Any]) -> float:
    return time.monotonic() - task.ended_s
