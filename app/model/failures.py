"""Define a utility's records: its failures, and the pipes and equipment that could have failed."""

import re
from datetime import datetime
from functools import lru_cache
from typing import Literal, NamedTuple

from app.common.errors import InputError, Problem
from app.common.i18n import Text

Equipment = Literal["valve", "pump", "check_valve", "well"]
Kind = Literal["pipe", Equipment, "other"]

KIND_NAMES: dict[Kind, Text] = {
    "pipe": Text("pipe"),
    "valve": Text("network valve"),
    "pump": Text("pump unit"),
    "check_valve": Text("check valve"),
    "well": Text("well"),
    "other": Text("something else"),
}

_MAX_TEXT_LENGTH = 200
_MIN_YEAR = 1900
_MAX_REPAIR_H = 1e6

# Finer than `MaterialKind`: PVC and polyethylene are equally smooth, but fail differently.
_MATERIAL_SYNONYMS = (
    r"(hd|md)?pe ?-?\d*|polyethylene|п/?[еэ] ?-?\d*|пн[дт]|пол[іи][еэ]тилен\w*",
    r"u?pvc|н?пвх",
    r"st|steel|ст|сталь|стал(ев|ьн)\w+",
    r"ci|(grey )?cast[ _]iron|(сірий )?чавун\w*|(серый )?чугун\w*|чав|чуг",
    r"di|ductile iron|вчшг",
    r"ac|asbestos[ _]cement|а/?ц|а[зс]бесто?[ -]?цемент\w*",
)


class Failure(NamedTuple):
    """One record of a failure log.

    Times are local. `place` is free text: an address, or a pipe's label.
    """

    failed_at: datetime
    kind: Kind = "pipe"
    material: str | None = None
    diameter_mm: float | None = None
    place: str | None = None
    restored_at: datetime | None = None
    repair_h: float | None = None
    cause: str | None = None


class PipeGroup(NamedTuple):
    """All the pipes of one material, size and age."""

    material: str
    diameter_mm: float | None
    laid_year: int | None
    length_m: float


def require_possible(failure: Failure, latest: datetime) -> None:
    """Raise `InputError` if a failure's dates, repair time or diameter are impossible.

    `latest` is the present, with a margin for any time zone.
    """
    for field, moment in (("failed_at", failure.failed_at), ("restored_at", failure.restored_at)):
        if moment and not (moment.year >= _MIN_YEAR and moment <= latest):
            message = Text(
                "{date} is in the future, or before 1900.", date=moment.date().isoformat()
            )
            raise InputError(Problem(message, (field,)))
    if failure.restored_at and failure.restored_at.date() < failure.failed_at.date():
        raise InputError(Problem(RESTORED_TOO_SOON, ("restored_at",)))
    if failure.repair_h is not None and not 0 < failure.repair_h <= _MAX_REPAIR_H:
        raise InputError(Problem(RESTORED_TOO_SOON, ("restored_at",)))
    if failure.diameter_mm is not None and not 1 <= failure.diameter_mm <= 20_000:
        raise InputError(Problem(Text("A diameter is from 1 to 20 000 mm."), ("diameter_mm",)))


RESTORED_TOO_SOON = Text("The supply must be restored after it fails.")


def as_text(typed: str) -> str | None:
    """Return typed text cut to the length limit, without unprintable characters; None if blank."""
    text = typed[:_MAX_TEXT_LENGTH]
    return (text if text.isprintable() else "".join(filter(str.isprintable, text))).strip() or None


@lru_cache(1024)
def material_key(name: str | None) -> str:
    """Return a key that is the same for all the usual names of one material.

    >>> material_key("ПЕ 100") == material_key("Polyethylene") != material_key("PVC")
    True
    """
    folded = " ".join((name or "").casefold().split()).rstrip(".")
    return next((names for names in _MATERIAL_SYNONYMS if re.fullmatch(names, folded)), folded)
