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
    r"газ|тепл|[еэ]лектр|канал|відвед|отвед|ст[іо]чн|водо(йм|ем|ст[іо]к)|кабел|дренаж|пропуск|нафт"
    r"|sew(er|age)|waste|storm|drain|culvert|heat|steam|electr|cable|" + _words("gas|oil|fuel")
)
_NO_PIPES = (
    r"охорон|охран|розмір|размер|підпис|подпис|напис|текст|виноск|выноск|штамп|рамк|дорог|доріг"
    r"|будів|здани|річк|ріки|границ|label|annot|dimension|building|boundar|river|waterway|"
    + _words("dims?|text|roads?|зсо|межі|межа")
)
_GROUND = (
    r"горизонтал|рель[єе]ф|ізогіпс|изогипс|відмітк|отметк|позначк|висот|высот|пікет|пикет"
    r"|contour|relief|terrain|elevation|spot|height"
)
_SIZE = (
    r"(?<!\d)(?P<outer>\d{2,4}) ?[xх×] ?(?P<wall>\d\d?(?:[.,]\d+)?)(?!\d)"
    r"|(?:ø|⌀|∅|%%c|(?<![^\W_])(?:dn|д[ун]|[dдф]))[ =]{0,3}(?P<bare>\d{2,4})(?![\dxх×])"
    # PE 80 and PE 100 are grades, not sizes.
    r"|(?<![^\W_])(?!(?:pe|hdpe|п[еэ])[ _-]?(?:80|100)(?!\d))"
    r"(?:pvc|upvc|hdpe|pe|fc|ac|ci|di|пвх|пнд|п[еэ]|ст|сталь|чав|чавун|чуг|а/?ц)"
    r"\.?[ _-]?(?P<after>\d{2,4})(?![\d.,xх×])"
)
# The first that matches holds, so a fire reservoir is no tower, and a control valve no plain one.
_POINT_KINDS = {
    "hydrant": "г[іи]дрант|hydrant|" + _words("пг"),
    "fire_reservoir": r"пож\w*[ _](резервуар|водо[йеё]м)|fire[ _](reservoir|pond|tank)",
    "control_valve": "регулятор|редуктор|reducing|control[ _]valve|"
    + _words("prv|psv|pbv|fcv|gpv"),
    "node": r"вантуз|випуск|выпуск|air[ _]?(release|valve)|wash[ _]?out|check[ _]valve|manhole",
    "valve": "засувк|задвижк|вентил|valve|" + _words("tcv"),
    "well": "свердловин|скважин|borehole|" + _words("wells?|св|свердл|скв"),
    "tower": "башт|башн|веж[аі]|резервуар|tower|" + _words("tanks?|рчв|вб|esr"),
    "source": "джерел|источник|каптаж|водозаб[іо]р|насосна|source|spring|reservoir|intake",
    "pump": "насос|pump",
}


def _has(pattern: str, name: str) -> bool:
    return bool(re.search(pattern, name[:200], re.IGNORECASE))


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
    if size := re.search(_SIZE, name[:200], re.IGNORECASE):
        figures["diameter_mm"] = size["bare"] or size["after"] or f"{size['outer']}x{size['wall']}"
    return figures
