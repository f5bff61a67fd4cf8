"""Write a project as an EPANET file, and say what the file cannot carry."""

import re
from collections.abc import Sequence

from app.calculation.epanet.inp import Ids, InpFile
from app.calculation.epanet.network import ADDED, Network
from app.common.errors import InputError
from app.common.i18n import ENGLISH, Language, Listing, Text
from app.documents.exports.inp_network import ExportedNetwork
from app.documents.exports.rest import layout_losses
from app.documents.figures.layout import plan_points
from app.documents.formats.earth import WGS_84, between, plane_about
from app.documents.formats.epanet import STAND_IN
from app.model.geometry import Point, given_points
from app.model.project import Project

_MAX_ID_BYTES = 31
_NO_PIPE = Text("EPANET needs at least one pipe.")
_LEFT_OUT = Text(
    "EPANET has no place for failure data, materials, walls, facilities, or valves at the ends of"
    " pipes."
)


def write_inp(project: Project, _: Language) -> bytes:
    """Return an EPANET file that opens and solves, with stand-ins for what the project lacks."""
    if not project.edges:
        raise InputError(_NO_PIPE)
    inp, changes = _exported(project)
    title = re.sub(r'[;"\[\]]', " ", project.name or "").strip()
    comments = (f"; {ENGLISH.plain(change)[:250]}" for change in changes)
    return inp.text([title, *comments], "\r\n").encode()


def losses(project: Project) -> list[Text]:
    """Return what the file leaves out or changes."""
    return _exported(project)[1] if project.edges else [_NO_PIPE]


def _exported(project: Project) -> tuple[InpFile, list[Text]]:
    exported = ExportedNetwork(project)
    network = exported.network
    nodes, links, patterns, rules = (
        _safe_ids(names, exported)
        for names in (
            [node.name for node in network.nodes],
            [link.name for link in network.links],
            list(network.patterns),
            [rule.id for rule in network.rules],
        )
    )
    ids = Ids(
        list(nodes.values()),
        list(links.values()),
        patterns.__getitem__,
        rules.__getitem__,
        STAND_IN,
    )
    inp = InpFile(network, ids)
    if inp.flow_unit != "LPS":
        exported.tell(
            Text(
                "The file is in US units, since in metric ones EPANET makes a pump of constant"
                " power"
                " too strong."
            )
        )
    _write_coordinates(inp, project, network, ids)
    changes = [
        Text(what.template, items=Listing(sorted(items, key=str)))
        for what, items in exported.changes.items()
    ]
    if project.blackouts:
        changes.append(Text("The schedule of blackouts is left out."))
    return inp, [_LEFT_OUT, *changes, *layout_losses(project)]


def _safe_ids(names: Sequence[str], exported: ExportedNetwork) -> dict[str, str]:
    """Return an id for each name. EPANET takes 31 bytes, with no space, quote or semicolon."""
    wanted = {
        name: STAND_IN + name[1:].replace(" ", "-")
        if name.startswith(ADDED)
        else re.sub(rf'[\s";]|^\[|^(?={STAND_IN})|\W(?<![ -~])', "_", name)
        for name in names
    }
    taken = {new for name, new in wanted.items() if new == name and _fits(new)}
    number = 0
    for name, first in wanted.items():
        if name in taken and first == name:
            continue
        while wanted[name] in taken or not _fits(wanted[name]):
            number += 1
            wanted[name] = f"{first.encode()[:22].decode(errors='ignore')}~{number}"
        taken.add(wanted[name])
        if ADDED not in name:
            what = Text("Labels that EPANET would refuse are changed: {items}.")
            exported.tell(what, f"{name} → {wanted[name]}")
    return wanted


def _fits(name: str) -> bool:
    return len(name.encode()) <= _MAX_ID_BYTES


def _write_coordinates(inp: InpFile, project: Project, network: Network, ids: Ids) -> None:
    points = plan_points(project) | given_points(project)
    in_degrees = project.origin and not project.coordinate_system
    mapped = (
        between(plane_about(project.origin), WGS_84)
        if project.origin and in_degrees
        else list[Point]
    )
    at = dict(enumerate(mapped([points[node.id] for node in project.nodes])))
    added = [link for link in network.links if not at.keys() >= {link.start, link.end}]
    for link in (*added, *reversed(added)):  # an added node lies on the one that it is joined to
        if known := at.get(link.start) or at.get(link.end):
            at |= {node: known for node in (link.start, link.end) if node not in at}
    for node, point in sorted(at.items()):
        inp.row("COORDINATES", ids.nodes[node], *(f"{axis:.12g}" for axis in point))
    for name, pipe in zip(ids.links, project.pipes, strict=False):
        for point in mapped(pipe.vertices) if pipe.vertices else ():
            inp.row("VERTICES", name, *(f"{axis:.12g}" for axis in point))
    inp.row("BACKDROP", "UNITS", "Degrees" if in_degrees else "Meters")
