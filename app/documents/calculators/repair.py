"""Look up the time to repair a pipe by its diameter and depth (course guide, example 3.11)."""

from app.calculation.reliability import symbols
from app.common.i18n import Text, units
from app.common.working import Expression
from app.documents.calculators.form import Calculator, Field, Grid, Solution

SOURCE = Text("Course guide, example {number}", number="3.11")

# Hours to repair, for each band of diameters in mm: at a depth of up to 2 m, and deeper.
_HOURS = {Text("under 400"): (8, 12), Text("400 to 1200"): (12, 18), Text("over 1200"): (18, 24)}


def repair_time(out: Solution, diameter: float, depth: float) -> None:
    """Give the hours to repair a pipe of `diameter` mm at `depth` m, and show the table."""
    band = [*_HOURS.values()][(diameter >= 400) + (diameter > 1200)]
    title = Text(
        "Time to mend a pipe of {diameter} mm at a depth of {depth} m",
        diameter=diameter,
        depth=depth,
    )
    out.let(title, symbols.MTTR, Expression(band[depth > 2]), units.HOUR, SOURCE)
    out.answer()
    head = [Text("Diameter, mm"), Text("Up to 2 m deep, h"), Text("Deeper, h")]
    out.show(
        Grid(Text("Time to mend a pipe"), head, [(name, *hours) for name, hours in _HOURS.items()])
    )


CALCULATORS = {
    "repair-time": Calculator(
        Text("Time to mend a pipe"),
        Text("By its diameter and its depth."),
        [
            Field("diameter", Text("Diameter, mm"), "400", min_value=1.0, max_value=20_000.0),
            Field("depth", Text("Depth, m"), "1.7", max_value=1000.0),
        ],
        repair_time,
    )
}
