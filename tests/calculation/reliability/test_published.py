"""The four published examples. The books round as they go, hence the tolerances."""

import pytest
from pytest import approx

from app.calculation.reliability.chains import direction_chain
from app.calculation.reliability.textbook import assess
from app.common.i18n import LANGUAGES
from app.documents.figures.diagram import diagram_of
from app.model.checks import parse_project
from app.model.examples import EXAMPLES
from app.model.project_file import read_project
from tests.support.networks import example, example_data


def by_consumer(result, figure):
    return {int(d.id): getattr(d.indicators, figure) for d in result.directions}


def numbered(*values):
    return dict(enumerate(values, 1))


class TestSurfaceSource:
    """Textbook, chapter 3."""

    result = assess(example("surface-source"))

    def test_station(self):
        station = self.result.source_result.indicators
        assert station.mtbf_h == approx(8257, rel=1e-3)
        assert station.mttr_h == approx(10.4, abs=0.05)
        assert station.availability == approx(0.99874, abs=5e-6)  # misprinted as 0.997586

    def test_table_3_5(self):
        mtbf_h = numbered(3767.0, 3835.6, 3847.5, 3809.3, 3715.9, 3900.0, 3858.6, 4073.1, 4017.5)
        assert by_consumer(self.result, "mtbf_h") == approx(mtbf_h, rel=1e-3)
        mttr_h = numbered(*[9.1] * 7, 9.2, 9.2)
        assert by_consumer(self.result, "mttr_h") == approx(mttr_h, abs=0.05)
        assert (self.result.worst.id, self.result.meets_norm) == ("5", True)

    def test_diagram_to_the_worst_consumer(self):
        ordinates = diagram_of("", direction_chain(self.result, "5")).ordinates
        assert [p.label for p in ordinates] == ["18", "17", "12", "16", "15", "14", "13", "5"]
        assert [p.indicators.mtbf_h for p in ordinates] == approx(
            [8256.8, 4522.6, 4235.3, 4121.8, 3972.0, 3939.9, 3847.4, 3715.9], abs=0.05
        )


class TestGroundwater:
    """Textbook, chapter 4. Direction 5 is misprinted there, and is computed by hand here."""

    result = assess(example("groundwater"))

    def test_well(self):
        well = self.result.source_result.indicators
        assert well.failure_rate_per_h == approx(4.48e-4, rel=1e-3)
        assert well.mtbf_h == approx(2232, rel=1e-3)

    def test_table_4_7(self):
        mtbf_h = numbered(1957, 1949, 1942, 1930, 1984, 2046)
        assert by_consumer(self.result, "mtbf_h") == approx(mtbf_h, rel=1e-3)
        mttr_h = numbered(11.51, 11.49, 11.48, 11.46, 11.56, 11.67)
        assert by_consumer(self.result, "mttr_h") == approx(mttr_h, abs=0.02)
        assert (self.result.worst.id, self.result.meets_norm) == ("4", True)


def test_diagrams_paper():
    """Its table 2 swaps directions 7 and 8."""
    result = assess(example("with-valves"))
    mtbf_h = numbered(2475, 2467, 2632, 2613, 2638, 2595, 2792, 2882)
    assert by_consumer(result, "mtbf_h") == approx(mtbf_h, rel=1e-3)
    mttr_h = numbered(10.24, 10.23, 10.46, 10.44, 10.47, 10.43, 10.69, 10.78)
    assert by_consumer(result, "mttr_h") == approx(mttr_h, abs=0.02)
    assert result.worst.id == "2"


@pytest.mark.parametrize(
    ("node", "mttr_h", "mtbf_h"),
    [
        ("1", 11.22, {3: 1600.83, 5: 1492.55, 7: 1217.36, 9: 1164.62, 11: 1225.03, 12: 1307.02,
                      14: 1590.59, 16: 1426.31, 17: 1436.22}),
        ("4", 11.06, {1: 2062.75, 3: 1442.73, 5: 1929.74, 7: 1493.30, 9: 1414.71, 11: 1504.86,
                      12: 1630.50, 14: 2096.84, 16: 1820.43, 17: 1836.61}),
    ],
)  # fmt: skip
def test_siting_paper(node, mttr_h, mtbf_h):
    data = example_data("well-siting")
    data["sources"][0]["node"] = node
    result = assess(parse_project(data))
    assert by_consumer(result, "mtbf_h") == approx(mtbf_h, abs=0.006)
    assert result.worst.id == "9"
    assert result.worst.indicators.mttr_h == approx(mttr_h, abs=0.02)


@pytest.mark.parametrize("key", ["surface-source", "groundwater", "with-valves", "well-siting"])
class TestShippedExamples:
    @pytest.mark.parametrize("language", LANGUAGES.values())
    def test_opening_in_a_language_changes_no_figure(self, key, language):
        assert assess(EXAMPLES[key].project(language)).nodes == assess(example(key)).nodes

    def test_made_up_coordinates_are_said_to_be_so(self, key):
        assert "coordinates are made up" in EXAMPLES[key].project(LANGUAGES["en"]).note

    def test_they_agree_with_the_reference_files(self, key, real_files):
        reference = read_project((real_files / "examples" / f"{key}.json").read_bytes())
        assert assess(reference).nodes == assess(example(key)).nodes
