// Keeps the page up to date. Its whole state is its address, so to update it is to get its latest
// text and morph it, which leaves the focus and whatever is being typed where they are.

import { announce, clearProblems, problemFrom } from "./problems.js";
import { inTurn, send } from "./requests.js";
import { address, held, takeNews } from "./updates.js";

const POLL_MS = 2000;
const PROGRESS_MS = 600;

export const page = /** @type {HTMLElement} */ (document.getElementById("page"));

/** @type {Promise<unknown> | undefined} */
let latestRefresh;
let refreshCount = 0;

/**
 * Bring the page up to date, and resolve when it is shown.
 * A later refresh takes the place of this one, and is then awaited instead.
 */
export async function refresh() {
  latestRefresh = update(++refreshCount);
  let awaited;
  while (awaited !== latestRefresh) await (awaited = latestRefresh);
}

/** @param {number} number of the refresh */
async function update(number) {
  if (!takeNews()) {
    const response = await send(address(), {}, true).catch(() => null);
    if (number !== refreshCount) return;
    if (!response?.ok && response?.status !== 304) {
      announce(problemFrom(await response?.text()));
      return followProgress();
    }
  }
  if (held.page.url === address()) await show(held.page.text);
  else if (number === refreshCount) await update(number);
}

/** Morph the page. Results that are being updated stay, dimmed. @param {string} text */
async function show(text) {
  const isCalculating = text.includes('id="calculating"');
  const hasNoResults = page.querySelector("#calculating, #stopped");
  const tab = page.querySelector(".tab");
  const isKept = isCalculating && !hasNoResults;
  tab?.toggleAttribute("hx-morph-skip", isKept);
  tab?.classList.toggle("outdated", isKept);
  const options = { sourceElement: page, target: page, select: "#page", swap: "outerMorph" };
  await htmx.swap({ ...options, text });
}

/** Call a listener at once, and again after each refresh. @param {() => void} listener */
export function whenShown(listener) {
  listener();
  page.addEventListener("htmx:after:swap", listener);
}

document.addEventListener("changed", refresh);

document.addEventListener("click", (event) => {
  const link = /** @type {Element} */ (event.target).closest("a[href]");
  const isPlain = !(event.ctrlKey || event.metaKey || event.shiftKey);
  if (!(link instanceof HTMLAnchorElement) || !isPlain || link.target) return;
  if (link.matches("[data-view]")) {
    event.preventDefault();
    history.replaceState(null, "", link.href);
    const section = link.closest(".pager")?.closest("section, main");
    const scroller = section?.querySelector(".contents");
    refresh().then(() => (scroller ? scroller.scrollTo(0, 0) : section?.scrollIntoView()));
  } else if (document.querySelector(".saving")) {
    // The click itself ended an edit, which has to be saved first.
    event.preventDefault();
    inTurn(async () => location.assign(link.href));
  }
});

// A form that only changes the view, such as a filter, puts its fields into the address.
document.addEventListener("submit", (event) => {
  const form = /** @type {HTMLFormElement} */ (event.target);
  if (!form.matches("[data-view]")) return;
  event.preventDefault();
  const url = new URL(location.href);
  for (const [name, value] of new FormData(form)) url.searchParams.set(name, String(value));
  history.replaceState(null, "", url);
  refresh();
});

document.addEventListener("keydown", (event) => {
  const isTyping = /** @type {Element} */ (event.target).matches(
    ":is(form, .cell[hx-morph-skip]) input:not(dialog:not([open]) *)",
  );
  if (!(event.ctrlKey || event.metaKey) || event.altKey || isTyping) return;
  // Keys are matched by position, so that they also work in a Ukrainian layout.
  const action = { KeyZ: event.shiftKey ? "redo" : "undo", KeyY: "redo" }[event.code];
  const button = action && document.getElementById(action);
  if (!button) return;
  event.preventDefault();
  button.click();
});

let progressTimer = 0;

/** While a calculation is under way, refresh the page again soon. */
function followProgress() {
  clearTimeout(progressTimer);
  if (page.querySelector("[data-busy]")) progressTimer = setTimeout(refresh, PROGRESS_MS);
}

whenShown(followProgress);

let isCutOff = false;

/** Refresh if the project has another revision, or announce once that the server refuses. */
async function noticeChanges() {
  const response = await send(`${page.dataset.project}/revision`);
  if (!response.ok) {
    if (!isCutOff) announce(problemFrom(await response.text()));
    isCutOff = true;
    return;
  }
  if (isCutOff) clearProblems();
  isCutOff = false;
  const { revision } = await response.json();
  if (String(revision) !== page.dataset.revision) await refresh();
}

async function poll() {
  // A lost connection is reported when it matters: at the next edit.
  if (!document.hidden) await noticeChanges().catch(() => {});
  setTimeout(poll, POLL_MS);
}

if (page.dataset.project) setTimeout(poll, POLL_MS);
