"""Recognise what a column holds by its heading in Ukrainian, Russian or English: «Довжина, км».

Every word of a heading must be understood. «Втрати по довжині» is not a length, and a number in an
unknown unit cannot be used, so the user is asked about both.
"""

import re
from collections.abc import Mapping, Sequence
from functools import cache, lru_cache
from typing import Literal, get_args

from app.common.i18n import LANGUAGES, Text, units
from app.model.demand import District
from app.model.fields import ModelField
from app.model.fields import fields_of as model_fields
from app.model.glossary import FIELDS
from app.model.links import NODE_HEADINGS
from app.model.nodes_and_pipes import Node, Pipe

Table = Literal["pipes", "nodes", "districts"]
NetworkTable = Literal[Table, "valves", "rest"]  # "rest" completes a project in a workbook
LogTable = Literal["failures", "register"]
FileTable = Literal[NetworkTable, LogTable, "points"]  # "points" are the nodes of a map

NETWORK_TABLES: tuple[FileTable, ...] = get_args(NetworkTable)

# Each field of these models is a column that is pasted, imported and exported.
TABLE_FIELDS: dict[Table, Mapping[str, ModelField]] = {
    "pipes": model_fields(Pipe),
    "nodes": model_fields(Node),
    "districts": model_fields(District),
}

SKIPPED = ""  # a column that is left out


_PIPE = r"ділян\w+|участ\w+|труб\w*|pipes?|link"
_DISTRICT = r"район\w*|квартал\w*|district"
_LABEL = "label|позначення|обозначение|назва|название|name|id"
_ROW_NUMBER = r"№+( ?[зп]/п)?|no|#"
_FAILURE = r"відмов\w+|аварі\w+|пошкоджен\w+|порив\w*|отказ\w*|авари\w+|поврежден\w+|порыв\w*"
_FAILURE += r"|виявлення|виникнення|обнаружения|возникновения|failures?|incident|breaks?|bursts?"
_RESTORING = r"відновлен\w+|усун\w+|ліквід\w+|закінчення|завершення|восстановлен\w+|устранен\w+"
_RESTORING += r"|ликвид\w+|окончания|restored|restoration|repaired|fixed|end|closed"
_WHEN = "дата( (і|й|та|и) (час|время))?|дата/час|date( and)?( ?time)?"

# Words that add nothing, as in «Довжина ділянки L».
_FILLERS: dict[FileTable, str] = {
    "valves": r"засувк\w+|задвижк\w+|valve|біля|у|на|at|on|№+|номер|id",
    "rest": "",
    "failures": rf"{_FAILURE}|труб\w*|pipe|asset|main|of|the|at|on|№+|номер",
    "register": f"{_PIPE}|мережі|сети|main|asset|shape|of|the",
    "pipes": f"{_PIPE}|{NODE_HEADINGS}|мережі|сети|of|the|№+|номер|[a-z]|dc|id|name",
    "nodes": rf"{NODE_HEADINGS}|земл[іи]|поверхн\w+|координата|of|the|№+|номер|dc|id|name",
    "points": rf"{NODE_HEADINGS}|земл[іи]|поверхн\w+|of|the|№+|номер|dc|id|name",
    "districts": rf"{_DISTRICT}|забудови|застройки|водоспоживання|водопотребления|№+|[a-zσ]",
}


def _declared(*keys: str) -> dict[str, str]:
    """Return the headings that the model declares for these fields."""
    return {key: FIELDS[key].headings for key in keys}


_STATUS = {"status": "(initial )?status|стан|статус|состояние"}
_OF_A_NODE = _declared(*TABLE_FIELDS["nodes"]) | {
    "id": f"{NODE_HEADINGS}|{_LABEL}",
    "kind": "джерело|источник|source|тип|вид|(valve )?type",
    "demand_pattern": "(demand )?pattern",
    **_declared("longitude_deg", "latitude_deg"),
}
_PATTERNS: dict[FileTable, dict[str, str]] = {
    "pipes": _declared(*TABLE_FIELDS["pipes"]) | {"id": f"{_PIPE}|{_LABEL}"} | _STATUS,
    "nodes": _OF_A_NODE,
    "points": _OF_A_NODE
    | _declared("from", "to", "power_kw")
    | _STATUS
    | {
        "fixed_head_m": "(base |total )?head",
        "volume_m3": "volume|об.?[єе]м|місткість",
        "tank_diameter_m": "diameter",
        "min_level_m": "min(imum)? level|minimumlev",
        "max_level_m": "max(imum)? level|maximumlev",
        "initial_level_m": "init(ial)? level|initiallev",
        "setting": "(initial )?setting",
    },
    "districts": _declared(*TABLE_FIELDS["districts"])
    | {"name": f"{_DISTRICT}|{_LABEL}|населений пункт|населенный пункт"},
    "valves": {"link": _PIPE, "node": NODE_HEADINGS},
    "rest": {"key": "key|ключ", "value": "json"},
    "failures": {
        "failed_at": f"({_WHEN})( початку| начала| start)?|коли|when|failed|reported|start|початок",
        "failed_time": "(час|время|time)( початку| начала)?",
        "restored_at": f"(({_WHEN}) )?({_RESTORING})( ({_WHEN}))?|repair date",
        "restored_time": f"(час|время|time) ({_RESTORING})|({_RESTORING}) time",
        "repair_h": "(тривалість|длительность|продолжительность)"
        f"( ({_RESTORING}|ремонт[уа]|перерви))?|duration|repair( time)?"
        f"|(час|время) ({_RESTORING}|ремонт[уа])",
        "what": "що|тип|вид|об.?єкт|объект|елемент|элемент|обладнання|what|type|kind|element",
        **_declared("material", "diameter_mm"),
        "where": f"місце|адреса?|вулиця|место|улица|де|where|place|address|street|assetid|{_PIPE}",
        "cause": "причина|характер|опис|описание|cause|reason|description",
    },
    "register": {
        **_declared("material", "diameter_mm", "length_m", "laid_year"),
    },
}


def _by_spelling(factors: dict[str, float]) -> dict[str, float]:
    """Expand keys that list several spellings of a unit into one key for each spelling."""
    return {unit: factor for names, factor in factors.items() for unit in names.split()}


_RUN_TOGETHER = (
    r"(pipe|link|node|start|end|from|to|minor|base|init|min|max)"
    r"(?=(?:node|id|name|loss|level|demand|head)+\b)"
)
_PLAIN = str.maketrans("²³_.", "23  ")
_METRES = _by_spelling(
    {"m м метрах пм мп погм": 1, "km км кілометрах километрах": 1000, "cm см": 0.01}
)
_METRES |= _by_spelling(
    {"mm мм міліметрах миллиметрах": 1e-3, "ft": 0.3048, "in дюйм дюйми": 0.0254}
)
_MILLIMETRES = {unit: metres * 1000 for unit, metres in _METRES.items()}
_M3_A_DAY = "м3/добу м3/доб м3/сут m3/day m3/d"
_FACTORS_BY_UNIT: dict[Text | None, dict[str, float]] = {
    units.METRE: _METRES,
    units.MILLIMETRE: _MILLIMETRES,
    units.HOUR: _by_spelling({"h год ч hours": 1, "хв мин min": 1 / 60, "діб дні сут days": 24}),
    units.LITRE_A_SECOND: _by_spelling(
        {"l/s л/с л/сек lps": 1, "м3/с m3/s": 1000, _M3_A_DAY: 1 / 86.4}
    )
    | _by_spelling({"м3/год м3/ч м3/час m3/h": 1 / 3.6}),
    units.KILOWATT: _by_spelling({"kw квт": 1, "w вт": 1e-3}),
    units.HECTARE: _by_spelling({"га ha": 1, "м2 m2": 1e-4, "км2 km2": 100}),
    units.PER_HECTARE: _by_spelling(
        {"осіб/га ос/га чол/га люд/га чел/га people/ha": 1, "осіб/км2 чел/км2": 0.01}
    ),
    units.LITRE_A_DAY: _by_spelling({"л/добу л/доб л/сут l/day": 1, _M3_A_DAY: 1000}),
}


def _factors(unit: Text) -> dict[str, float]:
    """Return the spellings of a unit and of its multiples. Any unit has its own two names."""
    names = (language.plain(unit).casefold().translate(_PLAIN) for language in LANGUAGES.values())
    return _FACTORS_BY_UNIT.get(unit) or {name.replace(" ", ""): 1.0 for name in names}


_UNITS = {
    field: _factors(unit)
    for fields in _PATTERNS.values()
    for field in fields
    if field in FIELDS and (unit := FIELDS[field].unit)
} | {"population": _by_spelling({"осіб ос чол люд чел people": 1, "тисосіб тысчел": 1000})}


def fields_of(table: FileTable) -> list[str]:
    """Return the fields that the columns of a file's table may hold."""
    return list(_PATTERNS[table])


def pasted_fields(table: Table) -> list[str]:
    """Return the fields that the columns of a pasted table may hold."""
    return list(TABLE_FIELDS[table])


def columns_of(table: FileTable, headings: Sequence[str]) -> list[str | None]:
    """Return the field of each heading: `SKIPPED` for row numbers, None if it is not understood.

    >>> columns_of("pipes", ["№ з/п", "Ділянка", "ДОВЖИНА ділянки (км)", "D, вершків"])
    ['', 'id', 'length_m', None]
    """
    columns = [_field_of(table, heading) for heading in headings]
    if table == "nodes" and "id" not in columns and SKIPPED in columns:
        columns[columns.index(SKIPPED)] = "id"  # nodes go by their numbers
    return columns


def factor_of(field: str, heading: str) -> float:
    """Return the factor that converts from the heading's unit to the field's own."""
    return _UNITS.get(field, {}).get(_split(heading)[1], 1.0)


def factors_of(field: str) -> dict[str, float]:
    """Return the conversion factor of each unit that a field may be in, by every spelling."""
    return _UNITS.get(field, {})


def unit_in(heading: str) -> str:
    """Return the unit in a heading, in lower case and without spaces, or "" if there is none."""
    return _split(heading)[1]


def is_unit(text: str) -> bool:
    """Whether the text is just a known unit, with or without brackets."""
    unit = unit_in(f"x, {text.strip('()[]')}")
    return "," not in text and any(unit in known for known in _UNITS.values())


@lru_cache(4096)
def _field_of(table: FileTable, heading: str) -> str | None:
    if not 0 < len(heading) < 120:
        return None
    if (key := heading.strip().casefold()) in _PATTERNS[table]:
        return key
    name, unit = _split(heading)
    if re.fullmatch(_ROW_NUMBER, name):
        return SKIPPED
    words = name.split()
    significant = [word for word in words if not re.fullmatch(_FILLERS[table], word)]
    # With nothing but fillers, as in «№ ділянки» or «L», the fillers name the field.
    for reading in (name, " ".join(significant)) if significant else (name, *reversed(words)):
        for field, pattern in _PATTERNS[table].items():
            is_named = reading in _own_names(field) or (pattern and re.fullmatch(pattern, reading))
            if is_named and (not unit or unit in _UNITS.get(field, ())):
                return field
    return None


@cache
def _own_names(field: str) -> set[str]:
    """Return the names that our own pages and files give a field."""
    terms = [FIELDS[field].name] if field in FIELDS else []
    return {
        _split(f"{language.plain(term)}, unit")[0]
        for language in LANGUAGES.values()
        for term in terms
    }


def _split(heading: str) -> tuple[str, str]:
    """Split a heading into its name and its unit."""
    text = " ".join(heading.casefold().translate(_PLAIN).split())
    text = re.sub(_RUN_TOGETHER, r"\1 ", text)
    text = re.sub(
        r" (на (1 |одну |одного )?(особу|жител|мешканц|людину|чел)\w*|per person)", "", text
    )
    if found := re.fullmatch(r"(.+?) ?(?:, ?([^,]+)|[(\[](.+)[)\]])", text):
        return found[1], (found[2] or found[3]).replace(" ", "")
    name, _, last = text.rpartition(" ")
    if name and any(last in known for known in _UNITS.values()):
        return re.sub(" ([ув]|in)$", "", name), last
    return text, ""
