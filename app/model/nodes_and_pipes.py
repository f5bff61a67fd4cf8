"""Define the nodes and the pipes of a network."""

from typing import Annotated, ClassVar, Literal

from pydantic import AfterValidator, Field

from app.common.i18n import Text, units
from app.model.base import (
    Diameter,
    Flag,
    Id,
    Model,
    Name,
    Named,
    NotNegative,
    Positive,
    Signed,
    Unchecked,
)
from app.model.fields import FORMAT_2, NO, Choice, Term
from app.model.links import BetweenNodes, Link, ValveEnds

MAX_BENDS = 2000
MAX_GROUND_POINTS = 500

_Share = Annotated[float, Field(strict=True, ge=0, le=1)]


class Draw(Model):
    """One more draw at a node. A negative flow is an inflow."""

    flow_l_s: Annotated[Signed, Term(Text("flow"), units.LITRE_A_SECOND)]
    pattern: Annotated[Id | None, Term(Text("pattern"))] = None
    name: Name | None = None


class Node(Named):
    """A node. A draw with a pattern is a base value, and one without is that of the peak hour.

    `emitter_l_s` is the flow of an open outlet, such as a sprinkler, at 1 m of free head. The
    elevation counts as derived while it equals `derived_elevation_m`, so typing another ends that.
    """

    x: Annotated[Signed | None, Term(Text("x"), units.METRE, headings="[xх]|easting")] = None
    y: Annotated[Signed | None, Term(Text("y"), units.METRE, headings="[yу]|northing")] = None
    elevation_m: Annotated[
        Signed | None,
        Term(
            Text("elevation"),
            units.METRE,
            headings="позначка|відмітка|отметка|(ground )?elev(ation)?|ground( level)?|z|ele",
        ),
    ] = None
    demand_l_s: Annotated[
        NotNegative | None,
        Term(
            Text("concentrated draw"),
            units.LITRE_A_SECOND,
            headings="(зосереджена )?витрата|(сосредоточенный )?расход|(base )?demand|q"
            "|(concentrated )?draw",
        ),
    ] = None
    least_free_head_m: Annotated[NotNegative | None, Term(Text("least free head"), units.METRE)] = (
        None
    )
    site_ruled_out: Annotated[Flag, Term(Text("no well here"))] = False
    hydrant: Annotated[
        Flag,
        Term(Text("hydrant"), headings="(пожежний |пожарный |fire )?(г[іи]дрант|hydrant)|пг"),
        FORMAT_2,
    ] = False
    fire_reservoir: Annotated[Flag, Term(Text("fire reservoir")), FORMAT_2] = False
    demand_pattern: Annotated[Id | None, Term(Text("pattern of the draw")), FORMAT_2] = None
    demands: Annotated[
        tuple[Draw, ...], Field(max_length=100), Term(Text("further draws")), FORMAT_2
    ] = ()
    emitter_l_s: Annotated[
        NotNegative, Term(Text("open outlet at 1 m of head"), units.LITRE_A_SECOND), FORMAT_2
    ] = 0.0
    derived_elevation_m: Annotated[
        Signed | None, Term(Text("derived elevation"), units.METRE), FORMAT_2
    ] = None

    @property
    def has_derived_elevation(self) -> bool:
        """Whether the elevation comes from a terrain model or from other nodes."""
        return self.elevation_m is not None and self.elevation_m == self.derived_elevation_m

    @property
    def draws(self) -> list[tuple[float, str | None]]:
        """The flows and patterns of all the node's own draws and inflows."""
        first = [(self.demand_l_s, self.demand_pattern)] if self.demand_l_s else []
        return first + [(draw.flow_l_s, draw.pattern) for draw in self.demands]


class Pipe(BetweenNodes):
    """A pipe. If `one_way`, it has a check valve and passes water only from its `from` end.

    `closed` shuts it for good, and `starts_closed` until a rule opens it. Its leaks are given for
    each 100 m, as in EPANET. `ground` holds pairs of a share of its length, from the `from` end,
    and the ground's elevation there.
    """

    section: ClassVar[str] = "pipes"

    length_m: Annotated[
        Positive,
        Term(
            Text("length"),
            units.METRE,
            headings="(фактична |розрахункова |фактическая |расч[её]тная )?(довжина|длина)"
            "|довж|протяжність|протяж[её]нность|length|len|l",
        ),
    ]
    diameter_mm: Annotated[
        Diameter | None,
        Term(
            Text("diameter"),
            units.MILLIMETRE,
            headings="(зовнішній |умовний |наружный |условный |outer |nominal )?"
            "(діам(етр)?|диам(етр)?|diam(eter)?)"
            "|dn|[dд][унз]?|d ?[xх×] ?[sδ]|ø|⌀|типорозмір|типоразмер|size",
        ),
    ] = None
    wall_mm: Annotated[
        NotNegative | None,
        Term(
            Text("wall"),
            units.MILLIMETRE,
            headings="(товщина |толщина )?(стінк[аи]|стенк[аи])|wall( thickness)?",
        ),
    ] = None
    material: Annotated[Id, Term(Text("material"), headings="мат(еріал|ериал)?|material")]
    valves: Annotated[
        ValveEnds,
        Term(
            Text("valves"),
            headings="засувк[аи]|задвижк[аи]|valves?",
            choices=(
                Choice([], Text("none"), NO),
                Choice(["from"], Text("at the start"), "from|початок"),
                Choice(["to"], Text("at the end"), "to|кінець"),
                Choice(["from", "to"], Text("at both ends"), "2|both"),
            ),
        ),
    ] = ()
    role: Annotated[
        Literal["network", "main"],
        Term(
            Text("role"),
            headings="роль|призначення|назначение|role",
            choices=(
                Choice("network", Text("network"), "мережа|сеть"),
                Choice("main", Text("main"), "водогін|водовід|водовод"),
            ),
        ),
    ] = "network"
    frontage: Annotated[
        int,
        Field(strict=True, ge=0, le=2),
        Term(
            Text("built-up sides"),
            headings="забудова|застройка|frontage|built-up sides",
            choices=(
                Choice(2, Text("both")),
                Choice(1, Text("one")),
                Choice(0, Text("neither"), NO),
            ),
        ),
    ] = 2
    existing: Annotated[
        Flag, Term(Text("existing"), headings=r"існуюч\w+|существующ\w+|existing")
    ] = False
    laid_year: Annotated[
        Annotated[int, Field(strict=True, ge=1800, le=2099)] | None,
        Term(
            Text("year laid"),
            headings=r"(рік|год|дата) (прокла|укла|будівн|постро|введен|ввод)[\w ]+|рік|year"
            "|(year |date )?(laid|installed|built)|install(ation)? (date|year)",
            cell="year",
        ),
        FORMAT_2,
    ] = None
    closed: Annotated[Flag, Term(Text("closed"))] = False
    starts_closed: Annotated[Flag, Term(Text("closed at the start")), FORMAT_2] = False
    one_way: Annotated[Flag, Term(Text("check valve"))] = False
    hazen_williams_c: Annotated[
        Unchecked | None, Term(Text("Hazen-Williams C"), headings="roughness '?c'?")
    ] = None
    roughness_mm: Annotated[NotNegative | None, Term(Text("roughness"), units.MILLIMETRE)] = None
    manning_n: Annotated[Positive | None, Term(Text("Manning's n")), FORMAT_2] = None
    leak_area_mm2: Annotated[
        NotNegative, Term(Text("area of leaks in 100 m of pipe"), units.SQUARE_MILLIMETRE), FORMAT_2
    ] = 0.0
    leak_expansion_mm2: Annotated[
        NotNegative,
        Term(Text("growth of leaks with 1 m of head"), units.SQUARE_MILLIMETRE),
        FORMAT_2,
    ] = 0.0
    loss_coefficient: Annotated[
        NotNegative, Term(Text("coefficient of local losses"), headings="minor loss")
    ] = 0.0
    site_ruled_out: Flag = False
    vertices: Annotated[
        tuple[tuple[Signed, Signed], ...],
        Field(max_length=MAX_BENDS),
        Term(Text("bends"), cell="points"),
    ] = ()
    length_is_drawn: Annotated[Flag, Term(Text("length follows the drawing"))] = False
    ground: Annotated[
        tuple[tuple[_Share, Signed], ...],
        Field(max_length=MAX_GROUND_POINTS),
        AfterValidator(lambda points: tuple(sorted(points))),
        Term(Text("ground along the pipe"), cell="points"),
        FORMAT_2,
    ] = ()


Edge = Pipe | Link
