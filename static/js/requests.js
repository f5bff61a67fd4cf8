// Sends requests to the server. Those that write go one at a time, in the order they were made.

import { fetchWithUpdates } from "./updates.js";

const CSRF = "X-CSRF-Token";
let token = document.body.dataset.csrf ?? "";
/** @type {Promise<unknown>} */
let queue = Promise.resolve();

const tooLarge = /** @type {HTMLTemplateElement} */ (document.getElementById("too-large"));

/**
 * Whether a body's files exceed the upload limit.
 * The server hangs up on such a body, which a browser would take for a lost connection.
 * @param {unknown} body
 */
function isTooLarge(body) {
  const parts = body instanceof FormData ? [...body.values()] : [];
  const bytes = parts.reduce((sum, part) => sum + (part instanceof File ? part.size : 0), 0);
  return bytes > Number(tooLarge.dataset.mostMb) * 2 ** 20;
}

/**
 * Run a task after all earlier ones have ended.
 * @template T
 * @param {() => Promise<T>} task
 * @returns {Promise<T>}
 */
export function inTurn(task) {
  const outcome = queue.then(task);
  queue = outcome.catch(() => {});
  return outcome;
}

/**
 * Call `fetch` with the CSRF token, which each reply renews.
 * @param {string} url
 * @param {RequestInit} [options]
 * @param {boolean} [withUpdates] whether the reply is to bring the page up to date
 */
export async function send(url, options = {}, withUpdates = false) {
  if (isTooLarge(options.body)) return new Response(tooLarge.innerHTML, { status: 413 });
  const headers = { ...options.headers, "HX-Request": "true", [CSRF]: token };
  const response = await (withUpdates ? fetchWithUpdates : fetch)(url, { ...options, headers });
  token = response.headers.get(CSRF) ?? token;
  return response;
}
