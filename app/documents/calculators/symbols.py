"""Define the symbols that the course guide's formulas use."""

from app.common.i18n import Text, units
from app.common.working import Symbol

TRIALS = Symbol("n").means(Text("number of trials"))
CHANCE = Symbol("p").means(Text("probability of the event in one trial"))
MEAN = Symbol("m").of("x")
MU = Symbol("μ").means(Text("expected value"))
VARIANCE = Symbol("D")
DEVIATION = Symbol("σ").means(Text("standard deviation"))
VALUE = Symbol("x").means(Text("the value asked about"))
SCORE = Symbol("z")
NORMAL = Symbol("Φ")
COMBINATIONS = Symbol("C").means(Text("number of combinations"))
FACTORIAL = Symbol("x!").means(Text("factorial of x"))
PROBABILITY = Symbol("P").means(Text("probability of no failure"))
FAILING = Symbol("Q")

RATE = Symbol("λ").means(Text("failure intensity"), units.PER_HOUR)
FLOW = Symbol("ω")
FREQUENCY = Symbol("a")
TIME = Symbol("t").means(Text("time"), units.HOUR)
SPAN = Symbol("Δt").means(Text("length of the interval"), units.HOUR)
LIFE = Symbol("T").means(Text("mean life"), units.HOUR)
MEAN_TIME = Symbol("t").of(Text("mean"))
UNITS = Symbol("N").means(Text("number of units"))
FAILURES = Symbol("n").means(Text("number of failures"))
SPARES = Symbol("m").means(Text("number of standbys for each working one"))
SIZE = Symbol("n").means(Text("number of values"))
SYSTEM = Text("sys")
