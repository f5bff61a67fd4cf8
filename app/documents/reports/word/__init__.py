"""Render a document as DOCX, with Word's own styles, equations, fields and lists."""

import io
import itertools
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from typing import Any

import docx
from docx.document import Document as Word
from docx.oxml.ns import nsdecls
from docx.oxml.parser import parse_xml
from docx.oxml.shape import CT_Inline
from docx.shared import Mm

from app.common.i18n.spans import text_of
from app.documents.reports.document import (
    MARGINS_MM,
    Block,
    Cover,
    Document,
    Equation,
    Figure,
    Heading,
    Paragraph,
    Table,
)
from app.documents.reports.pdf import pages_of_headings, pictures_of
from app.documents.reports.word import markup, styles
from app.documents.reports.word.markup import paragraph, run
from app.documents.reports.word.tables import equation_of, table_of

_STYLES = {
    "item": "ListBullet",
    "finding": "ListNumber",
    "reference": "Bibliography",
    "legend": "Legend",
}
_UNWANTED_TEMPLATE_PARTS = ("/thumbnail", "/stylesWithEffects")
_NAMESPACES = nsdecls("w", "m", "r")
_FRAME_IDS = 10_000  # above those of the figures, since each picture's id has to be its own
_NEW_PAGE = "<w:pageBreakBefore/>"
_UNNUMBERED = '<w:numPr><w:numId w:val="0"/></w:numPr>'


def write_docx(document: Document) -> bytes:
    word = _blank(document)
    parts = [*_cover(document.cover, document)] if document.cover else []
    for index, (before, block) in enumerate(itertools.pairwise([None, *document.blocks])):
        assert block
        parts.append(_block(block, index, is_after_table=isinstance(before, Table)))
    # Moving a long table from one XML tree to another takes quadratic time, so the small one moves.
    tree = parse_xml(f"<w:document {_NAMESPACES}><w:body>{''.join(parts)}</w:body></w:document>")
    tree.body.append(word.element.body.sectPr)
    word.part._element = tree
    word = word.part.document
    _add_pictures(word, document.figures)
    content = io.BytesIO()
    word.save(content)
    return content.getvalue()


def _blank(document: Document) -> Word:
    """Create an empty Word document with the styles, properties, page, header and footer."""
    word = docx.Document()
    word.styles.element[:] = _parsed(
        styles.styles_in(document.language, is_compact=document.is_compact)
    )
    word.part.numbering_part.element[:] = _parsed(styles.numbering())
    # Only Word knows where its pages break, so it corrects the contents when it opens the file.
    word.settings.element[:] = _parsed(
        '<w:updateFields w:val="true"/>'
        * bool(document.cover)
        + '<w:compat><w:compatSetting w:name="compatibilityMode" w:val="15"'
        ' w:uri="http://schemas.microsoft.com/office/word"/></w:compat>'
    )
    for relations in (word.part.rels, word.part.package.rels):
        for key in [
            key for key, to in relations.items() if to.reltype.endswith(_UNWANTED_TEMPLATE_PARTS)
        ]:
            del relations[key]

    about = word.core_properties
    about.title, about.author, about.language = document.title, document.author, document.language
    about.comments = document.imprint[:255]
    about.created = about.modified = datetime.now(UTC)

    page = word.sections[0]
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.header_distance = page.footer_distance = Mm(10)
    for side, margin_mm in MARGINS_MM.items():
        setattr(page, f"{side}_margin", Mm(margin_mm))
    page.different_first_page_header_footer = bool(document.cover)
    page.header.part.element[:] = _parsed(paragraph("Header", markup.field("PAGE", "2")))
    imprint = paragraph("Footer", run(document.imprint))
    page.footer.part.element[:] = _parsed(imprint)
    if document.cover:
        page.first_page_footer.part.element[:] = _parsed(paragraph("Footer", ""))
    if document.cover and document.cover.frames:
        for header, png in zip(
            (page.first_page_header, page.header), pictures_of(document.cover.frames), strict=True
        ):
            _lay_behind(header, png)
    return word


def _lay_behind(header: Any, png: bytes) -> None:
    """Put a picture of the whole page behind the text of every page that has this header."""
    inline = header.part.new_pic_inline(io.BytesIO(png), Mm(210), Mm(297))
    place = "".join(
        f'<wp:position{way} relativeFrom="page"><wp:posOffset>0</wp:posOffset></wp:position{way}>'
        for way in "HV"
    )
    anchor = parse_xml(
        f'<wp:anchor {nsdecls("wp")} behindDoc="1" simplePos="0" relativeHeight="0" locked="1"'
        f' layoutInCell="1" allowOverlap="1"><wp:simplePos x="0" y="0"/>{place}</wp:anchor>'
    )
    inline.docPr.set("id", str(_FRAME_IDS + len(png)))
    extent, *rest = inline
    anchor.extend([extent, parse_xml(f"<wp:wrapNone {nsdecls('wp')}/>"), *rest])
    header.part.element.xpath("w:p")[0].add_r().add_drawing(anchor)


def _parsed(xml: str) -> list[Any]:
    return list(parse_xml(f"<w:body {_NAMESPACES}>{xml}</w:body>"))


def _cover(cover: Cover, document: Document) -> Iterator[str]:
    """Yield the paragraphs of the title page and of the table of contents."""
    yield from (paragraph("Institution", run(line)) for line in cover.institution or [""])
    yield paragraph("Title", run(cover.kind))
    yield paragraph("Subtitle", run(cover.subject))
    yield from (paragraph("Institution", run(line)) for line in cover.details)
    for index, (role, name) in enumerate(cover.signatures):
        yield paragraph("Signature" if index else "FirstSignature", run(f"{role}\t\t\t{name}"))
    top = markup.twips(222 if cover.frames else 268)
    low = f'<w:framePr w:w="{markup.twips(170)}" w:vAnchor="page" w:hAnchor="margin" w:y="{top}"/>'
    yield paragraph("Date", run(cover.foot), more=low)
    yield paragraph("Institution", "")  # or the frame would follow the contents to their page
    yield paragraph("TOCHeading", run(cover.contents))

    headings = [
        (index, block) for index, block in enumerate(document.blocks) if isinstance(block, Heading)
    ]
    (start, end), first, last = markup.contents_field(), headings[0][0], headings[-1][0]
    for (index, heading), page in zip(headings, pages_of_headings(document), strict=True):
        entry = run(f"{heading.number} {heading.text}\t".lstrip())
        entry += markup.field(rf"PAGEREF {_bookmark(index)} \h", str(page))
        link = f'<w:hyperlink w:anchor="{_bookmark(index)}">{entry}</w:hyperlink>'
        yield paragraph(
            f"Toc{heading.level}", start * (index == first) + link + end * (index == last)
        )


def _bookmark(index: int) -> str:
    return f"_Ref{index:06}"


def _block(block: Block, index: int, *, is_after_table: bool) -> str:
    match block:
        case Heading(level, number, text, starts_page):
            properties = _NEW_PAGE * starts_page + _UNNUMBERED * (not number)
            return (
                f'<w:p><w:pPr><w:pStyle w:val="Heading{level}"/>{properties}'
                f'</w:pPr><w:bookmarkStart w:id="{index}" w:name="{_bookmark(index)}"/>'
                f'{run(text)}<w:bookmarkEnd w:id="{index}"/></w:p>'
            )
        case Paragraph(spans, "more_legend"):
            return paragraph("Legend", run("\t") + markup.runs(spans))
        case Paragraph(spans, kind):
            style = _STYLES.get(kind, "AfterTable" if is_after_table else "BodyText")
            return paragraph(style, markup.runs(spans), keep_with_next=kind == "lead")
        case Equation():
            return equation_of(block)
        case Table() if block.continued:
            return paragraph("TableCaption", run(block.continued), more=_NEW_PAGE) + table_of(block)
        case Table():
            return paragraph("TableCaption", _caption(block)) + table_of(block)
        case Figure():
            return paragraph("Picture", "") + paragraph("Caption", _caption(block))


def _caption(block: Table | Figure) -> str:
    label = run(f"{block.number.label} ") + markup.numbered(block.number)
    return label + run(" — ") + markup.runs(block.caption)


def _add_pictures(word: Word, figures: Sequence[Figure]) -> None:
    placeholders = word.element.body.xpath('w:p[w:pPr/w:pStyle/@w:val="Picture"]')
    pictures = pictures_of([figure.drawing for figure in figures])
    for number, (placeholder, figure, png) in enumerate(
        zip(placeholders, figures, pictures, strict=True), 1
    ):
        size = Mm(figure.drawing.width_mm), Mm(figure.drawing.height_mm)
        relation, _ = word.part.get_or_add_image(io.BytesIO(png))
        inline = CT_Inline.new_pic_inline(number, relation, f"figure{number}.png", *size)
        inline.docPr.set("descr", text_of(figure.caption))
        placeholder.add_r().add_drawing(inline)
