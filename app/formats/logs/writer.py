"""A log as CSV that Excel opens, and that reads back as the same failures."""

import csv
import io
from collections.abc import Iterable
from datetime import datetime, time
from typing import Any

from app.formats.exports.workbook import csv_cell
from app.i18n import Language, Text
from app.model.failures import KIND_NAMES, Failure

_HEADINGS = (
    *(Text("Date of the failure"), Text("What"), Text("Material"), Text("Diameter, mm")),
    *(Text("Place"), Text("Restored"), Text("Duration, h"), Text("Cause")),
)


def write_log(failures: Iterable[Failure], language: Language) -> bytes:
    mark, text = language.decimal_mark, io.StringIO()
    writer = csv.writer(text, delimiter=";" if mark == "," else ",")
    writer.writerow(map(language.plain, _HEADINGS))
    kinds = {kind: language.plain(name) for kind, name in KIND_NAMES.items()}
    for failed_at, kind, *rest in failures:
        named: list[Any] = [failed_at, kinds[kind], *rest]
        writer.writerow(
            _moment(cell) if isinstance(cell, datetime) else csv_cell(cell, mark) for cell in named
        )
    return text.getvalue().encode("utf-8-sig")


def _moment(moment: datetime) -> str:
    if moment.time() == time():
        return moment.date().isoformat()
    return moment.isoformat(" ", "seconds" if moment.second else "minutes")
