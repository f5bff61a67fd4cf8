"""Collect the calculators of the course guide (Дегтяр 2020, practical classes 1 to 3)."""

from app.common.i18n import Text
from app.documents.calculators import laws, observations, redundancy, repair, sample, structures
from app.documents.calculators.form import Calculator

GROUPS: dict[Text, dict[str, Calculator]] = {
    Text("Laws of distribution"): laws.CALCULATORS,
    Text("From observations"): sample.CALCULATORS | observations.CALCULATORS,
    Text("Structures and their repair"): (
        structures.CALCULATORS | redundancy.CALCULATORS | repair.CALCULATORS
    ),
}
CALCULATORS = {key: each for group in GROUPS.values() for key, each in group.items()}
