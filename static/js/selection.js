// Keeps the selected rows, which the tables and the plan share, and edits many of them at once.

import { command, seenRevision } from "./commands.js";
import { page, whenShown } from "./page.js";
import { clearProblems, problemFrom, showIn } from "./problems.js";

/** The selected rows, each as its table and its number there: "pipes/12". @type {Set<string>} */
export const selected = new Set();

/** Replace the selection, and fire the "selected" event. @param {Iterable<string>} rows */
export function select(rows) {
  const chosen = [...rows];
  selected.clear();
  for (const row of chosen) selected.add(row);
  show();
  page.dispatchEvent(new Event("selected"));
}

/** Add a row to the selection, or remove it if it is there. @param {string} row */
export function toggle(row) {
  select(selected.has(row) ? [...selected].filter((other) => other !== row) : [...selected, row]);
}

/** Return a row's number in its table: 12 for "pipes/12". @param {string} row */
export const numberOf = (row) => Number(row.split("/")[1]);

/** Return the numbers of a table's selected rows. @param {string} table */
export const selectedIn = (table) =>
  [...selected].filter((row) => row.startsWith(`${table}/`)).map(numberOf);

/** @param {string[]} [tables] */
export async function deleteSelected(tables = ["pipes", "links", "nodes", "districts"]) {
  const rows = Object.fromEntries(tables.map((table) => [table, selectedIn(table)]));
  if (selected.size && (await command("rows/delete", { rows, revision: seenRevision() })))
    select([]);
}

/** @param {ParentNode} [within] */
const boxesIn = (within = page) =>
  /** @type {HTMLInputElement[]} */ ([...within.querySelectorAll("input[data-row]")]);

/** Bring the checkboxes and the forms that edit many rows into line with the selection. */
function show() {
  for (const box of boxesIn()) box.checked = selected.has(box.dataset.row ?? "");
  for (const all of page.querySelectorAll("[data-all-rows]")) {
    const boxes = boxesIn(all.closest("table") ?? page);
    Object.assign(all, { checked: boxes.every((box) => box.checked) });
  }
  for (const form of page.querySelectorAll("form")) {
    if (!form.dataset.table) continue;
    const count = selectedIn(form.dataset.table).length;
    form.hidden = !count || selected.size < 2;
    if (form.hidden) form.reset(); // what was typed for some rows must not wait for others
    for (const output of form.querySelectorAll("output")) output.value = String(count);
  }
}

/** @type {HTMLInputElement | undefined} */
let lastTicked;

page.addEventListener("click", (event) => {
  const control = /** @type {HTMLInputElement} */ (event.target);
  if (control.matches("[data-delete-rows]")) deleteSelected([control.form?.dataset.table ?? ""]);
  if (!control.matches("input[data-row], [data-all-rows]")) return;
  let boxes = boxesIn(control.closest("table") ?? page);
  if (control.dataset.row) {
    const from = event.shiftKey && lastTicked && boxes.includes(lastTicked) ? lastTicked : control;
    const ends = [from, control].map((box) => boxes.indexOf(box));
    boxes = boxes.slice(Math.min(...ends), Math.max(...ends) + 1);
    lastTicked = control;
  }
  const rows = boxes.map((box) => box.dataset.row ?? "");
  select(
    control.checked ? [...selected, ...rows] : [...selected].filter((row) => !rows.includes(row)),
  );
});

page.addEventListener("submit", async (event) => {
  const form = /** @type {HTMLFormElement} */ (event.target);
  const { table } = form.dataset;
  // What a filter hides must not be changed unseen.
  if (form.role === "search" && selected.size) select([]);
  if (!table) return;
  event.preventDefault();
  const values = Object.fromEntries(new FormData(form));
  const fields = { table, rows: selectedIn(table), values, revision: seenRevision() };
  clearProblems(form);
  if (await command("rows/set", fields, (reply) => showIn(problemFrom(reply), form))) {
    form.reset();
    show();
  }
});

/** @type {string | null | undefined} */
let districtCount;

whenShown(() => {
  // Districts are identified by their positions in a list, which shift when one is deleted.
  const count = page.querySelector("[data-districts]")?.getAttribute("data-districts");
  if (count !== districtCount) selected.clear();
  districtCount = count;
  show();
});
