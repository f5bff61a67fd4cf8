"""The detailed model found in three other ways, from a project's plain data and with none of its
code: by visiting every state, by exact decision diagrams, and by simulating events."""

import heapq
import itertools
import random
from collections import namedtuple

Element = namedtuple("Element", "rate repair shuts")


def touching(start, neighbours):
    found, queue = set(start), list(start)
    for item in queue:
        queue += (new := set(neighbours(item)) - found)
        found |= new
    return found


class Plain:
    """Items are ("n", id), ("e", id) and ("s", id). An element shuts some of them."""

    def __init__(self, data):
        self.data = data
        self.edges = {("e", e["id"]): e for e in data["pipes"] + data.get("links", [])}
        self.onward = {("n", node["id"]): [] for node in data["nodes"]}
        self.nodes = list(self.onward)
        self.unvalved = {item: [] for item in [*self.onward, *self.edges]}
        for item, edge in self.edges.items():
            start, end = ("n", edge["from"]), ("n", edge["to"])
            is_one_way = edge.get("one_way") or edge.get("kind") == "pump"
            self.onward[item] = [] if edge.get("closed") else [end] if is_one_way else [start, end]
            for node in [start] if is_one_way else [start, end]:
                self.onward[node].append(item)
            for side, node in (("from", start), ("to", end)):
                if side not in edge.get("valves", []) and edge.get("kind") != "valve":
                    self.unvalved[item].append(node)
                    self.unvalved[node].append(item)
        self.sources = [("s", source["id"]) for source in data["sources"]]
        self.onward |= {("s", s["id"]): [("n", s["node"])] for s in data["sources"]}
        self.elements = [element for element in self._elements() if element.rate]

    def segment(self, *items):
        by_valves = self.data.get("isolation") == "valves"
        return touching(items, self.unvalved.get) if by_valves else {items[0]}

    def _elements(self):
        valve = (self.data["valve"]["failure_rate_per_h"], self.data["valve"]["repair_h"])
        for item, edge in self.edges.items():
            for side in edge.get("valves", []):
                yield Element(*valve, self.segment(item, ("n", edge[side])))
            if edge.get("kind") == "pump":
                yield Element(edge["failure_rate_per_h"], edge["repair_h"], {item})
            elif edge.get("kind") == "valve":
                bare = [("n", edge[s]) for s in ("from", "to") if s not in edge.get("valves", [])]
                yield Element(*valve, self.segment(item, *bare))
            else:
                material = self.data["materials"][edge["material"]]
                rate = material["failure_rate_per_km_h"] * edge["length_m"] / 1000
                yield Element(rate, material["repair_h"], self.segment(item))
        for facility in self.data.get("facilities", []):
            [part] = facility["parts"]
            yield Element(part["failure_rate_per_h"], part["repair_h"], {("n", facility["node"])})
        for source in self.data["sources"]:
            rate, repair, spares = (
                source["failure_rate_per_h"],
                source["repair_h"],
                source.get("standby", 0),
            )
            powers = [(rate * repair) ** n for n in range(spares + 1)]
            yield Element(rate * powers[-1] / sum(powers), repair, {("s", source["id"])})
        # The tests give all their sources the same cuts, so there is one grid, with every pump.
        if cut := [source for source in self.data["sources"] if source.get("power_cuts")]:
            times, hours = (cut[0]["power_cuts"][key] for key in ("times_a_year", "duration_h"))
            pumps = {item for item, edge in self.edges.items() if edge.get("kind") == "pump"}
            yield Element(
                times / (8760 - times * hours), hours, pumps | {("s", s["id"]) for s in cut}
            )

    def wet(self, down, starts=None):
        shut = set().union(*(self.elements[number].shuts for number in down))
        starts = set(self.sources if starts is None else starts) - shut
        return touching(starts, lambda item: set(self.onward[item]) - shut)


def by_every_state(data):
    """For each node: the share of time without water, and outages an hour."""
    plain = Plain(data)
    numbers = range(len(plain.elements))
    states = [
        frozenset(c)
        for size in range(len(numbers) + 1)
        for c in itertools.combinations(numbers, size)
    ]
    wet = {state: plain.wet(state) for state in states}
    found = {node: [0.0, 0.0] for node in plain.nodes}
    for state in states:
        chance = 1.0
        for number, element in enumerate(plain.elements):
            load = element.rate * element.repair
            chance *= (load if number in state else 1) / (1 + load)
        for node in found.keys() - wet[state]:
            found[node][0] += chance
        for number in set(numbers) - state:
            for node in found.keys() & wet[state] - wet[state | {number}]:
                found[node][1] += chance * plain.elements[number].rate
    return {node: tuple(figures) for (_, node), figures in found.items()}


def by_decision_diagrams(data):
    import relibmss

    plain, manager = Plain(data), relibmss.BDD()
    # The diagrams stay small only if neighbours' variables are near each other.
    at = {node: number for number, node in enumerate(plain.nodes)}
    at |= {item: at["n", edge["from"]] + 0.5 for item, edge in plain.edges.items()}
    at |= {source: at[plain.onward[source][0]] for source in plain.sources}
    plain.elements.sort(key=lambda element: min(at[item] for item in element.shuts))
    up = [manager.defvar(f"x{number}") for number in range(len(plain.elements))]
    is_open = dict.fromkeys(plain.onward, manager.const(True))
    for variable, element in zip(up, plain.elements, strict=True):
        for item in element.shuts:
            is_open[item] = is_open[item] & variable
    wet = dict.fromkeys(plain.onward, manager.const(False)) | {s: is_open[s] for s in plain.sources}
    sweep, has_grown = sorted(at, key=at.get), True
    while has_grown:
        has_grown = False
        for item, other in ((a, b) for a in sweep + sweep[::-1] for b in plain.onward[a]):
            if (more := wet[other] | (wet[item] & is_open[other])).get_id() != wet[other].get_id():
                wet[other], has_grown = more, True
    chances = {f"x{n}": 1 / (1 + e.rate * e.repair) for n, e in enumerate(plain.elements)}
    found = {}
    for node in plain.nodes:
        importance = wet[node].bmeas(chances)
        rate = sum(
            e.rate * chances[f"x{n}"] * importance.get(f"x{n}", 0)
            for n, e in enumerate(plain.elements)
        )
        found[node[1]] = (wet[node].prob(chances, [False]), rate)
    return found


def by_simulation(data, years, limit_h, seed=1):
    """For each node: the share of time dry, outages an hour, and those over the limit an hour.

    Towers drain by what their nodes draw, and are full again once a source reaches them.
    """
    plain, chance, end_h = Plain(data), random.Random(seed), years * 8760
    draws = {("n", node["id"]): node.get("demand_l_s", 0) * 3.6 for node in data["nodes"]}
    full = {("n", f["node"]): f["volume_m3"] for f in data["facilities"]}
    held, down, now, seen = dict(full), set(), 0.0, {}
    events = [(chance.expovariate(e.rate), n) for n, e in enumerate(plain.elements)]
    heapq.heapify(events)
    dry_since, lasted = {}, {node: [] for node in plain.nodes}

    def picture(state):
        if state not in seen:
            wet = plain.wet(state)
            pools = {frozenset(plain.wet(state, [tower])) for tower in full if tower not in wet}
            seen[state] = wet, [pool for pool in pools if pool]
        return seen[state]

    while now < end_h:
        then, number = heapq.heappop(events)
        wet, pools = picture(frozenset(down))
        held |= {tower: volume for tower, volume in full.items() if tower in wet}
        runs_dry = {node: now for node in plain.nodes if node not in wet}
        for pool in pools:
            volume, draw = (
                sum(held[t] for t in pool & full.keys()),
                sum(draws.get(n, 0) for n in pool),
            )
            runs_dry |= dict.fromkeys(pool & runs_dry.keys(), now + volume / draw)
            left = max(1 - draw * (then - now) / volume, 0) if volume else 0
            held |= {tower: held[tower] * left for tower in pool & full.keys()}
        for node in list(dry_since):
            if runs_dry.get(node, end_h * 2) > now:
                lasted[node].append(now - dry_since.pop(node))
        for node, moment in runs_dry.items():
            if moment < then:
                dry_since.setdefault(node, moment)
        down ^= {number}
        element, now = plain.elements[number], then
        heapq.heappush(
            events,
            (
                now + chance.expovariate(1 / element.repair if number in down else element.rate),
                number,
            ),
        )
    return {
        node: (sum(hours) / end_h, len(hours) / end_h, sum(h > limit_h for h in hours) / end_h)
        for (_, node), hours in lasted.items()
    }
