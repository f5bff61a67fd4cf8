"""The differences between two public surfaces that would break a program."""

_LOWER = ("minimum", "exclusiveMinimum", "minLength", "minItems")
_UPPER = ("maximum", "exclusiveMaximum", "maxLength", "maxItems")


def breaks(old, new):
    """What a program written for `old` would trip over in `new`."""
    compare = _Comparison(old, new)
    found = compare.schemas("settings", old["settings"], new["settings"], is_input=True)
    for name, options in old["commands"].items():
        found += compare.schemas(name, options, new["commands"].get(name), is_input=True)
    for path, operations in old["paths"].items():
        for method, operation in operations.items():
            later = new["paths"].get(path, {}).get(method)
            found += compare.operations(f"{method.upper()} {path}", operation, later)
    return found


class _Comparison:
    def __init__(self, old, new):
        self._old, self._new = old["components"]["schemas"], new["components"]["schemas"]

    def operations(self, where, old, new):
        if new is None:
            return [f"{where} is gone"]
        found = self.schemas(where, _request(old), _request(new), is_input=True)
        return found + self.schemas(where, _replies(old), _replies(new), is_input=False)

    def schemas(self, where, old, new, *, is_input):
        """An input may take more than it did. A reply may gain keys and kinds, but no new type."""
        if new is None:
            return [f"{where} is gone"]
        found = []
        if is_input and old.get("default") != new.get("default"):
            found.append(f"{where} has another default")
        olds, news = _variants(old, self._old), _variants(new, self._new)
        was, now = ({each.get("type") for each in variants} for variants in (olds, news))
        if not is_input and now - was:
            found.append(f"{where} may now be of another type")
        for variant in olds:
            tries = (list(self._differences(where, variant, each, is_input)) for each in news)
            found += min(tries, key=len)
        return found

    def _differences(self, where, old, new, is_input):
        if old.get("type") != new.get("type"):
            yield f"{where} is no longer {old.get('type')}"
            return
        if lost := _values(old, new):
            yield f"{where} no longer has {lost}"
        was, now = ({*each.get("required", ())} for each in (old, new))
        for key in sorted(now - was if is_input else (was - now) & {*new.get("properties", ())}):
            yield f"{where} › {key} is now {'required' if is_input else 'optional'}"
        if is_input:
            yield from (f"{where} has a stricter {key}" for key in _tightened(old, new))
        later = _parts(new)
        for key, part in _parts(old).items():
            yield from self.schemas(f"{where} › {key}", part, later.get(key), is_input=is_input)


def _request(operation):
    body = operation.get("requestBody", {})
    parameters = {f"{each['in']} {each['name']}": each for each in operation.get("parameters", ())}
    parameters |= {kind: body | content for kind, content in body.get("content", {}).items()}
    return {
        "properties": {key: each["schema"] for key, each in parameters.items()},
        "required": [key for key, each in parameters.items() if each.get("required")],
    }


def _replies(operation):
    replies = operation["responses"]
    schemas = {
        f"{status} {kind}": content.get("schema", {})
        for status, reply in replies.items()
        for kind, content in reply.get("content", {}).items()
    }
    return {"properties": {status: {} for status in replies} | schemas}


def _variants(schema, named):
    if "$ref" in schema:
        return _variants(named[schema["$ref"].rpartition("/")[2]], named)
    options = schema.get("anyOf") or schema.get("oneOf")
    return (
        [each for option in options for each in _variants(option, named)] if options else [schema]
    )


def _parts(schema):
    parts = schema.get("properties", {}) | schema.get("patternProperties", {})
    parts |= dict(enumerate(schema.get("prefixItems", ())))
    inner = ("items", "additionalProperties", "propertyNames")
    return parts | {f"({key})": schema[key] for key in inner if isinstance(schema.get(key), dict)}


def _values(old, new):
    """Those that `new` has lost."""
    was, now = (each.get("enum", [each["const"]] if "const" in each else []) for each in (old, new))
    return [value for value in was or ["any value"] if value not in now] if now else []


def _tightened(old, new):
    yield from (key for key in _LOWER if key in new and new[key] > old.get(key, float("-inf")))
    yield from (key for key in _UPPER if key in new and new[key] < old.get(key, float("inf")))
    yield from (key for key in ("pattern", "format") if key in new and new[key] != old.get(key))
