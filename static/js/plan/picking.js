// Keeps the plan, the side panel, the open table and the charts on the same selection.

import { page, refresh, whenShown } from "../page.js";
import { numberOf, select, selected } from "../selection.js";
import { placeOf } from "./network.js";

/** @import { View } from "./view.js" */

const SELECTABLE = ["pipes", "nodes", "links"];

/** Return the table row that an event happened in, as "pipes/12". @param {Event} event */
const rowOf = ({ target }) =>
  /** @type {Element} */ (target)
    .closest("#tables tbody tr")
    ?.querySelector("[data-row]")
    ?.getAttribute("data-row");

/**
 * Return the page's address with a row picked, or none. The server renders the panel and the table,
 * so the one selected element is part of the address.
 * @param {string} row
 */
function addressOf(row) {
  const url = new URL(location.href);
  const query = url.searchParams;
  const [section, table] = [row.split("/")[0], query.get("table") ?? ""];
  for (const key of ["at", "node"]) query.delete(key);
  if (row) query.set("at", String(numberOf(row)));
  if (selected.size) query.delete("panel");
  if (row && SELECTABLE.includes(table) && table !== section) {
    for (const key of ["page", "sort", "search"]) query.delete(key);
    query.set("table", section);
  }
  return url;
}

/** Scroll the open table to its selected row, unless the user is working in it. */
function revealRow() {
  if (!document.activeElement?.closest("#tables .contents"))
    page.querySelector("#tables .found")?.scrollIntoView({ block: "nearest" });
}

/**
 * Join the plan to the selection.
 * @param {View} view
 * @returns {() => Promise<unknown>} a function that waits until the panel shows the selection
 */
export function followSelection(view) {
  let panelShown = Promise.resolve();

  page.addEventListener("selected", () => {
    view.repaint();
    const [row = ""] = selected.size === 1 ? selected : [];
    document.body.classList.toggle("many-selected", selected.size > 1);
    const place = placeOf(view.network, row);
    const isFromPlan = view.frame.contains(document.activeElement);
    if (place && !isFromPlan && !view.shows(place)) view.goTo(place);
    const url = addressOf(row);
    if (url.href === location.href) return;
    history.replaceState(null, "", url);
    panelShown = refresh().then(revealRow);
  });

  page.addEventListener("click", (event) => {
    const row = rowOf(event);
    const isOwnAction = /** @type {Element} */ (event.target).closest(".tick, button, a");
    if (row && !isOwnAction && !(selected.size === 1 && selected.has(row))) select([row]);
  });

  /** @param {string} [row] */
  function point(row = "") {
    const place = placeOf(view.network, row);
    view.sketch({ rings: place ? [place] : [] });
  }

  /** Return the row of the node that a chart's event names. @param {Event} event */
  const nodeOf = (event) =>
    view.network.nodes.find(({ id }) => id === /** @type {CustomEvent} */ (event).detail)?.row;

  page.addEventListener("focusin", (event) => rowOf(event) && point(rowOf(event) ?? ""));
  page.addEventListener("pointed", (event) => point(nodeOf(event)));
  page.addEventListener("chosen", (event) => select([nodeOf(event) ?? []].flat()));

  // A link, such as the table's next page, may have left the picked element behind.
  whenShown(() => {
    if (selected.size === 1 && !/[?&](at|node)=/.test(location.search)) select([]);
  });
  revealRow();
  return () => panelShown;
}
