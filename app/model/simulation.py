"""Define how a project is followed through time: its patterns, steps and the engine's options."""

from typing import Annotated, Literal

from pydantic import Field

from app.common.i18n import Text, units
from app.model.base import Flag, Model, Named, NotNegative, Positive, Signed
from app.model.fields import Choice, Term

MAX_PATTERN_LENGTH = 110_000  # a year in steps of five minutes

ClockHour = Annotated[float, Field(strict=True, ge=0, le=24)]
Efficiency = Annotated[float, Field(strict=True, gt=0, le=100)]
_Minutes = Annotated[float, Field(strict=True, ge=0.016, le=1e7)]
_Iterations = Annotated[int, Field(strict=True, ge=0, le=10_000)]


class Pattern(Named):
    """The factors by which a draw, a head or a pump's speed is multiplied, one for each step.

    After the last factor the pattern starts again.
    """

    factors: Annotated[
        tuple[Signed, ...],
        Field(min_length=1, max_length=MAX_PATTERN_LENGTH),
        Term(Text("factors")),
    ]


class Convergence(Model):
    """EPANET's options of the same names, which say when its iteration stops."""

    trials: Annotated[_Iterations, Term(Text("greatest number of iterations"))] = 200
    extra_trials: Annotated[_Iterations, Term(Text("further iterations"))] = 10
    accuracy: Annotated[
        float, Field(strict=True, ge=1e-8, le=0.1), Term(Text("accuracy of flows"))
    ] = 0.001
    check_frequency: Annotated[_Iterations, Term(Text("iterations between checks"))] = 2
    max_check: Annotated[_Iterations, Term(Text("last iteration with checks"))] = 10
    damp_limit: Annotated[NotNegative, Term(Text("accuracy at which damping starts"))] = 0.0
    head_error_m: Annotated[NotNegative, Term(Text("greatest error of head"), units.METRE)] = 0.0
    flow_change_l_s: Annotated[
        NotNegative, Term(Text("greatest change of flow"), units.LITRE_A_SECOND)
    ] = 0.0


class SimulationSettings(Model):
    """The times and options of a simulation.

    `as_in_epanet` is set by the import of an EPANET file, so that it gives EPANET's results: a draw
    without a pattern is constant, a full tower shuts its inlet, and `convergence` applies.
    """

    as_in_epanet: Annotated[Flag, Term(Text("calculate as EPANET does"))] = False
    duration_h: NotNegative = 24.0
    start_clock_h: Annotated[ClockHour, Term(Text("time of day at the start"), units.HOUR)] = 0.0
    step_min: Annotated[_Minutes, Term(Text("step of the calculation"), units.MINUTE)] = 15.0
    rule_step_min: Annotated[_Minutes, Term(Text("step of the rules"), units.MINUTE)] = 1.0
    report_step_min: Annotated[_Minutes, Term(Text("step of the results"), units.MINUTE)] = 60.0
    pattern_step_min: Annotated[_Minutes, Term(Text("step of the patterns"), units.MINUTE)] = 60.0
    pattern_start_h: Annotated[NotNegative, Term(Text("start within the patterns"), units.HOUR)] = (
        0.0
    )
    draws: Annotated[
        Literal["by_pressure", "in_full"],
        Term(
            Text("draws"),
            choices=(
                Choice("by_pressure", Text("fall when head is short")),
                Choice("in_full", Text("are always taken in full")),
            ),
        ),
    ] = "by_pressure"
    no_draw_head_m: Annotated[
        NotNegative, Term(Text("free head at which the draw stops"), units.METRE)
    ] = 0.0
    full_draw_head_m: Annotated[
        Positive | None, Term(Text("free head for the full draw"), units.METRE)
    ] = None  # without it, each node's least free head
    draw_exponent: Annotated[
        float, Field(strict=True, gt=0, le=100), Term(Text("exponent of the draw"))
    ] = 0.5
    emitter_exponent: Annotated[
        float, Field(strict=True, ge=0.01, le=100), Term(Text("exponent of open outlets"))
    ] = 0.5
    emitter_backflow: Annotated[Flag, Term(Text("open outlets can suck water in"))] = False
    specific_gravity: Annotated[
        float, Field(strict=True, ge=0.01, le=100), Term(Text("specific gravity"))
    ] = 1.0
    efficiency_percent: Efficiency = 75.0  # EPANET's, for the pumps that have none of their own
    convergence: Annotated[Convergence, Term(Text("convergence"))] = Field(
        default_factory=Convergence
    )
