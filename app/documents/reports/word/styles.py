"""Define the styles and the numbered lists of a Word document, by ДСТУ 3008:2015.

The order of properties within a style is the one that Word's schema demands.
"""

from app.documents.figures.printed.drawing import PAGE_WIDTH_MM
from app.documents.reports.columns import SIZES_PT
from app.documents.reports.document import CELL_MARGIN_MM, COMPACT_PT, INDENT_MM, TEXT_PT
from app.documents.reports.word.markup import FONT, twips

_INDENT, _WIDTH = twips(INDENT_MM), twips(PAGE_WIDTH_MM)
_HEADINGS, _ITEMS, _FINDINGS, _REFERENCES = 1, 2, 3, 4

_KEEP = "<w:keepNext/><w:keepLines/>"
_NEW_PAGE = f"{_KEEP}<w:pageBreakBefore/>"
_INDENTED = f'<w:ind w:firstLine="{_INDENT}"/>'
_CENTRED, _RIGHT, _JUSTIFIED = (f'<w:jc w:val="{way}"/>' for way in ("center", "right", "both"))
_CAPITALS = "<w:b/><w:caps/>"
_PAGE_NUMBERS = f'<w:tabs><w:tab w:val="right" w:leader="dot" w:pos="{_WIDTH}"/></w:tabs>'
_SIGNATURE_TABS = (
    f'<w:tabs><w:tab w:val="left" w:pos="{twips(84)}"/>'
    f'<w:tab w:val="left" w:leader="underscore" w:pos="{twips(114)}"/></w:tabs>'
)


def _space(before_pt: float = 0, after_pt: float = 0, lines: float = 1.5) -> str:
    return (
        f'<w:spacing w:before="{20 * before_pt:.0f}" w:after="{20 * after_pt:.0f}"'
        f' w:line="{240 * lines:.0f}" w:lineRule="auto"/>'
    )


def _size(size_pt: int) -> str:
    return f'<w:sz w:val="{2 * size_pt}"/>'


def _listed(numbering: int, level: int = 0) -> str:
    return f'<w:numPr><w:ilvl w:val="{level}"/><w:numId w:val="{numbering}"/></w:numPr>'


def _outline(level: int) -> str:
    return f'<w:outlineLvl w:val="{level}"/>'


# By name: the style that it is based on, and the properties of its paragraphs and of its text.
_PARAGRAPHS: dict[str, tuple[str, str, str]] = {
    "Body Text": ("Normal", _space() + _INDENTED + _JUSTIFIED, ""),
    "After Table": ("Body Text", _space(12), ""),
    "List Bullet": ("Body Text", _listed(_ITEMS), ""),
    "List Number": ("Body Text", _listed(_FINDINGS), ""),
    "Bibliography": ("Body Text", _listed(_REFERENCES), ""),
    "Legend": ("Body Text", f'<w:ind w:left="{_INDENT}" w:hanging="{_INDENT}"/>', ""),
    "heading 1": (
        "Normal",
        _KEEP + _listed(_HEADINGS) + _space(20, 10) + _CENTRED + _outline(0),
        _CAPITALS,
    ),
    "heading 2": ("Normal", _KEEP + _listed(_HEADINGS, 1) + _space(14, 6) + _outline(1), "<w:b/>"),
    "TOC Heading": ("Normal", _NEW_PAGE + _space(0, 12) + _CENTRED, _CAPITALS),
    "toc 1": ("Normal", _PAGE_NUMBERS + _space(), ""),
    "toc 2": ("toc 1", '<w:ind w:left="340"/>', ""),
    "caption": ("Normal", "<w:keepLines/>" + _space(3, 10, 1.1) + _CENTRED, ""),
    "Table Caption": (
        "caption",
        _KEEP + _space(10, 6, 1.1) + _INDENTED + '<w:jc w:val="left"/>',
        "",
    ),
    "Picture": ("Normal", _KEEP + _space(8, 0, 1) + _CENTRED, ""),
    "Equation": ("Normal", _space(3, 6, 1) + _CENTRED, ""),
    "Equation Number": ("Equation", _RIGHT, ""),
    "Institution": ("Normal", _space() + _CENTRED, ""),
    "Title": ("Normal", _space(90, 10) + _CENTRED, _CAPITALS + _size(18)),
    "Subtitle": ("Normal", _space(0, 10) + _CENTRED, _size(16)),
    "Signature": (
        "Normal",
        _SIGNATURE_TABS
        + _space(22, 0, 1)
        + f'<w:ind w:left="{twips(117)}" w:hanging="{twips(62)}"/>',
        "",
    ),
    "First Signature": ("Signature", _space(50, 0, 1), ""),
    "Date": ("Normal", _space(0, 18, 1) + _CENTRED, ""),
    "header": ("Normal", _RIGHT, _size(12)),
    "footer": ("Normal", _RIGHT, _size(8)),
    **{
        f"Table {name} {size_pt}": ("Normal", layout, _size(size_pt))
        for size_pt in SIZES_PT
        for name, layout in (("Text", ""), ("Number", _RIGHT), ("Head", _KEEP + _CENTRED))
    },
}


def style_id(name: str) -> str:
    """Return the id of the style with this name: “toc 1” has the id “Toc1”."""
    return "".join(word[0].upper() + word[1:] for word in name.split())


def styles_in(language: str, *, is_compact: bool) -> str:
    """Return the XML of all the styles, for a document in this language."""
    tag = {"uk": "uk-UA", "en": "en-GB"}[language]
    fonts = f'<w:rFonts w:ascii="{FONT}" w:hAnsi="{FONT}" w:eastAsia="{FONT}" w:cs="{FONT}"/>'
    paragraphs = "".join(
        f'<w:style w:type="paragraph" w:styleId="{style_id(name)}"><w:name w:val="{name}"/>'
        f'<w:basedOn w:val="{style_id(base)}"/><w:qFormat/>'
        f"<w:pPr>{layout}</w:pPr><w:rPr>{text}</w:rPr></w:style>"
        for name, (base, layout, text) in _PARAGRAPHS.items()
    )
    if is_compact:
        paragraphs = paragraphs.replace('w:line="360"', 'w:line="240"')
    sides = ("top", "left", "bottom", "right", "insideH", "insideV")
    lines = "".join(f'<w:{side} w:val="single" w:sz="4" w:color="000000"/>' for side in sides)
    return (
        f"<w:docDefaults><w:rPrDefault><w:rPr>{fonts}{_size(COMPACT_PT if is_compact else TEXT_PT)}"
        f'<w:lang w:val="{tag}"/></w:rPr></w:rPrDefault></w:docDefaults>'
        '<w:style w:type="paragraph" w:default="1" w:styleId="Normal"><w:name w:val="Normal"/>'
        f"<w:qFormat/><w:pPr><w:widowControl/></w:pPr></w:style>{paragraphs}"
        + _table_style("Report Table", f"<w:tblBorders>{lines}</w:tblBorders>", CELL_MARGIN_MM)
        + _table_style("Equation Table", "", 0)
    )


def _table_style(name: str, borders: str, margin_mm: float) -> str:
    margins = "".join(
        f'<w:{side} w:w="{twips(margin_mm * share)}" w:type="dxa"/>'
        for side, share in {"top": 0.4, "left": 1, "bottom": 0.4, "right": 1}.items()
    )
    return (
        f'<w:style w:type="table" w:customStyle="1" w:styleId="{style_id(name)}">'
        f'<w:name w:val="{name}"/><w:tblPr>{borders}<w:tblCellMar>{margins}</w:tblCellMar>'
        "</w:tblPr></w:style>"
    )


def numbering() -> str:
    """Return the XML that defines the numbering of headings and lists."""
    lists = {
        _HEADINGS: _level(0, "Heading1", "decimal", "%1", 0)
        + _level(1, "Heading2", "decimal", "%1.%2"),
        _ITEMS: _level(0, "ListBullet", "bullet", "–"),
        _FINDINGS: _level(0, "ListNumber", "decimal", "%1."),
        _REFERENCES: _level(0, "Bibliography", "decimal", "%1."),
    }
    definitions = (
        f'<w:abstractNum w:abstractNumId="{number}">{levels}</w:abstractNum>'
        for number, levels in lists.items()
    )
    uses = (f'<w:num w:numId="{n}"><w:abstractNumId w:val="{n}"/></w:num>' for n in lists)
    return "".join([*definitions, *uses])


def _level(level: int, style: str, kind: str, pattern: str, indent: int = _INDENT) -> str:
    return (
        f'<w:lvl w:ilvl="{level}"><w:start w:val="1"/><w:numFmt w:val="{kind}"/>'
        f'<w:pStyle w:val="{style}"/><w:suff w:val="space"/><w:lvlText w:val="{pattern}"/>'
        f'<w:lvlJc w:val="left"/><w:pPr><w:ind w:left="0" w:firstLine="{indent}"/></w:pPr></w:lvl>'
    )
