"""Name the coordinate systems that a project may keep, and those that Ukrainian surveys use.

The codes are EPSG's. Whatever order a system gives its axes, a project's x is east and y is north.
"""

import re
from typing import Annotated

from pydantic import AfterValidator, StringConstraints

from app.common.i18n import Text
from app.model.base import broken_rule

_REGIONS = {
    9831: Text("Crimea"),
    9832: Text("Vinnytsia oblast"),
    9833: Text("Volyn oblast"),
    9834: Text("Dnipropetrovsk oblast"),
    9835: Text("Donetsk oblast"),
    9836: Text("Zhytomyr oblast"),
    9837: Text("Zakarpattia oblast"),
    9838: Text("Zaporizhzhia oblast"),
    9839: Text("Ivano-Frankivsk oblast"),
    9821: Text("Kyiv oblast"),
    9840: Text("Kirovohrad oblast"),
    9841: Text("Luhansk oblast"),
    9851: Text("Lviv oblast"),
    9852: Text("Mykolaiv oblast"),
    9853: Text("Odesa oblast"),
    9854: Text("Poltava oblast"),
    9855: Text("Rivne oblast"),
    9856: Text("Sumy oblast"),
    9857: Text("Ternopil oblast"),
    9858: Text("Kharkiv oblast"),
    9859: Text("Kherson oblast"),
    9860: Text("Khmelnytskyi oblast"),
    9861: Text("Cherkasy oblast"),
    9862: Text("Chernivtsi oblast"),
    9863: Text("Chernihiv oblast"),
    9864: Text("the city of Kyiv"),
    9865: Text("Sevastopol"),
}
_NAMES = {
    **{5558 + zone: Text("UCS-2000, 6° zone {zone}", zone=zone) for zone in range(4, 8)},
    **{code: Text("UCS-2000, {region}", region=region) for code, region in _REGIONS.items()},
    **{6374 + zone: Text("UCS-2000, 3° zone {zone}", zone=zone) for zone in range(7, 14)},
    **{7824 + zone: Text("CS-63, zone {zone}", zone=zone) for zone in range(1, 8)},
    **{28400 + zone: Text("CS-42, zone {zone}", zone=zone) for zone in range(4, 8)},
    **{32600 + zone: Text("WGS 84, UTM zone {zone}", zone=zone) for zone in range(34, 38)},
}
USED_IN_UKRAINE = {f"EPSG:{code}": name for code, name in _NAMES.items()}

_PLAIN_KEYWORDS = {
    *("PROJCS", "GEOGCS", "DATUM", "SPHEROID", "TOWGS84", "PRIMEM"),
    *("UNIT", "PROJECTION", "PARAMETER", "AXIS", "AUTHORITY"),
}
MAX_WKT_CHARS = 4000


def epsg_code(system: str) -> int | None:
    """Return the number in a name like "EPSG:5564", or None if the system is given otherwise."""
    found = re.fullmatch(r"EPSG:([0-9]{4,6})", system)
    return int(found[1]) if found else None


def is_plain_wkt(text: str) -> bool:
    """Whether a text defines a system as a .prj file does, by figures alone.

    The richer forms can name a file of grid shifts, which PROJ would then open.
    """
    keywords = {
        word.upper()
        for word in re.findall(r"(\w+)\s*[\[(]", re.sub('"[^"]*"', "", text[:MAX_WKT_CHARS]))
    }
    return (
        len(text) <= MAX_WKT_CHARS
        and text.startswith(("PROJCS[", "GEOGCS["))
        and text.isprintable()
        and keywords <= _PLAIN_KEYWORDS
        and not re.search(r'=|"PROJ[ -]', text, re.IGNORECASE)
    )


def name_of(system: str) -> Text | str:
    """Return a system's name for people, with its code if it has one."""
    if system in USED_IN_UKRAINE:
        return Text("{name} ({code})", name=USED_IN_UKRAINE[system], code=system)
    named = re.search('"([^"]+)"', system)
    return named[1][:80] if named else system


def _is_a_system(text: str) -> str:
    if epsg_code(text) is None and not is_plain_wkt(text):
        raise broken_rule(Text("give a code like EPSG:5564, or the text of a .prj file"))
    return text


CoordinateSystem = Annotated[
    str, StringConstraints(max_length=MAX_WKT_CHARS), AfterValidator(_is_a_system)
]
