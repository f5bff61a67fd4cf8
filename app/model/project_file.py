"""Read and write the project file, which is UTF-8 JSON."""

import json
from collections import Counter
from typing import Any

from app.common.errors import InputError
from app.common.i18n import Text
from app.common.numbers import whole_if_possible
from app.model.checks import parse_project
from app.model.project import Project


def read_project(content: bytes) -> Project:
    return parse_project(read_json(content))


def write_project(project: Project) -> str:
    """Return a project file's text, one element a line so that it is easy to read and compare."""
    entries = []
    for key, value in project.to_data().items():
        written = compact_json(value)
        if isinstance(value, list) and value:
            written = "[\n" + ",\n".join(f"  {compact_json(item)}" for item in value) + "\n ]"
        entries.append(f' "{key}": {written}')
    return "{\n" + ",\n".join(entries) + "\n}\n"


def compact_json(value: Any) -> str:
    """Return a value as one line of JSON, with whole numbers written without a decimal point."""
    return json.dumps(_whole_where_possible(value), ensure_ascii=False)


def _whole_where_possible(value: Any) -> Any:
    match value:
        case float():
            return whole_if_possible(value)
        case list():
            return [_whole_where_possible(item) for item in value]
        case dict():
            return {key: _whole_where_possible(item) for key, item in value.items()}
    return value


def read_json(content: bytes) -> Any:
    """Decode and parse a JSON file, or raise `InputError` saying why it cannot be read."""
    try:
        # This also detects the byte-order marks and UTF-16 that Windows editors write.
        text = content.decode(json.detect_encoding(content))
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(
            Text("The file is not UTF-8 text (line {line}). Save it as UTF-8.", line=line)
        ) from None
    if not text.strip():
        raise InputError(Text("The file is empty."))
    try:
        data = json.loads(
            text,
            object_pairs_hook=_without_repeated_keys,
            parse_float=lambda written: whole_if_possible(float(written)),
        )
        # An escape can spell half of a surrogate pair, which no database or terminal takes.
        if "\\ud" in text or "\\uD" in text:
            json.dumps(data, ensure_ascii=False).encode()
    except json.JSONDecodeError as error:
        message = Text(
            "The file is not valid JSON: reading stops at line {line}, column {column}, near"
            " “{excerpt}”.",
            line=error.lineno,
            column=error.colno,
            excerpt=" ".join(text[max(0, error.pos - 20) : error.pos + 20].split()),
        )
        raise InputError(message) from None
    except (RecursionError, ValueError):
        message = Text("The file holds a number, a character or a nesting that cannot be read.")
        raise InputError(message) from None
    return data


def _without_repeated_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Build a JSON object, refusing a repeated key.

    JSON parsers silently keep the last of two equal keys, and lose the user's other value.
    """
    data = dict(pairs)
    if len(data) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise InputError(Text("The key “{key}” stands twice in one object. Keep one.", key=key))
    return data
