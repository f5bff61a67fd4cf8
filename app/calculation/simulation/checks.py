"""Judge the supply and the storage by a simulation, where no balance of one tank can."""

from app.calculation.simulation.result import Simulation
from app.calculation.simulation.wording import UNSOUND
from app.calculation.waterworks.check import Check, CheckId, check
from app.common.i18n import Fixed, Listing, Text
from app.common.i18n.units import HOURS_A_DAY, M3_H_PER_L_S

_PAGE = "simulation?hours=72"


def check_supply(simulation: Simulation) -> Check:
    """Check that all that is drawn is delivered, and that the towers are not running down."""
    hourly, wanted_m3 = simulation.hourly, float(simulation.nodes.wanted_m3.sum())
    # Where draws are taken in full, the engine also delivers what no head is left to deliver.
    is_empty = hourly.heads_m < [node.elevation_m or 0.0 for node in simulation.project.nodes]
    sucked_m3 = M3_H_PER_L_S * float((hourly.delivered_l_s.clip(0) * is_empty)[:-1].sum())
    if (lack_m3 := wanted_m3 - simulation.balance.delivered_m3 + sucked_m3) > 0.005 * wanted_m3:
        message = Text(
            "In three days {lack} m³ of {wanted} m³ are not delivered.",
            lack=Fixed(lack_m3, 1),
            wanted=Fixed(wanted_m3, 1),
        )
        return check("supply", "failed", _PAGE, message)
    held_m3 = simulation.hourly.tower_volumes_m3.sum(axis=1)
    _, second_m3, third_m3 = held_m3[:-1].reshape(-1, HOURS_A_DAY).max(axis=1).tolist()
    # Pumps that start and stop make one day differ from the next, so only a steady fall counts.
    if max(third_m3 - second_m3, second_m3 - held_m3[:HOURS_A_DAY].max()) < -0.05 * held_m3.max():
        message = Text(
            "The towers hold less every day, so the sources do not keep up with the draw."
        )
        return check("supply", "failed", _PAGE, message)
    met = Text("In three days of simulation the sources keep up with the draw.")
    return _met_if_sound(simulation, "supply", met)


def check_storage(simulation: Simulation) -> Check:
    """Check that no tower runs empty."""
    if empty := [
        tower.id for tower in simulation.towers if tower.volume_m3 and tower.hours_empty > 0.1
    ]:
        message = Text(
            "In three days of simulation these run empty: {towers}.", towers=Listing(empty, limit=4)
        )
        return check("storage", "failed", _PAGE, message)
    met = Text("In three days of simulation no tower runs empty.")
    return _met_if_sound(simulation, "storage", met)


def _met_if_sound(simulation: Simulation, name: CheckId, message: Text) -> Check:
    if simulation.is_sound:
        return check(name, "met", _PAGE, message)
    return check(name, "not_checked", _PAGE, UNSOUND)
