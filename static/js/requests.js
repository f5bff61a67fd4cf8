// Requests to the server. Those that write go one at a time, in the order in which they were made.

const CSRF = "X-CSRF-Token";
let token = document.body.dataset.csrf ?? "";
/** @type {Promise<unknown>} */
let queue = Promise.resolve();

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
 * `fetch` with the token that guards against forgery, which each reply renews.
 * @param {string} url
 * @param {RequestInit} [options]
 */
export async function send(url, options = {}) {
  const headers = { ...options.headers, "HX-Request": "true", [CSRF]: token };
  const response = await fetch(url, { ...options, headers });
  token = response.headers.get(CSRF) ?? token;
  return response;
}
