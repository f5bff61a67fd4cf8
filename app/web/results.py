"""Give the routes that wait for results the analysis of their project."""

from typing import Annotated

from fastapi import Depends, Request

from app.calculation.analysis import Analysis
from app.services.projects.analyses import analysis_of
from app.web.context import Db
from app.web.rules import ApiViewer, AsGuest
from app.web.waiting import once


def _analysis(request: Request, db: Db, access: AsGuest) -> Analysis:
    """Return the analysis of the revision that the request first found.

    It would otherwise wait for ever on a project that is being edited.
    """
    return once(request, "analysis", lambda: analysis_of(db, access.stored))


def _analysis_by_token(request: Request, db: Db, access: ApiViewer) -> Analysis:
    return _analysis(request, db, access)


Analysed = Annotated[Analysis, Depends(_analysis)]
ApiAnalysed = Annotated[Analysis, Depends(_analysis_by_token)]
