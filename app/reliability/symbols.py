"""The symbols of the working. In Ukrainian the subscripts are the textbook's."""

from app.i18n import Text
from app.model.station import EquipmentKind
from app.working import Symbol

RATE = Symbol("ω")
RATE_PER_KM = RATE.of("0")
MTBF = Symbol("T")
MTTR = MTBF.of(Text("B"))
AVAILABILITY = Symbol("K").of(Text("A"))
UNAVAILABILITY = Symbol("K").of(Text("U"))
OPERATIONAL_AVAILABILITY = Symbol("K").of(Text("OA"))
SHARE_DOWN = Symbol("U")
FREQUENCY = Symbol("f")
LOAD = Symbol("ρ")
CONTRIBUTION = Symbol("v")
COUNT = Symbol("n")
TOWER_COUNT = Symbol("k")
PROBABILITY = Symbol("P")
PERIOD = Symbol("t")
FIRE_TIME = Symbol("τ")
LENGTH = Symbol("L")
OFFSET = Symbol("x")
DIAMETER = Symbol("D")
LAW_COEFFICIENT = Symbol("a")
LAW_EXPONENT = Symbol("b")

# In the order in which the water passes them.
EQUIPMENT: dict[EquipmentKind, Text] = {
    "suction_header_valve": Text("shv"),
    "suction_valve": Text("sv"),
    "pump": Text("p"),
    "check_valve": Text("cv"),
    "discharge_valve": Text("dv"),
    "discharge_header_valve": Text("dhv"),
}
