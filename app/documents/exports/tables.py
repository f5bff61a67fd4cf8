"""Turn a project into tables that people can edit, and that read back as the same project."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

from app.common.i18n import Language, Listing, Text
from app.common.numbers import written_points
from app.documents.exports.rest import rest_of
from app.documents.tables.headings import TABLE_FIELDS, Table, pasted_fields
from app.documents.tables.pasted_block import COLUMNS
from app.documents.tables.spreadsheets import Cell, Sheet
from app.model.editing.document import Data, with_defaults
from app.model.editing.wording import shown
from app.model.fields import ModelField
from app.model.glossary import FIELDS
from app.model.project import Project
from app.model.project_file import compact_json

_MAX_CELL_CHARS = 30_000  # Excel holds 32 767 characters
_TITLES = {"pipes": Text("Pipes"), "nodes": Text("Nodes"), "districts": Text("Districts")}
_LABELS = {"pipes": Text("Pipe"), "nodes": Text("Node")}


def sheets_of(project: Project, language: Language) -> list[Sheet]:
    """Return sheets for the pipes, nodes and districts, and one with everything else as JSON."""
    data, rest = project.to_data(), rest_of(project)
    tables: dict[Table, list[Data]] = {"pipes": data["pipes"], "nodes": data["nodes"]}
    districts = data.get("demand", {}).get("districts", [])
    names = [district["name"] for district in districts if "name" in district]
    if districts and len({*names}) == len(names):  # a row finds its district by name
        tables["districts"], rest["demand"] = districts, rest["demand"] | {"districts": []}
    sheets = [sheet_of(table, items, language) for table, items in tables.items()]
    headings = [language.plain(Text("Key")), "JSON"]
    return [*sheets, Sheet(language.plain(Text("The rest")), headings, list(_rest_rows(rest)))]


def sheet_of(table: Table, items: Sequence[Data], language: Language) -> Sheet:
    """Return one table as a sheet: its standard columns, then any other field that is in use."""
    used = {key for item in items for key in item}
    fields = [
        *COLUMNS[table],
        *(f for f in pasted_fields(table) if f in used and f not in COLUMNS[table]),
    ]
    filled = (with_defaults(table, item) for item in items)
    rows = [
        [_cell(TABLE_FIELDS[table][field], item.get(field), language) for field in fields]
        for item in filled
    ]
    return Sheet(
        language.plain(_TITLES[table]), [_heading(table, f, language) for f in fields], rows
    )


def _heading(table: Table, field: str, language: Language) -> str:
    term = FIELDS[field]
    name = _LABELS[table] if field == "id" else term.name
    written = language.plain(Listing([name, term.unit] if term.unit else [name]))
    return written[0].upper() + written[1:]


def _cell(field: ModelField, value: Any, language: Language) -> Cell:
    """Write a field's value so that `tables.cells.read_field` reads it back."""
    if value is None or (value == [] and field.cell_kind != "choice"):
        return None
    match field.cell_kind:
        case "number" | "year":
            return float(value)
        case "choice" | "flag":
            return language.plain(shown((field.key,), value))
        case "points":
            return written_points(value)
        case "json":
            return compact_json(value)
    return str(value)


def _rest_rows(rest: Data) -> Iterator[list[Cell]]:
    """Yield rows of a key and its JSON value.

    A list has a row for each item, under `key[]`. A long value continues in rows with no key.
    """
    for key, value in rest.items():
        is_list = isinstance(value, list)
        for item in value if is_list else [value]:
            written = compact_json(item)
            if len(written) > _MAX_CELL_CHARS:
                # A reader trims cells, so no piece may end in a space.
                written = json.dumps(item, separators=(",", ":")).replace(" ", "\\u0020")
            for start in range(0, len(written), _MAX_CELL_CHARS):
                yield [
                    None if start else key + "[]" * is_list,
                    written[start : start + _MAX_CELL_CHARS],
                ]


def template_sheets(language: Language) -> list[Sheet]:
    """Return the sheets of the template workbook, which are empty but for a few example rows."""
    material = language.plain(Text("Polyethylene"))
    pipes: list[Data] = [
        {
            "id": "1-2",
            "from": "1",
            "to": "2",
            "length_m": 800.0,
            "diameter_mm": 110.0,
            "role": "main",
        },
        {"id": "2-3", "from": "2", "to": "3", "length_m": 350.0, "diameter_mm": 63.0},
        {"id": "2-4", "from": "2", "to": "4", "length_m": 420.5, "diameter_mm": 63.0},
    ]
    levels_m = {"1": 120.0, "2": 118.5, "3": 116.0, "4": 121.0}
    nodes = sheet_of(
        "nodes", [{"id": node, "elevation_m": m} for node, m in levels_m.items()], language
    )
    nodes.headings.append(language.plain(Text("Source")))
    for row in nodes.rows:
        row.append(language.plain(Text("yes")) if row[0] == "1" else None)
    district = {
        "name": language.plain(Text("Centre")),
        "population": 400.0,
        "norm_l_per_day": 150.0,
    }
    at_node = [language.plain(Text("Pipe")), language.plain(Text("Node"))]
    sheets = [
        sheet_of("pipes", [pipe | {"material": material} for pipe in pipes], language),
        nodes,
        Sheet(language.plain(Text("Valves")), at_node, [["2-3", "2"]]),
        sheet_of("districts", [district], language),
    ]
    note = language.plain(
        Text(
            "The rows are made up: put yours in their place, and delete the sheets that you do"
            " not need."
        )
    )
    return [sheet._replace(note=note) for sheet in sheets]
