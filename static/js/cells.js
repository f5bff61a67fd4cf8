// Saves each editable cell when it changes. From the first keystroke until the server accepts the
// value, a cell is held: refreshes skip it, so it keeps what was typed and what its user last saw.

import { page, refresh, whenShown } from "./page.js";
import { announce, clearProblems, problemFrom, showIn } from "./problems.js";
import { inTurn, send } from "./requests.js";

const HELD = "hx-morph-skip";

/** The cells whose values were refused. @type {Set<HTMLElement>} */
const refused = new Set();

/** Move to the notice area the refusals whose cells have left the page, as on a new selection. */
function rescueRefusals() {
  for (const cell of refused) {
    if (cell.isConnected) continue;
    refused.delete(cell);
    const problem = /** @type {HTMLElement | null} */ (cell.querySelector(".problem"));
    if (!problem) continue;
    for (const button of problem.querySelectorAll("button")) button.remove();
    const words = document.getElementById("notice")?.dataset.notSaved;
    problem.prepend(`${words} ${valueOf(controlOf(cell))}. `);
    announce(problem);
  }
}

/** @param {Event} event */
const cellOf = (event) =>
  /** @type {HTMLElement | null} */ (/** @type {Element} */ (event.target).closest(".cell"));

/** @param {Element} cell */
const controlOf = (cell) => /** @type {HTMLInputElement} */ (cell.firstElementChild);

/** @param {HTMLInputElement} control */
const valueOf = (control) =>
  control.type === "checkbox" ? String(control.checked) : control.value;

/** Hold a cell, and queue its value for saving. @param {HTMLElement} cell */
function save(cell) {
  cell.setAttribute(HELD, "");
  cell.classList.add("saving");
  return inTurn(() => post(cell).finally(() => cell.classList.remove("saving")));
}

/** Send a cell's value, then refresh the page or show the refusal. @param {HTMLElement} cell */
async function post(cell) {
  const control = controlOf(cell);
  const { target = "", reading = "", seen = "" } = cell.dataset;
  const value = valueOf(control);
  const body = new URLSearchParams({ target, reading, seen, value });
  const request = { method: "POST", body };
  const response = await send(`${page.dataset.project}/edits/cell`, request, true).catch(
    () => null,
  );
  if (!response?.ok) {
    showIn(problemFrom(await response?.text()), cell, control);
    refused.add(cell);
    return rescueRefusals();
  }
  const now = await response.json();
  // A rate has two cells, per hour and per year, and one must not find the other in conflict.
  for (const twin of page.querySelectorAll(`[data-target="${CSS.escape(target)}"]`)) {
    twin.setAttribute("data-seen", now.seen);
  }
  clearProblems(cell);
  if (cell.dataset.then) history.replaceState(null, "", cell.dataset.then);
  if (valueOf(control) === value) {
    // Until the refresh arrives, this is the last value that the cell has had from the server.
    if (control.type === "checkbox") control.defaultChecked = control.checked;
    else if (control instanceof HTMLInputElement) control.defaultValue = value;
    cell.removeAttribute(HELD);
  }
  refresh();
}

/** Discard what was typed in a cell, and show the stored value. @param {HTMLElement} cell */
export function giveUp(cell) {
  clearProblems(cell);
  cell.removeAttribute(HELD);
  showStored(cell);
  refresh();
}

/** Reset a cell's control to the last value from the server. @param {Element} cell */
function showStored(cell) {
  const control = cell.firstElementChild;
  if (control instanceof HTMLSelectElement) {
    for (const option of control.options) option.selected = option.defaultSelected;
  } else if (control instanceof HTMLInputElement && control.type === "checkbox") {
    control.checked = control.defaultChecked;
  } else if (control instanceof HTMLInputElement && control.value !== control.defaultValue) {
    control.value = control.defaultValue;
  }
}

page.addEventListener("input", (event) => cellOf(event)?.setAttribute(HELD, ""));

page.addEventListener("change", (event) => {
  const cell = cellOf(event);
  if (cell) save(cell);
});

page.addEventListener("focusout", (event) => {
  const cell = cellOf(event);
  if (!cell?.matches(`[${HELD}]:not(.saving, :has(.problem))`)) return;
  // Typing that ends on the old value fires no change.
  const control = controlOf(cell);
  if (control.value === control.defaultValue) giveUp(cell);
});

page.addEventListener("keydown", (event) => {
  const cell = cellOf(event);
  if (cell?.hasAttribute(HELD) && event.key === "Escape") giveUp(cell);
});

page.addEventListener("click", (event) => {
  const cell = cellOf(event);
  const button = /** @type {Element} */ (event.target).closest("button");
  if (!cell || !button || cell.classList.contains("saving")) return;
  if (button.dataset.choice) controlOf(cell).focus();
  if (button.dataset.choice === "theirs") return giveUp(cell);
  cell.dataset.seen = button.dataset.seen ?? cell.dataset.seen;
  save(cell);
});

whenShown(rescueRefusals);

// A morph changes attributes, which a control ignores once it has been typed in.
whenShown(() => page.querySelectorAll(`.cell:not([${HELD}])`).forEach(showStored));

addEventListener("beforeunload", (event) => {
  if (page.querySelector(`.cell[${HELD}]`)) event.preventDefault();
});
