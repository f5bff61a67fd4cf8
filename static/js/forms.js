// Handles the forms that htmx posts. A refusal is shown in the form, which keeps what was typed.

import { announce, clearProblems, problemFrom, showIn } from "./problems.js";
import { inTurn, send } from "./requests.js";

/**
 * Show a refusal beside the field at fault, or in the page's notice if the form has no room.
 * @param {Element} source
 * @param {string} [html]
 */
function refuse(source, html) {
  const problem = problemFrom(html);
  if (!(source instanceof HTMLFormElement) || source.matches(".inline, .example")) {
    if (source instanceof HTMLFormElement) source.reset();
    return announce(problem);
  }
  const name = CSS.escape(problem.dataset.field ?? "");
  const named = `[name="${name}"]:not([type=hidden], [type=file])`;
  const included = source.getAttribute("hx-include");
  /** @type {HTMLElement | null} */
  const control =
    source.querySelector(named) ??
    (included ? document.querySelector(`${included} ${named}`) : null);
  clearProblems(source);
  showIn(problem, control?.closest("form") ?? source, control);
  control?.focus();
  // Without a reset, choosing the same file again after correcting it would fire no change event.
  if (source.querySelector("[type=file][data-submit]")) source.reset();
}

const isInProject = Boolean(document.querySelector("#page[data-project]"));

htmx.on("htmx:before:request", ({ detail: { ctx } }) => {
  /** @type {typeof send} */
  const sendInTurn = (url, options) => inTurn(() => send(url, options, isInProject));
  ctx.fetch = ctx.request.method === "GET" ? send : sendInTurn;
});

htmx.on("htmx:after:request", (event) => {
  const { sourceElement: source, response, text } = event.detail.ctx;
  if (response.status >= 400) {
    event.preventDefault();
    refuse(source, text);
  } else if (source instanceof HTMLFormElement) {
    clearProblems();
    clearProblems(source);
    if (source.querySelector("[data-submit]:not([type=file])")) return;
    source.reset();
    // Focus the first field, ready for the next row.
    if (source.matches(".adder")) source.querySelector("label")?.control?.focus();
  }
});

htmx.on("htmx:error", ({ detail: { ctx } }) => ctx && refuse(ctx.sourceElement));

document.addEventListener("change", (event) => {
  const control = /** @type {HTMLInputElement} */ (event.target);
  if (control.matches("[data-submit]")) control.form?.requestSubmit();
});

document.addEventListener("focusin", (event) => {
  const control = /** @type {HTMLInputElement} */ (event.target);
  if (control.matches("[data-select]")) control.select();
});

// A date field fires a change for every digit typed, so it is submitted when it loses the focus.
document.addEventListener("focusout", (event) => {
  const control = /** @type {HTMLInputElement} */ (event.target);
  if (control.matches("[data-submit-on-leaving]") && control.value !== control.defaultValue) {
    control.form?.requestSubmit();
  }
});
