// Shows why something was not done, as near as possible to its cause.

const notice = /** @type {HTMLElement} */ (document.getElementById("notice"));

/**
 * Return the server's explanation from a reply, or a stock note if it has none.
 * A proxy's error page, for one, has none.
 * @param {string} [html]
 * @returns {HTMLElement}
 */
export function problemFrom(html = "") {
  const offline = /** @type {HTMLTemplateElement} */ (document.getElementById("offline"));
  const page = new DOMParser().parseFromString(html + offline.innerHTML, "text/html");
  return /** @type {HTMLElement} */ (page.querySelector(".problem"));
}

/**
 * Show a problem after the form field at fault, or else at the end of the holder.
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

/** Show a problem in the page's notice area. @param {HTMLElement} problem */
export function announce(problem) {
  showIn(problem, notice);
}

/** Remove the problems shown in an element, by default the notice area. @param {Element} holder */
export function clearProblems(holder = notice) {
  for (const problem of holder.querySelectorAll(".problem")) problem.remove();
  for (const control of holder.querySelectorAll("[aria-invalid]")) {
    control.removeAttribute("aria-invalid");
    control.removeAttribute("aria-describedby");
  }
}

notice.addEventListener("click", () => clearProblems());
