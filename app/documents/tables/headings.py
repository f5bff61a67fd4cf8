"""What a column holds, by its heading in Ukrainian, Russian or English: «Довжина, км».

Every word of a heading must be understood. «Втрати по довжині» is no length, and a figure in a
unit that we do not know is no figure, so both are asked about.
"""

import re
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Literal, get_args

from app.common.i18n import LANGUAGES
from app.model.glossary import FIELDS

Table = Literal["pipes", "nodes", "districts"]
NetworkTable = Literal[Table, "valves", "rest"]  # the rest makes a workbook a whole project
LogTable = Literal["failures", "register"]
FileTable = Literal[NetworkTable, LogTable]

NETWORK_TABLES: tuple[FileTable, ...] = get_args(NetworkTable)

SKIPPED = ""  # a column that is left out

_NODE = "вуз(ол|л[аиі]в?)|уз(ел|л[аы]|лов)|nodes?"
_PIPE = r"ділян\w+|участ\w+|труб\w*|pipes?|link"
_DISTRICT = r"район\w*|квартал\w*|district"
_LABEL = "label|позначення|обозначение|назва|название|name|id"
_ROW_NUMBER = r"№+( ?[зп]/п)?|no|#"
_FAILURE = r"відмов\w+|аварі\w+|пошкоджен\w+|порив\w*|отказ\w*|авари\w+|поврежден\w+|порыв\w*"
_FAILURE += r"|виявлення|виникнення|обнаружения|возникновения|failures?|incident|breaks?|bursts?"
_RESTORING = r"відновлен\w+|усун\w+|ліквід\w+|закінчення|завершення|восстановлен\w+|устранен\w+"
_RESTORING += r"|ликвид\w+|окончания|restored|restoration|repaired|fixed|end|closed"
_DIAMETER = (
    r"(зовнішній |умовний |наружный |условный |outer |nominal )?(діам(етр)?|диам(етр)?|diam(eter)?)"
    "|dn|[dд][унз]?|d ?[xх×] ?[sδ]|ø|⌀|типорозмір|типоразмер|size"
)
_LENGTH = (
    "(фактична |розрахункова |фактическая |расч[её]тная )?(довжина|длина)"
    "|довж|протяжність|протяж[её]нность|length|len|l"
)
_MATERIAL = "мат(еріал|ериал)?|material"
_WHEN = "дата( (і|й|та|и) (час|время))?|дата/час|date( and)?( ?time)?"

# Words that add nothing, as in «Довжина ділянки L».
_FILLERS: dict[FileTable, str] = {
    "valves": r"засувк\w+|задвижк\w+|valve|біля|у|на|at|on|№+|номер|id",
    "rest": "",
    "failures": rf"{_FAILURE}|труб\w*|pipe|asset|main|of|the|at|on|№+|номер",
    "register": f"{_PIPE}|мережі|сети|main|asset|shape|of|the",
    "pipes": f"{_PIPE}|{_NODE}|мережі|сети|of|the|№+|номер|[a-z]",
    "nodes": rf"{_NODE}|земл[іи]|поверхн\w+|координата|of|the|№+|номер",
    "districts": rf"{_DISTRICT}|забудови|застройки|водоспоживання|водопотребления|№+|[a-zσ]",
}
_PATTERNS: dict[FileTable, dict[str, str]] = {
    "pipes": {
        "id": f"{_PIPE}|{_LABEL}",
        "from": rf"від|от|з|from|start|почат\w+|начал\w+|({_NODE}) ?1",
        "to": rf"до|to|end|кін(ець|цевий)|кон(ец|ечный)|({_NODE}) ?2",
        "length_m": _LENGTH,
        "diameter_mm": _DIAMETER,
        "wall_mm": "(товщина |толщина )?(стінк[аи]|стенк[аи])|wall( thickness)?",
        "material": _MATERIAL,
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
    "failures": {
        "failed_at": f"({_WHEN})( початку| начала| start)?|коли|when|failed|reported|start|початок",
        "failed_time": "(час|время|time)( початку| начала)?",
        "restored_at": f"(({_WHEN}) )?({_RESTORING})( ({_WHEN}))?|repair date",
        "restored_time": f"(час|время|time) ({_RESTORING})|({_RESTORING}) time",
        "repair_h": "(тривалість|длительность|продолжительность)"
        f"( ({_RESTORING}|ремонт[уа]|перерви))?|duration|repair( time)?"
        f"|(час|время) ({_RESTORING}|ремонт[уа])",
        "what": "що|тип|вид|об.?єкт|объект|елемент|элемент|обладнання|what|type|kind|element",
        "material": _MATERIAL,
        "diameter_mm": _DIAMETER,
        "where": f"місце|адреса?|вулиця|место|улица|де|where|place|address|street|assetid|{_PIPE}",
        "cause": "причина|характер|опис|описание|cause|reason|description",
    },
    "register": {
        "material": _MATERIAL,
        "diameter_mm": _DIAMETER,
        "length_m": _LENGTH,
        "laid_year": r"(рік|год|дата) (прокла|укла|будівн|постро|введен|ввод)[\w ]+|рік|year"
        "|(year |date )?(laid|installed|built)|install(ation)? (date|year)",
    },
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
    "repair_h": _spelled({"h год ч hours": 1, "хв мин min": 1 / 60, "діб дні сут days": 24}),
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
            is_named = reading in _own_names(field) or (pattern and re.fullmatch(pattern, reading))
            if is_named and (not unit or unit in _UNITS.get(field, ())):
                return field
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
