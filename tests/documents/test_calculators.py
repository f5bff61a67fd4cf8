"""The course guide's examples. Where its print is wrong, the value is computed by hand."""

import itertools
import math

import plotly.graph_objects
import pytest
from hypothesis import given, strategies
from pytest import approx

from app.common.errors import InputError
from app.common.i18n import ENGLISH, UKRAINIAN
from app.documents.calculators import CALCULATORS
from app.documents.calculators.form import Grid
from app.documents.figures.chart import Chart, plot_chart
from app.documents.reports.solution import compose_solution
from app.documents.reports.word import write_docx
from tests.support.documents import assert_reproducible, word, word_text


def solution(key, **typed):
    calculator = CALCULATORS[key]
    typed = calculator.example(ENGLISH) | {name: str(value) for name, value in typed.items()}
    return calculator.solution(typed, ENGLISH)


def results(key, **typed):
    """By symbol, such as «P_sys»."""
    steps = solution(key, **typed).steps
    return {
        "_".join(
            [s.result.symbol.letter, *map(ENGLISH.plain, s.result.symbol.subscripts)]
        ): s.result.value
        for s in steps
    }


def columns(key, **typed):
    grid = next(part for part in solution(key, **typed).parts if isinstance(part, Grid))
    return dict(zip(map(ENGLISH.plain, grid.head), zip(*grid.rows, strict=True), strict=True))


@pytest.mark.parametrize(
    ("example", "key", "typed", "answers"),
    [
        ("1.1", "binomial", {"n": 100, "p": 0.01}, {"m_x": "1", "D": "0.99", "σ": "0.995"}),
        ("2.1", "between-failures", {"rows": "200 2000 10"}, {"t_mean": "180"}),
        ("2.2", "between-failures", {"rows": "200 10\n240 12\n180 9"}, {"t_mean": "20"}),
        (
            "3.12",
            "between-failures",
            {"rows": "20 70 7\n80 5\n10 70 2\n1 46 6"},
            {"t_mean": "11.75"},
        ),
        ("2.3", "service-life", {}, {"ω_1": "0.0167", "t_mean_2": "300", "t_mean": "55.4"}),
        ("2.4", "sample", {}, {"m_x": "3934", "Me": "3935", "R": "940", "x_R": "3990"}),
        (
            "3.2",
            "structure",
            {"values": "0.99 0.999 0.998 0.985 0.997", "scheme": ""},
            {"P_sys": "0.9693"},
        ),
        ("3.3", "structure", {}, {"P_sys": "0.9293"}),
        ("3.5", "redundancy", {}, {"P_0": "0.549", "P_sys": "0.878", "T_sys": "16667"}),
        (
            "3.6",
            "redundancy",
            {"values": "0.2e-4 0.4e-4", "way": "separate-replacement", "t": 1000},
            {"P_sys": "0.9990"},
        ),
        (
            "3.7",
            "redundancy",
            {"values": "0.32e-6", "copies": 12600, "m": 0, "t": 50},
            {"P_0": "0.817"},
        ),
        (
            "3.8",
            "redundancy",
            {"given": "lives", "values": 1000, "copies": 10, "m": 0, "t": 50},
            {"T_0": "100", "a": "0.00607"},
        ),
        (
            "3.9",
            "exponential",
            {"rate": "0.25·10⁻⁴", "t": 12 * 8760, "count": 85},
            {"P": "0.0722", "n": "79"},
        ),
        (
            "3.10",
            "structure",
            {"given": "rates", "values": "1.2e-4 2e-4", "scheme": "", "t": 300},
            {"P_sys": "0.908", "T_sys": "3125"},
        ),
        (
            "3.13",
            "exponential",
            {"rate": 1.25e-4, "t": 120},
            {"P": "0.985", "a": "0.000123", "T": "8000"},
        ),
    ],
)
def test_the_course_guides_answers(example, key, typed, answers):
    found = results(key, **typed)
    for symbol, printed in answers.items():
        assert f"{found[symbol]:.{len(printed.partition('.')[2])}f}" == printed, (example, symbol)


def test_example_2_4_has_its_frequencies():
    table = columns("sample")
    assert table["Frequency"] == (2, 3, 6, 10, 15, 6, 3, 2, 2, 1)
    assert table["Cumulative"][:5] == approx((0.04, 0.10, 0.22, 0.42, 0.72))
    assert results("sample", x=4000)["F"] == 0.72


def test_example_3_14_and_units_that_are_not_restored():
    restored = columns("intervals", restored="yes")
    assert restored["P(t)"] == approx((0.90, 0.88, 0.91))
    assert restored["ω(t), 1/h"] == approx((1e-3, 1.2e-3, 0.9e-3))
    lost = columns("intervals")
    assert lost["P(t)"] == approx((0.90, 0.78, 0.69))
    assert (lost["a(t), 1/h"][1], lost["λ(t), 1/h"][1]) == approx((12 / 100 / 100, 12 / 84 / 100))


@pytest.mark.parametrize(
    ("diameter", "depth", "hours"),
    [(399, 2, 8), (400, 1.7, 12), (600, 2.1, 18), (1200, 2, 12), (1250, 2.2, 24)],
)
def test_repair_times(diameter, depth, hours):
    assert results("repair-time", diameter=diameter, depth=depth)["T_B"] == hours


def test_probabilities_of_the_laws():
    coins = results("binomial", n=10, p=0.5, x=3, to=5)
    counted = {"P_=3": 120, "P_≤3": 176, "P_≥3": 968, "P_Σ": 582}
    assert {symbol: 1024 * coins[symbol] for symbol in counted} == approx(counted)
    rare = results("poisson", mean=2, x=1)
    assert (rare["P_=1"], rare["P_≤1"]) == approx((2 / math.e**2, 3 / math.e**2))
    assert results("normal", mean=10, deviation=2, x=8, to=12)["P"] == approx(0.6827, abs=5e-5)
    assert results("exponential", rate=0.01, t=100, to=200)["Q_1–2"] == approx(
        1 / math.e - 1 / math.e**2
    )
    # Stirling's formula, where the combinations overflow.
    many = results("binomial", n=100_000, p=0.5, x=50_000)
    assert many["P_=50000"] == approx(math.sqrt(2 / math.pi / 100_000), rel=1e-4)


def test_mean_lives_equal_the_integrals_taken_by_hand():
    def life(**typed):
        return results("redundancy", **typed)["T_sys"]

    assert life(values=1e-3, way="general-loaded", m=2) == approx(1000 * (1 + 1 / 2 + 1 / 3))
    # (2e^(−λt) − e^(−2λt))² by eq. 3.6, and the same for two rates, numerically.
    assert life(values=1e-3, copies=2, way="separate-loaded") == approx(1000 * (2 - 4 / 3 + 1 / 4))
    assert life(values="1e-3 2e-3", way="separate-loaded") == approx(
        1000 * (4 / 3 - 2 / 5 - 2 / 4 + 1 / 6)
    )
    assert life(values="1e-3 2e-3", way="separate-replacement") == approx(
        1000 * (1 / 3 + 3 / 9 + 4 / 27)
    )
    mixed = results("structure", given="rates", values="1e-3 2e-3", scheme="1|2", t=100)
    assert mixed["T_sys"] == approx(1000 + 500 - 1000 / 3)
    assert results("k-out-of-n", n=3, k=2, value=1e-3)["T_sys"] == approx(1000 * 5 / 6)


@pytest.mark.parametrize(("k", "n"), [(1, 1), (2, 3), (3, 6), (4, 4)])
def test_k_out_of_n_equals_a_visit_to_every_state(k, n):
    states = itertools.product((0.8, 0.2), repeat=n)
    lasting = sum(math.prod(state) for state in states if state.count(0.8) >= k)
    assert results("k-out-of-n", n=n, k=k, given="chances", value=0.8)["P_sys"] == approx(lasting)


@pytest.mark.parametrize(
    ("pasted", "values"),
    [
        ("3 520\t3 710\n980\t1 010", [980, 1010, 3520, 3710]),
        ("2 220 2 380\n2 250", [2220, 2250, 2380]),
        ("520 560 590", [520, 560, 590]),
        ("50 100 150", [50, 100, 150]),
        ("980 1 050 1 190", [980, 1050, 1190]),
        ("900\n1 200", [900, 1200]),
        ("1,5 · 10² 200", [150, 200]),
        ("1,5; 2,25; 3", [1.5, 2.25, 3]),
        ("1, 2, 30", [1, 2, 30]),
    ],
)
def test_a_sample_is_read_as_it_is_pasted(pasted, values):
    found = results("sample", values=pasted)
    assert (found["n"], found["Σx"], found["x_min"]) == (len(values), sum(values), values[0])


@pytest.mark.parametrize(
    ("key", "typed", "field", "cause"),
    [
        ("binomial", {"p": 1.5}, "p", "from 0 to 1"),
        ("binomial", {"n": 2.5}, "n", "whole number"),
        ("binomial", {"x": 101}, "x", "more events than trials"),
        ("sample", {"values": "1 2 three"}, "values", "“three” is not a number"),
        ("sample", {"values": "900 1 200"}, "values", "“1 200” may be one number or two"),
        ("between-failures", {"rows": "1 500 5"}, "rows", "may be one number or two"),
        ("sample", {"width": 1}, "width", "more than 60"),
        ("structure", {"scheme": "1-(2|3"}, "scheme", "1-(2 | 3-4)"),
        ("structure", {"scheme": "1-1-2"}, "scheme", "1 to 9 once"),
        ("intervals", {"rows": "10 60\n10 60"}, "rows", "row 2"),
        ("between-failures", {"rows": "70 20 1"}, "rows", "Row 1"),
        ("k-out-of-n", {"k": 4}, "k", "No more"),
    ],
)
def test_bad_input_names_its_field_and_its_cause(key, typed, field, cause):
    with pytest.raises(InputError) as refused:
        solution(key, **typed)
    assert (refused.value.problems[0].location, cause in str(refused.value)) == ((field,), True)


@pytest.mark.parametrize("key", CALCULATORS)
def test_each_gives_its_working_for_word(key):
    calculator = CALCULATORS[key]
    document = word(write_docx(compose_solution(calculator, calculator.example(ENGLISH), ENGLISH)))
    assert ENGLISH.plain(calculator.title) in word_text(document)
    if key != "repair-time":
        assert_reproducible(document)
    parts = calculator.solution(calculator.example(UKRAINIAN), UKRAINIAN).parts
    charts = [part for part in parts if isinstance(part, Chart)]
    assert len(document.inline_shapes) == len(charts)
    for chart in charts:
        plotly.graph_objects.Figure(plot_chart(chart, UKRAINIAN))


ODD = [
    "",
    "0",
    "1",
    "2",
    "1e-300",
    "1e-12",
    "0.999999",
    "1000",
    "1e6",
    "1e12",
    "-1",
    "1 1",
    "1 0\n5 5 5",
]


@pytest.mark.parametrize("key", CALCULATORS)
@given(data=strategies.data())
def test_any_figures_are_solved_or_refused(key, data):
    calculator = CALCULATORS[key]
    typed = {
        field.name: data.draw(
            strategies.sampled_from([*field.options] or [field.example] * 12 + ODD)
        )
        for field in calculator.fields
    }
    try:
        found = calculator.solution(typed, ENGLISH)
    except InputError:
        return
    assert all(math.isfinite(step.result.value) for step in found.steps)
    assert compose_solution(calculator, typed, ENGLISH).blocks
