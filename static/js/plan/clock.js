// The slider of a simulation. It repaints the plan for each hour, and moves a cursor over the charts.

import { page, whenShown } from "../page.js";

/** @import { View } from "./view.js" */

/**
 * What changes on the plan from hour to hour, by position. Pipes come first among the edges.
 * @typedef {object} Frame
 * @property {number} revision
 * @property {[string, string | undefined, boolean][]} nodes each one's colour, label and mark
 * @property {[string, string, 1 | -1 | undefined][]} edges each one's colour, label and flow
 * @property {{colour: string, text: string}[]} legend
 */

const PLAY_MS = 450;
const CURSOR = { type: "line", yref: "paper", y0: 0, y1: 1, line: { color: "#b3261e", width: 1 } };

/**
 * Let the page's slider, if it has one, choose the hour that the plan shows.
 * @param {View} view
 * @returns {() => Promise<void>} a function that shows the slider's hour on the present network
 */
export function followClock(view) {
  const slider = () => /** @type {HTMLInputElement | null} */ (document.getElementById("hour"));
  const framesUrl = () => document.getElementById("plan-state")?.dataset.frames;
  let isLoading = false;
  let playing = 0;

  /** Requests are made one at a time, so a quick drag skips the hours that it has left behind. */
  async function showFrame() {
    const wanted = () => `${framesUrl()}&hour=${slider()?.value}`;
    if (isLoading || !framesUrl()) return;
    isLoading = true;
    for (let shown; framesUrl() && shown !== wanted();) {
      const response = await fetch((shown = wanted())).catch(() => null);
      const frame = response?.ok && !response.redirected ? await response.json() : null;
      if (frame && framesUrl()) repaint(view, frame, shown); // unless another view was chosen
    }
    isLoading = false;
  }

  function showHour() {
    const control = slider();
    if (!control) {
      playing = (clearInterval(playing), 0);
      return;
    }
    const words = inWords(control);
    control.ariaValueText = words;
    document.getElementById("clock")?.replaceChildren(words);
    document.getElementById("play")?.setAttribute("aria-pressed", String(Boolean(playing)));
    for (const chart of page.querySelectorAll(".js-plotly-plot")) moveCursor(chart, control);
    showFrame();
  }

  /** The hour is part of the address, so that a refresh keeps it. */
  function keepHour() {
    const url = new URL(location.href);
    url.searchParams.set("hour", slider()?.value ?? "0");
    history.replaceState(null, "", url);
    showHour();
  }

  function step() {
    const control = slider();
    if (!control || isLoading) return;
    control.valueAsNumber = (control.valueAsNumber + 1) % (Number(control.max) + 1);
    keepHour();
  }

  page.addEventListener("input", ({ target }) => target === slider() && keepHour());
  page.addEventListener("click", ({ target }) => {
    if (!(/** @type {Element} */ (target).closest("#play"))) return;
    playing = playing ? (clearInterval(playing), 0) : setInterval(step, PLAY_MS);
    showHour();
  });
  page.addEventListener("charted", (event) => {
    const control = slider();
    if (control) moveCursor(/** @type {Element} */ (event.target), control);
  });
  whenShown(showHour);
  return showFrame;
}

/** @type {(view: View, frame: Frame, url: string) => void} */
function repaint(view, { revision, nodes, edges, legend }, url) {
  const { network } = view;
  if (revision !== network.revision) return; // the network is still to come, and will ask again
  for (const [index, [colour, label, fails]] of nodes.entries())
    Object.assign(network.nodes[index], { colour, label, fails });
  for (const [index, edge] of [...network.pipes, ...network.links].entries()) {
    const [colour, label, flow] = edges[index];
    Object.assign(edge, { colour, label, flow });
  }
  view.show({ ...network, legend });
  view.frame.dataset.hour = url.split("=").at(-1);
}

/** @param {HTMLInputElement} slider */
function inWords({ valueAsNumber, dataset }) {
  const minutes = Math.round((Number(dataset.start) + valueAsNumber) * 60);
  const time = `${Math.floor(minutes / 60) % 24}:${String(minutes % 60).padStart(2, "0")}`;
  const day = String(Math.floor(minutes / 1440) + 1);
  return (dataset.wording ?? "").replace("{day}", day).replace("{time}", time);
}

/** @type {(chart: Element & {layout?: {meta?: {is_timed?: boolean}}}, slider: HTMLInputElement) => void} */
function moveCursor(chart, { valueAsNumber: hour }) {
  if (chart.layout?.meta?.is_timed)
    Plotly.relayout(chart, { shapes: [{ ...CURSOR, x0: hour, x1: hour }] });
}
