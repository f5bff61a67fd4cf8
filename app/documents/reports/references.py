"""List the publications that a report may cite, and map each source in the code to them."""

from enum import Enum

from app.calculation.hydraulics.demand import BETA_SOURCE
from app.common.i18n import Text
from app.common.working import equation
from app.documents.calculators import repair
from app.documents.calculators.form import guide
from app.model import pipe_catalogue, published

BUILDING_CODE_SOURCE = Text("the building code, as the textbook quotes it")
_UNDATED = Text("A paper, whose journal and year the copy at hand does not give.")
_SECOND_HAND = Text("Quoted at second hand.")


class Publication(Enum):
    """A bibliography entry in its own language, with a remark if we know the work only in part."""

    TEXTBOOK = (
        "Новохатній В. Г., Костенко С. О., Матяш О. В. Надійність водопостачання малих населених"
        " пунктів : навч. посіб. Полтава : ПолтНТУ, 2019. 102 с.",
        None,
    )
    SITING_PAPER = (
        "Матяш А., Новохатний В., Костенко С. Надежность водоснабжения малых населенных пунктов /"
        " Полтавский национальный технический университет имени Юрия Кондратюка.",
        _UNDATED,
    )
    DIAGRAMS_PAPER = (
        "Новохатній В. Г. Графічне подання надійності розгалужених водопровідних мереж. Науковий"
        " вісник будівництва. 2014. № 3 (77).",
        None,
    )
    COOLING_PAPER = (
        "Метод розрахунку надійності систем оборотного водопостачання.",
        _UNDATED,
    )
    COURSE_GUIDE = (
        "Дегтяр М. В. Методичні рекомендації з дисципліни «Надійність водопровідно-каналізаційних"
        " систем». Харків : ХНУМГ, 2020.",
        None,
    )
    BUILDING_CODE = (
        "ДБН В.2.5-74:2013. Водопостачання. Зовнішні мережі та споруди. Основні положення"
        " проектування. Київ : Мінрегіонбуд України, 2013.",
        Text("Quoted through the textbook by Novokhatnii and others, and their paper."),
    )
    SNIP = ("СНиП 2.04.02-84. Водоснабжение. Наружные сети и сооружения.", _SECOND_HAND)
    SHEVELEV = (
        "Шевелев Ф. А. Таблицы для гидравлического расчета водопроводных труб.",
        _SECOND_HAND,
    )
    POLYETHYLENE = ("ГОСТ 18599. Трубы напорные из полиэтилена.", _SECOND_HAND)
    EPANET = ("EPANET 2.2 User Manual. U.S. Environmental Protection Agency.", None)

    def __init__(self, entry: str, remark: Text | None) -> None:
        self.entry = entry
        self.remark = remark


Citation = tuple[Publication, Text | None]

_BY_TEMPLATE: dict[str, tuple[Publication, Text]] = {
    equation("").template: (Publication.TEXTBOOK, Text("eq. {number}")),
    published.WELL_SOURCE.template: (Publication.TEXTBOOK, Text("section {section}")),
    published.STATION_EQUIPMENT_SOURCE.template: (Publication.TEXTBOOK, Text("table {table}")),
    guide("").template: (Publication.COURSE_GUIDE, Text("eq. {number}")),
    repair.SOURCE.template: (Publication.COURSE_GUIDE, Text("example {number}")),
}
_BY_SOURCE: dict[Text, list[Citation]] = {
    Text("Matiash et al., siting paper"): [(Publication.SITING_PAPER, None)],
    published.NETWORK_VALVE_SOURCE: [(Publication.DIAGRAMS_PAPER, None)],
    published.MATERIALS["steel"].source: [
        (Publication.SITING_PAPER, None),
        (Publication.COURSE_GUIDE, Text("example {number}", number="3.11")),
    ],
    BUILDING_CODE_SOURCE: [(Publication.BUILDING_CODE, None)],
    BETA_SOURCE: [(Publication.SNIP, None)],
    pipe_catalogue.POLYETHYLENE_SOURCE: [
        (Publication.POLYETHYLENE, None),
        (Publication.SHEVELEV, None),
    ],
    pipe_catalogue.ROUGHNESS_SOURCE: [(Publication.EPANET, Text("table {table}", table="3.2"))],
}


def citations_in(source: Text) -> list[Citation]:
    """Return the publications that a source names, each with the location in it, if any.

    The list is empty for a source that is not a publication, such as «given».
    """
    if source.template in _BY_TEMPLATE:
        publication, location = _BY_TEMPLATE[source.template]
        return [(publication, Text(location.template, **dict(source.values)))]
    return _BY_SOURCE.get(source, [])


def textbook(section: str) -> Text:
    """Return the source that names a section of the textbook."""
    return Text("Textbook, section {section}", section=section)
