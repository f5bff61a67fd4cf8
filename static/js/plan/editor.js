// Runs the Plan tab: keeps the plan in step with the page, and passes key presses to the tools.

import { command } from "../commands.js";
import { page, whenShown } from "../page.js";
import { deleteSelected, select, selected } from "../selection.js";
import { held } from "../updates.js";
import { followClock } from "./clock.js";
import "./drawer.js";
import { EMPTY } from "./network.js";
import { followSelection } from "./picking.js";
import { followPointer } from "./pointer.js";
import { toolsFor } from "./tools.js";
import { View } from "./view.js";

const CLOSE_UP_ZOOM = 2;

const frame = /** @type {HTMLElement} */ (document.getElementById("plan"));
const view = new View(frame);
const surface = view.map.getContainer();
const tools = toolsFor(view, edit);
const showFrame = followClock(view);
const panelShown = followSelection(view);
let toolName = "select";
let networkUrl = "";
let loading = Promise.resolve();

/** Return the plan's state from the page: its network's URL, and what is picked and highlighted. */
const state = () => /** @type {HTMLElement} */ (document.getElementById("plan-state")).dataset;
/** Show the current tool's idle sketch, or clear the sketch if it has none. */
const rest = () => (tools[toolName].rest ?? (() => view.sketch()))();

/**
 * Send an edit, wait until the plan shows it, and return whether it was made.
 * @type {(path: string, fields: object) => Promise<boolean>}
 */
async function edit(path, fields) {
  const isMade = await command(path, fields);
  await loading;
  rest();
  return isMade;
}

/** Fetch the network and show it, keeping what remains of the selection. @param {string} url */
async function load(url) {
  if (held.plan.url !== url) {
    const response = await fetch(url).catch(() => null);
    const text = response?.ok && !response.redirected ? await response.text() : "";
    if (text && url === networkUrl)
      held.plan = { url, text, tag: response?.headers.get("ETag") ?? "" };
  }
  const network = held.plan.url === url ? JSON.parse(held.plan.text) : null;
  if (url !== networkUrl) return;
  if (!network) {
    networkUrl = ""; // the next refresh tries again
    return;
  }
  const before = view.network;
  view.show(network);
  showFrame();
  const { nodes, pipes, links, underlay } = view.network;
  const isOutOfSight = !before.nodes.length && nodes.some(({ place }) => !view.shows(place));
  const isLaidOutAnew = network.is_laid_out && nodes.length !== before.nodes.length;
  if (before === EMPTY || isOutOfSight || isLaidOutAnew || (underlay && !before.underlay))
    view.fit();
  const rows = new Set([...nodes, ...pipes, ...links].map(({ row }) => row));
  const wanted = before === EMPTY ? [state().picked ?? ""] : [...selected];
  const kept = wanted.filter((row) => rows.has(row));
  if (kept.length !== selected.size) select(kept);
  rest();
}

/** @param {string} name */
function useTool(name) {
  tools[toolName].cancel?.();
  toolName = name;
  // Clear the selection, or Delete, pressed to take back a bend, would delete an old selection.
  if (name !== "select" && name !== "area" && selected.size) select([]);
  showTool();
  rest();
}

function showTool() {
  document.body.dataset.tool = toolName;
  for (const part of page.querySelectorAll("[data-for-tool]"))
    part.classList.toggle("in-hand", part.getAttribute("data-for-tool") === toolName);
  for (const radio of page.querySelectorAll("input")) {
    if (radio.name === "tool") radio.checked = radio.value === toolName;
  }
}

whenShown(() => {
  showTool();
  view.lit = new Set(JSON.parse(state().lit ?? "[]"));
  view.repaint();
  if (state().network !== networkUrl) loading = load((networkUrl = state().network ?? ""));
});

page.addEventListener("selected", rest);

page.addEventListener("facility-wanted", async (event) => {
  useTool("select");
  select([/** @type {CustomEvent} */ (event).detail]);
  await panelShown();
  const details = document.getElementById("add-facility");
  details?.setAttribute("open", "");
  details?.querySelector("select")?.focus();
});

page.addEventListener("scan-laid", async () => {
  await loading;
  view.fit();
  if (!view.network.is_to_scale) useTool("scale");
  surface.focus();
});

page.addEventListener("scaled", async () => {
  useTool("pipe");
  await loading;
  view.fit();
});

/** @type {Record<string, (button: HTMLElement) => unknown>} */
const ACTIONS = {
  tool({ dataset }) {
    useTool(dataset.tool ?? "select");
    surface.focus();
  },
  pick: ({ dataset }) => select([dataset.picks ?? ""]),
  fit: () => view.fit(),
  "zoom-in": () => view.map.zoomIn(),
  "zoom-out": () => view.map.zoomOut(),
  keys: () => /** @type {HTMLDialogElement} */ (document.getElementById("keys")).showModal(),
  show({ dataset }) {
    const place = JSON.parse(dataset.place ?? "");
    view.goTo(place, view.network.is_to_scale ? CLOSE_UP_ZOOM : undefined);
    view.sketch({ rings: [place] });
  },
};

page.addEventListener("click", (event) => {
  const control = /** @type {HTMLInputElement} */ (event.target);
  if (control.name === "tool") useTool(control.value);
  /** @type {HTMLElement | null} */
  const button = control.closest("[data-action]");
  if (button) ACTIONS[button.dataset.action ?? ""](button);
});

document.addEventListener("keydown", (event) => {
  const target = /** @type {Element} */ (event.target);
  const isTyping = target.matches("select, input:not([type=radio], [type=checkbox])");
  if (isTyping || target.closest("dialog") || event.altKey) return;
  // Keys are matched by position, so that they also work in a Ukrainian layout.
  const { code, key } = event;
  if (event.ctrlKey || event.metaKey) {
    if (code !== "KeyA" || target !== surface) return;
    const { nodes, pipes, links } = view.network;
    select([...nodes, ...pipes, ...links].map(({ row }) => row));
  } else if (key === "Escape" || (key === "Enter" && target === surface)) {
    if (tools[toolName].cancel?.()) rest();
    // The tool stays in hand: one Esc too many must not turn the next clicks into selecting.
    else if (key === "Escape" && selected.size) select([]);
  } else if (key === "Delete" || key === "Backspace") {
    if (tools[toolName].back) tools[toolName].back?.();
    else if ("editable" in frame.dataset) deleteSelected();
  } else {
    const wanted =
      key === "?" || (code === "Slash" && event.shiftKey) ? "?" : code.replace(/^(Key|Digit)/, "");
    /** @type {HTMLElement | null} */
    const control = page.querySelector(`[aria-keyshortcuts="${CSS.escape(wanted)}"]`);
    if (!control) return;
    control.click();
  }
  event.preventDefault();
});

followPointer(view, () => tools[toolName], rest);
