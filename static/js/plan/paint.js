// Paints the network on a canvas. Here a `Place` is in pixels.

import { paintLabels } from "./labels.js";
import { between, distance, longestLeg } from "./network.js";

/** @import { Sheet } from "./labels.js" */
/** @import { Network, Place, PlanNode, PlanPipe } from "./network.js" */
/** @typedef {CanvasRenderingContext2D} Pen */

const INK = "#1c2733";
const CROWD = 500; // with more than this in sight, lines are thinner and nodes smaller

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
  const isCrowded = Math.max(nodes.length, pipes.length) > CROWD;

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
    stroke(pen, alike, colour, isCrowded ? 1 : 3);
    stroke(
      pen,
      alike.filter((pipe) => pipe.is_main),
      colour,
      isCrowded ? 2 : 6,
    );
  }
  pen.setLineDash([1, 6]);
  const closed = pipes.filter((pipe) => pipe.is_closed);
  stroke(pen, closed, INK, isCrowded ? 1 : 2);
  pen.setLineDash([]);
  if (!isCrowded) for (const pipe of pipes) paintFittings(pen, pipe, lit);
  else for (const pipe of pipes) paintValves(pen, pipe, lit, false);
  for (const node of nodes) paintNode(pen, node, isCrowded);
  const notable = nodes.filter(({ row, shape }) => shape === "source" || selected.has(row));
  paintLabels(pen, sheet, isCrowded ? notable.slice(0, 20) : nodes, isCrowded ? [] : pipes);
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

const SHAPES = {
  source: new Path2D("M-7-7H7V7H-7Z"),
  facility: new Path2D("M0-9L9 0L0 9L-9 0Z"),
  valve: new Path2D("M-5-5L5 5V-5L-5 5Z"),
  pump: new Path2D("M-7 0A7 7 0 1 0 7 0A7 7 0 1 0-7 0M-3.5-6L7 0L-3.5 6"),
  arrow: new Path2D("M-5-5L6 0L-5 5Z"),
};

/** @type {(pen: Pen, shape: Path2D, place: Place, angle: number, fill: string, width: number) => void} */
function stamp(pen, shape, place, angle, fill, width) {
  pen.save();
  pen.translate(...place);
  pen.rotate(angle);
  Object.assign(pen, { fillStyle: fill, strokeStyle: INK, lineWidth: width }).fill(shape);
  if (width) pen.stroke(shape);
  pen.restore();
}

/** @type {(a: Place, b: Place) => number} */
const bearing = (a, b) => Math.atan2(b[1] - a[1], b[0] - a[0]);

/**
 * Paint a pipe's valves: all of them, or only the highlighted ones.
 * A highlighted valve is one to close, and is painted red.
 * @type {(pen: Pen, pipe: PlanPipe, lit: Set<string>, all: boolean) => void}
 */
function paintValves(pen, { row, line, valves = [] }, lit, all) {
  for (const end of valves) {
    const isShut = lit.has(`${row}/${end}`);
    if (!isShut && !all) continue;
    const [a, b] = end === "from" ? line : line.slice(-2).reverse();
    const place = between(a, b, Math.min(17 / distance(a, b), 0.35));
    stamp(pen, SHAPES.valve, place, bearing(a, b), isShut ? "#d0261b" : "#fff", 1.5);
  }
}

/**
 * Paint an edge's valves, its pump or valve symbol if it is a link, and its flow arrow.
 * @type {(pen: Pen, pipe: PlanPipe, lit: Set<string>) => void}
 */
function paintFittings(pen, pipe, lit) {
  paintValves(pen, pipe, lit, true);
  const { line, flow, kind } = pipe;
  const [a, b] = longestLeg(line);
  const symbol = kind === "pump" ? SHAPES.pump : SHAPES.valve;
  if (kind) stamp(pen, symbol, between(a, b, 0.5), bearing(a, b), "#fff", 1.5);
  if (flow && distance(a, b) > 22) {
    stamp(pen, SHAPES.arrow, between(a, b, 0.5), flow > 0 ? bearing(a, b) : bearing(b, a), INK, 0);
  }
}

/** @type {(pen: Pen, node: PlanNode, isCrowded: boolean) => void} */
function paintNode(pen, { place, shape, colour, fails }, isCrowded) {
  if (shape === "source" || shape === "facility")
    return stamp(pen, SHAPES[shape], place, 0, "#fff", 2.5);
  if (isCrowded) {
    Object.assign(pen, { fillStyle: colour }).fillRect(place[0] - 1.5, place[1] - 1.5, 3, 3);
    return;
  }
  if (fails) dot(pen, place, 8, "#a8231b");
  dot(pen, place, shape ? 5.5 : 4, colour);
}
