"""Reword pydantic's validation errors to name the element and say what to do."""

import difflib
import json
from typing import Any

from pydantic_core import ErrorDetails

from app.common.errors import Location, Problem
from app.common.i18n import Listing, Text
from app.model.glossary import FIELDS, SECTIONS, child, element_name, field_name

_NUMBER = Text("must be a number, not {value}")
_WHOLE_NUMBER = Text("must be a whole number, not {value}")
_OBJECT = Text("must be an object in curly brackets, not {value}")
_ONE_OF = Text("must be one of {expected}, not {value}")
_MISSING = Text("is required")

_FAULTS = {
    "missing": _MISSING,
    "greater_than": Text("must be greater than {gt}, not {value}"),
    "greater_than_equal": Text("must be at least {ge}, not {value}"),
    "less_than_equal": Text("must be at most {le}, not {value}"),
    "finite_number": Text("must be a finite number, not {value}"),
    "float_type": _NUMBER,
    "float_parsing": _NUMBER,
    "int_type": _WHOLE_NUMBER,
    "int_parsing": _WHOLE_NUMBER,
    "bool_type": Text("must be true or false, not {value}"),
    "string_type": Text("must be text in quotes, not {value}"),
    "string_too_short": _MISSING,
    "string_too_long": Text("must be at most {max_length} characters long"),
    "string_pattern_mismatch": Text("must be one line without control characters"),
    "too_short": Text("needs more items: at least {min_length}"),
    "too_long": Text("has too many items: at most {max_length}"),
    "tuple_type": Text("must be a list in square brackets, not {value}"),
    "dict_type": _OBJECT,
    "model_type": _OBJECT,
    "model_attributes_type": _OBJECT,
    "literal_error": _ONE_OF,
    "enum": _ONE_OF,
    "union_tag_invalid": Text("kind must be one of {expected_tags}, not “{tag}”"),
    "extra_forbidden": Text("is not a known key"),
    "json_invalid": Text("is not valid JSON"),
    "union_tag_not_found": Text("kind is required"),
}
_OTHER_FAULT = Text("cannot be {value}")


def explain_all(errors: list[ErrorDetails], data: Any) -> list[Problem]:
    """Turn validation errors into problems, leaving out those that only follow from another.

    A list whose item was refused is also reported by pydantic as too short.
    """
    inner = {error["loc"][:depth] for error in errors for depth in range(len(error["loc"]))}
    return [
        _explain(error, data)
        for error in errors
        if not (error["type"] == "too_short" and error["loc"] in inner)
    ]


def problem_at(location: Location, fault: Text, data: Any) -> Problem:
    """Return a problem whose message names the element and the field at a location.

    For example: «Pipe 4-10, length: must be greater than 0, not −5.»
    """
    subject: list[object] = []
    path, element = location, data
    if len(location) > 1 and location[0] in SECTIONS:
        section, key, path = str(location[0]), location[1], location[2:]
        element = child(child(data, section), key)
        label = key if isinstance(key, str) else child(element, "id") or f"№{key + 1}"
        subject.append(element_name(section, label))
    else:
        subject.append(Text("Project"))
    subject += field_name(path, element).items
    return Problem(Text("{subject}: {fault}.", subject=Listing(subject), fault=fault), location)


def fault_of(error: ErrorDetails) -> Text:
    """Return what is wrong with a value, as a phrase such as "must be a number, not true"."""
    context = error.get("ctx", {})
    if error["type"] == "rule":
        text: Text = context["text"]
        return text
    if error["input"] is None and error["type"].endswith("_type"):
        return _MISSING
    is_too_narrow = error["loc"][-1:] == ("diameter_mm",) and error["type"] == "greater_than_equal"
    if is_too_narrow and isinstance(metres := error["input"], float) and metres > 0:
        return Text("must be in millimetres; is it {size}?", size=round(1000 * metres, 6))
    if "expected" in context:
        context = context | {"expected": context["expected"].replace(" or ", ", ")}
    template = _FAULTS.get(error["type"], _OTHER_FAULT).template
    return Text(template, value=_quoted(error["input"]), **context)


def _explain(error: ErrorDetails, data: Any) -> Problem:
    location = _without_union_tags(error, data)
    if error["type"] != "extra_forbidden":
        return problem_at(location, fault_of(error), data)
    key = str(location[-1])
    similar = difflib.get_close_matches(key[:80], [*FIELDS, *SECTIONS], n=1, cutoff=0.7)
    fault = Text("unknown key {key}; remove it", key=_quoted(key))
    if similar and similar[0] != key:
        fault = Text("unknown key {key}; is it “{similar}”?", key=_quoted(key), similar=similar[0])
    return Problem(problem_at(location[:-1], fault, data).message, location)


def _without_union_tags(error: ErrorDetails, data: Any) -> Location:
    """Return an error's location in the data, without the union members' names pydantic adds."""
    location: list[str | int] = []
    for depth, key in enumerate(error["loc"], 1):
        is_there = isinstance(key, int) or (isinstance(data, dict) and key in data)
        if is_there or (error["type"] == "missing" and depth == len(error["loc"])):
            location.append(key)
            data = child(data, key)
    return tuple(location)


def _quoted(value: Any) -> object:
    if type(value) in (int, float) and abs(value) < 1e300:
        return float(value)
    if isinstance(value, dict | list | tuple):
        return "{…}" if isinstance(value, dict) else "[…]"
    # Half of a surrogate pair cannot be sent back as it came.
    written = json.dumps(value, ensure_ascii=False, default=str).encode(errors="replace").decode()
    return written if len(written) <= 60 else written[:59] + "…"
