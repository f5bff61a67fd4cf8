"""Calculate the velocity and the head loss of a flow in one pipe of one size."""

import math
from dataclasses import dataclass

from app.calculation.hydraulics import friction, symbols
from app.common.i18n import Text, units
from app.common.working import Expression, Number, Step, Working
from app.model.glossary import CHOICES
from app.model.hydraulics import Hydraulics
from app.model.materials import MaterialKind, Size
from app.model.nodes_and_pipes import Pipe
from app.model.pipe_catalogue import Catalogue

MIN_BORE_MM = 6.0  # below this the formulas fail, and the diameter is surely in another unit
_DEPOSITS_MM = 1.0
_NO_FLOW_L_S = 1e-9


def velocity_m_s(flow_m3_s: Number, bore_m: Number, pi: Number) -> Number:
    """Return the mean velocity in a full circular pipe."""
    velocity: Number = 4 * flow_m3_s / (pi * bore_m**2)
    return velocity


def head_loss_m(gradient: Number, length_m: Number, local_share: Number) -> Number:
    """Return the friction loss along a pipe, plus local losses as a share of it."""
    return (1 + local_share) * gradient * length_m


def fittings_loss_m(coefficient: Number, velocity_m_s: Number, gravity_m_s2: Number) -> Number:
    """Return the local loss of a pipe that has its own loss coefficient (Weisbach's formula)."""
    loss: Number = coefficient * velocity_m_s**2 / (2 * gravity_m_s2)
    return loss


def roughness_of(pipe: Pipe, catalogue: Catalogue, settings: Hydraulics) -> float | None:
    """Return the Hazen-Williams C, the roughness in mm or Manning's n, as the formula needs.

    Return None if neither the pipe nor its material gives it, and 0 for Shevelev, who needs none.
    """
    match settings.formula:
        case "hazen_williams":
            return pipe.hazen_williams_c or catalogue.hazen_williams_c
        case "darcy_weisbach":
            return catalogue.roughness_mm if pipe.roughness_mm is None else pipe.roughness_mm
        case "chezy_manning":
            return pipe.manning_n
    return 0.0


@dataclass(frozen=True, slots=True)
class Conduit:
    """A pipe at one particular size, with everything needed to calculate its head loss.

    Flows are in l/s, and their sign does not matter.
    """

    size: Size
    length_m: float
    kind: MaterialKind
    roughness: float
    settings: Hydraulics
    loss_coefficient: float = 0.0

    @property
    def deposits_mm(self) -> float:
        """The bore lost to deposits, counted only for steel and cast iron by Shevelev."""
        is_used = self.settings.formula == "shevelev" and self.kind in ("steel", "cast_iron")
        return _DEPOSITS_MM if is_used else 0.0

    @property
    def bore_m(self) -> float:
        """The inside diameter, less deposits."""
        return (self.size.bore_mm - self.deposits_mm) / 1000

    def velocity_m_s(self, flow_l_s: float) -> float:
        return velocity_m_s(abs(flow_l_s) / 1000, self.bore_m, math.pi)

    def gradient(self, flow_l_s: float) -> float:
        """Return the friction loss in metres per metre of pipe, by the project's formula."""
        if abs(flow_l_s) < _NO_FLOW_L_S:
            return 0.0
        bore_m = self.bore_m
        velocity = velocity_m_s(abs(flow_l_s) / 1000, bore_m, math.pi)
        match self.settings.formula:
            case "shevelev":
                return friction.shevelev(self.kind, velocity, bore_m)
            case "hazen_williams":
                return friction.hazen_williams(abs(flow_l_s) / 1000, bore_m, self.roughness)
            case "chezy_manning":
                return friction.chezy_manning(velocity, bore_m, self.roughness)
        reynolds = velocity * bore_m / self.settings.viscosity_m2_s
        factor = friction.friction_factor(reynolds, self.roughness / 1000 / bore_m)
        return friction.darcy_weisbach(factor, velocity, bore_m, friction.GRAVITY_M_S2)

    def loss_m(self, flow_l_s: float) -> float:
        """Return the head loss over the whole length, including local losses."""
        local_share = self.settings.local_loss_percent / 100
        loss_m = head_loss_m(self.gradient(flow_l_s), self.length_m, local_share)
        if self.loss_coefficient:
            velocity = self.velocity_m_s(flow_l_s)
            loss_m += fittings_loss_m(self.loss_coefficient, velocity, friction.GRAVITY_M_S2)
        return loss_m

    def carries(self, flow_l_s: float) -> bool:
        """Whether a flow keeps within the maximum velocity and gradient, where they are set."""
        max_velocity_m_s, max_gradient_m_km = (
            self.settings.most_velocity_m_s,
            self.settings.most_gradient_m_km,
        )
        if max_velocity_m_s and self.velocity_m_s(flow_l_s) > max_velocity_m_s:
            return False
        return not max_gradient_m_km or 1000 * self.gradient(flow_l_s) <= max_gradient_m_km

    def work_loss(self, flow_l_s: float) -> list[Step]:
        """Return the steps of working that lead from the bore to the head loss."""
        working = Working()
        inside = symbols.DIAMETER(self.size.diameter_mm) - 2 * symbols.WALL(self.size.wall_mm)
        bore = working.let(
            Text("Bore, less deposits") if self.deposits_mm else Text("Bore"),
            symbols.BORE,
            (inside - self.deposits_mm if self.deposits_mm else inside) / 1000,
            units.METRE,
        )
        flow = symbols.PIPE_FLOW(abs(flow_l_s) / 1000)
        formula = velocity_m_s(flow, bore, symbols.PI)
        velocity = working.let(Text("Velocity"), symbols.VELOCITY, formula, units.METRE_A_SECOND)
        is_still = abs(flow_l_s) < _NO_FLOW_L_S
        gradient = working.let(
            Text("Gradient"),
            symbols.GRADIENT,
            Expression(0.0) if is_still else self._work_gradient(working, flow, velocity, bore),
            source=Text("{name} formula", name=dict(CHOICES["formula"])[self.settings.formula]),
        )
        local_share = symbols.LOCAL_SHARE(self.settings.local_loss_percent / 100)
        loss = head_loss_m(gradient, symbols.LENGTH(self.length_m), local_share)
        if self.loss_coefficient:
            coefficient = symbols.LOSS_COEFFICIENT(self.loss_coefficient)
            loss += fittings_loss_m(coefficient, velocity, symbols.GRAVITY(friction.GRAVITY_M_S2))
        working.let(Text("Loss of head, with local losses"), symbols.LOSS, loss, units.METRE)
        return working.steps

    def _work_gradient(
        self, working: Working, flow: Expression, velocity: Expression, bore: Expression
    ) -> Expression:
        match self.settings.formula:
            case "shevelev":
                return friction.shevelev(self.kind, velocity, bore)
            case "hazen_williams":
                return friction.hazen_williams(flow, bore, symbols.HAZEN_WILLIAMS_C(self.roughness))
            case "chezy_manning":
                return friction.chezy_manning(velocity, bore, symbols.MANNING_N(self.roughness))
        viscosity = symbols.VISCOSITY(self.settings.viscosity_m2_s)
        reynolds = working.let(
            Text("Reynolds number"), symbols.REYNOLDS, velocity * bore / viscosity
        )
        formula = friction.friction_factor(
            reynolds, symbols.ROUGHNESS(self.roughness / 1000) / bore
        )
        factor = working.let(Text("Friction factor"), symbols.FRICTION_FACTOR, formula)
        gravity = symbols.GRAVITY(friction.GRAVITY_M_S2)
        return friction.darcy_weisbach(factor, velocity, bore, gravity)
