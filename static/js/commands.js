// Sends the edits that scripts make: a drawn pipe, a pasted block, a change to many rows.

import { page, refresh } from "./page.js";
import { announce, clearProblems, problemFrom } from "./problems.js";
import { inTurn, send } from "./requests.js";

/**
 * Send an edit, and wait until the page shows its outcome.
 * @param {string} path under the project's address
 * @param {object} fields sent as JSON, unless they are a form's data
 * @param {(reply?: string) => void} [refused] by default, the reason is announced
 * @returns {Promise<boolean>} whether it was made
 */
export async function command(path, fields, refused = (reply) => announce(problemFrom(reply))) {
  const headers = { "Content-Type": "application/json" };
  const content =
    fields instanceof FormData ? { body: fields } : { headers, body: JSON.stringify(fields) };
  const request = { method: "POST", ...content };
  const busy = document.body.appendChild(document.createElement("span"));
  busy.className = "saving";
  const response = await inTurn(() => send(`${page.dataset.project}/${path}`, request, true))
    .catch(() => null)
    .finally(() => busy.remove());
  if (response?.ok) clearProblems();
  else refused(await response?.text());
  if (response) await refresh();
  return Boolean(response?.ok);
}

/** Return the revision on screen, against which the server looks for colleagues' edits. */
export const seenRevision = () => Number(page.dataset.revision);
