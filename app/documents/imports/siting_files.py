"""Import the two text files of the siting paper's program (Matiash et al., figure 5).

«Связи» has the number of nodes, the source's node, and pairs of nodes. «Характеристики» has those
pairs with a diameter, a length and a material's letter.
"""

import re
from collections.abc import Iterator
from functools import partial

from app.common.errors import InputError
from app.common.i18n import UKRAINIAN, Listing, Text
from app.documents.imports.assumptions import ImportedPipes, Structures
from app.documents.imports.columns import LENGTH_UNITS
from app.documents.imports.layouts import headings_of
from app.documents.imports.reading import Part, Reading, Stage, at_row
from app.documents.tables.cells import read_field
from app.documents.tables.headings import factors_of

_PAIR = r"(\d+)\s+(\d+)"
_PIPE = rf"{_PAIR}\s+([\d.,]+)\s+([\d.,]+)\s+([^\W\d_])\.?"
_LETTERS = {"C": "С", "Ч": "чавун", "П": "ПЕ"}  # «С» may be сталь, or сірий чавун

Lines = list[tuple[int, str]]


def siting_parts(reading: Reading, file: str, text: str) -> Iterator[Part]:
    """Yield the part for either of the two files, or nothing if the text is neither."""
    if text.count("\n") > 2 * reading.max_pipes:
        return
    lines = [
        (number, line.strip()) for number, line in enumerate(text.split("\n"), 1) if line.strip()
    ]
    for pattern, stage, take in (
        (_PIPE, Stage.PIPES, _take_pipes),
        (_PAIR, Stage.DETAILS, _take_ties),
    ):
        fitting = [index for index, (_, line) in enumerate(lines) if re.fullmatch(pattern, line)]
        if not fitting or 2 * len(fitting) < len(lines) - fitting[0]:
            continue
        head, body = lines[: fitting[0]], lines[fitting[0] :]
        if not any(headings_of(line.split("\t")) for _, line in head):
            yield Part(stage, partial(take, reading, file, head, body))
            return


def _rows(
    reading: Reading, file: str, body: Lines, pattern: str, example: str
) -> Iterator[tuple[Text, tuple[str, ...]]]:
    for number, line in body:
        if found := re.fullmatch(pattern, line):
            yield at_row(file, number), found.groups()
        else:
            reading.refuse(
                Text("The row should look like “{example}”.", example=example), at_row(file, number)
            )


def _take_pipes(reading: Reading, file: str, head: Lines, body: Lines) -> None:
    """Add the pipes of «Характеристики» to the draft."""
    for number, line in head:
        if re.match(rf"{_PAIR}\s", line):
            body = [(number, line), *body]
    text = Text("The unit of lengths; the paper heads them m, and writes km")
    factor = factors_of("length_m")[
        reading.ask("length_unit", file, text, LENGTH_UNITS, None) or "km"
    ]
    sheet = ImportedPipes(reading, labels_are_ids=False)
    for location, (start, end, diameter, length, letter) in _rows(
        reading, file, body, _PIPE, "1 2 50 0.07 С"
    ):
        with reading.at(location):
            material = _LETTERS.get(letter.upper(), letter.upper())
            sizes = read_field("diameter_mm", diameter, 1, UKRAINIAN) | read_field(
                "length_m", length, factor, UKRAINIAN
            )
            sheet.put({"from": start, "to": end, "material": material} | sizes, None)


def _take_ties(reading: Reading, file: str, head: Lines, body: Lines) -> None:
    """Check the node pairs of «Связи» against the pipes, and add the source that it names.

    The pairs say nothing that the other file does not.
    """
    pipes = {frozenset((p["from"], p["to"])): p["id"] for _, p in reading.draft.section("pipes")}
    with reading.at(file):
        if not pipes:
            raise InputError(
                Text(
                    "This file only ties nodes. Open it together with «Характеристики», which has"
                    " the lengths."
                )
            )
        untied = dict(pipes)
        for location, pair in _rows(reading, file, body, _PAIR, "1 2"):
            untied.pop(frozenset(pair), None)
            if frozenset(pair) not in pipes:
                reading.refuse(
                    Text("The other file has no pipe {pipe}.", pipe="-".join(pair)), location
                )
        if untied:
            raise InputError(
                Text(
                    "These pipes of the other file are missing here: {pipes}.",
                    pipes=Listing([*untied.values()]),
                )
            )
        count, source = _count_and_source(head)
        nodes = reading.draft.ids("nodes")
        if count and int(count) != len(nodes):
            reading.note(
                file,
                Text(
                    "The file says {count} nodes, and its pipes have {found}.",
                    count=count,
                    found=len(nodes),
                ),
            )
        if source and source not in nodes:
            raise InputError(Text("The source's node “{node}” is on no pipe.", node=source))
        if source:
            Structures(reading).add_source(source)


def _count_and_source(head: Lines) -> tuple[str | None, str | None]:
    """Find the number of nodes and the source's node in the lines above the pairs."""
    numbered = [
        found
        for _, line in head
        if (found := re.search(r"(?:^|[\s:=])(\d{1,9})$", line))
        and not re.search("(?i)файл|file", line)
    ]
    named = [f for f in numbered if re.search("(?i)ерел|источ|скваж|свердл|source|well", f.string)]
    others = [found[1] for found in numbered if found not in named]
    count, source = [*others, None, None][:2]
    return count, named[0][1] if named else source
