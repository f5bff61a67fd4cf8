"""Keep the analyses of stored projects in memory, so that requests share their results."""

from sqlalchemy.orm import Session

from app.calculation.analysis import Analysis
from app.services.projects import store
from app.services.projects.cache import RevisionCache
from app.services.projects.tables import StoredProject

_MAX_CACHED_NODES = 25_000

_analyses: RevisionCache[Analysis] = RevisionCache(
    _MAX_CACHED_NODES, lambda analysis: len(analysis.project.nodes)
)


def analysis_of(db: Session, stored: StoredProject) -> Analysis:
    """Return the analysis of a stored project's latest revision. The caller checks access."""
    project = store.load(db, stored).project
    return _analyses.get(stored, lambda: Analysis(project))
