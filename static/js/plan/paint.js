// Paints the network on a canvas. Here a `Place` is in pixels.

import { paintLabels } from "./labels.js";
import { between, distance, longestLeg } from "./network.js";

/** @import { Sheet } from "./labels.js" */
/** @import { Network, Place, PlanNode, PlanPipe } from "./network.js" */
/** @typedef {CanvasRenderingContext2D} Pen */

const INK = "#1c2733";
const BREACH = "#c0201a";
const CROWD = 500; // with more than this in sight, lines are thinner and nodes smaller
const CROWDED_PIPE_PX = 22; // and so they are where the mean pipe is shorter than this
const PIPE_WITH_VALVES_PX = 44; // a shorter one has no room for them

/**
 * Paint what is in sight: highlights, then pipes, fittings, nodes and labels.
 * @param {Pen} pen
 * @param {Network} network
 * @param {(place: Place) => Place} toPixels
 * @param {Sheet} sheet
 * @param {{lit: Set<string>, selected: Set<string>}} marks
 */
export function paint(pen, network, toPixels, sheet, { lit, selected }) {
  /** @param {Place[]} line */
  const isInSight = (line) =>
    sheet.size.every(
      (side, axis) => line.some((p) => p[axis] > 0) && line.some((p) => p[axis] < side),
    );
  const pipes = [...network.pipes, ...network.links]
    .map((pipe) => ({ ...pipe, line: pipe.line.map(toPixels) }))
    .filter(({ line }) => isInSight(line));
  const nodes = network.nodes
    .map((node) => ({ ...node, place: toPixels(node.place) }))
    .filter(({ place }) => isInSight([place]));
  const span = pipes.reduce((sum, { line }) => sum + distance(line[0], line[line.length - 1]), 0);
  const isCrowded =
    Math.max(nodes.length, pipes.length) > CROWD || span < CROWDED_PIPE_PX * (pipes.length - 20);

  pen.lineCap = pen.lineJoin = "round";
  for (const [rows, colour] of /** @type {const} */ ([
    [lit, "#b5dcf5"],
    [selected, "#ffd54d"],
  ])) {
    stroke(
      pen,
      pipes.filter(({ row }) => rows.has(row)),
      colour,
      isCrowded ? 6 : 13,
    );
    for (const { row, place } of nodes)
      if (rows.has(row)) dot(pen, place, isCrowded ? 5 : 12, colour);
  }
  for (const colour of new Set(pipes.map((pipe) => pipe.colour))) {
    const alike = pipes.filter((pipe) => pipe.colour === colour && !pipe.is_closed);
    stroke(pen, alike, colour, isCrowded ? 1.5 : 3);
    stroke(
      pen,
      alike.filter((pipe) => pipe.is_main),
      colour,
      isCrowded ? 3 : 6,
    );
  }
  pen.setLineDash([1, 6]);
  const closed = pipes.filter((pipe) => pipe.is_closed);
  stroke(pen, closed, INK, isCrowded ? 1 : 2);
  pen.setLineDash([]);
  for (const node of nodes) paintDot(pen, node, isCrowded);
  /** @type {Stamp[]} */
  const stamps = [
    ...pipes.flatMap((pipe) => stampsOn(pipe, lit, isCrowded)),
    ...nodes.flatMap(({ symbol, place }) => (symbol ? [{ symbol, place, angle: 0 }] : [])),
  ];
  for (const each of stamps) stamp(pen, each, isCrowded && !each.isLit ? 0.65 : 1);
  const symbols = stamps.map(({ place }) => place);
  paintLabels(pen, sheet, { nodes, pipes, symbols, isCrowded }, selected);
}

/** @type {(pen: Pen, pipes: PlanPipe[], colour: string, width: number) => void} */
function stroke(pen, pipes, colour, width) {
  pen.beginPath();
  for (const { line } of pipes) {
    pen.moveTo(...line[0]);
    for (const place of line.slice(1)) pen.lineTo(...place);
  }
  Object.assign(pen, { strokeStyle: colour, lineWidth: width }).stroke();
}

/** @type {(pen: Pen, place: Place, radius: number, colour: string) => void} */
function dot(pen, place, radius, colour) {
  pen.beginPath();
  pen.arc(...place, radius, 0, 2 * Math.PI);
  Object.assign(pen, { fillStyle: colour }).fill();
}

/** The conventional symbols, each as its outline and its black part. @type {Record<string, string[]>} */
const PATHS = {
  ...JSON.parse(document.getElementById("plan")?.dataset.symbols ?? "{}"),
  arrow: ["", "M-5-4.5L6 0L-5 4.5Z"],
};
const SYMBOLS = Object.fromEntries(
  Object.entries(PATHS).map(([key, paths]) => [key, paths.map((path) => new Path2D(path))]),
);

/** @typedef {{symbol: string, place: Place, angle: number, isLit?: boolean}} Stamp */

/** @type {(pen: Pen, stamp: Stamp, size: number) => void} */
function stamp(pen, { symbol, place, angle, isLit }, size) {
  const [outline, solid] = SYMBOLS[symbol];
  pen.save();
  pen.translate(...place);
  pen.rotate(angle);
  pen.scale(size, size);
  Object.assign(pen, { fillStyle: isLit ? BREACH : "#fff" }).fill(outline);
  Object.assign(pen, { fillStyle: INK }).fill(solid);
  Object.assign(pen, { strokeStyle: INK, lineWidth: 1.5 }).stroke(outline);
  pen.restore();
}

/** @type {(a: Place, b: Place) => number} */
const bearing = (a, b) => Math.atan2(b[1] - a[1], b[0] - a[0]);

/**
 * Return the symbols on an edge: its valves, its own if it is a link, and the arrow of its flow.
 * A highlighted valve is one to close. It is red, and shown even where others have no room.
 * @type {(pipe: PlanPipe, lit: Set<string>, isCrowded: boolean) => Stamp[]}
 */
function stampsOn({ row, line, valves = [], symbol, flow }, lit, isCrowded) {
  /** @type {Stamp[]} */
  const stamps = [];
  const [a, b] = longestLeg(line);
  const hasRoom = !isCrowded && distance(line[0], line[line.length - 1]) > PIPE_WITH_VALVES_PX;
  for (const end of valves) {
    const isLit = lit.has(`${row}/${end}`);
    const [near, far] = end === "from" ? line : line.slice(-2).reverse();
    const place = between(near, far, Math.min(17 / distance(near, far), 0.35));
    if (isLit || hasRoom) stamps.push({ symbol: "valve", place, angle: bearing(near, far), isLit });
  }
  const place = between(a, b, 0.5);
  if (symbol) stamps.push({ symbol, place, angle: bearing(a, b) });
  else if (flow && hasRoom)
    stamps.push({ symbol: "arrow", place, angle: flow > 0 ? bearing(a, b) : bearing(b, a) });
  return stamps;
}

/**
 * Paint a node's dot, with a red rim if it fails. In a crowd only those are painted, since the
 * others would hide the colours of the pipes.
 * @type {(pen: Pen, node: PlanNode, isCrowded: boolean) => void}
 */
function paintDot(pen, { place, symbol, is_consumer, colour, fails }, isCrowded) {
  if (isCrowded) return fails ? dot(pen, place, 2.5, BREACH) : undefined;
  if (fails) dot(pen, place, symbol ? 11 : 7.5, BREACH);
  dot(pen, place, is_consumer ? 5 : 3.8, colour);
}
