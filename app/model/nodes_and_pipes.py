"""Define the nodes and the pipes of a network."""

from typing import Annotated, ClassVar, Literal

from pydantic import Field

from app.common.i18n import Text, units
from app.model.base import Diameter, Flag, Id, Named, NotNegative, Positive, Signed
from app.model.fields import FORMAT_2, NO, Choice, Term
from app.model.links import BetweenNodes, Link, ValveEnds
from app.model.materials import HazenWilliamsC, Roughness

MAX_BENDS = 2000


class Node(Named):
    x: Annotated[Signed | None, Term(Text("x"), units.METRE, headings="[xх]|easting")] = None
    y: Annotated[Signed | None, Term(Text("y"), units.METRE, headings="[yу]|northing")] = None
    elevation_m: Annotated[
        Signed | None,
        Term(
            Text("elevation"),
            units.METRE,
            headings="позначка|відмітка|отметка|(ground )?elevation|ground( level)?|z",
        ),
    ] = None
    demand_l_s: Annotated[
        NotNegative | None,
        Term(
            Text("concentrated draw"),
            units.LITRE_A_SECOND,
            headings="(зосереджена )?витрата|(сосредоточенный )?расход|demand|q"
            "|(concentrated )?draw",
        ),
    ] = None
    least_free_head_m: Annotated[NotNegative | None, Term(Text("least free head"), units.METRE)] = (
        None
    )
    site_ruled_out: Annotated[Flag, Term(Text("no well here"))] = False


class Pipe(BetweenNodes):
    """A pipe. If `one_way`, it has a check valve and passes water only from its `from` end."""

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
    one_way: Annotated[Flag, Term(Text("check valve"))] = False
    hazen_williams_c: Annotated[HazenWilliamsC | None, Term(Text("Hazen-Williams C"))] = None
    roughness_mm: Annotated[Roughness | None, Term(Text("roughness"), units.MILLIMETRE)] = None
    loss_coefficient: Annotated[NotNegative, Term(Text("coefficient of local losses"))] = 0.0
    site_ruled_out: Flag = False
    vertices: Annotated[
        tuple[tuple[Signed, Signed], ...],
        Field(max_length=MAX_BENDS),
        Term(Text("bends"), cell="points"),
    ] = ()
    length_is_drawn: Annotated[Flag, Term(Text("length follows the drawing"))] = False


Edge = Pipe | Link
