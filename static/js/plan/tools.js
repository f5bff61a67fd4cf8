// Defines what a click or a drag on the plan does with each tool.
// The server snaps, numbers and measures.

import { page } from "../page.js";
import { numberOf, select, selected, selectedIn, toggle } from "../selection.js";
import { between, distance, hitAt, legsOf, linkAt, rowsWithin } from "./network.js";
import { askDistance } from "./scan.js";

/** @import { Hit, Place, PlanPipe } from "./network.js" */
/** @import { View } from "./view.js" */

/** @typedef {{place: Place, reach_m: number, hit: Hit | null, shift: boolean}} Aim */
/** @typedef {{move: (to: Aim) => void, drop: (to: Aim) => unknown}} Drag */
/**
 * @typedef {object} Tool
 * @property {(aim: Aim) => unknown} click
 * @property {(aim: Aim) => void} [hover]
 * @property {(aim: Aim) => Drag | undefined} [grab] starts a drag; if it gives none, the plan pans
 * @property {(aim: Aim) => unknown} [doubleClick]
 * @property {() => boolean} [cancel] abandons what is in progress, and says if there was any
 * @property {() => void} [back] takes back the last point
 * @property {() => void} [rest] sketches what it shows when nothing is going on
 */

/** @type {(from: Place, to: Place) => Place} */
const shiftOf = (from, to) => [to[0] - from[0], to[1] - from[1]];

/** @param {string} id */
const field = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));

/**
 * Return the plan's tools by name.
 * @param {View} view
 * @param {(path: string, fields: object) => Promise<boolean>} edit resolves once the plan shows it
 * @returns {Record<string, Tool>}
 */
export function toolsFor(view, edit) {
  /** @param {Aim} aim */
  const hover = ({ hit }) => view.sketch({ rings: hit ? [hit.place] : [] });
  /** @type {(path: string, kind?: string) => Tool} */
  const placing = (path, kind) => ({
    hover,
    click: ({ place, reach_m }) => edit(path, { place, reach_m, kind }),
  });
  /** @param {Aim} aim */
  const pumpAt = ({ hit }) =>
    hit?.isNode ? placing("drawing/node", "pump_station") : placing("drawing/link", "pump");

  /** Other facilities have no published figures, so the panel asks for them. @param {Aim} aim */
  async function placeFacility({ place, reach_m, hit }) {
    if (!hit?.isNode && !(await edit("drawing/node", { place, reach_m }))) return;
    const node = hitAt(view.network, place, 2 * reach_m);
    if (node) page.dispatchEvent(new CustomEvent("facility-wanted", { detail: node.row }));
  }

  const picking = selectTool(view, edit);
  return {
    select: picking,
    area: { click: picking.click, grab: (from) => boxDrag(view, from) },
    pipe: pipeTool(view, edit),
    node: placing("drawing/node"),
    well: placing("drawing/node", "well"),
    tower: placing("drawing/node", "tower"),
    hydrant: placing("drawing/node", "hydrant"),
    pump: { hover, click: (aim) => pumpAt(aim).click(aim) },
    valve: placing("drawing/valve"),
    control_valve: placing("drawing/link", "control_valve"),
    facility: { hover, click: placeFacility },
    scale: twoPoints(view, askDistance),
    shift: twoPoints(view, (one, other) =>
      edit("underlay/shift", { shift_m: shiftOf(one, other) }),
    ),
  };
}

/** @typedef {Parameters<typeof toolsFor>[1]} Edit */

/**
 * Make the tool that selects, moves nodes and bends pipes.
 * @type {(view: View, edit: Edit) => Tool}
 */
function selectTool(view, edit) {
  const canEdit = "editable" in view.frame.dataset;
  const lonePipe = () =>
    canEdit && selected.size === 1
      ? view.network.pipes.find((p) => selected.has(p.row))
      : undefined;
  /** @param {PlanPipe} pipe */
  const middles = ({ line }) => legsOf(line).map(([a, b]) => between(a, b, 0.5));
  /** @type {(places: Place[], aim: Aim) => number} */
  const reached = (places, { place, reach_m }) =>
    places.findIndex((at) => distance(at, place) <= reach_m);
  /** @type {(pipe: PlanPipe, vertices: Place[]) => unknown} */
  const bend = ({ row }, vertices) =>
    edit("drawing/bends", { pipe: numberOf(row), vertices, revision: view.network.revision });

  return {
    rest() {
      const pipe = lonePipe();
      view.sketch({ handles: pipe ? [...pipe.line.slice(1, -1), ...middles(pipe)] : [] });
    },
    click({ place, reach_m, shift, hit: other }) {
      const hit = linkAt(view.network, place, reach_m) ?? other;
      if (hit && shift) toggle(hit.row);
      else if (!shift) select(hit ? [hit.row] : []);
    },
    doubleClick(aim) {
      const pipe = lonePipe();
      const bends = pipe?.line.slice(1, -1) ?? [];
      const at = reached(bends, aim);
      if (pipe && at >= 0) bend(pipe, bends.toSpliced(at, 1));
    },
    grab(from) {
      if (from.shift) return boxDrag(view, from);
      if (linkAt(view.network, from.place, from.reach_m)) return;
      if (canEdit && from.hit?.isNode) return nodeDrag(view, edit, from.hit, from);
      const pipe = lonePipe();
      if (!pipe) return;
      const bends = pipe.line.slice(1, -1);
      const [old, added] = [reached(bends, from), reached(middles(pipe), from)];
      if (old < 0 && added < 0) return;
      /** @param {Aim} to */
      const bent = ({ place }) =>
        old < 0 ? bends.toSpliced(added, 0, place) : bends.with(old, place);
      return {
        move: (to) =>
          view.sketch({ lines: [[pipe.line[0], ...bent(to), pipe.line[bends.length + 1]]] }),
        drop: (to) => bend(pipe, bent(to)),
      };
    },
  };
}

/**
 * Make a drag that moves nodes. A single node dropped on another, or on a pipe, joins it.
 * @type {(view: View, edit: Edit, held: Hit, from: Aim) => Drag}
 */
function nodeDrag(view, edit, held, from) {
  const nodes = selected.has(held.row) ? selectedIn("nodes") : [numberOf(held.row)];
  const rows = new Set(nodes.map((slot) => `nodes/${slot}`));
  const pipes = view.network.pipes.filter(({ ends }) => ends.some((end) => rows.has(end)));
  /** @param {Aim} to */
  const target = ({ place, reach_m }) =>
    rows.size > 1 ? null : hitAt(view.network, place, reach_m, held.row);
  return {
    move(to) {
      const [dx, dy] = shiftOf(from.place, to.place);
      const lines = pipes.map(({ line, ends }) => {
        const [first, last] = ends.map((end) => rows.has(end));
        return line.map(([x, y], index) => {
          const moves = index === 0 ? first : index === line.length - 1 ? last : first && last;
          return /** @type {Place} */ (moves ? [x + dx, y + dy] : [x, y]);
        });
      });
      const joined = target(to);
      view.sketch({
        lines,
        handles: [[held.place[0] + dx, held.place[1] + dy]],
        rings: joined ? [joined.place] : [],
      });
    },
    drop: (to) =>
      target(to)
        ? edit("drawing/join", { node: nodes[0], place: to.place, reach_m: to.reach_m })
        : edit("drawing/move", { nodes, shift_m: shiftOf(from.place, to.place) }),
  };
}

/** Make a drag that selects what lies inside a box. @type {(view: View, from: Aim) => Drag} */
function boxDrag(view, { place: [x, y], shift }) {
  return {
    move: ({ place: [x2, y2] }) =>
      view.sketch({
        lines: [
          [
            [x, y],
            [x2, y],
            [x2, y2],
            [x, y2],
            [x, y],
          ],
        ],
      }),
    drop: ({ place }) =>
      select([...(shift ? selected : []), ...rowsWithin(view.network, [x, y], place)]),
  };
}

/**
 * Make the tool that draws pipes.
 * Each click ends a pipe and starts the next, also at a node that is there, so a street is one stroke.
 * @type {(view: View, edit: Edit) => Tool}
 */
function pipeTool(view, edit) {
  /** The start and the bends of the pipe being drawn. @type {Place[]} */
  let line = [];
  /** The pipes that were sent, and that the server has not drawn yet. @type {Set<Place[]>} */
  const sent = new Set();
  /** The start points of the pipes drawn so far in this run. @type {Place[]} */
  let starts = [];
  let pipeCount = 0;
  /** @param {Aim} [aim] */
  const sketch = (aim) => {
    const inHand = aim && line.length ? [...line, aim.hit?.place ?? aim.place] : line;
    view.sketch({
      lines: [...sent, inHand],
      handles: line,
      rings: aim?.hit ? [aim.hit.place] : [],
    });
  };
  return {
    hover: sketch,
    rest() {
      // A pipe has been undone, so the line goes on from where that one began.
      const count = view.network.pipes.length;
      if (count < pipeCount && line.length) line = starts.splice(-1);
      pipeCount = count;
      sketch();
    },
    back() {
      line = line.slice(0, -1);
      sketch();
    },
    cancel: () => line.splice(0).length > 0,
    async click({ place, reach_m, hit, shift }) {
      const last = line.at(-1);
      if (!last) [line, starts] = [[hit?.place ?? place], []];
      else if (distance(last, place) <= reach_m) line = [];
      else if (shift || field("draw-bends").checked) line = [...line, place];
      else {
        const drawn = [...line, hit?.place ?? place];
        const next = (line = [hit?.place ?? place]);
        starts.push(drawn[0]);
        sent.add(drawn);
        sketch();
        const figures = {
          material: field("draw-material").value,
          diameter_mm: field("draw-diameter").value,
        };
        if (!(await edit("drawing/pipe", { line: drawn, reach_m, ...figures })) && line === next)
          line = [];
        sent.delete(drawn);
      }
      sketch();
    },
  };
}

/**
 * Make a tool that takes two clicks, and passes their points to `then`.
 * @type {(view: View, then: (one: Place, other: Place) => unknown) => Tool}
 */
function twoPoints(view, then) {
  /** @type {Place[]} */
  const points = [];
  return {
    hover: ({ place }) => view.sketch({ lines: [[...points, place]], handles: points }),
    cancel: () => points.splice(0).length > 0,
    click({ place }) {
      points.push(place);
      view.sketch({ lines: [points], handles: points });
      if (points.length === 2) then(.../** @type {[Place, Place]} */ (points.splice(0)));
    },
  };
}
