// Paints the plan's labels. Each takes the first free position of a few, or is left out until the
// user zooms in.

import { between, distance, legsOf, longestLeg } from "./network.js";

/** @import { Place, PlanNode, PlanPipe } from "./network.js" */

/**
 * The size of the canvas, and how far it reaches beyond the frame.
 * @typedef {{size: number[], overhang: number[]}} Sheet
 */

const SQUARE_PX = 5; // space is reserved on a grid of squares with this side
const LONGEST_BOOKED_PX = 4000;

/** The offsets to try for a label, as [across, down]. @type {Record<string, Place[]>} */
// prettier-ignore
const SIDES = {
  node: [[1, -1], [1, 1], [-1, -1], [-1, 1], [0, -1.2], [0, 1.2]],
  level: [[0, -1], [0, 1]],
  upright: [[1, 0], [-1, 0]],
};

/**
 * Return the keys of the grid squares under a box with this centre and size.
 * @type {(place: Place, size?: Place) => number[]}
 */
function squaresUnder([x, y], [width, height] = [1, 1]) {
  const squares = [];
  for (let i = Math.floor((x - width / 2) / SQUARE_PX); i * SQUARE_PX < x + width / 2; i++) {
    for (let j = Math.floor((y - height / 2) / SQUARE_PX); j * SQUARE_PX < y + height / 2; j++) {
      squares.push(i * 8192 + j);
    }
  }
  return squares;
}

/** Return the keys of the grid squares that the pipes cross. @param {PlanPipe[]} pipes */
function squaresAlong(pipes) {
  /** @type {Set<number>} */
  const squares = new Set();
  for (const [a, b] of pipes.flatMap(({ line }) => legsOf(line))) {
    const length = distance(a, b);
    for (let at = 0; at < length && length < LONGEST_BOOKED_PX; at += SQUARE_PX) {
      squares.add(squaresUnder(between(a, b, at / length))[0]);
    }
  }
  return squares;
}

/** @type {(sheet: Sheet, place: Place, extent: Place) => boolean} */
function isCutByFrame({ size, overhang }, place, extent) {
  return overhang.some((near, axis) =>
    [near, size[axis] - near].some((edge) => Math.abs(place[axis] - edge) < extent[axis] / 2),
  );
}

/** @type {(pen: CanvasRenderingContext2D, sheet: Sheet, nodes: PlanNode[], pipes: PlanPipe[]) => void} */
export function paintLabels(pen, sheet, nodes, pipes) {
  const taken = new Set(nodes.flatMap(({ place }) => squaresUnder(place, [6, 6])));
  const crossed = squaresAlong(pipes);

  /** @type {(text: string, around: Place, sides: Place[], mayCross?: boolean) => boolean} */
  function write(text, [x, y], sides, mayCross = false) {
    const { width } = pen.measureText(text);
    /** @type {Place} */
    const extent = [width, 9];
    for (const [across, down] of sides) {
      /** @type {Place} */
      const place = [x + across * (width / 2 + 9), y + down * 15];
      if (isCutByFrame(sheet, place, extent)) continue;
      const squares = squaresUnder(place, extent);
      if (squares.some((square) => taken.has(square) || (!mayCross && crossed.has(square))))
        continue;
      for (const square of squares) taken.add(square);
      pen.strokeText(text, ...place);
      pen.fillText(text, ...place);
      return true;
    }
    return false;
  }

  Object.assign(pen, {
    textAlign: "center",
    textBaseline: "middle",
    strokeStyle: "#fff",
    lineWidth: 3,
  });
  Object.assign(pen, { font: "600 12px system-ui, sans-serif", fillStyle: "#1c2733" });
  // Nodes with a symbol are labelled first. If a node's figure has no room, its id goes alone.
  for (const { id, label, place, shape, fails } of nodes.toSorted(
    (a, b) => +!a.shape - +!b.shape,
  )) {
    const mark = fails ? " ✕" : "";
    if (label && write(`${id}: ${label}${mark}`, place, SIDES.node)) continue;
    if (!write(id + mark, place, SIDES.node) && shape) write(id + mark, place, SIDES.node, true);
  }
  Object.assign(pen, { font: "12px system-ui, sans-serif", fillStyle: "#14608f" });
  for (const { label, line } of pipes) {
    const [a, b] = longestLeg(line);
    const isLevel = Math.abs(a[0] - b[0]) > Math.abs(a[1] - b[1]);
    const sides = [...(isLevel ? SIDES.level : SIDES.upright), ...SIDES.node];
    if (label && distance(a, b) > 28) write(label, between(a, b, 0.5), sides);
  }
}
