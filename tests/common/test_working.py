"""A reader with a calculator gets the printed result from the printed figures."""

import math
import re

import pytest
from bs4 import BeautifulSoup

from app.calculation.hydraulics.conduit import Conduit
from app.calculation.hydraulics.design import design
from app.calculation.hydraulics.draws import work_node_flow
from app.calculation.reliability.chains import direction_chain, work_chain
from app.calculation.reliability.circuits import assess_circuits
from app.calculation.reliability.siting import choose_site
from app.calculation.reliability.structures import assess_structure
from app.calculation.reliability.textbook import assess
from app.common.i18n import ENGLISH, UKRAINIAN, Text
from app.common.working import Symbol, Working, decay
from app.model.checks import parse_project
from app.model.examples import EXAMPLES
from app.model.hydraulics import Hydraulics
from app.model.materials import Size
from app.model.station import Station
from app.web.working_html import step_html
from tests.support.networks import example, example_data, with_nodes

_PYTHON = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹−·", "-0123456789-*", "\u00a0\u2009")


def keyed_in(html):
    """Evaluate a formula as it is typeset."""
    html = re.sub("·10([⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)", r"e\1", html).translate(_PYTHON)
    html = html.replace("<span>-</span>", "-").replace("<span>lg</span>", "lg")
    html = html.replace("<sup>", "**(").replace("</sup>", ")").replace("</span>", ")")
    return eval(
        re.sub("</?i>", "", re.sub("<span.*?>", "(", html)), {"e": math.e, "lg": math.log10}
    )


def assert_reproducible(steps):
    sides = [str(step_html(step, ENGLISH)).split(" = ") for step in steps]
    computed = [side[2:] for side in sides if len(side) == 4]
    assert computed
    for figures, result in computed:
        printed = result.removeprefix("<b>").rpartition("\u00a0")[0]
        fifth_digit = 10 ** (int(f"{keyed_in(printed):e}".partition("e")[2]) - 4)
        assert abs(keyed_in(figures) - keyed_in(printed)) <= 0.50001 * fifth_digit, figures


@pytest.mark.parametrize(
    "key", [key for key in EXAMPLES if key not in ("cooling", "ringed-village")]
)
def test_the_examples(key):
    result = assess(example(key))
    assert_reproducible(result.source_result.steps)
    for direction in result.directions:
        assert_reproducible(work_chain(result.project, direction_chain(result, direction.id)).steps)


def test_circuits():
    project = example("cooling")
    for circuit in assess_circuits(project):
        assert_reproducible(work_chain(project, circuit.chain).steps)


@pytest.mark.parametrize("scheme", [7, 58, 67])
def test_stations(scheme):
    assert_reproducible(assess_structure(Station(scheme=scheme)).steps)


@pytest.mark.parametrize("formula", ["shevelev", "hazen_williams", "darcy_weisbach"])
@pytest.mark.parametrize("kind", ["plastic", "steel", "asbestos_cement"])
def test_losses(formula, kind):
    conduit = Conduit(
        Size(diameter_mm=110, wall_mm=6.6), 410, kind, 1.5, Hydraulics(formula=formula)
    )
    for flow_l_s in (0.1, 0.25, 3, 12):
        steps = conduit.work_loss(flow_l_s)
        assert_reproducible(steps)
        assert steps[-1].result.value == pytest.approx(conduit.loss_m(flow_l_s))


def test_a_design():
    data = with_nodes(example_data("surface-source"), demand_l_s={"10": 1.5})
    data = with_nodes(data, elevation_m={str(node): node - 6.5 for node in range(1, 19)})
    found = design(parse_project(data))
    for part in (found.demand, found.draws, found.tower, found.required):
        assert_reproducible(part.steps)
    steps = work_node_flow(found.project, found.draws, 9)
    assert_reproducible(steps)
    assert steps[-1].result.value == pytest.approx(found.draws.node_flows_l_s[9])
    assert_reproducible(choose_site(assess(example("well-siting"))).steps)


def test_brackets_stand_where_they_are_needed():
    a, b, c = Symbol("a")(3e-5), Symbol("b")(2.0), Symbol("c")(5.0)
    working = Working()
    for formula in (c - (a + b), (b + c) * a, a**b, (c / b) ** b, b / (c * b), decay(b + a)):
        working.let(Text("Result"), Symbol("x"), formula)
    assert_reproducible(working.steps)


def test_a_step_shows_formula_figures_value_and_unit():
    result = assess(example("groundwater"))
    step = work_chain(result.project, direction_chain(result, "4")).steps[-6]
    shown = BeautifulSoup(step_html(step, UKRAINIAN), "html.parser").get_text()
    # 4.4811e-4 for the well, and 1.402 km at 0.5e-4.
    assert shown == "T = 1 / ω = 1 / 5,1821·10⁻⁴ = 1929,7\u00a0год"
