"""Chart a pump's curve against the system's, with the point at which it works."""

from app.calculation.hydraulics.pumps import end_of_curve_l_s, is_pump_curve
from app.calculation.waterworks.pump_choice import SystemCurve, pump_head_m
from app.common.i18n import Text
from app.common.i18n.units import M3_H_PER_L_S
from app.documents.figures.chart import Chart, Series
from app.model.project import Source

_POINTS = 24


def pump_chart(system: SystemCurve, source: Source) -> Chart:
    """Return the chart for one source. Flows are in m³/h, as in pumps' names and catalogues."""
    duty, curve = system.duty, source.curve
    has_pump = is_pump_curve(curve)
    end_l_s = end_of_curve_l_s(curve) if has_pump else 2 * duty.needed_l_s
    flows_l_s = [end_l_s * step / _POINTS for step in range(_POINTS + 1)]
    top_m = 1.3 * max(
        pump_head_m(curve, 0) if has_pump else 0.0, system.head_m(2 * duty.needed_l_s)
    )
    needed = [(q * M3_H_PER_L_S, m) for q in flows_l_s if (m := system.head_m(q)) <= top_m or not q]
    series = [Series("line", needed, Text("System"))]
    point = duty.needed_l_s, system.head_m(duty.needed_l_s)
    if has_pump:
        given = [(q * M3_H_PER_L_S, max(pump_head_m(curve, q), 0.0)) for q in flows_l_s]
        series.append(Series("dashes", given, source.pump_name or Text("Pump")))
        point = system.duty_point(curve)[:2]
    series.append(Series("points", [(point[0] * M3_H_PER_L_S, point[1])], Text("Duty point")))
    title = Text("The pump of “{source}” and its system", source=source.id)
    return Chart(title, Text("Flow, m³/h"), Text("Pump head, m"), series)
