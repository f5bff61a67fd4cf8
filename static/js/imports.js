// Runs the import dialog. The files stay in the browser, and are sent again with every answer.

import { clearProblems, problemFrom, showIn } from "./problems.js";
import { inTurn, send } from "./requests.js";

/** @type {(id: string) => any} */
const byId = (id) => document.getElementById(id);
/** @type {HTMLDialogElement | null} */
const dialog = byId("import");
/** @type {HTMLFormElement} */
const form = byId("import-form");
/** @type {HTMLButtonElement} */
const confirm = byId("import-confirm");
/** @type {HTMLInputElement} */
const chooser = byId("import-files");

/** @type {Map<string, File>} */
const files = new Map();
/** @type {Record<string, string>} */
let answers = {};
let latest = 0;

/**
 * Send the files and the answers, and return the reply.
 * Return null if a later request has superseded this one, or if it failed: its problem is shown.
 * @param {string} path
 */
async function post(path) {
  const body = new FormData();
  for (const field of dialog?.querySelectorAll("input[name], select[name]") ?? []) {
    const { name, value } = /** @type {HTMLInputElement} */ (field);
    body.set(name, value);
  }
  for (const file of files.values()) body.append("file", file);
  body.set("answers", JSON.stringify(answers));
  const number = ++latest;
  confirm.disabled = true;
  form.classList.add("saving");
  clearProblems(byId("import-problem"));
  const url = dialog?.dataset.action + path;
  const response = await inTurn(() => send(url, { method: "POST", body })).catch(() => null);
  const html = await response?.text();
  if (number !== latest) return null;
  form.classList.remove("saving");
  if (response?.ok) return { html: html ?? "", next: response.headers.get("HX-Redirect") };
  showIn(problemFrom(html), byId("import-problem"));
  return null;
}

/** Show how the server understands the files, and what it still asks. */
async function preview() {
  const reply = await post("/preview");
  if (!reply) return;
  const focused = /** @type {HTMLElement} */ (document.activeElement).dataset.key;
  form.innerHTML = reply.html;
  confirm.disabled = !form.querySelector("[data-ready]");
  const wanted = focused ? `[data-key="${CSS.escape(focused)}"]` : "[aria-invalid]";
  /** @type {HTMLElement} */ (form.querySelector(wanted) ?? confirm).focus();
  if (!focused) form.querySelector(wanted)?.scrollIntoView({ block: "center" });
}

/**
 * Add files to the import, and open the dialog if it is closed.
 * @param {Iterable<File>} more a file of the same name replaces the earlier one
 * @param {Record<string, string>} [first] the answers to begin with
 */
function take(more, first = {}) {
  if (!dialog) return;
  if (!dialog.open) {
    files.clear();
    answers = { ...first };
    form.replaceChildren();
    dialog.showModal();
  }
  for (const file of more) files.set(file.name, file);
  byId("import-names").textContent = [...files.keys()].join(", ");
  preview();
}

/**
 * Import dropped files. On the plan, a lone picture or PDF becomes the underlay.
 * @param {FileList} dropped
 * @param {Record<string, string>} [first] the answers to begin with
 */
function drop(dropped, first) {
  const plan = byId("plan");
  if (plan && dropped.length === 1 && /\.(png|jpe?g|pdf)$/i.test(dropped[0].name))
    plan.dispatchEvent(new CustomEvent("scan-dropped", { detail: dropped[0] }));
  else take(dropped, first);
}

if (dialog) {
  document.addEventListener("click", (event) => {
    if (/** @type {Element} */ (event.target).closest("[data-choose-files]")) chooser.click();
  });
  chooser.addEventListener("change", () => {
    if (chooser.files?.length) take(chooser.files);
    chooser.value = "";
  });
  document.addEventListener("change", ({ target }) => {
    if (!(target instanceof HTMLInputElement && target.id === "scan-file")) return;
    if (target.files?.length) drop(target.files, { underlay: "yes", layer: "skip" });
    target.value = ""; // or the same file could not be chosen again
  });
  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("change", (event) => {
    const { dataset, value } = /** @type {HTMLInputElement} */ (event.target);
    answers[dataset.key ?? ""] = value;
    preview();
  });
  confirm.addEventListener("click", async () => {
    const reply = await post("");
    if (reply?.next) location.assign(reply.next);
    else confirm.disabled = false;
  });
  for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
    document.addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dragging", type === "dragover");
      if (type === "drop" && event.dataTransfer.files.length) drop(event.dataTransfer.files);
    });
  }
}
