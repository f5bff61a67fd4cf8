"""Describe a document once, to be rendered for Word and as PDF. All its text is final."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from app.common.i18n.spans import Spans
from app.documents.figures.formula import Row
from app.documents.figures.printed.drawing import Drawing

# The page of ДСТУ 3008:2015, A4. The margins leave `drawing.PAGE_WIDTH_MM` between them.
MARGINS_MM = {"left": 25, "right": 15, "top": 20, "bottom": 20}
TEXT_PT, COMPACT_PT = 14, 11
TEXT_HEIGHT_MM = 297 - MARGINS_MM["top"] - MARGINS_MM["bottom"]
INDENT_MM = 12.5
CELL_MARGIN_MM = 1.2
EQUATION_NUMBER_MM = 15


@dataclass(frozen=True)
class Number:
    """The number of a table, figure or formula, such as «Таблиця 2.1».

    It has a label, the section's number if there is one, and a count within that section.
    """

    label: str
    section: int | str | None  # or the letter of the appendix
    count: int

    @property
    def prefix(self) -> str:
        return f"{self.section}." if self.section else ""

    def __str__(self) -> str:
        return f"{self.prefix}{self.count}"


@dataclass(frozen=True)
class Heading:
    level: Literal[1, 2]
    number: str  # empty for conclusions and the like
    text: str
    starts_page: bool = False


@dataclass(frozen=True)
class Paragraph:
    """A paragraph of text, whose `kind` selects its style.

    A `lead` stays with what follows it. A `legend` explains the symbols of a formula.
    """

    spans: Spans
    kind: Literal["body", "lead", "item", "finding", "legend", "more_legend", "reference"] = "body"


@dataclass(frozen=True)
class Equation:
    """A numbered formula, already broken into lines."""

    lines: Sequence[Row]
    number: Number
    has_legend: bool

    @property
    def is_short(self) -> bool:
        """Whether the equation is short enough to keep on one page, and with its legend."""
        return len(self.lines) <= 8


@dataclass(frozen=True)
class Column:
    """The layout of a table's column.

    Text is aligned left and numbers right, `inset_mm` from that edge. A column that `is_tight` is
    narrower than its longest word.
    """

    width_mm: float
    inset_mm: float
    is_text: bool
    is_tight: bool


@dataclass(frozen=True)
class Table:
    """A numbered table, already fitted to the page. It is never broken across pages.

    A long one is cut into several. Each after the first has `continued` in place of its caption.
    """

    number: Number
    caption: Spans
    head: Sequence[Spans]
    rows: Sequence[Sequence[Spans]]
    columns: Sequence[Column]
    size_pt: int
    continued: str = ""


@dataclass(frozen=True)
class Figure:
    """A numbered drawing with its caption."""

    number: Number
    caption: Spans
    drawing: Drawing


Block = Heading | Paragraph | Equation | Table | Figure


@dataclass(frozen=True)
class Cover:
    """The title page, and the heading of the contents after it.

    An engineer's note has `frames`: the title page's, with its title block, and that of the others.
    """

    institution: Sequence[str]
    kind: str
    subject: str
    details: Sequence[str]
    signatures: Sequence[tuple[str, str]]  # a role, and the name if it is known
    foot: str
    contents: str
    frames: tuple[Drawing, Drawing] | None = None


@dataclass(frozen=True)
class Document:
    """A whole document, ready to render.

    `imprint` is printed at the foot of every page, so that a loose page can be traced. A
    document that `is_compact` has small type and single spacing.
    """

    language: str
    title: str
    author: str
    imprint: str
    cover: Cover | None
    blocks: Sequence[Block]
    is_compact: bool = False

    @property
    def figures(self) -> list[Figure]:
        return [block for block in self.blocks if isinstance(block, Figure)]
