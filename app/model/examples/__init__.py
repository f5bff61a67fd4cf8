"""Load the worked examples that ship with Vodohin."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from app.common.i18n import UKRAINIAN, Language, Text
from app.model import published
from app.model.checks import parse_project
from app.model.project import Project

_MADE_UP_PLAN = Text("The coordinates are made up; all other figures are the publication's.")
_PARTLY_INFERRED = Text(
    "The coordinates are made up. Figures that the paper omits are inferred from its results."
)

# The files are in Ukrainian. These names in them are given to the reader in their own language.
_NAMES = (
    Text("Well"),
    *(Text("Well {number}", number=number) for number in (1, 2)),
    *(Text("Water tower"), Text("Dairy cows"), Text("School"), Text("Watering of plots")),
    *(Text("head"), Text("pupils"), Text("m²")),
    Text("Intake"),
    Text("PS-2"),
    Text("Detached houses"),
    Text("Two-storey houses"),
    *(Text("Quarter {number}", number=number) for number in range(1, 14)),
    *(name for name, _ in published.WELL_PARTS),
    *(Text("Workshop {number}", number=number) for number in (1, 2)),
    *(Text("Gravity pipe from workshop {number}", number=number) for number in (1, 2)),
    *(Text("Pressure pipe to workshop {number}", number=number) for number in (1, 2)),
    Text("Pressure pipe to the towers"),
    Text("Warm-water chamber"),
    Text("Cold-water chamber"),
    Text("Warm-water pumps"),
    Text("Cold-water pumps"),
    Text("Cooling towers"),
    Text("Frame"),
    Text("Confuser"),
    Text("Diffuser"),
    Text("Fan"),
    Text("Fill and drift eliminator"),
    Text("Distribution system"),
    Text("Basin"),
)


@dataclass(frozen=True)
class Example:
    """A worked example, with where it comes from and a caveat on which figures are made up."""

    key: str
    name: Text
    origin: Text
    caveat: Text

    @property
    def path(self) -> Path:
        return Path(__file__).with_name(f"{self.key}.json")

    def project(self, language: Language) -> Project:
        """Read the example's project, with its names and its note in a language."""
        note = f"{language.plain(self.origin)}. {language.plain(self.caveat)}"
        names = {UKRAINIAN.plain(name): name for name in _NAMES}
        names |= {key: known.name for key, known in published.MATERIALS.items()}

        def translated(data: dict[str, Any]) -> dict[str, Any]:
            return {word(key): word(value) for key, value in data.items()}

        def word(value: Any) -> Any:
            if isinstance(value, list):
                return [word(item) for item in value]
            is_name = isinstance(value, str) and value in names
            return language.plain(names[value]) if is_name else value

        data = json.loads(self.path.read_bytes(), object_hook=translated)
        return parse_project(data | {"name": language.plain(self.name), "note": note})


EXAMPLES = {
    example.key: example
    for example in (
        Example(
            "surface-source",
            Text("Village with a surface source"),
            Text("Textbook, chapter {chapter}", chapter=3),
            _MADE_UP_PLAN,
        ),
        Example(
            "groundwater",
            Text("Village with a well"),
            Text("Textbook, chapter {chapter}", chapter=4),
            Text(
                "The elevations and the coordinates are made up; all other figures are the"
                " publication's."
            ),
        ),
        Example(
            "with-valves",
            Text("Village with valves in the network"),
            Text("Novokhatnii 2014, diagrams paper"),
            _PARTLY_INFERRED,
        ),
        Example(
            "well-siting",
            Text("Settlement: choosing the well's site"),
            Text("Matiash et al., siting paper"),
            _PARTLY_INFERRED,
        ),
        Example(
            "ringed-village",
            Text("Ringed village: wells, a tower and fire (made up)"),
            Text("A whole design, with made-up figures"),
            Text(
                "The village, its wells, its pumps and its hourly patterns are made up. Do not"
                " use them in a design."
            ),
        ),
        Example(
            "cooling",
            Text("Plant with two workshops (illustrative)"),
            Text("Circulating cooling, with made-up figures"),
            Text(
                "The layout, the lengths and all figures of chambers and cooling towers are made"
                " up. Do not use them in a design."
            ),
        ),
    )
}
