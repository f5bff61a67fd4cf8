// Paints the plan's labels. Each takes the best free position of a few, or is left out until the
// user zooms in.

import { between, distance, legsOf, longestLeg, middleOf } from "./network.js";

/** @import { Place, PlanNode, PlanPipe } from "./network.js" */

/**
 * The size of the canvas, how far it reaches beyond the frame, what the controls cover of it, and
 * how dark a scan under it is.
 * @typedef {{size: number[], overhang: number[], covered: Box[], inkAt?: (place: Place) => number}} Sheet
 */
/** @typedef {{x: number, y: number, width: number, height: number}} Box */
/** @typedef {{text: string, font: string, colour: string}} Line */

const SQUARE_PX = 5; // space is reserved on a grid of squares with this side
const LONGEST_BOOKED_PX = 4000;
const LINE_PX = 13;
const GAP_PX = 9;
const TITLE = { font: "600 12px system-ui, sans-serif", colour: "#1c2733" };
const FAILING = { ...TITLE, colour: "#a8231b" };
const FIGURE = { font: "11.5px system-ui, sans-serif", colour: "#33414f" };

/** The offsets to try for a label, as [across, down]. @type {Record<string, Place[]>} */
// prettier-ignore
const SIDES = {
  node: [[1, -1], [1, 1], [-1, -1], [-1, 1], [0, -1.4], [0, 1.4], [1.2, 0], [-1.2, 0]],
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
function isHidden({ size, overhang, covered }, place, extent) {
  const [[x, y], [across, down]] = [place, extent];
  const isCut = overhang.some((near, axis) =>
    [near, size[axis] - near].some((edge) => Math.abs(place[axis] - edge) < extent[axis] / 2),
  );
  /** @param {Box} box */
  const isOver = (box) =>
    Math.abs(box.x + box.width / 2 - x) < (box.width + across) / 2 &&
    Math.abs(box.y + box.height / 2 - y) < (box.height + down) / 2;
  return isCut || covered.some(isOver);
}

/**
 * Return how much of the scan a label would hide, in coarse steps, so that paper's grain is ignored.
 * @type {(sheet: Sheet, place: Place, extent: Place) => number}
 */
function inkUnder({ inkAt }, [x, y], [width, height]) {
  if (!inkAt) return 0;
  let ink = 0;
  for (let across = -width / 2; across <= width / 2; across += 4) {
    for (let down = -height / 2; down <= height / 2; down += 4)
      ink += inkAt([x + across, y + down]);
  }
  return Math.round((20 * 16 * ink) / (width * height));
}

/**
 * Keep only the first item in each cell of a grid, so that labels thin out as the user zooms out.
 * @template Item
 * @param {Item[]} items the most important first
 * @param {(item: Item) => Place} placeOf
 * @param {Place} cell its size in pixels
 */
function thinned(items, placeOf, [width, height]) {
  const cells = new Set();
  return items.filter((item) => {
    const [x, y] = placeOf(item);
    const cell = Math.floor(x / width) * 8192 + Math.floor(y / height);
    return !cells.has(cell) && cells.add(cell);
  });
}

/**
 * Paint the labels of the nodes and of the pipes.
 * @param {CanvasRenderingContext2D} pen
 * @param {Sheet} sheet
 * @param {{nodes: PlanNode[], pipes: PlanPipe[], symbols: Place[], isCrowded: boolean}} drawn
 * @param {Set<string>} selected
 */
export function paintLabels(pen, sheet, { nodes, pipes, symbols, isCrowded }, selected) {
  const taken = new Set(symbols.flatMap((place) => squaresUnder(place, [10, 10])));
  if (!isCrowded) for (const { place } of nodes) taken.add(squaresUnder(place)[0]);
  const crossed = squaresAlong(pipes);

  /** @type {(lines: Line[], around: Place, sides: Place[], mayCross?: boolean) => boolean} */
  function write(lines, [x, y], sides, mayCross = false) {
    const widths = lines.map(
      ({ text, font }) => Object.assign(pen, { font }).measureText(text).width,
    );
    /** @type {Place} */
    const extent = [Math.max(...widths), lines.length * LINE_PX - 3];
    /** @type {Place[]} */
    const tried = sides.map(([across, down]) => [
      x + across * (extent[0] / 2 + GAP_PX + 3),
      y + down * (extent[1] / 2 + GAP_PX + 3),
    ]);
    /** @param {number} square */
    const isFree = (square) => !taken.has(square) && (mayCross || !crossed.has(square));
    const [place] = tried
      .filter(
        (at) =>
          !isHidden(sheet, at, extent) &&
          squaresUnder(at, [extent[0], extent[1] + 3]).every(isFree),
      )
      .sort((a, b) => inkUnder(sheet, a, extent) - inkUnder(sheet, b, extent));
    if (!place) return false;
    for (const square of squaresUnder(place, [extent[0] + 6, extent[1] + 2])) taken.add(square);
    if (sheet.inkAt || mayCross) paintPlate(pen, place, extent);
    const side = Math.sign(Math.round(place[0] - x)); // a short line keeps to the node's side
    for (const [index, { text, font, colour }] of lines.entries()) {
      const across = (side * (widths[index] - extent[0])) / 2;
      const down = (index - (lines.length - 1) / 2) * LINE_PX;
      Object.assign(pen, { font, fillStyle: colour }).fillText(
        text,
        place[0] + across,
        place[1] + down,
      );
    }
    return true;
  }

  Object.assign(pen, { textAlign: "center", textBaseline: "middle" });

  function labelNodes() {
    /** @param {PlanNode} node */
    const weight = ({ row, symbol, fails, is_consumer }) =>
      8 * +selected.has(row) + 4 * +!!symbol + 2 * +!!fails + +!!is_consumer;
    const ranked = nodes.toSorted((a, b) => weight(b) - weight(a));
    for (const node of thinned(ranked, ({ place }) => place, isCrowded ? [150, 90] : [30, 20])) {
      const title = node.fails ? { text: `${node.id} ✕`, ...FAILING } : { text: node.id, ...TITLE };
      const whole = node.label ? [title, { text: node.label, ...FIGURE }] : [title];
      // If a node's figure has no room, its id goes alone.
      if (write(whole, node.place, SIDES.node)) continue;
      if (selected.has(node.row)) write(whole, node.place, SIDES.node, true);
      else if (!isCrowded) write([title], node.place, SIDES.node);
    }
  }

  function labelPipes() {
    const labelled = pipes.filter(({ label, line }) => label && distance(...longestLeg(line)) > 36);
    for (const { label = "", line } of thinned(labelled, (pipe) => middleOf(pipe.line), [40, 24])) {
      const [a, b] = longestLeg(line);
      const isLevel = Math.abs(a[0] - b[0]) > Math.abs(a[1] - b[1]);
      const sides = [...(isLevel ? SIDES.level : SIDES.upright), ...SIDES.node.slice(0, 4)];
      write([{ ...FIGURE, text: label, colour: "#14608f" }], between(a, b, 0.5), sides);
    }
  }

  // Whichever has the figures gets the room first.
  const order = [labelNodes, labelPipes];
  for (const label of nodes.some((node) => node.label) ? order : order.reverse()) label();
}

/** @type {(pen: CanvasRenderingContext2D, place: Place, extent: Place) => void} */
function paintPlate(pen, [x, y], [width, height]) {
  pen.beginPath();
  pen.roundRect(x - width / 2 - 3, y - height / 2 - 3, width + 6, height + 5, 3);
  Object.assign(pen, { fillStyle: "#ffffffe8" }).fill();
}
