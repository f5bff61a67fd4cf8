from app.calculation.analysis import Analysis
from app.calculation.verdict import verdict_of
from app.common.i18n import ENGLISH
from app.model.checks import parse_project
from tests.support.networks import PE, SOURCE, network, pipe, structure, with_nodes

BORES_MM = (50, 65, 80, 100, 125, 150, 200)
MATERIAL = PE | {
    "hazen_williams_c": 140,
    "sizes": [{"diameter_mm": mm, "price_per_m": mm**1.5 / 10} for mm in BORES_MM],
}


def loss_m(flow_l_s, bore_mm, length_m):
    """Hazen-Williams with C = 140, as EPANET's manual gives it."""
    return 10.667 * length_m * (flow_l_s / 1000 / 140) ** 1.852 / (bore_mm / 1000) ** 4.871


def line(source=(), tower=(), **fields):
    """A well at 0, a tower at 1, and 3.6 m³/h drawn all day at each of 2 and 3."""
    data = network(
        pipe("0-1", 400, diameter_mm=65, frontage=0),
        pipe("1-2", 300, diameter_mm=100, frontage=0),
        pipe("2-3", 500, diameter_mm=80, frontage=0),
        format=2,
        materials={"pe": MATERIAL},
        sources=[SOURCE | {"water_level_m": 60} | dict(source)],
        facilities=[structure("T", "1", "tower") | dict(tower)],
        hydraulics={
            "supply": "tower",
            "formula": "hazen_williams",
            "local_loss_percent": 0,
            "hourly_draw_percent": [1] * 24,
        },
    )
    grounds_m = {"0": 100, "1": 108, "2": 104, "3": 106}
    return with_nodes(data | fields, elevation_m=grounds_m, demand_l_s={"2": 1, "3": 1})


def analysed(data):
    return Analysis(parse_project(data))


def checks_of(analysis):
    """Each check's state and its message, by its id."""
    return {c.id: (c.state, ENGLISH.plain(c.message)) for c in verdict_of(analysis).checks}


def failed(analysis):
    return {name: said for name, (state, said) in checks_of(analysis).items() if state == "failed"}
