"""Name the units, and define the conversions that the method fixes."""

from app.common.i18n.text import Text

HOURS_A_DAY = 24
HOURS_A_MONTH = 720
HOURS_A_YEAR = 8760
SECONDS_AN_HOUR = 3600
M3_H_PER_L_S = 3.6
METRES_A_BAR = 10.197

HOUR = Text("h")
MINUTE = Text("minutes")
PER_HOUR = Text("1/h")
PER_YEAR = Text("1/year")
PER_KM_HOUR = Text("1/(km·h)")
PER_KM_YEAR = Text("1/(km·year)")
METRE = Text("m")
KILOMETRE = Text("km")
MILLIMETRE = Text("mm")
HECTARE = Text("ha")
PER_HECTARE = Text("people/ha")
LITRE = Text("l")
LITRE_AN_HOUR = Text("l/h")
LITRE_A_SECOND = Text("l/s")
LITRE_A_DAY = Text("l/day")
CUBIC_METRE = Text("m³")
CUBIC_METRE_A_DAY = Text("m³/day")
CUBIC_METRE_AN_HOUR = Text("m³/h")
CUBIC_METRE_A_SECOND = Text("m³/s")
LITRE_A_SECOND_A_METRE = Text("l/(s·m)")
METRE_A_SECOND = Text("m/s")
METRE_A_SECOND_SQUARED = Text("m/s²")
METRE_A_KM = Text("m/km")
SQUARE_METRE_A_SECOND = Text("m²/s")
PEOPLE = Text("people")
PERCENT = Text("%")
KILOWATT = Text("kW")
SQUARE_MILLIMETRE = Text("mm²")
BAR = Text("bar")
