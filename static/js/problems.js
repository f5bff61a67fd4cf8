// Showing why something was not done, as near as possible to its cause.

const notice = /** @type {HTMLElement} */ (document.getElementById("notice"));

/**
 * The server's explanation, or a note that there was none (a proxy's error page has none).
 * @param {string} [html]
 * @returns {HTMLElement}
 */
export function problemFrom(html = "") {
  const offline = /** @type {HTMLTemplateElement} */ (document.getElementById("offline"));
  const page = new DOMParser().parseFromString(html + offline.innerHTML, "text/html");
  return /** @type {HTMLElement} */ (page.querySelector(".problem"));
}

/**
 * @param {HTMLElement} problem
 * @param {Element} holder
 * @param {Element | null} [control] the field at fault
 */
export function showIn(problem, holder, control) {
  clearProblems(holder);
  problem.id = `problem-${Math.random().toString(36).slice(2)}`;
  const field = control?.closest("form .field");
  field ? field.after(problem) : holder.append(problem);
  control?.setAttribute("aria-invalid", "true");
  control?.setAttribute("aria-describedby", problem.id);
}

/** @param {HTMLElement} problem */
export function announce(problem) {
  showIn(problem, notice);
}

/** @param {Element} holder */
export function clearProblems(holder = notice) {
  for (const problem of holder.querySelectorAll(".problem")) problem.remove();
  for (const control of holder.querySelectorAll("[aria-invalid]")) {
    control.removeAttribute("aria-invalid");
    control.removeAttribute("aria-describedby");
  }
}

notice.addEventListener("click", () => clearProblems());
