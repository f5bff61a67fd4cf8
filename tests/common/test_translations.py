"""No message lacks its Ukrainian, and no translation outlives its message."""

from pathlib import Path
from string import Formatter

import pytest
from babel.messages import extract, frontend, pofile

from app.common.i18n import ENGLISH, Text
from app.common.i18n.language import CATALOGUES

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def ukrainian():
    with (CATALOGUES / "uk.po").open("rb") as file:
        return {m.id: m.string for m in pofile.read_po(file) if m.id and m.string and not m.fuzzy}


def messages_in_the_source():
    with (ROOT / "babel.cfg").open() as file:
        methods, options = frontend.parse_mapping_cfg(file)
    found = extract.extract_from_dir(ROOT, methods, options, keywords={"Text": None, "_": None})
    return {message for _, _, message, _, _ in found}


def test_the_catalogue_matches_the_source(ukrainian):
    messages = messages_in_the_source()
    assert sorted(messages - set(ukrainian)) == [], "missing"
    assert sorted(set(ukrainian) - messages) == [], "no longer used"


def test_a_translation_keeps_its_placeholders(ukrainian):
    def placeholders(template):
        return {name for _, name, _, _ in Formatter().parse(template) if name}

    assert [m for m, said in ukrainian.items() if placeholders(m) != placeholders(said)] == []


def test_a_value_is_never_read_as_markup_or_as_a_template():
    message = Text("T<sub>B</sub> of {name}", name="<sub>{x}")
    assert ENGLISH.html(message) == "T<sub>B</sub> of &lt;sub&gt;{x}"
