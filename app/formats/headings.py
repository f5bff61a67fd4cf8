"""What a column holds, by its heading in Ukrainian, Russian or English: «Довжина, км»."""

import re
from typing import Literal

Table = Literal["pipes", "nodes", "districts"]

SKIPPED = ""  # a column that is left out

_NODE = "(вуз(ол|л[аиі]в?)|уз(ел|л[аы]|лов)|nodes?)"
_LABEL = "label|позначення|назва|name|id"
# The first that fits wins, so «Довжина ділянки» is tried before «Ділянка».
_PATTERNS: dict[Table, dict[str, str]] = {
    "pipes": {
        "from": rf"^(від|от|з|from)( {_NODE})?$|почат|начал|start|^{_NODE} ?1$",
        "to": rf"^(до|to)( {_NODE})?$|кін(ець|цев)|кон(ец|ечн)|^end\b|^{_NODE} ?2$",
        # A reduced length is not the pipe's own.
        "length_m": r"^(?!.*(привед|reduced)).*(довжин|длин|length)|^l$",
        "wall_mm": r"стін|стен|wall",
        "diameter_mm": r"діам|диам|diam|^(d|dn|dу|ду|ø|⌀)$|типоро?[аз]|^size$",
        "material": r"матер|material",
        "role": r"роль|признач|назнач|role",
        "valves": r"засув|задвиж|valve",
        "frontage": r"забуд|застро|frontage|built",
        "existing": r"існую|сущест|existing",
        "id": rf"^(№+ ?|номер )?(ділян\w+|участ\w+|труб\w+|pipes?|link|{_LABEL})$",
    },
    "nodes": {
        "x": r"^(координата )?[xх]$|easting",
        "y": r"^(координата )?[yу]$|northing",
        "elevation_m": r"^позначка|відміт|отмет|elevation|ground|^z$",
        "demand_l_s": r"зосеред|сосредот|^витрата$|^расход$|demand|draw|^q$",
        "id": rf"^(№+ ?|номер )?({_NODE}|{_LABEL})$|^№+$",
    },
    "districts": {
        "area_ha": r"площ|area|^f$",
        "density_per_ha": r"щільн|плотн|density",
        "norm_l_per_day": r"норм|use per|norm",
        "population": r"жител|населен|мешкан|resident|population|^n$",
        "name": r"(назв|name|район|квартал|district)\D*$",
    },
}
_ROW_NUMBER = r"^(№+( ?[зп]/п)?|no\.?|#)$"

_METRES = {"m": 1, "м": 1, "km": 1000, "км": 1000, "cm": 0.01, "см": 0.01, "mm": 1e-3, "мм": 1e-3}
_METRES |= {"ft": 0.3048, "in": 0.0254}
_MILLIMETRES = {unit: metres * 1000 for unit, metres in _METRES.items()}
_LITRES_A_SECOND: dict[str, float] = {
    "l/s": 1,
    "л/с": 1,
    "л/сек": 1,
    "lps": 1,
    "м3/с": 1000,
    "m3/s": 1000,
}
_LITRES_A_SECOND |= dict.fromkeys(("м3/год", "м3/ч", "м3/час", "m3/h"), 1 / 3.6)
_LITRES_A_SECOND |= dict.fromkeys(("м3/добу", "м3/доб", "м3/сут", "m3/day", "m3/d"), 1 / 86.4)
_UNITS: dict[str, dict[str, float]] = {
    **dict.fromkeys(("length_m", "x", "y", "elevation_m"), _METRES),
    **dict.fromkeys(("diameter_mm", "wall_mm"), _MILLIMETRES),
    "demand_l_s": _LITRES_A_SECOND,
    "area_ha": {"га": 1, "ha": 1, "м2": 1e-4, "m2": 1e-4, "км2": 100, "km2": 100},
}


def fields_of(table: Table) -> list[str]:
    return list(_PATTERNS[table])


def field_of(table: Table, heading: str) -> str | None:
    """None for a heading, or a unit in it, that is not known.

    >>> [field_of("pipes", text) for text in ("ДОВЖИНА ділянки (км)", "№ з/п", "L, милі")]
    ['length_m', '', None]
    """
    name, unit = _split(heading)
    for field, pattern in _PATTERNS[table].items():
        if name == field or re.search(pattern, name):
            return field if not unit or unit in _UNITS.get(field, (unit,)) else None
    return SKIPPED if re.search(_ROW_NUMBER, name) else None


def factor_of(field: str, heading: str) -> float:
    """What brings a column's figures to the field's own unit."""
    return _UNITS.get(field, {}).get(_split(heading)[1], 1.0)


def _split(heading: str) -> tuple[str, str]:
    text = " ".join(heading.casefold().translate(str.maketrans("²³", "23")).split())
    if found := re.fullmatch(r"(.+?) ?(?:, ?([^,]+)|[(\[](.+)[)\]])", text):
        return found[1], (found[2] or found[3]).replace(" ", "").rstrip(".")
    name, _, last = text.rpartition(" ")
    is_unit = name and any(last in units for units in _UNITS.values())
    return (name, last) if is_unit else (text, "")
