// Holds the text of the page and of its plan, so that the server need send only what changes in
// them. It sends that with its reply to an edit: see app/web/updates.py.

/** @typedef {{url: string, tag: string, text: string}} Held */
/** @typedef {{url: string, tag: string, patch: (string | number[])[] | null}} Update */

/** @type {Record<"page" | "plan", Held>} */
export const held = {
  page: { url: "", tag: "", text: "" },
  plan: { url: "", tag: "", text: "" },
};

let lastAsked = 0;
let lastTaken = 0;
let isNews = false;

export const address = () => location.pathname + location.search;

/** Return whether the held page came with an edit and has not been shown, and forget that. */
export function takeNews() {
  const wasNews = isNews && held.page.url === address();
  isNews = false;
  return wasNews;
}

/**
 * Call `fetch`, take in the updates that come with the reply, and return the reply without them.
 * @param {string} url
 * @param {RequestInit} options
 */
export async function fetchWithUpdates(url, options) {
  const isEdit = options.method === "POST";
  const before = { ...held };
  const asked = ++lastAsked;
  const wanted = { "X-Page": address(), "X-Has": `${before.page.tag} ${before.plan.tag}` };
  const response = await fetch(url, { ...options, headers: { ...options.headers, ...wanted } });
  if (!response.headers.has("X-Updates")) return response;
  const { reply, ...updates } = await response.json();
  if (asked > lastTaken) {
    lastTaken = asked;
    for (const name of /** @type {const} */ (["page", "plan"])) {
      if (updates[name]) held[name] = patched(before[name], updates[name]);
    }
    isNews = isEdit && Boolean(updates.page);
  }
  return new Response(reply?.body || null, { status: reply?.status, headers: response.headers });
}

/** @type {(old: Held, update: Update) => Held} */
function patched(old, { url, tag, patch }) {
  if (!patch) return { ...old, url };
  const lines = old.text.split("\n");
  const parts = patch.map((part) =>
    typeof part === "string" ? part : lines.slice(part[0], part[1]).join("\n"),
  );
  return { url, tag, text: parts.join("\n") };
}
