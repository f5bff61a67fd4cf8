"""Put a document together in one language: numbering, citations, tables and worked steps."""

import dataclasses
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

from app.common.i18n import Fixed, Language, Listing, Text
from app.common.i18n.spans import Span, Spans, as_head, capitalised, spans_of, styled, text_of
from app.common.working import Expression, Operation, Quantity, Step, Symbol, quantities_in
from app.documents.figures import formula
from app.documents.figures.printed.drawing import Drawing
from app.documents.reports import columns, equations, long_tables
from app.documents.reports.document import (
    Block,
    Equation,
    Figure,
    Heading,
    Number,
    Paragraph,
    Table,
)
from app.documents.reports.references import Publication, citations_in
from app.model.glossary import FIELDS

MAX_ROWS = 130

_TABLE, _FIGURE, _FORMULA = Text("Table"), Text("Figure"), Text("Formula")
_APPENDIX = Text("Appendix A. Tables")  # its second word is its letter
_TRUNCATED_ROWS = 12
_NEXT_TABLE = "\u2062"  # an invisible sign that stands for a number which is not known yet
_MAX_BLOCKS_BACK = 100
_INPUT_DIGITS = 7
_MAX_SYMBOLS_NAMED = 6


class Bold(NamedTuple):
    """A table row that is set in bold."""

    cells: Sequence[object]


class Digits(NamedTuple):
    """A number that is printed to as many digits as a worked step shows."""

    value: float


Cells = Sequence[object] | Bold


def term(key: str) -> Listing:
    """Return a field's name with its unit, for the heading of a column."""
    known = FIELDS[key]
    return Listing([known.name, *filter(None, [known.unit])])


def fixed(value: float | None, decimals: int) -> Fixed | None:
    """Return a number to print with fixed decimals, or None if there is no number."""
    return None if value is None else Fixed(value, decimals)


class Composer:
    """A builder of a document's blocks, which numbers its sections, tables and citations."""

    def __init__(self, language: Language) -> None:
        self.language = language
        self.blocks: list[Block] = []
        self.cited: list[Publication] = []
        self._sections = 0
        self._subsections = 0
        self._counts: Counter[Text] = Counter()
        self._explained: set[Hashable] = set()
        self._appended: list[Table] = []
        self._referred_figures = 0

    def section(self, title: Text, *, numbered: bool = True, starts_page: bool = False) -> None:
        """Begin a section. A numbered one counts its tables, figures and formulas from 1."""
        self._drop_lone_subsection()
        self._sections += numbered
        self._subsections, self._explained = 0, set()
        if numbered:
            self._counts, self._referred_figures = Counter(), 0
        number = str(self._sections) if numbered else ""
        self.blocks.append(Heading(1, number, self._plain(title), starts_page or not self.blocks))

    def subsection(self, title: object) -> None:
        """Begin a subsection. If it stays the only one of its section, it loses its heading."""
        self._subsections += 1
        number = f"{self._sections}.{self._subsections}"
        self.blocks.append(Heading(2, number, text_of(capitalised(self._spans(title)))))

    def _drop_lone_subsection(self) -> None:
        if self._subsections == 1:
            self.blocks.remove(next(b for b in reversed(self.blocks) if isinstance(b, Heading)))
            self._subsections = 0

    def appendix(self) -> None:
        """Add the tables that were too long for the text, if there are any."""
        self._drop_lone_subsection()
        if self._appended:
            self.section(_APPENDIX, numbered=False, starts_page=True)
        for table in self._appended:
            continued = self._plain(Text("Table {number}, continued", number=str(table.number)))
            self.blocks += long_tables.parts_of(table, continued)

    def paragraph(self, *sentences: object) -> None:
        """Add a paragraph of these sentences, skipping empty ones. Add none if all are empty."""
        if said := [sentence for sentence in sentences if sentence]:
            self.blocks.append(Paragraph(self._spans(Listing(said, " ", limit=len(said)))))

    def lead(self, sentence: object) -> None:
        """Add a paragraph that stays on the same page as what follows it."""
        self.blocks.append(Paragraph(self._spans(sentence), "lead"))

    def items(self, sentences: Iterable[object]) -> None:
        """Add a bulleted list."""
        self.blocks += (Paragraph(capitalised(self._spans(s)), "item") for s in sentences)

    def findings(self, sentences: Iterable[object]) -> None:
        """Add a numbered list of conclusions."""
        self.blocks += (Paragraph(self._spans(sentence), "finding") for sentence in sentences)

    def cite(self, source: Text | Publication) -> str:
        """Return a citation such as «[1, ф-ла 3.8]», numbering publications as first cited.

        A source that is not a publication is given in round brackets.
        """
        found = [(source, None)] if isinstance(source, Publication) else citations_in(source)
        if not found:
            return f"({self._plain(source)})"
        parts = []
        for publication, place in found:
            if publication not in self.cited:
                self.cited.append(publication)
            number = self.cited.index(publication) + 1
            part = self._plain(Listing([number, *filter(None, [place])]))
            parts.append(part.replace(" ", "\u00a0"))
        return f"[{'; '.join(parts)}]"

    def references(self, *, on_new_page: bool = True) -> None:
        """Add the list of the publications cited so far, if there are any."""
        if self.cited and on_new_page:
            self.section(Text("References"), numbered=False)
        elif self.cited:
            self.blocks.append(Heading(2, "", self._plain(Text("References"))))
        for publication in self.cited:
            entry = Listing([publication.entry, *filter(None, [publication.remark])], " ")
            self.blocks.append(Paragraph(self._spans(entry), "reference"))

    @property
    def next_table(self) -> str:
        """A stand-in for the next table's number, which depends on whether it is appended."""
        return _NEXT_TABLE

    @property
    def next_figure(self) -> str:
        """The number that the next figure will get."""
        return self.next_figures(1)

    def next_figures(self, count: int) -> str:
        """Return the numbers that some next figures will get, such as «5.1–5.7»."""
        first = self._number(_FIGURE, taken=False)
        self._referred_figures = last = first.count + count - 1
        return str(first) if count == 1 else f"{first}–{first.prefix}{last}"

    def table(
        self, caption: object, head: Sequence[object], rows: Iterable[Cells], *, whole: bool = False
    ) -> None:
        """Add a numbered table, leaving out its empty columns.

        A table of more than `MAX_ROWS` rows is truncated, unless `whole` is set. One that is
        tall goes to the appendix. A sentence refers to it, if none has yet.
        """
        listed = list(rows)
        if not self._mentions():
            self.paragraph(
                Text(
                    "{title}: see table {table}.",
                    title=text_of(capitalised(self._spans(caption))),
                    table=_NEXT_TABLE,
                )
            )
        if not whole and len(listed) > MAX_ROWS:
            caption = Text(
                "{caption} (rows 1–{shown} of {count}; the workbook has them all)",
                caption=caption,
                shown=_TRUNCATED_ROWS,
                count=float(len(listed)),
            )
            listed = listed[:_TRUNCATED_ROWS]
        values = [row.cells if isinstance(row, Bold) else row for row in listed]
        kept = [n for n in range(len(head)) if any(row[n] not in (None, "") for row in values)]
        are_text = [not any(_is_number(row[n]) for row in values) for n in kept]
        body = [[self._cell(row[n]) for n in kept] for row in values]
        for index in (index for index, row in enumerate(listed) if isinstance(row, Bold)):
            body[index] = [styled(cell, "bold") for cell in body[index]]
        top = [as_head(head[n], self.language) for n in kept]
        fitted, size_pt = columns.fit(top, body, are_text)
        number = self._number(_TABLE, taken=False)
        table = Table(number, capitalised(self._spans(caption)), top, body, fitted, size_pt)
        if is_appended := long_tables.height_mm(table) > long_tables.MAX_INLINE_MM:
            number = Number(
                number.label, self._plain(_APPENDIX).split()[1].rstrip("."), len(self._appended) + 1
            )
        for index, mention in self._mentions():
            spans = tuple(
                Span(text.replace(_NEXT_TABLE, str(number)), style) for text, style in mention.spans
            )
            self.blocks[index] = Paragraph(spans, mention.kind)
        if is_appended:
            self._appended.append(dataclasses.replace(table, number=number))
        else:
            self._counts[_TABLE] += 1
            self.blocks.append(table)

    def _mentions(self) -> list[tuple[int, Paragraph]]:
        """Return the paragraphs that refer to the next table, with their indices."""
        recent = [*enumerate(self.blocks)][-_MAX_BLOCKS_BACK:]
        return [
            (i, b)
            for i, b in recent
            if isinstance(b, Paragraph) and _NEXT_TABLE in text_of(b.spans)
        ]

    def figure(self, caption: object, drawing: Drawing) -> None:
        """Add a numbered figure. A sentence refers to it, if none has yet."""
        if self._counts[_FIGURE] >= self._referred_figures:
            title = text_of(self._spans(caption)).partition(":")[0].partition(". ")[0]
            self.paragraph(
                Text("{title}: see figure {figure}.", title=title, figure=self.next_figure)
            )
        self.blocks.append(Figure(self._number(_FIGURE), self._spans(caption), drawing))

    def work(self, steps: Iterable[Step]) -> None:
        """Add worked steps, each as a numbered equation, or as a sentence if it has no formula."""
        for step in steps:
            source = [self.cite(step.source)] if step.source else []
            title = capitalised(self._spans(Listing([step.title, *source], "\u00a0")))
            value = formula.figure(step.result.value, self.language)
            written = self._plain(Listing([value, *filter(None, [step.unit])], "\u00a0"))
            if isinstance(step.formula, Quantity | Operation):
                self._equation(step, title, written)
            else:
                joint = Span(" " if ":" in text_of(title) else ": ")
                stated = (joint, *self._symbol(step.result.symbol), Span("\u00a0=\u00a0"))
                self.blocks.append(
                    Paragraph((*title, *stated, *self._spans(_end_with(written, "."))))
                )
            self._explained.add(step.result.symbol)

    def work_once(self, steps: Iterable[Step]) -> None:
        """Add worked steps, but not those that repeat an earlier one with other numbers.

        The caller should show the repeats in a table.
        """
        first: dict[Hashable, Step] = {}
        listed = list(steps)
        for step in listed:
            kinds = tuple(v.template for _, v in step.title.values if isinstance(v, Text))
            first.setdefault((step.title.template, kinds, _shape(step.formula)), step)
        self._explained |= {step.result.symbol for step in listed}
        self.work(first.values())

    def _equation(self, step: Step, title: Spans, value: str) -> None:
        legend = self._legend(step)
        result = (formula.Word(_end_with(value, "," if legend else ".")),)
        lines = equations.lines_of([*formula.sides_of(step, self.language), result])
        self.blocks += [
            Paragraph(title, "lead"),
            Equation(lines, self._number(_FORMULA), has_legend=bool(legend)),
        ]
        for index, line in enumerate(legend):
            last = Span(_end_with(line[-1].text, "." if index == len(legend) - 1 else ";"))
            where = () if index else (Span(self._plain(Text("where")) + "\t"),)
            spans = (*where, *line[:-1], last)
            self.blocks.append(Paragraph(spans, "more_legend" if index else "legend"))

    def _legend(self, step: Step) -> list[Spans]:
        """Explain the formula's symbols that the section has neither calculated nor explained."""
        by_meaning: dict[tuple[Text, Text | None], dict[Symbol, None]] = {}
        for symbol in (quantity.symbol for quantity in quantities_in(step.formula)):
            if symbol.meaning and not {symbol, (symbol.meaning, symbol.unit)} & self._explained:
                by_meaning.setdefault((symbol.meaning, symbol.unit), {})[symbol] = None
        self._explained |= by_meaning.keys()
        lines = []
        for words, symbols in by_meaning.items():
            named = [self._symbol(symbol) for symbol in symbols]
            if len(named) > _MAX_SYMBOLS_NAMED:
                named[2:-1] = [(Span("…"),)]
            listed = [span for symbol in named for span in (Span(", "), *symbol)][1:]
            meaning = self._spans(Listing([*filter(None, words)]))
            lines.append((*listed, Span("\u00a0— "), *meaning))
        return lines

    def _symbol(self, symbol: Symbol) -> Spans:
        variable = formula.variable_of(symbol, self.language)
        subscript = text_of(self._spans(variable.subscript))
        return Span(variable.letter, "italic"), *([Span(subscript, "sub")] if subscript else [])

    def _number(self, label: Text, *, taken: bool = True) -> Number:
        count = self._counts[label] + 1
        self._counts[label] += taken
        return Number(self._plain(label), self._sections or None, count)

    def _cell(self, value: object) -> Spans:
        if isinstance(value, Digits):
            value = formula.figure(value.value, self.language)
        elif isinstance(value, float):  # a GIS's length of 12.345678 m means nothing past 12.35
            value = self.language.number(
                round(value, 2) if abs(value) >= 10 else value, _INPUT_DIGITS
            )
        return self._spans("—" if value is None else value)

    def _spans(self, value: object) -> Spans:
        return spans_of(value, self.language)

    def _plain(self, value: object) -> str:
        return self.language.plain(value)


def _is_number(value: object) -> bool:
    return isinstance(value, Fixed | Digits | float | int)


def _end_with(text: str, mark: str) -> str:
    """End the text with a mark, never doubled: an abbreviation's full stop also ends a sentence."""
    return text.removesuffix(mark) + mark


def _shape(expression: Expression) -> Hashable:
    """Return a key that is equal for formulas that differ only in numbers and subscripts."""
    if isinstance(expression, Operation):
        return expression.operator, *map(_shape, expression.operands)
    return expression.symbol.letter if isinstance(expression, Quantity) else None
