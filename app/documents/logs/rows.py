"""Parse the rows of one table as failures or as mains."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import datetime, timedelta
from functools import cache, partial
from typing import Any

from app.common.errors import InputError
from app.common.i18n import UKRAINIAN, Text
from app.documents.imports.columns import Column
from app.documents.imports.decimals import without_grouping
from app.documents.imports.layouts import Row
from app.documents.imports.reading import Inquiry, at_location
from app.documents.logs import dates
from app.documents.logs.dates import Moment
from app.documents.tables.cells import read_field
from app.model.failures import KIND_NAMES, Failure, Kind, PipeGroup, as_text, require_possible

_KINDS: dict[Kind, str] = {
    "other": r"service|hydrant|other|else|ввід|ввод|гідрант|гидрант|колод|колонк|інш|друг",
    "check_valve": r"check|зворотн|обратн",
    "valve": r"valve|засув|задвиж|вентил|арматур",
    "pump": r"pump|насос",
    "well": r"well|borehole|свердлов|скваж",
    "pipe": r"main|pipe|труб|водог|водов|водопр|мереж|сет[ьи]|ділян|порив|порыв|свищ|тріщин|трещин",
}
_NUMBERS = ("diameter_mm", "length_m", "repair_h")
_NOTHING = re.compile(r"[-–—?]+|n/?a|null|none|nan|невідомо|немає", re.IGNORECASE)
_HOURS_AND_MINUTES = re.compile(r"(?:([0-9]{1,4}) days?, )?([0-9]{1,4}):([0-5][0-9])(?::00)?")
_RANGE_OF_HOURS = re.compile(r"([0-9]{1,4}) ?[-–] ?([0-9]{1,4})( ?(hours|h|год|ч)\.?)?")
_IN_WORDS = re.compile(
    "".join(
        rf"(?:([0-9]{{1,4}}(?:[.,][0-9]+)?) ?(?:{unit})[^\W\d]*\.?,? ?)?"
        for unit in ("доб|діб|дн|день|сут|d", "г|ч|h", "хв|мин|m")
    ),
    re.IGNORECASE,
)


class RowReader:
    """A parser for one table's rows, which caches the value of each distinct cell.

    Creating it asks about the decimal mark, the order in dates, and the words for what failed.
    """

    def __init__(
        self, inquiry: Inquiry, location: str, columns: Sequence[Column], rows: Sequence[Row]
    ) -> None:
        self._inquiry, self._location = inquiry, location
        texts = {
            column.field: dict.fromkeys(
                filter(None, (cell_at(row, column.position) for row in rows))
            )
            for column in columns
        }
        numbers = (text for field in _NUMBERS for text in texts.get(field, ()))
        self._plain = without_grouping(inquiry, location, numbers)
        self._order = self._ask_order([*texts.get("failed_at", ()), *texts.get("restored_at", ())])
        self._kinds = {text: self._ask_kind(text) for text in texts.get("what", ())}
        if any(map(_RANGE_OF_HOURS.fullmatch, texts.get("repair_h", ()))):
            inquiry.note(location, Text("A range of hours is taken at its middle."))
        self._readers = [
            (column, cache(partial(_read, column, self._parser(column)))) for column in columns
        ]

    def failure(self, row: Row, latest: datetime) -> Failure:
        """Parse a row as a failure. Raise `InputError` if it is faulty or later than `latest`."""
        return self._failure(self._fields(row), latest)

    def salvaged(self, row: Row, latest: datetime) -> Failure | None:
        """Parse a faulty row as a failure, without its unreadable or impossible cells.

        Return None if the date of the failure is one of them.
        """
        found: dict[str, Any] = {}
        for column, read in self._readers:
            with suppress(InputError):
                if (value := read(cell_at(row, column.position))) is not None:
                    found[column.field] = value
        mended = ("restored_at", "restored_time", "repair_h")
        for without in ((), mended, ("diameter_mm",), (*mended, "diameter_mm")):
            with suppress(InputError):
                return self._failure({k: v for k, v in found.items() if k not in without}, latest)
        return None

    @staticmethod
    def _failure(found: dict[str, Any], latest: datetime) -> Failure:
        if not (failed := found.get("failed_at")):
            raise InputError(Text("The date of the failure is missing."))
        failed = _with_clock(failed, found.get("failed_time"))
        restored = found.get("restored_at") or (
            Moment(failed.day) if "restored_time" in found else None
        )
        restored = restored and _with_clock(restored, found.get("restored_time"))
        if restored and "restored_at" not in found and restored.local < failed.local:
            restored = restored._replace(day=restored.day + timedelta(1))  # mended overnight
        between_h = dates.hours_between(failed, restored) if restored else None
        failure = Failure(
            failed.local,
            found.get("what", "pipe"),
            found.get("material"),
            found.get("diameter_mm"),
            found.get("where"),
            restored.local if restored else None,
            found.get("repair_h") or between_h or None,
            found.get("cause"),
        )
        require_possible(failure, latest)
        return failure

    def mains(self, row: Row) -> PipeGroup:
        """Parse a row of the register. An implausible diameter is taken as unknown."""
        found = self._fields(row)
        if not 0 <= found.get("length_m", -1) <= 1e9:
            raise InputError(Text("The length is missing, or is no length."))
        diameter_mm = found.get("diameter_mm")
        is_known = diameter_mm is not None and 1 <= diameter_mm <= 20_000
        return PipeGroup(
            found.get("material", "?"),
            diameter_mm if is_known else None,
            found.get("laid_year"),
            found["length_m"],
        )

    def _fields(self, row: Row) -> dict[str, Any]:
        cells, found = row.cells, {}
        for column, read in self._readers:
            if column.position < len(cells) and (value := read(cells[column.position])) is not None:
                found[column.field] = value
        return found

    def _parser(self, column: Column) -> Callable[[str], object]:
        if column.field in _NUMBERS:
            return partial(self._number, column)
        parsers: dict[str, Callable[[str], object]] = {
            "failed_at": partial(dates.read_moment, order=self._order),
            "restored_at": partial(dates.read_moment, order=self._order),
            "failed_time": dates.read_clock,
            "restored_time": dates.read_clock,
            "laid_year": lambda text: None if text == "0" else dates.read_year(text),
            "what": self._kinds.get,
        }
        return parsers.get(column.field, as_text)

    def _number(self, column: Column, text: str) -> float | None:
        """Parse a number. A repair time may also be written as 2:30, 2-4 or 1 day 3 h."""
        if column.field == "repair_h" and (found := _HOURS_AND_MINUTES.fullmatch(text)):
            return 24 * int(found[1] or 0) + int(found[2]) + int(found[3]) / 60
        if column.field == "repair_h" and (found := _RANGE_OF_HOURS.fullmatch(text)):
            return (int(found[1]) + int(found[2])) / 2
        if column.field == "repair_h" and (found := _IN_WORDS.fullmatch(text)):
            parts = zip(found.groups(), (24, 1, 1 / 60), strict=True)
            return sum(float(part.replace(",", ".")) * hours for part, hours in parts if part)
        value = read_field(column.field, self._plain(text), column.factor, UKRAINIAN)[column.field]
        return (
            None if value is None or (column.field == "diameter_mm" and not value) else float(value)
        )

    def _ask_order(self, texts: Sequence[str]) -> dates.Order:
        orders, example = dates.possible_orders(texts)
        if example is None:
            return "dmy"
        question = Text("The order in a date such as {example}", example=example)
        options = {str(order): name for order, name in dates.ORDERS.items()}
        answer = self._inquiry.ask(
            "dates", self._location, question, options, None if orders[1:] else orders[0]
        )
        return next((order for order in dates.ORDERS if order == answer), "dmy")

    def _ask_kind(self, text: str) -> str | None:
        guesses = (kind for kind, words in _KINDS.items() if re.search(words, text, re.IGNORECASE))
        question = Text("What failed: “{typed}”", typed=text[:60])
        options = {str(kind): name for kind, name in KIND_NAMES.items()}
        return self._inquiry.ask(
            "what", f"{self._location}/{text[:60]}", question, options, next(guesses, None)
        )


def cell_at(row: Row, position: int) -> str:
    """Return a row's cell in the given column, or an empty string if the row ends sooner."""
    return row.cells[position] if position < len(row.cells) else ""


def _read(column: Column, parse: Callable[[str], object], text: str) -> object:
    if not text or _NOTHING.fullmatch(text):
        return None
    try:
        return parse(text)
    except InputError as error:
        raise InputError(
            at_location(Text("“{name}”", name=column.heading), error.problems[0].message)
        ) from None


def _with_clock(moment: Moment, clock: Any) -> Moment:
    return Moment(moment.day, *clock) if clock else moment
