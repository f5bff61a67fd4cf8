"""What programs rely on: the API, the commands and the settings.

`python -m tests.compatibility.surface` adds what is new to the snapshot.
"""

import itertools
import json
import sys
from pathlib import Path

import typer
from pydantic import TypeAdapter

from app.cli import cli
from app.common.settings import Settings
from app.web.application import create_app
from tests.compatibility.breaks import breaks

SNAPSHOT = Path(__file__).with_name("surface.json")
_WORDING = ("title", "summary", "description")


def kept():
    return json.loads(SNAPSHOT.read_bytes())


def present(app):
    openapi = {key: _without_wording(app.openapi()[key]) for key in ("paths", "components")}
    commands = dict(_commands("vodohin", typer.main.get_command(cli)))
    settings = _without_wording(Settings.model_json_schema())
    return json.loads(json.dumps(openapi | {"commands": commands, "settings": settings}))


def _without_wording(value):
    if isinstance(value, list):
        return [_without_wording(item) for item in value]
    if not isinstance(value, dict):
        return value
    return {
        key: _without_wording(item)
        for key, item in value.items()
        if not (key in _WORDING and isinstance(item, str))
    }


def _commands(name, command):
    """Each as the schema of an object: a key for every flag, and for each argument's place."""
    places, fields, required = itertools.count(1), {}, []
    for taken in command.params:
        is_option = taken.param_type_name == "option"
        keys = [*taken.opts, *taken.secondary_opts] if is_option else [f"argument {next(places)}"]
        field = TypeAdapter(taken.type_descriptor.annotation).json_schema()
        more = {"default": taken.default, "minimum": taken.min, "maximum": taken.max}
        field |= {key: value for key, value in more.items() if value is not None}
        fields |= dict.fromkeys(keys, field)
        required += keys[:1] if taken.required else []
    yield name, {"properties": fields, "required": required}
    for word, inner in getattr(command, "commands", {}).items():
        yield from _commands(f"{name} {word}", inner)


def _written(value, depth=3):
    """A line for each operation, schema and option, so that a change is easy to read."""
    if not (depth and value and isinstance(value, dict)):
        return json.dumps(value, ensure_ascii=False)
    lines = (f"{json.dumps(key)}: {_written(item, depth - 1)}" for key, item in value.items())
    return "{\n" + ",\n".join(lines) + "\n}"


if __name__ == "__main__":
    surface = present(create_app(None, None))
    if SNAPSHOT.exists() and (broken := breaks(kept(), surface)):
        sys.exit("\n".join(broken))
    SNAPSHOT.write_text(_written(surface) + "\n", encoding="utf-8", newline="\n")
