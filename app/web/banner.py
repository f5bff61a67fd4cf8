"""Make the verdict that stands above every tab of a project."""

from dataclasses import dataclass, field
from typing import Literal

from app.calculation.analysis import Analysis
from app.calculation.reliability import verdict
from app.calculation.reliability.margins import about_margin
from app.common.errors import Problem
from app.common.i18n import Listing, Text


@dataclass(frozen=True)
class Banner:
    """A verdict's colour and headline, and its sentences, each with the tab that it leads to."""

    state: Literal["good", "bad", "open"] = "open"
    headline: Text | None = None
    sentences: list[tuple[Text | Listing, str | None]] = field(default_factory=list)
    obstacles: tuple[Problem, ...] = ()


def banner_of(analysis: Analysis, tab: str) -> Banner:
    """Return the verdict of a project, as the given tab shows it."""
    project = analysis.project
    if not (result := analysis.reliability):
        if analysis.circuits and (project.is_cooling_only or tab == "cooling"):
            return Banner(sentences=[(verdict.cooling_explanation(analysis.circuits), None)])
        return Banner(headline=Text("Not calculated yet."), obstacles=analysis.obstacles[:2])
    sentences: list[tuple[Text | Listing, str | None]] = [(verdict.explanation(result), None)]
    if result.model == "detailed":
        sentences.append((Text("(Detailed model.)"), None))
    if is_doubtful := analysis.is_disputed:
        sentences.append((verdict.DISPUTED, "reliability?model=detailed"))
    if margin := analysis.margin():
        sentences.append((about_margin(margin, result), None))
        is_doubtful |= result.meets_norm and not margin.meets_norm
    if project.assumed:
        sentences.append((verdict.caveat(project), "sources#assumed"))
    headline = verdict.headline(result.meets_norm)
    if is_doubtful:
        return Banner("open", headline, sentences)
    return Banner("good" if result.meets_norm else "bad", headline, sentences)
