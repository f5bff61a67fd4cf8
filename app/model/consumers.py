"""Define the consumers that are counted in their own units, such as a farm or a school."""

from typing import Annotated

from app.common.i18n import Text, units
from app.model.base import Id, Name, Named, NotNegative
from app.model.fields import Term
from app.model.hydraulics import DayPattern

# Litres a day for one unit. They are second-hand, from handbooks that only partly agree; where
# those give a range, this is its upper end.
USUAL_USES: dict[str, tuple[Text, Text, float]] = {
    key: (name, Text("head"), litres)
    for key, name, litres in (
        ("dairy_cow", Text("Dairy cows"), 115),
        ("beef_cow", Text("Beef cows"), 70),
        ("bull", Text("Bulls and heifers"), 60),
        ("young_cattle", Text("Young cattle"), 30),
        ("calf", Text("Calves"), 20),
        ("boar", Text("Boars and dry sows"), 25),
        ("sow", Text("Sows with a litter"), 60),
        ("weaner", Text("Weaners"), 5),
        ("pig", Text("Fattening pigs"), 15),
        ("sheep", Text("Sheep"), 10),
        ("horse", Text("Horses"), 60),
        ("hen", Text("Hens"), 1),
        ("duck", Text("Ducks and geese"), 2),
    )
} | {"watering": (Text("Watering of plots"), Text("m²"), 8)}


class Consumer(Named):
    """A consumer at a node: `count` units, each of which uses so much on the greatest day.

    Without `hourly_draw_percent` it follows the village's hourly pattern.
    """

    node: Id
    count: NotNegative
    unit: Annotated[Name | None, Term(Text("unit"))] = None
    use_l_per_day: Annotated[NotNegative, Term(Text("use by one unit"), units.LITRE_A_DAY)]
    hourly_draw_percent: DayPattern | None = None

    @property
    def day_m3(self) -> float:
        return self.count * self.use_l_per_day / 1000
