"""Judge a design's heads, and its water for fires."""

import math
from collections.abc import Iterator

from app.calculation.hydraulics.design import Design
from app.calculation.waterworks import between_nodes, fire
from app.calculation.waterworks.cases import DesignCase, DesignCases
from app.calculation.waterworks.check import Check, check, with_remarks
from app.calculation.waterworks.solving import storage_for
from app.common.i18n import Fixed, Listing, Text
from app.common.i18n.units import M3_H_PER_L_S, METRES_A_BAR

TOLERANCE_M = 0.005  # half of the last digit shown
_STARVED_M = -1000.0


def check_heads(design: Design, cases: DesignCases | None) -> Check:
    """Check the least and the greatest free head, and the pipes' pressure class, in every case."""
    project, page = design.project, "hydraulics/cases"
    if dry := design.dry_consumers:
        message = Text(
            "No water reaches these consumers at the peak hour: {nodes}.",
            nodes=Listing(dry, limit=4),
        )
        return check("heads", "failed", "hydraulics/heads", message)
    causes = [problem.message for problem in design.missing[:1]]
    if cases is None:
        heads = design.heads.nodes.items() if design.heads else ()
        if low := [project.nodes[node].id for node, head in heads if head.is_low]:
            message = Text(
                "The free head is below its least at these nodes: {nodes}.",
                nodes=Listing(low, limit=4),
            )
            return check("heads", "failed", "hydraulics/heads", message)
        if design.has_failed:
            return check("heads", "failed", "hydraulics/heads", *causes)
        unknown = causes or [Text("The heads in the design cases could not be calculated.")]
        return check("heads", "not_checked", "hydraulics/heads", *unknown)
    usual = [case for case in cases.shown.values() if case.kind != "fire"]
    lowest = min(
        usual, key=lambda case: round(case.least_spare.metres, 4) if case.least_spare else math.inf
    )
    highest = max(
        usual, key=lambda case: round(case.highest.metres, 4) if case.highest else -math.inf
    )
    limit_m = project.hydraulics.most_free_head_m
    spots = between_nodes.spots_of(cases, usual)
    faults = [*_lack(design, lowest), *_over_class(cases)]
    faults = faults or [*between_nodes.faults_at(cases, spots)]
    if highest.highest and highest.highest.metres > limit_m + TOLERANCE_M:
        faults.append(
            Text(
                "Node {id} has a free head of {head} m ({case}), and at most {limit} m is allowed.",
                id=project.nodes[highest.highest.node].id,
                head=Fixed(highest.highest.metres, 2),
                case=highest.name(project),
                limit=limit_m,
            )
        )
    if faults:
        return check("heads", "failed", page, *faults)
    catalogues, used = design.sizer.catalogues, {pipe.material for pipe in project.pipes}
    classless = [
        name for name in catalogues if name in used and not catalogues[name].pressure_class_bar
    ]
    is_found = design.required and design.required.surplus_m is None
    met = check(
        "heads",
        "met",
        page,
        Text("Every consumer has its least free head, and none has over {limit} m.", limit=limit_m),
        is_found and Text("That is with the source's head that the design finds."),
        design.flows and design.flows.assumed and Text("Some pumps or heads are stand-ins."),
        classless
        and Text(
            "No pressure class is given for: {materials}.", materials=Listing(classless, limit=3)
        ),
    )
    return with_remarks(met, between_nodes.about_houses(cases, spots))


def check_fire(design: Design, cases: DesignCases | None) -> Check:
    """Check the heads in each fire and the tower's reserve, or else the reservoirs."""
    project, page = design.project, "hydraulics/fire"
    need = fire.need_of(project, design.demand.population if design.demand else None)
    if project.fire is None:
        return check(
            "fire",
            "not_checked",
            page,
            Text("Say whether fires are fought from hydrants or from reservoirs."),
        )
    if need is None:
        return check(
            "fire",
            "not_checked",
            page,
            Text("Enter the fire flow: our table gives none for these residents."),
        )
    warnings = [problem.message for problem in fire.warnings(design)]
    if not need.is_from_hydrants:
        return _check_reservoirs(design, need, warnings)
    if not fire.hydrants_of(project):
        return check(
            "fire", "failed", page, Text("Fires are to be fought from hydrants, but there is none.")
        )
    if cases is None or not cases.hydrants:
        return check(
            "fire",
            "not_checked",
            page,
            Text("The heads are not known."),
            *(p.message for p in design.missing[:1]),
        )
    return _check_hydrants(cases, need, warnings)


def _check_hydrants(cases: DesignCases, need: fire.FireNeed, warnings: list[Text]) -> Check:
    design, project, page = cases.design, cases.design.project, "hydraulics/fire"
    spots = between_nodes.spots_of(cases, [cases.shown["fire"]])
    faults = [*_lack(design, cases.shown["fire"])] or [*between_nodes.faults_at(cases, spots)]
    failing = [h for h in cases.hydrants if h.least_spare and h.least_spare.metres < -TOLERANCE_M]
    if len(failing) > 1:
        faults.append(
            Text(
                "Hydrants that fail: {count} of {all}.", count=len(failing), all=len(cases.hydrants)
            )
        )
    storage = storage_for(design)
    held_m3 = sum(storage.volumes_m3.values())
    if project.towers and held_m3 < storage.needed_m3 - 0.05:
        faults.append(
            Text(
                "The tower has no room for the fire reserve of {reserve} m³ beside its regulating"
                " volume.",
                reserve=Fixed(storage.fire_reserve_m3, 1),
            )
        )
    if faults:
        return check("fire", "failed", page, *faults)
    if groundless := [project.nodes[h.node].id for h in cases.hydrants if h.free_head_m is None]:
        message = Text(
            "Free heads need the ground's elevation at these nodes: {nodes}.",
            nodes=Listing(groundless),
        )
        return check("fire", "not_checked", page, message)
    met = Text(
        "Every hydrant gives {flow} l/s, leaving at least {head} m at it and at every consumer.",
        flow=need.flow_l_s,
        head=need.fire.least_free_head_m,
    )
    if need.at_once > 1:
        return check(
            "fire", "not_checked", page, met, Text("Two fires at once are not calculated.")
        )
    return with_remarks(check("fire", "met", page, met), about_endurance(cases, need), *warnings)


def about_endurance(cases: DesignCases, need: fire.FireNeed) -> Text | None:
    """Say how soon a fire would empty the towers, unless they outlast it.

    The reserve is for 10 minutes, after which the method expects fire pumps or tankers to take
    over.
    """
    storage, drawn_l_s = (
        storage_for(cases.design),
        sum(cases.shown["fire"].from_towers_l_s.values()),
    )
    spare_m3 = sum(storage.volumes_m3.values()) - storage.day.regulating_m3
    if drawn_l_s <= 0 or (hours := spare_m3 / (drawn_l_s * M3_H_PER_L_S)) >= need.fire.duration_h:
        return None
    return Text(
        "The tower may be empty after {minutes} min of a fire that lasts {hours} h; the rest of its"
        " {volume} m³ has to come from elsewhere.",
        minutes=Fixed(60 * max(hours, 0.0), 0),
        hours=need.fire.duration_h,
        volume=Fixed(need.volume_m3, 0),
    )


def _check_reservoirs(design: Design, need: fire.FireNeed, warnings: list[Text]) -> Check:
    page, count = "hydraulics/fire", len(fire.water_points(design.project))
    wanted = Text(
        "Fires need {volume} m³ in at least two reservoirs: {each} m³ in each of {count}.",
        volume=Fixed(need.volume_m3, 0),
        each=Fixed(math.ceil(need.volume_m3 / max(count, fire.MIN_RESERVOIRS)), 0),
        count=max(count, fire.MIN_RESERVOIRS),
    )
    if not count:
        return check("fire", "not_checked", page, wanted, Text("None is on the plan yet."))
    if count < fire.MIN_RESERVOIRS:
        return check("fire", "failed", page, wanted, Text("There is only one."))
    if (each_m3 := need.fire.reservoir_m3) and count * each_m3 < need.volume_m3 - 1e-6:
        return check(
            "fire", "failed", page, wanted, Text("They hold {volume} m³.", volume=count * each_m3)
        )
    return with_remarks(check("fire", "met", page, wanted), *warnings)


def _lack(design: Design, case: DesignCase) -> Iterator[Text]:
    if case.least_spare is None or case.least_spare.metres >= -TOLERANCE_M:
        return
    project, (node, spare_m) = design.project, case.least_spare
    name, ground_m = project.nodes[node].id, project.nodes[node].elevation_m or 0.0
    if spare_m < _STARVED_M:
        yield Text(
            "The sources cannot give the flow that is drawn ({case}).", case=case.name(project)
        )
        return
    yield Text(
        "Node {id} has a free head of {head} m ({case}), and needs {needed} m.",
        id=name,
        head=Fixed(case.heads_m[node] - ground_m, 2),
        case=case.name(project),
        needed=round(case.needed_m[node] - ground_m, 2),
    )


def _over_class(cases: DesignCases) -> Iterator[Text]:
    """Yield a sentence on the pipe whose pressure is furthest above its class, if any is."""
    design, project = cases.design, cases.design.project
    assert design.supply
    classes_bar = {name: c.pressure_class_bar for name, c in design.sizer.catalogues.items()}
    weakest_m = METRES_A_BAR * min(filter(None, classes_bar.values()), default=math.inf)
    greatest_m = map(max, zip(*(case.heads_m for case in cases.shown.values()), strict=True))
    high_m = {
        node: head_m - at.elevation_m
        for node, (at, head_m) in enumerate(zip(project.nodes, greatest_m, strict=True))
        if at.elevation_m is not None and head_m - at.elevation_m > weakest_m
    }
    over = [
        (pressure_m / METRES_A_BAR / class_bar, pipe.id, class_bar)
        for pipe, ends in zip(project.pipes if high_m else (), design.supply.ends, strict=False)
        if (class_bar := classes_bar[pipe.material])
        and not pipe.closed
        and (pressure_m := max(high_m.get(end, 0.0) for end in ends)) > class_bar * METRES_A_BAR
    ]
    if over:
        share, name, class_bar = max(over)
        yield Text(
            "Pipe {id} has a pressure of {pressure} bar, and its class is {limit} bar.",
            id=name,
            pressure=Fixed(share * class_bar, 1),
            limit=class_bar,
        )
