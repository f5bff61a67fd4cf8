"""Every field is declared once, and none can be lost on its way through a file."""

from collections import defaultdict

import pytest

from app.common.i18n import LANGUAGES
from app.documents.exports import FORMATS
from app.documents.tables.headings import TABLE_FIELDS
from app.model.checks import parse_project
from app.model.editing.document import Document
from app.model.editing.wording import compare
from app.model.evidence import Evidence
from app.model.fields import fields_of, models_in
from app.model.glossary import FIELDS, SECTIONS
from app.model.project import Project
from tests.support.files import project_of
from tests.support.networks import network, pipe

MODELS = set(models_in(Project))
# For the fields that a number, a flag or a choice will not do for.
SAMPLES = {
    "name": "Центр",
    "vertices": [[10.5, 20], [30, 40]],
    "ground": [[0.25, 101.5], [0.5, 99]],
    "demand_pattern": "Ферма",
    "demands": [{"flow_l_s": -1.5, "name": "Джерело"}, {"flow_l_s": 2, "pattern": "Ферма"}],
}
SET_BY_THE_NETWORK = {"id", "from", "to", "material", "x", "y"}


def sample_of(field):
    if field.key in SAMPLES:
        return SAMPLES[field.key]
    if field.cell_kind == "choice":
        return FIELDS[field.key].choices[-1].value
    number = 110 if field.key == "diameter_mm" else 7
    return {"flag": True, "year": 1987, "number": number}[field.cell_kind]


def with_every_field():
    pipes, nodes, districts = (
        {key: sample_of(field) for key, field in fields.items() if key not in SET_BY_THE_NETWORK}
        for fields in TABLE_FIELDS.values()
    )
    return parse_project(
        network(
            pipe("0-1") | pipes,
            nodes=[{"id": "0", "x": 1, "y": 2}, {"id": "1", "x": 300, "y": 400, **nodes}],
            patterns=[{"id": "Ферма", "factors": [0.5, 1.5]}],
            demand={"districts": [districts], "k_day": 1.2, "alpha": 1.3},
        )
    )


def test_every_key_has_exactly_one_term():
    terms = defaultdict(list)
    for model in MODELS - {Evidence}:
        for key, field in fields_of(model).items():
            terms[key] += [field.term] if field.term else []
    assert {key for key, declared in terms.items() if len(set(declared)) > 1} == set()
    assert terms.keys() - FIELDS.keys() == {"format", "images", *SECTIONS}


def test_the_sample_leaves_no_field_at_its_default():
    data = with_every_field().to_data()
    rows = data["pipes"][0], data["nodes"][1], data["demand"]["districts"][0]
    assert [set(row) for row in rows] == [set(fields) for fields in TABLE_FIELDS.values()]


@pytest.mark.parametrize("language", LANGUAGES.values(), ids=LANGUAGES)
@pytest.mark.parametrize("name", ["json", "xlsx", "csv", "geojson", "gpkg", "dxf"])
def test_every_field_survives_every_format_that_carries_fields(name, language):
    project = with_every_field()
    back = project_of((f"a.{name}", FORMATS[name].write(project, language)))
    if name == "dxf":  # a drawing names a material by its kind, and has no districts or patterns
        renamed = tuple(p.model_copy(update={"material": "pe"}) for p in back.pipes)
        unpatterned = {"demand_pattern": None, "demands": back.nodes[1].demands}
        assert [(draw.flow_l_s, draw.pattern) for draw in back.nodes[1].demands] == [
            (-1.5, None),
            (2, None),
        ]
        nodes = project.nodes[0], project.nodes[1].model_copy(update=unpatterned)
        assert (renamed, back.nodes) == (project.pipes, nodes)
    else:
        assert back == project


def test_the_format_is_the_earliest_that_has_every_key_in_use():
    old, new = (parse_project(network(pipe("0-1") | more)) for more in ({}, {"laid_year": 1987}))
    assert (old.to_data()["format"], new.to_data()["format"]) == (1, 2)
    assert parse_project(old.to_data() | {"format": 2}) == old
    assert [difference.after for difference in compare(old, new)] == [1987]
    assert Document.of(new).project == new


def test_a_year_of_laying_is_read_from_a_utilitys_table():
    table = "Ділянка;Довжина, м;Рік прокладання\n1-2;500;1987\n2-3;300;н/д\n3-4;90;01.06.2004\n"
    assert [p.laid_year for p in project_of(table, material="pe").pipes] == [1987, None, 2004]
