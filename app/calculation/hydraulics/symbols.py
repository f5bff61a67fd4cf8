"""Define the symbols of the hydraulic working. In Ukrainian the subscripts are the textbook's."""

import math

from app.common.i18n import Text, units
from app.common.working import Symbol

_MAX = Text("max")

RESIDENTS = Symbol("N").means(Text("residents"), units.PEOPLE)
AREA = Symbol("F").means(Text("area"), units.HECTARE)
DENSITY = Symbol("σ").means(Text("density"), units.PER_HECTARE)
USE = Symbol("q").means(Text("use per resident"), units.LITRE_A_DAY)
FLOW = Symbol("Q")
DAY = FLOW.of(Text("day")).means(Text("mean daily use of a district"), units.CUBIC_METRE_A_DAY)
MEAN_DAY = DAY.of(Text("mean"))
MAX_DAY = DAY.of(_MAX).means(Text("use on the greatest day"), units.CUBIC_METRE_A_DAY)
PEAK_HOUR = FLOW.of(Text("hour")).of(_MAX)
K_DAY = Symbol("K").of(Text("day")).of(_MAX).means(Text("daily peak factor"))
K_HOUR = Symbol("K").of(Text("hour")).of(_MAX)
ALPHA = Symbol("α").of(_MAX).means(Text("coefficient for amenities and local conditions"))
BETA = Symbol("β")
LISTED_BETA = BETA.means(Text("β in the two nearest lines of its table"))
LISTED_RESIDENTS = RESIDENTS.means(Text("residents in those lines"), units.PEOPLE)
PEAK_FLOW = FLOW.of(Text("res")).means(
    Text("residents' flow at the peak hour"), units.LITRE_A_SECOND
)
CONCENTRATED = FLOW.of(Text("conc")).means(Text("concentrated draw"), units.LITRE_A_SECOND)
TOTAL_FLOW = FLOW.of(Text("tot"))

LENGTH = Symbol("L").means(Text("length"), units.METRE)
SIDES = Symbol("m").means(Text("number of built-up sides"))
REDUCED_LENGTH = LENGTH.of(Text("red")).means(Text("reduced length"), units.METRE)
REDUCED_TOTAL = Symbol("ΣL").of(Text("red")).means(Text("sum of the reduced lengths"), units.METRE)
SPECIFIC_FLOW = USE.of(Text("sp")).means(Text("specific flow"), units.LITRE_A_SECOND_A_METRE)
PATH_FLOW = FLOW.of(Text("path")).means(Text("path flow"), units.LITRE_A_SECOND)
NODE_FLOW = FLOW.of(Text("nd"))

DIAMETER = Symbol("D").means(Text("diameter"), units.MILLIMETRE)
WALL = Symbol("s").means(Text("wall"), units.MILLIMETRE)
BORE = Symbol("d")
PIPE_FLOW = FLOW.means(Text("flow in the pipe"), units.CUBIC_METRE_A_SECOND)
VELOCITY = Symbol("v")
GRADIENT = Symbol("i")
LOSS = Symbol("h")
TOTAL_LOSS = Symbol("Σh").means(Text("losses of head between the two nodes"), units.METRE)
LOCAL_SHARE = Symbol("k").means(Text("local losses as a share of friction"))
LOSS_COEFFICIENT = Symbol("ζ").means(Text("coefficient of local losses"))
HAZEN_WILLIAMS_C = Symbol("C").means(Text("Hazen-Williams C"))
MANNING_N = Symbol("n").of(Text("M")).means(Text("Manning's n"))
ROUGHNESS = Symbol("Δ").means(Text("roughness"), units.METRE)
VISCOSITY = Symbol("ν").means(Text("viscosity"), units.SQUARE_METRE_A_SECOND)
REYNOLDS = Symbol("Re")
FRICTION_FACTOR = Symbol("λ")
GRAVITY = Symbol("g").means(Text("acceleration of gravity"), units.METRE_A_SECOND_SQUARED)
PI = Symbol("π")(math.pi)

STOREYS = Symbol("n").means(Text("storeys"))
ELEVATION = Symbol("z").means(Text("elevation"), units.METRE)
WATER_LEVEL = ELEVATION.of(Text("w")).means(Text("water level at the intake"), units.METRE)
HEAD = Symbol("H").means(Text("head at the node"), units.METRE)
FREE_HEAD = HEAD.of(Text("free"))
PUMP_HEAD = HEAD.of(Text("pump"))
TOWER_HEIGHT = HEAD.of(Text("tw"))

PEAK_SHARE = (
    Symbol("p").of(_MAX).means(Text("share of the day's volume in the peak hour"), units.PERCENT)
)
MAX_BALANCE = (
    Symbol("b").of(_MAX).means(Text("greatest running balance of inflow and draw"), units.PERCENT)
)
MIN_BALANCE = (
    Symbol("b")
    .of(Text("min"))
    .means(Text("least running balance of inflow and draw"), units.PERCENT)
)
REGULATING_VOLUME = Symbol("W").of(Text("reg")).means(Text("regulating volume"), units.CUBIC_METRE)
OTHER_USES = DAY.of(Text("oth")).means(
    Text("use by consumers with patterns of their own"), units.CUBIC_METRE_A_DAY
)
FIRE_FLOW = FLOW.of(Text("fr")).means(Text("fire flow"), units.LITRE_A_SECOND)
PEAK_DRAW = TOTAL_FLOW.means(Text("all the draws at the peak hour"), units.LITRE_A_SECOND)
FIRE_RESERVE = Symbol("W").of(Text("fr"))
TANK_VOLUME = Symbol("W")
FULL_LEVEL = HEAD.of(_MAX).means(Text("level of the full tank"), units.METRE)
