"""An analysis calculates each result once, and a withheld one gives none."""

import pytest

from app.calculation.analysis import Analysis, WithheldAnalysis
from app.common.errors import ForbiddenError, InputError
from app.common.i18n import Text
from app.model.checks import parse_project
from tests.support.networks import example, project, ring


def test_a_result_is_calculated_once():
    analysis = Analysis(example("groundwater"))
    assert analysis.reliability is analysis.textbook is analysis.reliability_by("textbook")
    assert analysis.detailed is analysis.reliability_by("detailed")
    assert analysis.siting.present is analysis.textbook


def test_a_ring_gets_the_detailed_model_and_says_why_it_has_no_site():
    analysis = Analysis(parse_project(ring()))
    assert (analysis.textbook, analysis.siting, analysis.obstacles) == (None, None, ())
    assert analysis.reliability is analysis.detailed
    with pytest.raises(InputError, match="ring"):
        analysis.require_siting()


def test_a_refusal_is_given_every_time():
    analysis = Analysis(project("0-1", sources=[]))
    assert analysis.reliability is None
    for _ in range(2):
        with pytest.raises(InputError, match="no source"):
            analysis.require_reliability()


def test_a_withheld_analysis_gives_no_result():
    analysis = WithheldAnalysis(example("groundwater"), Text("Untitled"))
    assert (analysis.reliability, analysis.margin(), analysis.design.flows) == (None, None, None)
    with pytest.raises(ForbiddenError):
        analysis.least_cost("split")
