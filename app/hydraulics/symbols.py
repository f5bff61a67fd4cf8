"""The symbols of the working. In Ukrainian the subscripts are the textbook's."""

import math

from app.i18n import Text
from app.working import Symbol

_MOST = Text("max")

RESIDENTS = Symbol("N")
AREA = Symbol("F")
DENSITY = Symbol("σ")
USE = Symbol("q")
FLOW = Symbol("Q")
DAY = FLOW.of(Text("day"))
MEAN_DAY = DAY.of(Text("mean"))
MAX_DAY = DAY.of(_MOST)
PEAK_HOUR = FLOW.of(Text("hour")).of(_MOST)
K_DAY = Symbol("K").of(Text("day")).of(_MOST)
K_HOUR = Symbol("K").of(Text("hour")).of(_MOST)
ALPHA = Symbol("α").of(_MOST)
BETA = Symbol("β")
PEAK_FLOW = FLOW.of(Text("res"))
CONCENTRATED = FLOW.of(Text("conc"))
TOTAL_FLOW = FLOW.of(Text("tot"))

LENGTH = Symbol("L")
SIDES = Symbol("m")
REDUCED_LENGTH = LENGTH.of(Text("red"))
REDUCED_TOTAL = Symbol("ΣL").of(Text("red"))
SPECIFIC_FLOW = USE.of(Text("sp"))
PATH_FLOW = FLOW.of(Text("path"))
NODE_FLOW = FLOW.of(Text("nd"))

DIAMETER = Symbol("D")
WALL = Symbol("s")
BORE = Symbol("d")
VELOCITY = Symbol("v")
GRADIENT = Symbol("i")
LOSS = Symbol("h")
TOTAL_LOSS = Symbol("Σh")
LOCAL_SHARE = Symbol("k")
LOSS_COEFFICIENT = Symbol("ζ")
HAZEN_WILLIAMS_C = Symbol("C")
ROUGHNESS = Symbol("Δ")
VISCOSITY = Symbol("ν")
REYNOLDS = Symbol("Re")
FRICTION_FACTOR = Symbol("λ")
GRAVITY = Symbol("g")
PI = Symbol("π")(math.pi)

STOREYS = Symbol("n")
ELEVATION = Symbol("z")
WATER_LEVEL = ELEVATION.of(Text("w"))
HEAD = Symbol("H")
FREE_HEAD = HEAD.of(Text("free"))
PUMP_HEAD = HEAD.of(Text("pump"))
TOWER_HEIGHT = HEAD.of(Text("tw"))

PEAK_SHARE = Symbol("p").of(_MOST)
MOST_BALANCE = Symbol("b").of(_MOST)
LEAST_BALANCE = Symbol("b").of(Text("min"))
REGULATING_VOLUME = Symbol("W").of(Text("reg"))
