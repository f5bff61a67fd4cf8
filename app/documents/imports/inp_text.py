"""Split an EPANET file into sections and rows, and find its ids, which may hold spaces."""

import re
from collections import defaultdict
from collections.abc import Container, Iterable, Sequence
from typing import NamedTuple

from app.common.errors import InputError
from app.common.i18n import Text
from app.common.lazy import cached_property
from app.documents.formats.epanet import STAND_IN

NODE_SECTIONS = ("JUNCTIONS", "RESERVOIRS", "TANKS")
LINK_SECTIONS = ("PIPES", "PUMPS", "VALVES")
NUMBER = re.compile(r"[-+]?(\d[\d.,]*|[.,]\d+)([eE][-+]?\d{1,3})?")

_HEADING = re.compile(r"^[ \t]*\[ *([A-Za-z_]+) *\]", re.MULTILINE)
_WORD = re.compile(r'"([^"]*)"|(\S+)')
_MAX_WORDS_PER_ID = 6
_MAX_LINES = 1_000_000

Words = Sequence[str]


class Entry(NamedTuple):
    """A row of a section: its line number, its text without the comment, and its words."""

    number: int
    text: str
    words: Words

    @property
    def cells(self) -> list[str]:
        """The row's non-empty cells, split at tabs or else at runs of two or more spaces."""
        written = self.text.split("\t") if "\t" in self.text else re.split("  +", self.text)
        return [" ".join(cell.split()) for cell in written if cell.strip()]

    def require_aligned_figures(self, first: int) -> None:
        """Refuse a tab-separated row whose first figure is missing or has a space inside.

        Either fault would shift the figures after it. `first` is the index of that cell.
        """
        cells = [cell.strip() for cell in self.text.split("\t")]
        is_table = len(cells) > first + 1 and all(cells[:first])
        gap = is_table and not cells[first] and NUMBER.fullmatch(cells[first + 1])
        if (gap and first > 1 and len(self.words) < 6) or (
            is_table and re.fullmatch(r"\d{1,3}(\s\d{3})+([.,]\d+)?", cells[first])
        ):
            raise InputError(Text("A figure is missing, or has a space inside it."))


def is_inp(text: str) -> bool:
    """Return whether the text has the heading of an EPANET section of nodes or links."""
    return any(name.upper() in (*NODE_SECTIONS, *LINK_SECTIONS) for name in _HEADING.findall(text))


class InpText:
    """The rows of an EPANET file by section, without comments and exported stand-ins."""

    def __init__(self, text: str) -> None:
        if text.count("\n") > _MAX_LINES:
            raise InputError(Text("There are more than {most} rows.", most=float(_MAX_LINES)))
        self.sections: defaultdict[str, list[Entry]] = defaultdict(list)
        section = ""
        for number, line in enumerate(text.split("\n"), 1):
            if heading := _HEADING.match(line):
                section = heading[1].upper()
                if section == "END":
                    break
            elif (written := line.partition(";")[0].strip()) and not written.startswith(STAND_IN):
                words = [quoted or bare for quoted, bare in _WORD.findall(written[:4000])]
                self.sections[section].append(Entry(number, written, words))

    def option(self, section: str, *name: str, unless: str = "") -> tuple[Entry, Words] | None:
        """Return the last row that sets an option and the words of its value, or None.

        As in EPANET, each word of `name` need only be the start of the word in the file. A row
        whose value starts with `unless` sets another option.
        """
        for entry in reversed(self.sections[section]):
            words = [word.upper() for word in entry.words]
            is_named = len(words) > len(name) and all(map(str.startswith, words, name))
            if is_named and not (unless and words[len(name)].startswith(unless)):
                return entry, entry.words[len(name) :]
        return None

    def declared(self, entry: Entry) -> tuple[str, Words]:
        """Split a node's row into its id and its figures.

        EPANET allows no space in an id, but a GIS may write one.
        """
        words, cells = entry.words, entry.cells
        is_worded = len(words) > 1 and not NUMBER.fullmatch(words[1])
        if len(cells) > 1 and " " in cells[0] and '"' not in cells[0]:
            size = len(cells[0].split())
            if cells[0] in self._cells_of_links or (is_worded and NUMBER.fullmatch(words[size])):
                return cells[0], words[size:]
        if is_worded and (found := split_known_id(words, self._phrases_of_links)):
            return found
        return words[0], words[1:]

    @cached_property
    def _cells_of_links(self) -> set[str]:
        """The cells of links' rows in which their two nodes are expected."""
        return {
            cell for name in LINK_SECTIONS for e in self.sections[name] for cell in e.cells[1:3]
        }

    @cached_property
    def _phrases_of_links(self) -> set[str]:
        """The runs of words in links' rows that could be a node's id: none ends in a number."""
        return {
            " ".join(entry.words[start : start + size])
            for name in LINK_SECTIONS
            for entry in self.sections[name]
            for start in range(1, _MAX_WORDS_PER_ID + 2)
            for size in range(2, _MAX_WORDS_PER_ID + 1)
            if start + size <= len(entry.words)
            and not NUMBER.fullmatch(entry.words[start + size - 1])
        }


def keyword(word: str, known: Iterable[str]) -> str | None:
    """Return the first known keyword that a word starts with, in any case, as EPANET matches."""
    return next((each for each in known if word.upper().startswith(each)), None)


def split_known_id(words: Words, known: Container[str]) -> tuple[str, Words] | None:
    """Return the longest known id that the words begin with and the rest, or else None."""
    for size in range(min(len(words), _MAX_WORDS_PER_ID), 0, -1):
        if (name := " ".join(words[:size])) in known:
            return name, words[size:]
    return None


def split_link_row(entry: Entry, nodes: Container[str]) -> tuple[str, str, str, Words]:
    """Split a link's row into its id, its start and end nodes, and its figures."""
    words = entry.words
    for size in range(1, _MAX_WORDS_PER_ID + 1):
        start = split_known_id(words[size:], nodes)
        if not (start and (end := split_known_id(start[1], nodes))):
            continue
        # Without this check an unknown node could pass for part of the id, and a length for a node.
        if size == 1 or entry.cells[0] == " ".join(words[:size]) or not NUMBER.fullmatch(end[0]):
            return " ".join(words[:size]), start[0], end[0], end[1]
    if len(words) < 3:
        raise InputError(Text("The row is cut short: a link needs its id and two nodes."))
    start = split_known_id(words[1:], nodes)
    unknown = start[1][0] if start and start[1] else words[1]
    raise InputError(
        Text(
            "Link “{id}” names node “{node}”, which the file does not declare.",
            id=words[0],
            node=unknown,
        )
    )
