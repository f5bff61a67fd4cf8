"""Units: their names, and the conversions that the method fixes."""

from app.i18n.text import Text

HOURS_A_DAY = 24
HOURS_A_MONTH = 720
HOURS_A_YEAR = 8760

HOUR = Text("h")
PER_HOUR = Text("1/h")
PER_YEAR = Text("1/year")
PER_KM_HOUR = Text("1/(km·h)")
PER_KM_YEAR = Text("1/(km·year)")
METRE = Text("m")
MILLIMETRE = Text("mm")
HECTARE = Text("ha")
PER_HECTARE = Text("people/ha")
LITRE_A_SECOND = Text("l/s")
LITRE_A_DAY = Text("l/day")
