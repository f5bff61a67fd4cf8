"""Write a failure log as CSV that Excel opens, and that reads back as the same failures."""

from collections.abc import Iterable, Iterator
from datetime import datetime, time
from typing import Any

from app.common.i18n import Language, Text
from app.documents.tables.spreadsheets import csv_cell, csv_file
from app.model.failures import KIND_NAMES, Failure

_HEADINGS = (
    *(Text("Date of the failure"), Text("What"), Text("Material"), Text("Diameter, mm")),
    *(Text("Place"), Text("Restored"), Text("Duration, h"), Text("Cause")),
)


def write_log(failures: Iterable[Failure], language: Language) -> bytes:
    return csv_file(_rows(failures, language), language)


def _rows(failures: Iterable[Failure], language: Language) -> Iterator[Iterable[str]]:
    yield map(language.plain, _HEADINGS)
    mark = language.decimal_mark
    kinds = {kind: language.plain(name) for kind, name in KIND_NAMES.items()}
    for failed_at, kind, *rest in failures:
        named: list[Any] = [failed_at, kinds[kind], *rest]
        yield [
            _moment(cell) if isinstance(cell, datetime) else csv_cell(cell, mark) for cell in named
        ]


def _moment(moment: datetime) -> str:
    if moment.time() == time():
        return moment.date().isoformat()
    return moment.isoformat(" ", "seconds" if moment.second else "minutes")
