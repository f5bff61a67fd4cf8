"""Run EPANET on a network. This is the only module that touches the engine, `epanet-plus`.

Values go in and out as arrays by the network's own indices, in metres and l/s. The package's C
module is called directly, since its wrapper class keeps an error for good. Whole arrays go through
`ctypes` to the same library: the package's own calls for them are slow, and some leak memory.
"""

import ctypes
import locale
import os
import threading
import weakref
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import epanet
import numpy as np
from epanet_plus import EpanetConstants as Code
from numpy.typing import NDArray

from app.calculation.epanet.inp import MIN_HEAD_RANGE_M, Ids, InpFile
from app.calculation.epanet.network import (
    Junction,
    Network,
    PipeLink,
    PumpLink,
    Reservoir,
    Tank,
    ValveLink,
)

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

_FIRST_ERROR = 100  # lower codes are warnings, which the results show better
_UNBALANCED, _SINGULAR = 1, 110
# What to try when the flows do not converge: EPANET's usual accuracy in place of a finer one, and
# then its manual's advice for pumps and valves that keep switching.
_REMEDIES = (
    {Code.EN_ACCURACY: 1e-3},
    {Code.EN_ACCURACY: 1e-3, Code.EN_CHECKFREQ: 10, Code.EN_MAXCHECK: 100, Code.EN_DAMPLIMIT: 0.01},
)
# The least slope of a pipe's loss, in ft/cfs. At EPANET's 10⁻⁷, still pipes beside closed ones can
# make its matrix singular. This one costs 0.01 mm of head at 100 l/s.
_MIN_GRADIENT = 1e-5
_MIN_TRIALS = 200
_OPENING = threading.Lock()
_LIBRARY = ctypes.CDLL(epanet.__file__)


class SingularError(Exception):
    """EPANET could not solve its equations at all."""


class State(NamedTuple):
    """One solution. `outflows_l_s` is all that leaves the network at each node."""

    heads_m: Floats
    outflows_l_s: Floats
    flows_l_s: Floats
    is_open: Flags
    has_converged: bool


class PumpStates(NamedTuple):
    """For some pumps: whether each is on but cannot lift, its speed, and its motor's power."""

    cannot_lift: Flags
    speeds: Floats
    powers_kw: Floats


class _Values:
    """EPANET's values for all nodes or all links, read and written at once in the network's order.

    EPANET numbers elements by their kinds, in the order of the file's sections.
    """

    def __init__(self, handle: int, element: str, kinds: Sequence[int]) -> None:
        self._order = np.argsort(kinds, kind="stable")
        self._rank = np.argsort(self._order)
        self.numbers: list[int] = (self._rank + 1).tolist()
        self._buffer = np.empty(len(kinds))
        self._handle, self._address = map(ctypes.c_void_p, (handle, self._buffer.ctypes.data))
        self._get, self._set = (_LIBRARY[f"EN_{verb}{element}values"] for verb in ("get", "set"))

    def read(self, code: int) -> Floats:
        _require_success("getvalues", self._get(self._handle, code, self._address))
        return self._buffer[self._rank]

    def write(self, code: int, values: Floats) -> None:
        values.take(self._order, out=self._buffer)
        refused_at = ctypes.byref(ctypes.c_int())
        _require_success("setvalues", self._set(self._handle, code, self._address, refused_at))


class Engine:
    """A network loaded into EPANET, to be changed and solved many times. It is not thread-safe.

    With `is_firm` it solves more networks, and without it repeats EPANET to the last digit.
    """

    def __init__(self, network: Network, *, is_firm: bool) -> None:
        self.network, self._is_firm = network, is_firm
        inp = InpFile(network, _numbered(network))
        inp.row("REPORT", "SUMMARY NO\nSTATUS NO\nMESSAGES NO")
        self._trials = max(network.settings.convergence.trials, _MIN_TRIALS)
        if is_firm:
            inp.row("OPTIONS", "RQTOL", _MIN_GRADIENT)
            inp.row("OPTIONS", "TRIALS", self._trials)
            # Extra trials would freeze the valves, and could pass a wrong state as a solution.
            inp.row("OPTIONS", "UNBALANCED CONTINUE", 0)
        self._units = inp.units
        self._pressure_m = inp.units.pressure_m(network.settings.specific_gravity)
        with _OPENING:
            _, self._handle = epanet.EN_createproject()
            weakref.finalize(self, _release, self._handle)
            # EPANET has just taken the system's locale, in which "1.5" may be no number.
            locale.setlocale(locale.LC_NUMERIC, "C")
            self._call("openfrombuffer", inp.text(), "", os.devnull, "")
        self._call("setoption", Code.EN_ACCURACY, network.settings.convergence.accuracy)
        self._call("openH")
        node_kinds = [(Junction, Reservoir, Tank).index(type(node)) for node in network.nodes]
        link_kinds = [(PipeLink, PumpLink, ValveLink).index(type(link)) for link in network.links]
        self._node_values = _Values(self._handle, "node", node_kinds)
        self._link_values = _Values(self._handle, "link", link_kinds)
        self._last_draws = b""
        self.restart()

    def restart(self) -> None:
        """Go back to time 0, with the links and tanks as the network has them.

        The last flows stay as the first guess.
        """
        self._call("initH", Code.EN_NOSAVE)

    def forget_flows(self) -> None:
        """Restart with EPANET's own first guess, since the last flows can lead it astray."""
        self._call("initH", Code.EN_INITFLOW)

    def set_draws(self, draws_l_s: Floats) -> None:
        if (given := draws_l_s.tobytes()) != self._last_draws:
            self._node_values.write(Code.EN_BASEDEMAND, draws_l_s / self._units.flow_l_s)
            self._last_draws = given

    def set_roughness(self, by_link: Floats) -> None:
        """Give each pipe a Hazen-Williams C. The values for other links are ignored."""
        self._link_values.write(Code.EN_ROUGHNESS, by_link)

    def set_bore(self, pipe: int, bore_mm: float) -> None:
        diameter = bore_mm / self._units.diameter_mm
        self._call("setlinkvalue", self._link_values.numbers[pipe], Code.EN_DIAMETER, diameter)

    def set_full_draw_head(self, head_m: float | None) -> None:
        """Make draws fall below this free head, or with None be taken in full."""
        settings = self.network.settings
        least = settings.no_draw_head_m / self._pressure_m
        full = max((head_m or 0.0) / self._pressure_m, least + MIN_HEAD_RANGE_M + 1e-9)
        model = Code.EN_DDA if head_m is None else Code.EN_PDA
        self._call("setdemandmodel", model, least, full, settings.draw_exponent)

    def set_head(self, reservoir: int, head_m: float) -> None:
        """Set a reservoir's head, which counts from the next `restart`."""
        number = self._node_values.numbers[reservoir]
        self._call("setnodevalue", number, Code.EN_ELEVATION, head_m / self._units.length_m)

    def set_level(self, tank: int, level_m: float) -> None:
        """Set a tank's present level above its lowest, from 0 to its depth."""
        node = self.network.nodes[tank]
        assert isinstance(node, Tank)
        # Rounded as in the input, so that an empty or a full tank is exactly that.
        level = float(f"{(node.lowest_m - node.bottom_m + level_m) / self._units.length_m:.10g}")
        self._call("setnodevalue", self._node_values.numbers[tank], Code.EN_TANKLEVEL, level)

    def shut(self, link: int) -> None:
        """Close a link until the next `restart`. EPANET cannot close a pipe with a check valve."""
        self._call("setlinkvalue", self._link_values.numbers[link], Code.EN_STATUS, 0.0)

    def hold_open(self, valve: int) -> None:
        """Open a control valve fully, until it is told to `regulate`."""
        self._call("setlinkvalue", self._link_values.numbers[valve], Code.EN_STATUS, 1.0)

    def regulate(self, valve: int) -> None:
        """Give a pressure-reducing valve the setting that the network has for it."""
        link = self.network.links[valve]
        assert isinstance(link, ValveLink)
        setting = link.setting / self._pressure_m
        self._call("setlinkvalue", self._link_values.numbers[valve], Code.EN_SETTING, setting)

    def level_m(self, tank: int) -> float:
        """Return a tank's present level above its lowest."""
        node = self.network.nodes[tank]
        assert isinstance(node, Tank)
        head: float = self._call("getnodevalue", self._node_values.numbers[tank], Code.EN_HEAD)
        return head * self._units.length_m - node.lowest_m

    def solve(self) -> State:
        """Solve for the present time, or raise `SingularError`."""
        has_converged = self._run()
        for options in _REMEDIES if self._is_firm else ():
            if not has_converged:
                usual = {code: self._call("getoption", code) for code in options}
                self._set_options(options)
                has_converged = self._run()
                self._set_options(usual)
        state = State(
            self._node_values.read(Code.EN_HEAD) * self._units.length_m,
            self._node_values.read(Code.EN_DEMAND) * self._units.flow_l_s,
            self._link_values.read(Code.EN_FLOW) * self._units.flow_l_s,
            self._link_values.read(Code.EN_STATUS) > 0,
            has_converged,
        )
        if not np.isfinite(state.heads_m).all():
            raise SingularError
        return state

    def leaked_l_s(self) -> Floats:
        """Return the part of each node's outflow that leaks from its pipes."""
        return self._node_values.read(Code.EN_LEAKAGEFLOW) * self._units.flow_l_s

    def pump_states(self, pumps: Sequence[int]) -> PumpStates:
        """Return what these pumps are doing in the last solution."""
        numbers, read = [self._link_values.numbers[pump] for pump in pumps], epanet.EN_getlinkvalue
        codes, handle = (Code.EN_PUMP_STATE, Code.EN_SETTING, Code.EN_ENERGY), self._handle
        states, speeds, powers_kw = np.array(
            [[read(handle, number, code)[1] for number in numbers] for code in codes]
        )
        return PumpStates(states == Code.EN_PUMP_XHEAD, speeds, powers_kw)

    def advance(self) -> int:
        """Go on to the next time at which anything changes. Return the seconds, or 0 at the end."""
        return int(self._call("nextH"))

    def _set_options(self, options: Mapping[int, float]) -> None:
        for code, value in options.items():
            self._call("setoption", code, value)

    def _run(self) -> bool:
        code: int = epanet.EN_runH(self._handle)[0]
        _require_success("runH", code)
        if self._is_firm and code:
            # Valves that never stop switching get a milder warning, and can leave absurd heads.
            trials = ctypes.c_double()  # the package's own `EN_getstatistic` cannot be called
            handle = ctypes.c_void_p(self._handle)
            _LIBRARY.EN_getstatistic(handle, Code.EN_ITERATIONS, ctypes.byref(trials))
            return trials.value <= self._trials
        return code != _UNBALANCED

    def _call(self, function: str, *arguments: object) -> Any:
        code, *results = getattr(epanet, f"EN_{function}")(self._handle, *arguments)
        _require_success(function, code)
        return results[0] if results else None


def _require_success(function: str, code: int) -> None:
    """Raise for an error. Any but a singular matrix is a fault in what EPANET was given."""
    if code == _SINGULAR:
        raise SingularError
    if code >= _FIRST_ERROR:
        raise RuntimeError(f"EPANET's {function} gave error {code}")


def _numbered(network: Network) -> Ids:
    """Return numbers for ids, since EPANET's own are limited to 31 bytes."""
    patterns = {name: f"p{number}" for number, name in enumerate(network.patterns)}
    rules = {rule.id: str(number) for number, rule in enumerate(network.rules)}
    return Ids(
        _numbers(network.nodes), _numbers(network.links), patterns.__getitem__, rules.__getitem__
    )


def _numbers(elements: Sequence[object]) -> list[str]:
    return list(map(str, range(len(elements))))


def _release(handle: int) -> None:
    epanet.EN_closeH(handle)
    epanet.EN_deleteproject(handle)
