"""Number a network as the textbook does: consumers, then junctions, and the sources last."""

from app.model.editing.draft import Draft
from app.model.network import spanning_forest
from app.model.project import Project
from app.model.reshaping import free_id, name_after_ends


def textbook_numbers(project: Project) -> dict[str, int]:
    """Return each node's number by its id.

    Consumers keep their order. Junctions are counted towards the source.
    """
    sources = dict.fromkeys(source.node for source in project.sources)
    forest = spanning_forest(project, [*sources, *(node.id for node in project.nodes)])
    ends = [node.id for node, pipes in zip(project.nodes, forest.degree, strict=True) if pipes == 1]
    inwards = [project.nodes[position].id for position in reversed(forest.order)]
    others = [node for node in dict.fromkeys([*ends, *inwards]) if node not in sources]
    return {node: number for number, node in enumerate([*others, *sources], 1)}


def renumber(draft: Draft) -> None:
    """Give the nodes their textbook numbers, and name pipes after their ends, the lower first."""
    numbers = textbook_numbers(draft.document().project)
    for key, node in draft.section("nodes"):
        draft.put(key, node | {"id": str(numbers[node["id"]])})
    for key, structure in (*draft.section("sources"), *draft.section("facilities")):
        draft.put(key, structure | {"node": str(numbers[structure["node"]])})
    for key, link in draft.section("links"):
        draft.put(key, link | {end: str(numbers[link[end]]) for end in ("from", "to")})
    taken = draft.ids("links")
    for key, pipe in draft.section("pipes"):
        start, end = numbers[pipe["from"]], numbers[pipe["to"]]
        name = free_id(name_after_ends(*sorted((start, end))), taken)
        taken.add(name)
        renamed = pipe | {"id": name, "from": str(start), "to": str(end)}
        if start > end and not pipe.get("one_way"):
            renamed |= {
                "from": str(end),
                "to": str(start),
                "valves": [{"from": "to", "to": "from"}[at] for at in pipe.get("valves", ())],
                "vertices": pipe.get("vertices", [])[::-1],
            }
        draft.put(key, renamed)
