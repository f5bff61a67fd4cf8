// Lets the user move about a table as in a spreadsheet, and paste blocks of cells into it.

import { giveUp } from "./cells.js";
import { command, seenRevision } from "./commands.js";
import { page } from "./page.js";
import { announce, problemFrom, showIn } from "./problems.js";
import { numberOf } from "./selection.js";

const CONTROLS = "input, select, button, a";
const TYPED_CELL = ".cell:has(> input:not([type=checkbox]))";
const dialog = /** @type {HTMLDialogElement | null} */ (document.getElementById("paste"));

/** Each arrow key's step, as [rows, columns]. @type {Record<string, [number, number]>} */
const STEPS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

/**
 * Return the nearest control in a direction, skipping cells that have none.
 * @param {HTMLTableCellElement} cell
 * @param {[number, number]} step
 */
function neighbour(cell, [down, across]) {
  const row = /** @type {HTMLTableRowElement} */ (cell.parentElement);
  const { rows } = /** @type {HTMLTableSectionElement} */ (row.parentElement);
  for (let far = 1; ; far++) {
    const next = rows[row.sectionRowIndex + far * down];
    const column = cell.cellIndex + far * across;
    if (!next || (across && !next.cells[column])) return null;
    const control = next.matches(".detail") ? null : next.cells[column]?.querySelector(CONTROLS);
    if (control instanceof HTMLElement) return control;
  }
}

/**
 * Whether a left or right arrow should move the caret, and not go to the next cell.
 * It does until the caret can go no further, unless all the text is selected.
 * @param {HTMLInputElement} field
 * @param {number} across
 */
function keepsCaret({ type, value, selectionStart: start, selectionEnd: end }, across) {
  if (type !== "text" || (start === 0 && end === value.length)) return false;
  return start !== end || start !== (across < 0 ? 0 : value.length);
}

page.addEventListener("keydown", (event) => {
  const control = /** @type {HTMLInputElement} */ (event.target);
  /** @type {HTMLTableCellElement | null} */
  const cell = control.closest(".grid > tbody > tr:not(.detail) > *");
  if (!cell || event.altKey || event.ctrlKey || event.metaKey || control.closest(".problem"))
    return;
  if (event.key === "F2" && control.type === "text") control.selectionStart = control.value.length;
  const isEnter = event.key === "Enter" && control.matches("input");
  /** @type {[number, number] | undefined} */
  const step = isEnter
    ? [event.shiftKey ? -1 : 1, 0]
    : event.shiftKey
      ? undefined
      : STEPS[event.key];
  if (!step || (step[1] && keepsCaret(control, step[1]))) return;
  const next = neighbour(cell, step);
  // In the last row, Enter still has to save.
  if (next || !isEnter) event.preventDefault();
  next?.focus();
  if (next instanceof HTMLInputElement) next.select();
});

/**
 * Send a pasted block. If the server returns it for correction, show it in the dialog.
 * @param {Record<string, unknown>} pasted
 */
function paste(pasted) {
  dialog?.close();
  command("rows/paste", pasted, (reply = "") => {
    const form = new DOMParser().parseFromString(reply, "text/html").querySelector("form.block");
    if (!dialog || !(form || pasted.mended)) return announce(problemFrom(reply));
    if (form instanceof HTMLFormElement) {
      dialog.replaceChildren(form);
      form.addEventListener("submit", (event) => {
        if (event.submitter?.matches("[formmethod]")) return;
        event.preventDefault();
        paste({ ...pasted, mended: mendedIn(form) });
      });
    } else {
      showIn(problemFrom(reply), dialog); // beneath the user's corrections
    }
    dialog.showModal();
    /** @type {HTMLElement | null} */ (dialog.querySelector("[aria-invalid]"))?.focus();
  });
}

/** Return the block with the user's corrections. @param {HTMLFormElement} form */
function mendedIn(form) {
  /** @type {string[][]} */
  const rows = JSON.parse(form.dataset.rows ?? "[]");
  for (const { dataset, value } of form.querySelectorAll("input")) {
    if (dataset.column) rows[Number(dataset.line)][Number(dataset.column)] = value;
  }
  const entered = new FormData(form);
  return { rows, columns: entered.getAll("column"), has_headings: entered.has("has_headings") };
}

/**
 * Enter a pasted block as one edit, in a table that has no headings to match it by.
 * Each value goes into the cell that it covers. If one covers no such cell, none is entered.
 * @param {HTMLTableCellElement} first
 * @param {string} text
 */
function fillFrom(first, text) {
  const start = /** @type {HTMLTableRowElement} */ (first.parentElement);
  const { rows } = /** @type {HTMLTableSectionElement} */ (start.parentElement);
  const below = [...rows].slice(start.sectionRowIndex).filter((row) => !row.matches(".detail"));
  const cells = [];
  for (const [down, line] of text.split(/\r?\n/).entries()) {
    for (const [across, value] of line.split("\t").entries()) {
      if (!value.trim()) continue;
      /** @type {HTMLElement | null | undefined} */
      const cell = below[down]?.cells[first.cellIndex + across]?.querySelector(TYPED_CELL);
      if (!cell) return announce(problemFrom(document.getElementById("no-room")?.innerHTML));
      const { target, reading, seen } = cell.dataset;
      cells.push({ target, reading, seen, value });
    }
  }
  command("edits/cells", { cells });
}

document.addEventListener("paste", (event) => {
  const control = document.activeElement ?? document.body;
  // Excel ends even a single cell with a line break.
  const text = (event.clipboardData?.getData("text/plain") ?? "").replace(/[\r\n]+$/, "");
  if (!/[\t\n]/.test(text) || dialog?.open) return;
  /** @type {HTMLTableCellElement | null} */
  const place = control.closest(".grid > tbody > tr > td");
  /** @type {HTMLElement | null} */
  const sheet = place ? place.closest("[data-sheet]") : page.querySelector("[data-sheet]");
  if (!sheet && !place) return;
  event.preventDefault();
  /** @type {HTMLElement | null} */
  const halfTyped = control.closest(".cell[hx-morph-skip]:not(.saving)");
  if (halfTyped) giveUp(halfTyped);
  if (!sheet) return place && fillFrom(place, text);

  // A block pasted in a cell covers the rows from there down, as they are sorted and filtered.
  const row = place?.dataset.field ? place.parentElement : null;
  const boxes = /** @type {HTMLElement[]} */ ([...sheet.querySelectorAll("input[data-row]")]);
  const below = row ? boxes.slice(boxes.findIndex((box) => row.contains(box))) : [];
  paste({
    table: sheet.dataset.sheet,
    text,
    first_column: place?.dataset.field,
    onto: below.map((box) => numberOf(box.dataset.row ?? "")),
    can_add: !(row && "partial" in sheet.dataset),
    revision: seenRevision(),
  });
});
