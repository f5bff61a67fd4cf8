"""Define the symbols of the reliability working. In Ukrainian the subscripts are the textbook's."""

from app.common.i18n import Text, units
from app.common.working import Symbol
from app.model.station import EquipmentKind

RATE = Symbol("ω").means(Text("failure rate"), units.PER_HOUR)
RATE_PER_KM = RATE.of("0").means(Text("failure rate per km"), units.PER_KM_HOUR)
MTBF = Symbol("T")
MTTR = MTBF.of(Text("B")).means(Text("repair time"), units.HOUR)
AVAILABILITY = Symbol("K").of(Text("A")).means(Text("availability"))
UNAVAILABILITY = Symbol("K").of(Text("U"))
OPERATIONAL_AVAILABILITY = Symbol("K").of(Text("OA"))
SHARE_DOWN = Symbol("U")
FREQUENCY = Symbol("f")
LOAD = Symbol("ρ")
CONTRIBUTION = Symbol("v")
COUNT = Symbol("n").means(Text("number of valves on the way"))
TOWER_COUNT = Symbol("k").means(Text("number of cooling towers"))
PROBABILITY = Symbol("P")
PERIOD = Symbol("t").means(Text("time for P(t)"), units.HOUR)
FIRE_TIME = Symbol("τ").means(Text("time to contain a fire"), units.HOUR)
LENGTH = Symbol("L").means(Text("length"), units.METRE)
LENGTH_KM = LENGTH.means(Text("length"), units.KILOMETRE)
OFFSET = Symbol("x")
DIAMETER = Symbol("D").means(Text("diameter"), units.MILLIMETRE)
LAW_COEFFICIENT = Symbol("a").means(Text("coefficient of the failure law"), units.PER_KM_YEAR)
LAW_EXPONENT = Symbol("b").means(Text("exponent of the failure law"))

# In the order in which the water passes them.
EQUIPMENT: dict[EquipmentKind, Text] = {
    "suction_header_valve": Text("shv"),
    "suction_valve": Text("sv"),
    "pump": Text("p"),
    "check_valve": Text("cv"),
    "discharge_valve": Text("dv"),
    "discharge_header_valve": Text("dhv"),
}
