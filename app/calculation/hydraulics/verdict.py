"""Put the outcome of a hydraulic design into words."""

from app.calculation.hydraulics.design import Design
from app.calculation.hydraulics.least_cost import LeastCost
from app.calculation.hydraulics.tower import TowerVolume
from app.common.i18n import Fixed, Listing, Text


def about_heads(design: Design) -> Listing | None:
    """Name the dictating node and the heads that it needs, or return None if they are unknown."""
    if (required := design.required) is None:
        return None
    sentences = [Text("Node {id} dictates.", id=design.project.nodes[required.dictating].id)]
    if required.surplus_m is None:
        head = Fixed(required.source_head_m, 2)
        sentences.append(Text("The source must hold a head of {head} m.", head=head))
    elif design.head_at(required.dictating).is_low:
        sentences.append(Text("It lacks {head} m of head.", head=Fixed(-required.surplus_m, 2)))
    else:
        sentences.append(Text("It has {head} m to spare.", head=Fixed(required.surplus_m, 2)))
    if design.found:
        sentences += (
            Text(
                "Height needed for “{tower}”: {height} m.", tower=tower, height=Fixed(max(m, 0), 2)
            )
            for tower, m in required.tower_heights_m.items()
            if design.found.levelled
        )
    if design.found or (design.supply and design.supply.has_devices):
        return Listing(sentences, " ")
    if has_several_feeds(design):
        sentences.append(Text("That is if all the sources and towers rise or fall together."))
        return Listing(sentences, " ")
    if required.pump_head_m is not None and required.pump_head_m > 0:
        sentences.append(Text("Pump head needed: {head} m.", head=Fixed(required.pump_head_m, 2)))
    sentences += [
        Text("Height needed for “{tower}”: {height} m.", tower=tower, height=Fixed(max(m, 0), 2))
        for tower, m in required.tower_heights_m.items()
    ]
    return Listing(sentences, " ")


def has_several_feeds(design: Design) -> bool:
    """Whether water enters at several nodes, in which case no one feed has a required head."""
    return design.supply is not None and len(design.supply.feeds) > 1


def about_tower(tower: TowerVolume) -> Text:
    """State the regulating volume that a tower needs."""
    return Text(
        "A tower needs a regulating volume of {volume} m³, for the project's hourly pattern.",
        volume=Fixed(tower.regulating_m3, 1),
    )


def about_cost(found: LeastCost) -> Listing:
    """State the least cost, and how it compares with the present design."""
    sentences = [Text("The pipes cost {cost}.", cost=Fixed(found.cost, 0))]
    if (present := found.present_cost) is None:
        sentences.append(Text("The present design has sizes with no price, and is not compared."))
    elif (saving := present - found.cost) >= 0.5:
        share = Fixed(100 * saving / present, 1)
        sentences.append(
            Text(
                "That saves {saving}, or {share} %, over the present design.",
                saving=Fixed(saving, 0),
                share=share,
            )
        )
    elif saving > -0.5:
        sentences.append(Text("The present design costs the same."))
    else:
        sentences.append(
            Text(
                "The present design costs {saving} less, but does not keep the limits.",
                saving=Fixed(-saving, 0),
            )
        )
    if found.gap is None:
        sentences.append(Text("A search has found these sizes, so a cheaper design may exist."))
    elif found.gap:
        sentences.append(
            Text(
                "Time ran out: a design up to {share} % cheaper may exist.",
                share=100 * round(found.gap, 5),
            )
        )
    return Listing(sentences, " ")
