"""What a column holds, by its heading in Ukrainian, Russian or English: «Довжина, км».

Every word of a heading must be understood. «Втрати по довжині» is no length, and a figure in a
unit that we do not know is no figure, so both are asked about.
"""

import re
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Literal

from app.i18n import LANGUAGES
from app.model.glossary import FIELDS

Table = Literal["pipes", "nodes", "districts"]
FileTable = Literal[Table, "valves", "rest"]  # the rest is what a workbook needs to be a project

SKIPPED = ""  # a column that is left out

_NODE = "вуз(ол|л[аиі]в?)|уз(ел|л[аы]|лов)|nodes?"
_PIPE = r"ділян\w+|участ\w+|труб\w*|pipes?|link"
_DISTRICT = r"район\w*|квартал\w*|district"
_LABEL = "label|позначення|обозначение|назва|название|name|id"
_ROW_NUMBER = r"№+( ?[зп]/п)?|no|#"

# Words that add nothing, as in «Довжина ділянки L».
_FILLERS: dict[FileTable, str] = {
    "valves": r"засувк\w+|задвижк\w+|valve|біля|у|на|at|on|№+|номер|id",
    "rest": "",
    "pipes": f"{_PIPE}|{_NODE}|мережі|сети|of|the|№+|номер|[a-z]",
    "nodes": rf"{_NODE}|земл[іи]|поверхн\w+|координата|of|the|№+|номер",
    "districts": rf"{_DISTRICT}|забудови|застройки|водоспоживання|водопотребления|№+|[a-zσ]",
}
_PATTERNS: dict[FileTable, dict[str, str]] = {
    "pipes": {
        "id": f"{_PIPE}|{_LABEL}",
        "from": rf"від|от|з|from|start|почат\w+|начал\w+|({_NODE}) ?1",
        "to": rf"до|to|end|кін(ець|цевий)|кон(ец|ечный)|({_NODE}) ?2",
        "length_m": "(фактична |розрахункова |фактическая |расч[её]тная )?(довжина|длина)"
        "|довж|протяжність|протяж[её]нность|length|len|l",
        "diameter_mm": r"(зовнішній |умовний |наружный |условный |outer |nominal )?"
        "(діам(етр)?|диам(етр)?|diam(eter)?)"
        "|dn|[dд][унз]?|d ?[xх×] ?[sδ]|ø|⌀|типорозмір|типоразмер|size",
        "wall_mm": "(товщина |толщина )?(стінк[аи]|стенк[аи])|wall( thickness)?",
        "material": "мат(еріал|ериал)?|material",
        "role": "роль|призначення|назначение|role",
        "valves": "засувк[аи]|задвижк[аи]|valves?",
        "frontage": "забудова|застройка|frontage|built-up sides",
        "existing": r"існуюч\w+|существующ\w+|existing",
        **dict.fromkeys(("closed", "one_way", "loss_coefficient", "hazen_williams_c"), ""),
        **dict.fromkeys(("roughness_mm", "site_ruled_out", "length_is_drawn", "vertices"), ""),
    },
    "nodes": {
        "id": f"{_NODE}|{_LABEL}",
        "x": "[xх]|easting",
        "y": "[yу]|northing",
        "elevation_m": "позначка|відмітка|отметка|(ground )?elevation|ground( level)?|z",
        "demand_l_s": "(зосереджена )?витрата|(сосредоточенный )?расход|demand|q"
        "|(concentrated )?draw",
        "least_free_head_m": "",
        "site_ruled_out": "",
        "kind": "джерело|источник|source|тип|type",
        "longitude_deg": "lon|lng|довгота|долгота",
        "latitude_deg": "lat|широта",
    },
    "districts": {
        "name": f"{_DISTRICT}|{_LABEL}|населений пункт|населенный пункт",
        "area_ha": "площа|площадь|area|f",
        "density_per_ha": "щільність( населення)?|плотность( населения)?|density( per)?",
        "population": r"(кількість |число |количество )?(жител\w+|мешканц\w+)|населенн?[яи]е?"
        "|residents|population|n",
        "norm_l_per_day": "норма|norm|use per resident",
    },
    "valves": {"link": _PIPE, "node": _NODE},
    "rest": {"key": "key|ключ", "value": "json"},
}
_ONLY_IN_FILES = {"kind", "longitude_deg", "latitude_deg"}


def _spelled(factors: dict[str, float]) -> dict[str, float]:
    return {unit: factor for units, factor in factors.items() for unit in units.split()}


_METRES = _spelled({"m м метрах пм мп погм": 1, "km км кілометрах километрах": 1000, "cm см": 0.01})
_METRES |= _spelled({"mm мм міліметрах миллиметрах": 1e-3, "ft": 0.3048, "in дюйм дюйми": 0.0254})
_MILLIMETRES = {unit: metres * 1000 for unit, metres in _METRES.items()}
_M3_A_DAY = "м3/добу м3/доб м3/сут m3/day m3/d"
_UNITS: dict[str, dict[str, float]] = {
    **dict.fromkeys(("length_m", "x", "y", "elevation_m", "least_free_head_m"), _METRES),
    **dict.fromkeys(("diameter_mm", "wall_mm", "roughness_mm"), _MILLIMETRES),
    "demand_l_s": _spelled({"l/s л/с л/сек lps": 1, "м3/с m3/s": 1000, _M3_A_DAY: 1 / 86.4})
    | _spelled({"м3/год м3/ч м3/час m3/h": 1 / 3.6}),
    "area_ha": _spelled({"га ha": 1, "м2 m2": 1e-4, "км2 km2": 100}),
    "density_per_ha": _spelled(
        {"осіб/га ос/га чол/га люд/га чел/га people/ha": 1, "осіб/км2 чел/км2": 0.01}
    ),
    "population": _spelled({"осіб ос чол люд чел people": 1, "тисосіб тысчел": 1000}),
    "norm_l_per_day": _spelled({"л/добу л/доб л/сут l/day": 1, _M3_A_DAY: 1000}),
}


def fields_of(table: FileTable) -> list[str]:
    return list(_PATTERNS[table])


def pasted_fields(table: Table) -> list[str]:
    return [field for field in _PATTERNS[table] if field not in _ONLY_IN_FILES]


def columns_of(table: FileTable, headings: Sequence[str]) -> list[str | None]:
    """None for a heading that is not understood.

    >>> columns_of("pipes", ["№ з/п", "Ділянка", "ДОВЖИНА ділянки (км)", "D, вершків"])
    ['', 'id', 'length_m', None]
    """
    columns = [_field_of(table, heading) for heading in headings]
    if table == "nodes" and "id" not in columns and SKIPPED in columns:
        columns[columns.index(SKIPPED)] = "id"  # nodes go by their numbers
    return columns


def factor_of(field: str, heading: str) -> float:
    """What brings a column's figures to the field's own unit."""
    return _UNITS.get(field, {}).get(_split(heading)[1], 1.0)


def factors_of(field: str) -> dict[str, float]:
    """The units that a field's column may be in, by every spelling."""
    return _UNITS.get(field, {})


def unit_in(heading: str) -> str:
    return _split(heading)[1]


def is_unit(text: str) -> bool:
    unit = unit_in(f"x, {text.strip('()[]')}")
    return "," not in text and any(unit in units for units in _UNITS.values())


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
    telling = [word for word in words if not re.fullmatch(_FILLERS[table], word)]
    # With nothing but fillers, as in «№ ділянки» or «L», they are what tells.
    for reading in (name, " ".join(telling)) if telling else (name, *reversed(words)):
        for field, pattern in _PATTERNS[table].items():
            if reading in _own_names(field) or (pattern and re.fullmatch(pattern, reading)):
                return field if not unit or unit in _UNITS.get(field, ()) else None
    return None


@cache
def _own_names(field: str) -> set[str]:
    """What our own pages and files call a field."""
    terms = [FIELDS[field].name] if field in FIELDS else []
    return {_split(language.plain(term))[0] for language in LANGUAGES.values() for term in terms}


def _split(heading: str) -> tuple[str, str]:
    """A heading's name and its unit."""
    text = " ".join(heading.casefold().translate(str.maketrans("²³_.", "23  ")).split())
    text = re.sub(
        r" (на (1 |одну |одного )?(особу|жител|мешканц|людину|чел)\w*|per person)", "", text
    )
    if found := re.fullmatch(r"(.+?) ?(?:, ?([^,]+)|[(\[](.+)[)\]])", text):
        return found[1], (found[2] or found[3]).replace(" ", "")
    name, _, last = text.rpartition(" ")
    if name and any(last in units for units in _UNITS.values()):
        return re.sub(" ([ув]|in)$", "", name), last
    return text, ""
