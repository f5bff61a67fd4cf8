// The network as the server draws it, and what lies under the pointer. Places are in metres.

/** @typedef {[number, number]} Place */
/**
 * @typedef {object} PlanNode
 * @property {string} row its row in the selection
 * @property {string} id
 * @property {Place} place
 * @property {string} colour
 * @property {string} [label]
 * @property {"source" | "facility" | "consumer"} [shape]
 * @property {boolean} [fails]
 */
/**
 * @typedef {object} PlanPipe
 * @property {string} row
 * @property {[string, string]} ends their rows
 * @property {Place[]} line
 * @property {string} colour
 * @property {string} [label]
 * @property {("from" | "to")[]} [valves]
 * @property {boolean} [is_main]
 * @property {boolean} [is_closed]
 * @property {"pump" | "valve" | "control_valve"} [kind] of a link
 * @property {1 | -1} [flow] along the line, or against it
 */
/**
 * @typedef {object} Network
 * @property {number} revision
 * @property {boolean} is_to_scale
 * @property {boolean} [is_laid_out] automatically, since no node has coordinates
 * @property {PlanNode[]} nodes
 * @property {PlanPipe[]} pipes
 * @property {PlanPipe[]} links painted, but edited in their table
 * @property {{url: string, corners: [Place, Place], opacity: number} | null} underlay
 * @property {{colour: string, text: string}[]} legend
 */

/** @type {Network} */
export const EMPTY = {
  revision: 0,
  is_to_scale: true,
  nodes: [],
  pipes: [],
  links: [],
  underlay: null,
  legend: [],
};

/** @type {(a: Place, b: Place) => number} */
export const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

/** @type {(a: Place, b: Place, share: number) => Place} */
export const between = (a, b, share) => [
  a[0] + (b[0] - a[0]) * share,
  a[1] + (b[1] - a[1]) * share,
];

/** @type {(line: Place[]) => [Place, Place][]} */
export const legsOf = (line) => line.slice(1).map((end, leg) => [line[leg], end]);

/** @param {Place[]} line */
export const longestLeg = (line) =>
  legsOf(line).reduce((a, b) => (distance(...b) > distance(...a) ? b : a));

/** @typedef {{row: string, place: Place, isNode: boolean}} Hit */

/**
 * The nearest node within reach, or else the nearest point of a pipe. The server snaps alike.
 * @param {Network} network
 * @param {Place} place
 * @param {number} reach
 * @param {string} [but] a node to pass over, with its pipes
 * @returns {Hit | null}
 */
export function hitAt(network, place, reach, but) {
  /** @type {Hit | null} */
  let hit = null;
  /** @type {(row: string, at: Place, isNode: boolean) => void} */
  const consider = (row, at, isNode) => {
    if (distance(at, place) > reach) return;
    reach = distance(at, place);
    hit = { row, place: at, isNode };
  };
  for (const node of network.nodes) if (node.row !== but) consider(node.row, node.place, true);
  if (hit) return hit;
  for (const { row, ends, line } of network.pipes) {
    if (but && ends.includes(but)) continue;
    for (const [a, b] of legsOf(line)) {
      const along = (place[0] - a[0]) * (b[0] - a[0]) + (place[1] - a[1]) * (b[1] - a[1]);
      consider(
        row,
        between(a, b, Math.min(Math.max(along / distance(a, b) ** 2 || 0, 0), 1)),
        false,
      );
    }
  }
  return hit;
}

/**
 * The rows of all that lies wholly inside a box.
 * @param {Network} network
 * @param {Place} one
 * @param {Place} other
 */
export function rowsWithin({ nodes, pipes }, one, other) {
  /** @param {Place} place */
  const isInside = (place) => place.every((at, axis) => (at - one[axis]) * (at - other[axis]) <= 0);
  const inside = [
    ...nodes.filter((n) => isInside(n.place)),
    ...pipes.filter((p) => p.line.every(isInside)),
  ];
  return inside.map(({ row }) => row);
}
