// Takes a scanned plan as the underlay, and asks for its scale.

import { command } from "../commands.js";
import { page } from "../page.js";
import { clearProblems, problemFrom, showIn } from "../problems.js";

/** @import { Place } from "./network.js" */

/** Send a scan, and fire "scan-laid" once the plan has it. @param {File} file */
async function upload(file) {
  const body = new FormData();
  const pageField = /** @type {HTMLInputElement | null} */ (document.getElementById("scan-page"));
  body.set("file", file);
  body.set("page", pageField?.value || "1");
  if (await command("underlay", body)) page.dispatchEvent(new Event("scan-laid"));
}

document.getElementById("plan")?.addEventListener("scan-dropped", (event) => {
  upload(/** @type {CustomEvent} */ (event).detail);
});

/**
 * Ask for the real distance between two points, and scale the underlay to match.
 * @type {(one: Place, other: Place) => void}
 */
export function askDistance(one, other) {
  const dialog = /** @type {HTMLDialogElement} */ (document.getElementById("scale-dialog"));
  const form = /** @type {HTMLFormElement} */ (dialog.firstElementChild);
  form.reset();
  form.with_network.checked = "traced" in (document.getElementById("plan-state")?.dataset ?? {});
  clearProblems(form);
  form.onsubmit = async (event) => {
    if (event.submitter?.matches("[formmethod]")) return;
    event.preventDefault();
    const fields = { one, other, ...Object.fromEntries(new FormData(form)) };
    if (!(await command("underlay/scale", fields, (reply) => showIn(problemFrom(reply), form))))
      return;
    dialog.close();
    page.dispatchEvent(new Event("scaled"));
  };
  dialog.showModal();
}
