"""List what a network is built of. Existing pipes, and what stands only on them, are left out."""

import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from app.calculation.hydraulics.design import SourceDuty
from app.calculation.laying.manholes import Laying, turn_deg
from app.calculation.laying.profiles import Profile
from app.calculation.waterworks.regime import tank_volumes_m3
from app.common.i18n import Fixed, Listing, Text, units
from app.model.geometry import Point
from app.model.glossary import KINDS
from app.model.nodes_and_pipes import Pipe

PIECES = Text("pcs")
_BENDS_DEG = (15, 30, 45, 60, 90)
_MIN_BEND_DEG = 10  # a pipe takes a smaller turn by itself


class Item(NamedTuple):
    """A line of the specification. `mark` is the type of a product, where it is known."""

    name: Text | Listing
    unit: Text
    quantity: float
    mark: str = ""
    note: Text | str = ""


def specify(
    laying: Laying, profiles: Sequence[Profile], duties: Sequence[SourceDuty]
) -> list[Item]:
    """Return the equipment, the pipes, the valves and the fittings, each with its quantity."""
    pipes = [pipe for pipe in laying.project.pipes if not pipe.existing]
    lengths_m: dict[Text, float] = {}
    for pipe in sorted(pipes, key=lambda pipe: (pipe.material, _mm(laying, pipe) or 0)):
        name = pipe_name(laying, pipe)
        lengths_m[name] = lengths_m.get(name, 0.0) + pipe.length_m
    counted = Counter([*_valves(laying, pipes, profiles), *_junctions(laying), *_bends(laying)])
    kinds = [*dict.fromkeys(name.template for name in counted)]
    in_order = sorted(
        counted,
        key=lambda name: (kinds.index(name.template), [str(v).zfill(12) for _, v in name.values]),
    )
    return [
        *_equipment(laying, duties),
        *(Item(name, units.METRE, round(length_m, 1)) for name, length_m in lengths_m.items()),
        *(Item(name, PIECES, counted[name]) for name in in_order),
    ]


def pipe_name(laying: Laying, pipe: Pipe) -> Text:
    """Return a pipe's material and size, with the grade and the SDR that the design counts on."""
    size, catalogue = laying.sizes[pipe.id], laying.design.sizer.catalogues[pipe.material]
    if size is None:
        return Text("Pipe, {material}, size not chosen", material=pipe.material)
    if not size.wall_mm:
        return Text(
            "Pipe, {material}, Ø{diameter}", material=pipe.material, diameter=size.diameter_mm
        )
    material, grade = laying.project.materials[pipe.material], pipe.material
    if catalogue.kind == "plastic":
        is_pe_100 = catalogue.pressure_class_bar and not material.pressure_class_bar
        grade += (
            " PE 100" * bool(is_pe_100 and "100" not in grade)
            + f" SDR {round(size.diameter_mm / size.wall_mm)}"
        )
    return Text(
        "Pipe, {material}, Ø{diameter}×{wall}",
        material=grade,
        diameter=size.diameter_mm,
        wall=size.wall_mm,
    )


def _mm(laying: Laying, pipe: Pipe) -> float | None:
    return size.diameter_mm if (size := laying.sizes[pipe.id]) else None


def _size(diameter_mm: float | None) -> float | str:
    return diameter_mm or "?"


def _equipment(laying: Laying, duties: Sequence[SourceDuty]) -> Iterator[Item]:
    project, required = laying.project, laying.design.required
    by_source = {duty.position: duty for duty in duties}
    for index, source in enumerate(project.sources):
        duty = by_source.get(index)
        if duty and duty.pump_head_m and duty.flow_l_s > 0:
            flow = Fixed(duty.flow_l_s * units.M3_H_PER_L_S, 1)
            name = Text(
                "Pump, Q = {flow} m³/h, H = {head} m", flow=flow, head=Fixed(duty.pump_head_m, 1)
            )
        elif source.kind != "given" or source.curve:
            name = Text("Pump")
        else:
            continue
        yield Item(name, PIECES, 1 + source.standby, source.pump_name or "", source.id)
    for tower, volume_m3 in tank_volumes_m3(project).items():
        height_m = required.tower_heights_m.get(tower) if required else None
        parts = [
            Text("Water tower"),
            volume_m3 and Text("tank of {volume} m³", volume=Fixed(volume_m3, 0)),
            height_m and Text("at least {height} m high", height=Fixed(height_m, 1)),
        ]
        yield Item(Listing([*filter(None, parts)]), PIECES, 1, note=tower)
    for facility in (each for each in project.facilities if each.kind != "tower"):
        yield Item(KINDS["facilities"][facility.kind], PIECES, 1, note=facility.id)
    for link in (link for link in project.links if link.kind != "valve"):
        count, mark = (
            (1 + link.standby, link.pump_name or "") if link.kind == "pump" else (1, link.control)
        )
        yield Item(KINDS["links"][link.kind], PIECES, count, mark, link.id)


def _valves(laying: Laying, pipes: Sequence[Pipe], profiles: Sequence[Profile]) -> Iterator[Text]:
    sizes_mm = [_mm(laying, pipe) for pipe in pipes for _ in pipe.valves]
    for link in laying.project.links:
        beside = (
            _mm(laying, e)
            for n in (link.start, link.end)
            for e in laying.edges_at[n]
            if isinstance(e, Pipe)
        )
        sizes_mm += [next(filter(None, beside), None)] * (len(link.valves) + (link.kind == "valve"))
    yield from (Text("Valve, for a pipe of Ø{size}", size=_size(mm)) for mm in sizes_mm)
    new = {node for pipe in pipes for node in (pipe.start, pipe.end)}
    yield from (
        Text("Fire hydrant") for node in laying.project.nodes if node.hydrant and node.id in new
    )
    stations = (
        (n, s)
        for n, profile in enumerate(profiles)
        for s in profile.stations
        if s.fitting and not s.reach.pipes[0].existing
    )
    for _, fitting in {
        (s.node or (n, s.distance_m), s.fitting) for n, s in stations
    }:  # two routes may cross at one
        yield Text("Air valve") if fitting == "air_valve" else Text("Washout")
    yield from (Text("Manhole") for node in laying.manholes if node in new)


def _junctions(laying: Laying) -> Iterator[Text]:
    """Yield the tees, crosses, reducers and caps. A tee's run is as wide as its widest pipe."""
    for node, edges in laying.edges_at.items():
        pipes = [edge for edge in edges if isinstance(edge, Pipe)]
        if all(pipe.existing for pipe in pipes) or node in laying.structures:
            continue
        run_mm, *others_mm = sorted((_mm(laying, pipe) or 0 for pipe in pipes), reverse=True)
        if len(edges) == 1:
            yield Text("End cap, Ø{size}", size=_size(run_mm))
        if len(edges) == 3:
            branch_mm = others_mm.pop() if others_mm else run_mm
            yield Text("Tee, Ø{size}×{branch}", size=_size(run_mm), branch=_size(branch_mm))
        elif len(edges) > 3:
            yield Text("Cross, Ø{size}", size=_size(run_mm))
            yield from [Text("Tee, Ø{size}×{branch}", size=_size(run_mm), branch=_size(run_mm))] * (
                len(edges) - 4
            )
        yield from (
            Text("Reducer, Ø{size}×{other}", size=run_mm, other=mm)
            for mm in others_mm
            if 0 < mm < run_mm
        )


def _bends(laying: Laying) -> Iterator[Text]:
    """Yield the nearest standard bend for each turn of a new pipe, but not at a junction."""
    for route in laying.routes:
        before: Point | None = None
        for reach in route:
            line = [point for point, _ in itertools.groupby(laying.line_of(reach))]
            is_through = (
                before
                and len(laying.edges_at[reach.nodes[0]]) == 2
                and reach.nodes[0] not in laying.structures
            )
            points = [before, *line] if before and is_through else line
            turns = map(turn_deg, points, points[1:], points[2:])
            for angle_deg in (
                a for a in turns if a >= _MIN_BEND_DEG and not reach.pipes[0].existing
            ):
                standard = min(_BENDS_DEG, key=lambda bend: abs(bend - angle_deg))
                yield Text(
                    "Bend of {angle}°, Ø{size}",
                    size=_size(_mm(laying, reach.pipes[0])),
                    angle=standard,
                )
            before = line[-2] if len(line) > 1 else None
