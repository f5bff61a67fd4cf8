import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.calculation.analysis import Analysis
from app.common.errors import InputError
from app.common.i18n import UKRAINIAN
from app.documents.replies.reliability import reliability_data
from app.model.checks import parse_project
from app.model.examples import EXAMPLES
from app.model.project_file import read_project, write_project
from tests.support.networks import PE, SOURCE, example, example_data, network, pipe, project

STATION = {"id": "S", "node": "0", "kind": "pump_station"}
CIRCUIT = {"id": "C", "elements": ["x"]}


@pytest.mark.parametrize(
    ("data", "location", "message"),
    [
        (network("0-1", "0-1"), ("pipes", 1, "id"), "Pipe 0-1, label: duplicate id"),
        (network(nodes=[{"id": "0"}] * 2), ("nodes", 1, "id"), "Node 0, label: duplicate id"),
        (network("0-1", nodes=[{"id": "0"}]), ("pipes", 0, "to"), "no node “1”; add it"),
        (network(pipe("0-1", material="x")), ("pipes", 0, "material"), "no material “x”; add it"),
        (network(pipe("0-1", 0)), ("pipes", 0, "length_m"), "Pipe 0-1, length: must be greater"),
        (network(pipe("0-1", -5)), ("pipes", 0, "length_m"), "greater than 0, not −5"),
        (network(pipe("0-1", float("inf"))), ("pipes", 0, "length_m"), "finite"),
        (network(pipe("0-1", float("nan"))), ("pipes", 0, "length_m"), "finite"),
        (network(pipe("0-1", "1,5")), ("pipes", 0, "length_m"), 'a number, not "1,5"'),
        (network(pipe("0-1", True)), ("pipes", 0, "length_m"), "a number, not true"),
        (network("1-1"), ("pipes", 0, "to"), "Pipe 1-1, end node: must differ from the start"),
        (network(pipe("0-1", lenght_m=1)), ("pipes", 0, "lenght_m"), "is it “length_m”?"),
        (network(pipe("0-1", diameter_mm=20, wall_mm=10)), ("pipes", 0, "wall_mm"), "half"),
        (network(colour="red"), ("colour",), 'unknown key "colour"'),
        (network(category=4), ("category",), "at most 3, not 4"),
        (network(format=3, later_key=1), ("format",), "Upgrade Vodohin"),
        (network(materials={"pe": {"repair_h": 8}}), ("materials", "pe"), "Material pe: give"),
        (network(materials={"pe": PE | {"repair_h": 0}}), ("materials", "pe", "repair_h"), "0"),
        (network(sources=[SOURCE | {"node": "9"}]), ("sources", 0, "node"), "Source W, node"),
        (network(sources=[SOURCE | {"kind": "lake"}]), ("sources", 0), "not “lake”"),
        (network(sources=[STATION]), ("sources", 0, "scheme"), "scheme: is required"),
        (network(sources=[STATION | {"scheme": 70}]), ("sources", 0, "scheme"), "from 1 to 69"),
        (
            network(sources=[STATION | {"scheme": 39}]),
            ("sources", 0, "scheme"),
            "39 is unavailable",
        ),
        (
            network(facilities=[STATION | {"scheme": 40}]),
            ("facilities", 0, "scheme"),
            "unavailable",
        ),
        (network(circuits=[CIRCUIT]), ("circuits", 0, "elements", 0), "no element “x”"),
        ([], (), "must be an object"),
    ],
)
def test_a_check_names_the_element_and_the_cause(data, location, message):
    with pytest.raises(InputError) as refusal:
        parse_project(data)
    assert message in str(refusal.value)
    assert [problem.location for problem in refusal.value.problems] == [location]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b" \n", "empty"),
        (b'{"name": "a",\n "category": 3,}', "line 2, column 16"),
        ('{\n"name": "Село"}'.encode("cp1251"), r"not UTF-8 text \(line 2\)"),
        (b'{"name": "a", "name": "b"}', "“name” stands twice"),
        (b'{"name": "\\ud800"}', "cannot be read"),
        (b"[" * 100_000, "cannot be read"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_unreadable_file_is_refused_with_its_cause(content, message):
    with pytest.raises(InputError, match=message):
        read_project(content)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("key", EXAMPLES)
def test_what_is_written_is_read_back(key, encoding):
    written = write_project(example(key)).replace("\n", "\r\n")
    assert read_project(written.encode(encoding)) == example(key)


def test_a_whole_number_may_be_written_with_a_point():
    assert read_project(b'{"format": 1.0, "category": 2.0}').category == 2


def test_an_unfinished_project_can_be_saved_and_opened():
    unfinished = project("1-2", sources=[])
    assert read_project(write_project(unfinished).encode()) == unfinished


def _places(value):
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(min(len(value), 2)):
            yield value, key
            yield from _places(value[key])


_ANYTHING = st.sampled_from(
    [None, True, 0, -1, 1e-320, 1e9, 10**400, "", "1", "\0", [], [[]], {}, {"id": 1}]
)


@given(st.sampled_from(list(EXAMPLES)), st.randoms(use_true_random=False), _ANYTHING)
def test_any_value_anywhere_gives_a_result_or_a_refusal(key, random, value):
    data = example_data(key)
    holder, place = random.choice(list(_places(data)))
    holder[place] = value
    try:
        analysis = Analysis(parse_project(data))
        analysis.require_reliability()
        said = json.dumps(reliability_data(analysis), allow_nan=False)
    except InputError as refusal:
        said = UKRAINIAN.plain(refusal.problems[0].message)
    assert said
