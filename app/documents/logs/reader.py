"""Read a failure log and a register of mains from tables, asking as a network's import does."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime

from app.common.errors import InputError
from app.common.i18n import Language, Text
from app.documents.imports import MAX_FILES
from app.documents.imports.bundles import MAX_FILE_MB, TOO_LARGE
from app.documents.imports.columns import SKIP, ask_columns, require_distinct
from app.documents.imports.grids import Grid, delimited_grid, workbook_grids
from app.documents.imports.kinds import WORKBOOKS
from app.documents.imports.layouts import Layout, Row, layouts_of
from app.documents.imports.reading import File, HaltError, Inquiry, at_location, at_row
from app.documents.imports.text import decode
from app.documents.logs.rows import RowReader, cell_at
from app.documents.tables.cells import is_total
from app.documents.tables.headings import FileTable
from app.model.failures import Failure, PipeGroup

MAX_ROWS = 200_000

_TABLES: tuple[FileTable, ...] = ("failures", "register")
_NEEDED = {"failures": "failed_at", "register": "length_m"}
_MAX_FILTERS = 3
_MAX_FILTERED_VALUES = 60
_FAULTS_SHOWN = 5


@dataclass
class LogReading(Inquiry):
    """The state of a log's import: an inquiry, and the failures and mains read so far.

    `latest` is the time after which no failure can have happened.
    """

    latest: datetime
    failures: list[Failure] = field(default_factory=list)
    lengths_m: defaultdict[PipeGroup, float] = field(default_factory=lambda: defaultdict(float))

    @property
    def is_ready(self) -> bool:
        """Whether there are no problems and no unanswered questions."""
        return not self.problems and all(q.answer is not None for q in self.questions.values())

    @property
    def mains(self) -> list[PipeGroup]:
        """The groups of mains of one material, diameter and year, each with its total length."""
        return [alike._replace(length_m=m) for alike, m in self.lengths_m.items() if m]


def read_log(
    files: Sequence[File], answers: Mapping[str, str], language: Language, latest: datetime
) -> LogReading:
    """Read the failures and mains in the files, gathering questions and problems on the way."""
    reading = LogReading(answers, language, latest)
    reading.only_file = files[0].name if len(files) == 1 else None
    if not 0 < len(files) <= MAX_FILES:
        reading.refuse(Text("Choose from 1 to {most} files.", most=MAX_FILES))
        return reading
    for file in files:
        with suppress(HaltError), reading.at(file.name):
            for grid in _grids(reading, file):
                for location, layout in _tables(grid):
                    with suppress(HaltError), reading.at(location):
                        _take(reading, location, layout)
    if reading.is_ready and not (reading.failures or reading.mains):
        reading.refuse(Text("No row is taken: there are no failures and no mains in what is left."))
    return reading


def _grids(reading: Inquiry, file: File) -> list[Grid]:
    if len(file.content) > MAX_FILE_MB * 2**20:
        raise InputError(TOO_LARGE)
    if file.content.startswith(WORKBOOKS):
        return workbook_grids(reading, file)
    if not (text := decode(reading, file)).strip():
        raise InputError(Text("The file is empty."))
    return [delimited_grid(file.name, text, _TABLES)]


def _tables(grid: Grid) -> Iterator[tuple[str, Layout]]:
    """Yield each table of a grid with its location.

    Where no headings are known, the first full row is taken for them unless it has numbers.
    """
    known = [layout for layout in layouts_of(grid.rows, _TABLES) if layout.kind and layout.rows]
    for number, layout in enumerate(known, 1):
        yield f"{grid.name} #{number}" if known[1:] else grid.name, layout
    if grid.rows and not known:
        width = max(len(row.filled) for row in grid.rows[:20])
        first, *rest = grid.rows[
            next(n for n, r in enumerate(grid.rows) if len(r.filled) == width) :
        ]
        has_data = any(cell[0].isdigit() for cell in first.filled)
        yield grid.name, Layout(None, () if has_data else first.cells, [first] * has_data + rest)


def _take(reading: LogReading, location: str, layout: Layout) -> None:
    """Ask about one table, and add its rows to the failures or the mains."""
    options = {
        "failures": Text("failures"),
        "register": Text("mains in service"),
        SKIP: Text("leave out"),
    }
    answer = reading.ask_or_halt("table", location, Text("A table of"), options, layout.kind)
    if (kind := next((kind for kind in _TABLES if kind == answer), None)) is None:
        return
    rows = [row for row in layout.rows if not is_total(row.cells)]
    if len(rows) + len(reading.failures) > MAX_ROWS:
        raise InputError(
            Text("There are more than {most} rows, which is the limit.", most=float(MAX_ROWS))
        )
    columns = [*ask_columns(reading, location, kind, layout.headings, [row.cells for row in rows])]
    rows = _filtered(reading, location, layout.headings, rows)
    _halt_if_unanswered(reading, location)
    require_distinct(columns)
    if _NEEDED[kind] not in (column.field for column in columns):
        what = Text("date of the failure") if kind == "failures" else Text("length")
        raise InputError(Text("Say which column holds this: {field}.", field=what))
    reader = RowReader(reading, location, columns, rows)
    _halt_if_unanswered(reading, location)
    failures, faults, salvaged = [], [], []
    for row in rows:
        try:
            if kind == "failures":
                failures.append(reader.failure(row, reading.latest))
            else:
                mains = reader.mains(row)
                reading.lengths_m[mains._replace(length_m=0.0)] += mains.length_m
        except InputError as error:
            faults.append(at_location(at_row(location, row.number), error.problems[0].message))
            if kind == "failures" and (rest := reader.salvaged(row, reading.latest)):
                salvaged.append(rest)
    if faults and _wants_salvaged(reading, location, faults, len(salvaged)):
        failures += salvaged
    reading.failures += failures
    if any(failure.restored_at and not failure.repair_h for failure in failures):
        reading.note(
            location, Text("A repair time is counted only where both moments have a time of day.")
        )


def _halt_if_unanswered(reading: Inquiry, location: str) -> None:
    """Halt if this table has an unanswered question. Those of other tables do not hold it up."""
    if any(q.answer is None and q.location == location for q in reading.questions.values()):
        raise HaltError


def _filtered(
    reading: Inquiry, location: str, headings: Sequence[str], rows: list[Row]
) -> list[Row]:
    """Return the rows that pass the user's filters. Choosing a filter offers one more."""
    columns: dict[str, object] = {
        f"#{index + 1}" if headings.count(name) > 1 else name: name
        for index, name in enumerate(headings)
        if name
    }
    for number in range(1, _MAX_FILTERS + 1):
        subject, question = f"{location}/{number}", Text("Filter the rows by the column")
        options = {SKIP: Text("no filter")} | columns
        name = reading.ask("filter", subject, question, options, SKIP, by_topic=False)
        if name is None or name == SKIP:
            break
        position = list(headings).index(name) if name in headings else int(name[1:]) - 1
        counts = Counter(cell_at(row, position) for row in rows).most_common(_MAX_FILTERED_VALUES)
        tests: dict[str, object] = {
            f"{sign}{value}": Text(
                "{sign} {value} ({count})",
                sign=shown,
                value=value or "—",
                count=n if sign == "=" else len(rows) - n,
            )
            for sign, shown in (("=", "="), ("!", "≠"))
            for value, n in sorted(counts)
        }
        question = Text("Take the rows whose “{heading}” is", heading=name)
        test = reading.ask("rows", f"{subject}/{name}", question, tests, None, by_topic=False)
        if test is None:
            break
        rows = [row for row in rows if (cell_at(row, position) == test[1:]) == (test[0] == "=")]
    return rows


def _wants_salvaged(reading: Inquiry, location: str, faults: Sequence[Text], count: int) -> bool:
    """Ask whether to keep faulty rows without their bad cells, and return the choice."""
    reading.notes += faults[:_FAULTS_SHOWN]
    question = Text(
        "What to do with the rows that cannot be read ({count})", count=float(len(faults))
    )
    options = {SKIP: Text("leave them out")}
    if count:
        options["keep"] = Text(
            "take those that have a date ({count}), without the bad cells", count=count
        )
    return reading.ask("faults", location, question, options, None) == "keep"
