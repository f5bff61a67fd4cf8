// Downloads files that take seconds to write by `fetch`, so a form can show progress or a refusal.

import { clearProblems, problemFrom, showIn } from "./problems.js";
import { inTurn, send } from "./requests.js";

/** Save a response as a file, under the name that the server gave. @param {Response} response */
async function save(response) {
  const disposition = response.headers.get("Content-Disposition") ?? "";
  const link = document.createElement("a");
  link.download = decodeURIComponent(disposition.split("UTF-8''").at(-1) ?? "");
  link.href = URL.createObjectURL(await response.blob());
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

document.addEventListener("submit", async (event) => {
  const form = /** @type {HTMLFormElement} */ (event.target);
  const status = form.matches("[data-waiting]") && form.querySelector("[role=status]");
  if (!status) return;
  event.preventDefault();
  if (status.hasChildNodes()) return;
  const query = new URLSearchParams();
  for (const [name, value] of new FormData(form, event.submitter)) query.append(name, `${value}`);
  clearProblems(form);
  status.append(document.createElement("progress"), ` ${form.dataset.waiting}`);
  try {
    await inTurn(async () => {}); // the click may have ended an edit
    const response = await send(`${form.action}?${query}`);
    if (response.ok) await save(response);
    else showIn(problemFrom(await response.text()), form, null);
  } catch {
    showIn(problemFrom(), form, null);
  } finally {
    status.replaceChildren();
  }
});

document.addEventListener("click", (event) => {
  if (event.target instanceof Element && event.target.closest("[data-print]")) window.print();
});
