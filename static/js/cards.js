// Fills in the picture and the verdict of each project in the list, once its row is in sight.
// They are fetched one at a time, so that a long list does not set the server calculating it all.

import { send } from "./requests.js";

const RETRY_MS = 1000;

/** @type {Promise<unknown>} */
let queue = Promise.resolve();

/** @param {Element} row */
async function fill(row) {
  const response = await send(row.getAttribute("data-card") ?? "");
  if (!response.ok) return;
  const card = new DOMParser().parseFromString(await response.text(), "text/html");
  for (const part of [...card.querySelectorAll("[data-part]")])
    row.querySelector(`[data-part="${part.getAttribute("data-part")}"]`)?.replaceWith(part);
  if (row.querySelector("[data-pending]")) setTimeout(() => sight.observe(row), RETRY_MS);
}

const sight = new IntersectionObserver((entries) => {
  for (const { target: row } of entries.filter((entry) => entry.isIntersecting)) {
    sight.unobserve(row);
    queue = queue.then(() => fill(row)).catch(() => {});
  }
});

for (const row of document.querySelectorAll("[data-card]")) sight.observe(row);
