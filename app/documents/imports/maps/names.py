"""Tell what a layer, a block or a label is about, by its words in Ukrainian, Russian or English."""

import re

from app.model.materials import kind_by_name


def _words(alternatives: str) -> str:
    """Return a pattern for whole words, which a digit or an underscore may touch."""
    return rf"(?<![^\W\d_])({alternatives})(?![^\W\d_])"


_MAINS = r"водог|водов[іо]д|main"
_WATER = (
    rf"{_MAINS}|вод[оаи]|труб|мереж|сет[ьи]|water|pipe|network|(?<![^\W_])[вb]1(?![^\W_])|pn ?\d"
)
_OTHER_UTILITIES = (
    r"газо(пр|пост|снаб|в)|тепло(мер|тр|пр|сет|пост|снаб|в)|[еэ]лектр|канал[іи]з|відвед|отвед|ст[іо]чн"
    r"|водо(йм|ем|ст[іо]к)|кабел|дренаж|пропуск|нафт|зв.?язк|связи|(?<![^\W_])[ктг][0-4](?![^\W_])"
    r"|sew(er|age)|waste|storm|drain|culvert|heat|steam|electr|cable|"
    + _words("газу?|тепло|канали?|gas|oil|fuel")
)
_NO_PIPES = (
    r"охорон|охран|розмір|размер|підпис|подпис|напис|текст|виноск|выноск|штамп|рамк|будівл|здани"
    r"|границ|label|annot|dimension|building|boundar|river|waterway|"
    + _words("dims?|text|roads?|зсо|межі|межа|дорог[аи]|доріг|річк[аи]|ріки")
)
_STREET = _words("вул|вулиця|ул|улица|пров|провулок|пер|просп|street|st|rd|road")
_NO_WATER_PIPE = "колод|камер|футляр|кожух|г[іи]льз|manhole|chamber|casing|sleeve"
_CONTOURS = "горизонтал|ізогіпс|изогипс|contour"
_GROUND = (
    rf"{_CONTOURS}|рель[єе]ф|відмітк|отметк|позначк|висот|высот|пікет|пикет"
    r"|contour|relief|terrain|elevation|spot|height"
)
# The surest way of writing a size comes first: «ст 20 Ø108х4» is of grade 20.
_SIZES = (
    r"(?<!\d)(\d{2,4}) ?[xх×] ?(\d\d?(?:[.,]\d+)?)(?!\d)",
    r"(?:ø|⌀|∅|%%c|(?<![^\W_])(?:dn|д[ун]|[dдф]))[ =]{0,3}(\d{2,4})(?!\d)",
    r"(?<![^\W_])(?!(?:pe|hdpe|п[еэ])[ _-]?(?:80|100)(?!\d)|ст(?:аль)?\.? ?[12]0(?!\d))"  # grades
    r"(?:pvc|upvc|hdpe|pe|fc|ac|ci|di|пвх|пнд|п[еэ]|ст|сталь|чав|чавун|чуг|а/?ц)"
    r"\.?[ _-]?(\d{2,3})(?![\d.,])",
)
# The first that matches holds, so a fire reservoir is no tower, and a control valve no plain one.
_POINT_KINDS = {
    "hydrant": "г[іи]дрант|hydrant|" + _words("пг"),
    "fire_reservoir": r"пож\w*\.?[ _]?(резервуар|водо[йеё]м)|fire[ _](reservoir|pond|tank)",
    "control_valve": "регулятор|редуктор|reducing|control[ _]valve|"
    + _words("prv|psv|pbv|fcv|gpv"),
    "node": r"вантуз|випуск|выпуск|air[ _]?(release|valve)|wash[ _]?out|check[ _]valve|manhole",
    "valve": "засувк|задвижк|вентил|valve|" + _words("tcv"),
    "well": "свердловин|скважин|borehole|" + _words(r"wells?|св(?=[-. №]*\d)|свердл|скв"),
    "tower": "резервуар|tower|" + _words("башт[аи]?|башн[яи]|веж[аі]|tanks?|рчв|вб|esr"),
    "source": "источник|каптаж|водозаб[іо]р|насосна|source|reservoir|intake|"
    + _words("джерел[оа]?|springs?"),
    "pump": "насос|pump",
}


def _has(pattern: str, name: str) -> bool:
    return bool(re.search(pattern, name[:200], re.IGNORECASE))


def is_an_address(name: str) -> bool:
    """Whether a name begins as a street's does, so that its other words tell nothing."""
    return _has(f"^{_STREET}", name)


def is_of_contours(name: str) -> bool:
    return _has(_CONTOURS, name)


def labels_no_water_pipe(text: str) -> bool:
    """Whether a label is of a manhole, a casing or another utility's pipe."""
    return _has(_NO_WATER_PIPE, text) or is_of_another_utility(text)


def is_of_mains(name: str) -> bool:
    return _has(_MAINS, name)


def is_of_another_utility(name: str) -> bool:
    return _has(_OTHER_UTILITIES, name)


def is_of_ground(name: str) -> bool:
    """Whether a layer is named after contours or spot heights."""
    is_of_a_network = _has("node|junction|вуз[ол]|узл", name) or is_of_water(name)
    return _has(_GROUND, name) and not (is_of_a_network or is_of_another_utility(name))


def holds_no_pipes(name: str) -> bool:
    """Whether a layer is named after something else than water pipes, such as sewers or labels."""
    return is_of_another_utility(name) or _has(_NO_PIPES, name) or is_of_ground(name)


def is_of_water(name: str) -> bool:
    """Whether a name speaks of water pipes, or of a pipe's material or size."""
    return _has(_WATER, name) or bool(pipe_figures_in(name))


def point_kind(name: str) -> str | None:
    """Return what a point of that name or type is, or None if the name does not tell.

    >>> [point_kind(name) for name in ("ПГ-3", "ky4_tanks", "Air valve", "Школа")]
    ['hydrant', 'tower', 'node', None]
    """
    if is_an_address(name) or is_of_another_utility(name):
        return None
    return next((kind for kind, words in _POINT_KINDS.items() if _has(words, name)), None)


def link_kind(name: str) -> str | None:
    """Return "pump" or "valve" for a layer of lines that stand for those, as EPANET's do."""
    found = re.fullmatch(r"(?!.*(?:pipe|with))(?:.*[_ ])?(pump|valve)s", name[:200], re.IGNORECASE)
    return found and found[1].lower()


def pipe_figures_in(name: str) -> dict[str, str]:
    """Return the material and the size that a layer's name or a label gives, as a table's cells.

    >>> pipe_figures_in("Водогін ПЕ 100 110х6,6"), pipe_figures_in("FC110-PN16")
    ({'material': 'plastic', 'diameter_mm': '110x6,6'}, {'diameter_mm': '110'})
    """
    figures: dict[str, str] = {"material": kind} if (kind := kind_by_name(name[:200])) else {}
    if size := next(
        filter(None, (re.search(way, name[:200], re.IGNORECASE) for way in _SIZES)), None
    ):
        figures["diameter_mm"] = "x".join(size.groups())
    return figures
