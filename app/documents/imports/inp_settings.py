"""Read the options, times and patterns of an EPANET file."""

from collections import defaultdict

from app.calculation.epanet.inp import MIN_HEAD_RANGE_M
from app.calculation.epanet.units import WATER_VISCOSITY_M2_S
from app.common.i18n import Text
from app.common.i18n.units import HOURS_A_DAY, SECONDS_AN_HOUR
from app.documents.formats.epanet import STAND_IN
from app.documents.imports.inp_figures import Figures
from app.documents.imports.inp_text import InpText, keyword
from app.documents.tables.row_editors import checked
from app.model.editing.document import Data
from app.model.simulation import SimulationSettings

FAULTY_ROWS = Text("Rows that EPANET would refuse as well: {items}.")


class Patterns:
    """A file's patterns, by id. `default` is the one that a draw follows if it names none."""

    def __init__(self, figures: Figures, text: InpText) -> None:
        self._figures = figures
        factors: defaultdict[str, list[float]] = defaultdict(list)
        for entry in text.sections["PATTERNS"]:
            read = [figures.lenient(entry.words, index) for index in range(1, len(entry.words))]
            if None in read:
                figures.omit(FAULTY_ROWS, entry.number)
            # A faulty factor keeps its place, so that those after it keep their times.
            factors[entry.words[0]] += [1.0 if factor is None else factor for factor in read]
        self.factors = {name: values or [1.0] for name, values in factors.items()}
        named = text.option("OPTIONS", "PATT")
        default = named[1][0] if named else "1"
        self.default = default if default in self.factors else None
        # EPANET itself writes a default pattern 1 into files that have none.
        if not (self.default or default == "1" or default.startswith(STAND_IN)):
            figures.omit(Text("The default pattern “{items}”, which is not defined."), default)

    def named(self, name: str | None, user: str) -> str | None:
        """Return a pattern's id if it is defined. `user` is the element that names it."""
        if name and name not in self.factors:
            self._figures.omit(Text("The patterns of these, which are not defined: {items}."), user)
        return name if name in self.factors else None


def hydraulics_of(figures: Figures) -> Data:
    """Return the head loss formula, the local losses and the viscosity.

    EPANET adds no percentage for local losses. Its viscosity is relative to water's, unless the
    value is tiny.
    """
    viscosity = figures.option(1.0, "VISC")
    viscosity *= WATER_VISCOSITY_M2_S if viscosity > 1e-3 else figures.units.length_m**2
    settings = {"formula": figures.formula, "local_loss_percent": 0}
    return settings | ({"viscosity_m2_s": viscosity} if 1e-8 <= viscosity <= 1e-2 else {})


def simulation_of(figures: Figures, text: InpText) -> Data:
    """Return the settings with which a simulation gives what EPANET gives for the file."""
    backflow = text.option("OPTIONS", "BACK", "")
    efficiency = text.option("ENERGY", "GLOB", "EFFI")
    efficiency_percent = figures.lenient(efficiency[1], 0) if efficiency else None
    settings = {
        "as_in_epanet": True,
        "emitter_exponent": figures.option(0.5, "EMIT", ""),
        "emitter_backflow": not (backflow and keyword(backflow[1][0], ["NO"])),
        "specific_gravity": figures.specific_gravity,
        "efficiency_percent": min(efficiency_percent, 100) if efficiency_percent else None,
        "convergence": _convergence(figures, text),
    }
    return checked(SimulationSettings, settings | _times(figures, text) | _draws(figures, text))


def _times(figures: Figures, text: InpText) -> Data:
    def seconds(*name: str) -> int:
        if not (found := text.option("TIMES", *name)):
            return 0
        entry, words = found
        # As in EPANET, the value is the row's last word, or the last two if one is a unit.
        hours = figures.hours(words[-1:])
        if hours is None and (hours := figures.hours(words[-2:])) is None:
            figures.omit(FAULTY_ROWS, entry.number)
        return round((hours or 0.0) * SECONDS_AN_HOUR)

    pattern_s = seconds("PATT", "TIME") or SECONDS_AN_HOUR
    report_s = seconds("REPO", "TIME") or SECONDS_AN_HOUR
    step_s = min(seconds("HYDR") or SECONDS_AN_HOUR, pattern_s, report_s)
    return {
        "duration_h": seconds("DURA") / SECONDS_AN_HOUR,
        "start_clock_h": seconds("STAR") / SECONDS_AN_HOUR % HOURS_A_DAY,
        "step_min": step_s / 60,
        "rule_step_min": min(seconds("RULE") or max(step_s // 10, 1), step_s) / 60,
        "report_step_min": report_s / 60,
        "pattern_step_min": pattern_s / 60,
        "pattern_start_h": seconds("PATT", "STAR") / SECONDS_AN_HOUR,
    }


def _draws(figures: Figures, text: InpText) -> Data:
    model = text.option("OPTIONS", "DEMAND", "MODEL")
    if not (model and keyword(model[1][0], ["PDA"])):
        return {"draws": "in_full"}
    least = figures.option(0.0, "MINI", "")
    full = max(figures.option(0.0, "REQ", ""), least + MIN_HEAD_RANGE_M)
    return {
        "no_draw_head_m": least * figures.pressure_m,
        "full_draw_head_m": full * figures.pressure_m,
        "draw_exponent": figures.option(0.5, "PRESSURE", "EXP") or None,
    }


def _convergence(figures: Figures, text: InpText) -> Data:
    def count(default: int, name: str) -> int:
        return min(int(figures.option(default, name)), 10_000)

    going_on = text.option("OPTIONS", "UNBA")
    # Where EPANET would stop at a step that does not converge, we try a little more and warn.
    extra = (
        figures.lenient(going_on[1], 1) or 0
        if going_on and keyword(going_on[1][0], ["CONT"])
        else 10
    )
    return {
        "trials": count(200, "TRIAL"),
        "extra_trials": min(max(int(extra), 0), 10_000),
        "accuracy": min(max(figures.option(1e-3, "ACCU"), 1e-5), 0.1),
        "check_frequency": count(2, "CHECKFREQ"),
        "max_check": count(10, "MAXCHECK"),
        "damp_limit": max(figures.option(0.0, "DAMPLIMIT"), 0.0),
        "head_error_m": figures.option(0.0, "HEADERROR") * figures.units.length_m,
        "flow_change_l_s": figures.option(0.0, "FLOWCHANGE") * figures.units.flow_l_s,
    }
