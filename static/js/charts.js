// Draws the Plotly figures that the server puts in `data-figure`.

import { page, whenShown } from "./page.js";

// Plotly's own toolbar is off: it is in English only, and offers to upload the user's data.
const CONFIG = { displayModeBar: false, showSendToCloud: false, showTips: false };

/** @type {WeakMap<Element, string>} */
const drawn = new WeakMap();
/** @type {Promise<unknown> | undefined} */
let library;

/** Load Plotly once. It is large, so only pages with a chart load it. */
function loadLibrary() {
  library ??= new Promise((onload, onerror) => {
    const src = new URL("../vendor/plotly/plotly-basic.min.js", import.meta.url).href;
    document.head.append(Object.assign(document.createElement("script"), { src, onload, onerror }));
  });
  return library;
}

const widths = new ResizeObserver((entries) => {
  for (const { target, contentRect } of entries) {
    if (!target.isConnected) widths.unobserve(target);
    else if (contentRect.width) Plotly.Plots.resize(target);
  }
});

/** @typedef {{points: {customdata?: string}[]}} Pointing */
/** @typedef {HTMLElement & {on(name: string, listener: (event: Pointing) => void): void}} Chart */

/**
 * Link a chart to the plan: hovering over a node's point marks it there, and a click opens it.
 * @param {Chart} chart
 */
function pointAtThePlan(chart) {
  /** @param {string} [detail] */
  const mark = (detail) => page.dispatchEvent(new CustomEvent("pointed", { detail }));
  chart.on("plotly_hover", ({ points }) => mark(decodeURIComponent(points[0].customdata ?? "")));
  chart.on("plotly_unhover", () => mark());
  chart.on("plotly_click", ({ points: [{ customdata: node }] }) => {
    const plan = chart.closest("[data-plan]")?.getAttribute("data-plan");
    if (plan && node) location.assign(`${plan}?node=${node}`);
    else if (node)
      page.dispatchEvent(new CustomEvent("chosen", { detail: decodeURIComponent(node) }));
  });
}

/** Draw every chart whose figure has changed since it was last drawn. */
async function drawAll() {
  for (const holder of page.querySelectorAll("[data-figure]")) {
    await loadLibrary();
    const figure = holder.getAttribute("data-figure") ?? "";
    if (!holder.isConnected || drawn.get(holder) === figure) continue;
    drawn.set(holder, figure);
    const isNew = !holder.firstElementChild;
    if (isNew) holder.append(document.createElement("div"));
    const canvas = /** @type {Chart} */ (holder.firstElementChild);
    const { data, layout } = JSON.parse(figure);
    canvas.style.height = `${layout.height}px`;
    await Plotly.react(canvas, data, layout, CONFIG);
    if (isNew) pointAtThePlan(canvas);
    widths.observe(canvas);
    canvas.dispatchEvent(new Event("charted", { bubbles: true }));
    // Yield between two charts, so that a keystroke does not wait for them all.
    await new Promise((resume) => setTimeout(resume));
  }
}

whenShown(drawAll);

page.addEventListener("click", (event) => {
  /** @type {HTMLElement | null} */
  const button = /** @type {Element} */ (event.target).closest("[data-download]");
  const canvas = button?.closest(".chart")?.querySelector(".js-plotly-plot");
  if (!button || !canvas) return;
  const { download: format, name: filename } = button.dataset;
  const size = { width: 900, height: canvas.clientHeight, scale: format === "png" ? 2 : 1 };
  Plotly.downloadImage(canvas, { format, filename, ...size });
});
