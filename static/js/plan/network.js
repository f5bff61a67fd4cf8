// Describes the network that the server sends, and finds what lies under the pointer.
// A `Place` is a point, [x, y], in metres.

/** @typedef {[number, number]} Place */
/**
 * @typedef {object} PlanNode
 * @property {string} row its row in the selection
 * @property {string} id
 * @property {Place} place
 * @property {string} colour
 * @property {string} [label]
 * @property {string} [symbol] the key of its conventional symbol
 * @property {boolean} [is_consumer]
 * @property {boolean} [fails]
 */
/**
 * @typedef {object} PlanPipe
 * @property {string} row
 * @property {[string, string]} ends the rows of its two nodes
 * @property {Place[]} line
 * @property {string} colour
 * @property {string} [label]
 * @property {("from" | "to")[]} [valves]
 * @property {boolean} [is_main]
 * @property {boolean} [is_closed]
 * @property {string} [symbol] of a link
 * @property {1 | -1} [flow] along the line, or against it
 */
/**
 * @typedef {object} StreetMap where tiles come from, and how they lie: see `tile_placement`
 * @property {string} url
 * @property {string} attribution
 * @property {Place} centre
 * @property {number[]} x
 * @property {number[]} y
 */
/**
 * @typedef {object} Network
 * @property {number} revision
 * @property {boolean} is_to_scale
 * @property {boolean} [is_laid_out] automatically, since no node has coordinates
 * @property {PlanNode[]} nodes
 * @property {PlanPipe[]} pipes
 * @property {PlanPipe[]} links the pumps and valves in line
 * @property {{url: string, corners: [Place, Place], opacity: number} | null} underlay
 * @property {StreetMap | null} street_map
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
  street_map: null,
  legend: [],
};

/** @type {(a: Place, b: Place) => number} */
export const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

/**
 * Return the point a share of the way from a to b.
 * @type {(a: Place, b: Place, share: number) => Place}
 */
export const between = (a, b, share) => [
  a[0] + (b[0] - a[0]) * share,
  a[1] + (b[1] - a[1]) * share,
];

/** Split a line into its straight legs. @type {(line: Place[]) => [Place, Place][]} */
export const legsOf = (line) => line.slice(1).map((end, leg) => [line[leg], end]);

/** @param {Place[]} line */
export const longestLeg = (line) =>
  legsOf(line).reduce((a, b) => (distance(...b) > distance(...a) ? b : a));

/** Return the middle of a line's longest leg, where its symbol goes. @param {Place[]} line */
export const middleOf = (line) => between(...longestLeg(line), 0.5);

/** Return the point by which a row's element is shown. @type {(network: Network, row: string) => Place | undefined} */
export function placeOf({ nodes, pipes, links }, row) {
  const edge = [...pipes, ...links].find((each) => each.row === row);
  return edge ? middleOf(edge.line) : nodes.find((node) => node.row === row)?.place;
}

/**
 * Return the pump or valve whose symbol or line is under the pointer.
 * Its symbol covers its two nodes until the user zooms in, and so comes before them.
 * @type {(network: Network, place: Place, reach: number) => Hit | null}
 */
export function linkAt(network, place, reach) {
  const link = network.links.find(({ line }) => distance(middleOf(line), place) <= reach);
  if (link) return { row: link.row, place: middleOf(link.line), isNode: false };
  const hit = hitAt({ ...network, pipes: [...network.pipes, ...network.links] }, place, reach);
  return hit?.row.startsWith("links/") ? hit : null;
}

/** @typedef {{row: string, place: Place, isNode: boolean}} Hit */

/**
 * Return the nearest node within reach, or else the nearest point of a pipe within reach.
 * The server snaps in the same way.
 * @param {Network} network
 * @param {Place} place
 * @param {number} reach
 * @param {string} [but] a node to ignore, with its pipes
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
 * Return the rows of the elements that lie wholly inside the box with these two corners.
 * @param {Network} network
 * @param {Place} one
 * @param {Place} other
 */
export function rowsWithin({ nodes, pipes, links }, one, other) {
  /** @param {Place} place */
  const isInside = (place) => place.every((at, axis) => (at - one[axis]) * (at - other[axis]) <= 0);
  const inside = [
    ...nodes.filter((n) => isInside(n.place)),
    ...[...pipes, ...links].filter((p) => p.line.every(isInside)),
  ];
  return inside.map(({ row }) => row);
}
