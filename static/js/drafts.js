// Keeps what is typed inside `[data-draft]` across page loads, until its form is accepted.

import { page, whenShown } from "./page.js";

/** @param {HTMLInputElement} control */
const keyOf = (control) => `${control.form?.getAttribute("action")} ${control.name}`;

const controls = () =>
  /** @type {NodeListOf<HTMLInputElement>} */ (page.querySelectorAll("[data-draft] .field input"));

/**
 * Store a field's draft, or drop it if the field is unchanged.
 * @param {HTMLInputElement} control
 */
function keep(control) {
  const isEdited = control.value !== control.defaultValue;
  control.closest(".field")?.classList.toggle("edited", isEdited);
  if (isEdited) sessionStorage.setItem(keyOf(control), control.value);
  else sessionStorage.removeItem(keyOf(control));
}

page.addEventListener("input", (event) => {
  const control = /** @type {HTMLInputElement} */ (event.target);
  if (control.matches("[data-draft] input")) keep(control);
});

htmx.on("htmx:after:request", ({ detail: { ctx } }) => {
  const isSent = ctx.sourceElement.matches("[data-draft] form, form[hx-include]");
  if (!isSent || ctx.response.status >= 400) return;
  for (const control of controls()) sessionStorage.removeItem(keyOf(control));
});

whenShown(() => {
  for (const control of controls()) {
    control.value = sessionStorage.getItem(keyOf(control)) ?? control.defaultValue;
    keep(control);
  }
});
