"""Join the pieces into which a GIS cuts a pipe, where that changes no result."""

import itertools
from collections.abc import Iterator, Mapping, Sequence

from app.common.errors import InputError
from app.common.i18n import Text
from app.model.geometry import Point
from app.model.lines import Line, lines_of
from app.model.nodes_and_pipes import MAX_BENDS, MAX_GROUND_POINTS, Node, Pipe
from app.model.project import Project
from app.model.reshaping import free_id, name_after_ends

_OF_A_PIECE = {
    *("id", "start", "end", "length_m", "vertices", "ground"),
    *("valves", "loss_coefficient", "length_is_drawn"),
}
_OF_A_MERE_JOINT = {
    "id",
    "x",
    "y",
    "elevation_m",
    "derived_elevation_m",
    "demand_l_s",
    "demand_pattern",
}
_NOTHING_TO_JOIN = Text(
    "There are no pieces to join. They have to be alike, and to meet at a node where nothing is"
    " drawn and nothing stands. Streets along which districts draw water are not joined."
)


def with_joined_lines(project: Project) -> Project:
    """Return the project with each run of like pieces as one pipe.

    The nodes between the pieces become the pipe's bends, and their elevations its ground.
    """
    nodes, taken = {node.id: node for node in project.nodes}, {edge.id for edge in project.edges}
    joined: list[Pipe] = []
    gone_pipes, gone_nodes = set[str](), set[str]()
    for run in _runs(project):
        if len(run) > 1:
            gone_pipes.update(piece.id for piece in run)
            gone_nodes.update(piece.start for piece in run[1:])
            name, first = run[0].id, run[0]
            if name in (
                name_after_ends(first.start, first.end),
                name_after_ends(first.end, first.start),
            ):
                taken.add(name := free_id(name_after_ends(first.start, run[-1].end), taken))
            joined.append(_as_one(run, nodes).model_copy(update={"id": name}))
    if not joined:
        raise InputError(_NOTHING_TO_JOIN)
    pipes = (*(pipe for pipe in project.pipes if pipe.id not in gone_pipes), *joined)
    kept = tuple(node for node in project.nodes if node.id not in gone_nodes)
    return project.model_copy(update={"pipes": pipes, "nodes": kept})


def _runs(project: Project) -> Iterator[list[Pipe]]:
    """Yield the runs of pieces that may be joined, with each piece pointing along its run."""
    ruled = {link for rule in project.rules for link in rule.links}
    watched = {node for rule in project.rules for node in rule.nodes}
    plain = {
        node.id
        for node in project.nodes
        if node.model_dump(exclude_defaults=True).keys() <= _OF_A_MERE_JOINT
    } - watched

    def is_free(pipe: Pipe) -> bool:
        # Path flows and leaks are taken at the nodes, so they would change with the nodes.
        draws = (project.demand and pipe.frontage) or pipe.leak_area_mm2 or pipe.leak_expansion_mm2
        return not (draws or pipe.one_way or pipe.starts_closed or pipe.id in ruled)

    for line in lines_of(project, min_pieces=2):
        run: list[Pipe] = []
        for piece in _directed(line):
            if run and not (
                piece.start in plain
                and is_free(run[-1])
                and is_free(piece)
                and _continues(run, piece)
            ):
                yield run
                run = []
            run.append(piece)
        yield run


def _continues(run: Sequence[Pipe], piece: Pipe) -> bool:
    """Whether a piece is like those of a run, follows with no valve, and still fits in."""
    whole = (*run, piece)
    return (
        "to" not in run[-1].valves
        and "from" not in piece.valves
        and piece.end != run[0].start
        and piece.model_dump(exclude=_OF_A_PIECE) == run[-1].model_dump(exclude=_OF_A_PIECE)
        and sum(len(each.vertices) + 1 for each in whole) <= MAX_BENDS
        and sum(len(each.ground) + 1 for each in whole) <= MAX_GROUND_POINTS
    )


def _directed(line: Line) -> Iterator[Pipe]:
    node = line.start
    for pipe in line.pipes:
        yield pipe if pipe.start == node else _turned_round(pipe)
        node = pipe.other_end(node)


def _turned_round(pipe: Pipe) -> Pipe:
    changed = {
        "start": pipe.end,
        "end": pipe.start,
        "vertices": pipe.vertices[::-1],
        "valves": tuple(sorted("to" if end == "from" else "from" for end in pipe.valves)),
        "ground": tuple((1 - share, level_m) for share, level_m in reversed(pipe.ground)),
    }
    return pipe.model_copy(update=changed)


def _as_one(run: Sequence[Pipe], nodes: Mapping[str, Node]) -> Pipe:
    *offsets_m, length_m = 0.0, *itertools.accumulate(piece.length_m for piece in run)
    bends: list[Point] = []
    ground: list[tuple[float, float]] = []
    for piece, offset_m in zip(run, offsets_m, strict=True):
        joint = nodes[piece.start]
        if piece is not run[0] and joint.x is not None and joint.y is not None:
            bends.append((joint.x, joint.y))
        if piece is not run[0] and joint.elevation_m is not None:
            ground.append((offset_m, joint.elevation_m))
        bends += piece.vertices
        ground += ((offset_m + share * piece.length_m, m) for share, m in piece.ground)
    changed = {
        "end": run[-1].end,
        "length_m": round(length_m, 9),
        "length_is_drawn": False,  # or it would be measured anew, and rounded otherwise
        "vertices": tuple(bends),
        "ground": tuple((round(at_m / length_m, 6), level_m) for at_m, level_m in ground),
        "valves": (*run[0].valves, *run[-1].valves),
        "loss_coefficient": sum(piece.loss_coefficient for piece in run),
    }
    return run[0].model_copy(update=changed)
