// Shows a street map under the plan. Only the tiles in sight are asked for, and only on request,
// since each one tells the tile server where the network lies.

import { page, whenShown } from "../page.js";
import { toLatLng } from "./underlay.js";

/** @import { Place, StreetMap } from "./network.js" */

const WORLD_M = 40075016.686; // the side of Web Mercator's square
const TILE_PX = 256;
const MAX_LEVEL = 19;
const REACH_M = 100_000; // beyond this, the fitted placement no longer holds
const PAUSE_MS = 200; // a zoom passes through many levels, of which only the last is wanted
const CHOICE = `street-map ${page.dataset.project}`;

export class Streets {
  /** @type {StreetMap | null} */
  #source = null;
  /** @type {Map<string, {picture: HTMLImageElement, corners: Place[]}>} */
  #tiles = new Map();
  #timer = 0;

  /** @param {import("leaflet").Map} map */
  constructor(map) {
    this.map = map;
    this.pane = map.createPane("streets");
    this.pane.style.zIndex = "150";
    map.on("zoom moveend resize", () => this.#follow());
    page.addEventListener("change", ({ target }) => {
      if (!(target instanceof HTMLInputElement && target.id === "street-map")) return;
      localStorage.setItem(CHOICE, target.checked ? "on" : "");
      this.#update();
    });
    whenShown(() => {
      const box = document.getElementById("street-map");
      if (box instanceof HTMLInputElement) box.checked = Boolean(localStorage.getItem(CHOICE));
    });
  }

  /** @param {StreetMap | null} source */
  show(source) {
    if (JSON.stringify(source) === JSON.stringify(this.#source)) return;
    this.#source = source;
    this.#keepOnly(new Set());
    this.#follow();
  }

  #follow() {
    this.#position();
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#update(), PAUSE_MS);
  }

  #update() {
    const source = localStorage.getItem(CHOICE) ? this.#source : null;
    const credit = /** @type {HTMLElement} */ (document.getElementById("attribution"));
    credit.textContent = source?.attribution ?? "";
    const wanted = source ? tilesInSight(source, this.map) : [];
    this.#keepOnly(new Set(wanted.map(({ url }) => url)));
    for (const { url, corners } of wanted) {
      if (this.#tiles.has(url)) continue;
      const picture = new Image(TILE_PX, TILE_PX);
      // Tile servers require a Referer. This one names the site, but not the project.
      Object.assign(picture, { referrerPolicy: "origin", alt: "", className: "tile", src: url });
      picture.onerror = () => (picture.hidden = true);
      this.pane.append(picture);
      this.#tiles.set(url, { picture, corners });
    }
    this.#position();
  }

  /** @param {Set<string>} urls */
  #keepOnly(urls) {
    for (const [url, { picture }] of this.#tiles) {
      if (urls.has(url)) continue;
      picture.remove();
      this.#tiles.delete(url);
    }
  }

  #position() {
    for (const { picture, corners } of this.#tiles.values()) {
      const [corner, right, below] = corners.map((place) =>
        this.map.project(toLatLng(place)).subtract(this.map.getPixelOrigin()),
      );
      // Half a pixel of overlap hides the seams.
      const [across, down] = [right, below].map((p) => p.subtract(corner).divideBy(TILE_PX - 0.5));
      picture.style.transform = `matrix(${[across, down, corner].map(({ x, y }) => [x, y])})`;
    }
  }
}

/**
 * Return the address of each tile in sight, with its upper left, upper right and lower left corners.
 * @param {StreetMap} source
 * @param {import("leaflet").Map} map
 */
function tilesInSight({ url, centre, x, y }, map) {
  /**
   * Return the point of the plan at some metres of Web Mercator from the centre.
   * @type {(u: number, v: number) => Place}
   */
  const onPlan = (u, v) => {
    const terms = [1, u, v, u * u, u * v, v * v];
    const sum = (/** @type {number[]} */ factors) =>
      terms.reduce((total, term, i) => total + term * factors[i], 0);
    return [sum(x), sum(y)];
  };
  const area = x[1] * y[2] - x[2] * y[1];
  const seen = map.getBounds();
  const corners = [
    seen.getNorthWest(),
    seen.getNorthEast(),
    seen.getSouthWest(),
    seen.getSouthEast(),
  ].map(({ lng, lat }) => {
    let [u, v] = [0, 0];
    for (let pass = 0; pass < 3; pass++) {
      const [east, north] = onPlan(u, v);
      u += ((lng - east) * y[2] - (lat - north) * x[2]) / area;
      v += ((lat - north) * x[1] - (lng - east) * y[1]) / area;
    }
    return [u, v];
  });
  if (!corners.flat().every((metres) => Math.abs(metres) < REACH_M)) return [];
  const pixel_m = 2 ** -map.getZoom() / Math.sqrt(Math.abs(area));
  const level = Math.min(Math.round(Math.log2(WORLD_M / TILE_PX / pixel_m)), MAX_LEVEL);
  const side_m = WORLD_M / 2 ** level;
  const columns = corners.map(([u]) => Math.floor((centre[0] + u + WORLD_M / 2) / side_m));
  const rows = corners.map(([, v]) => Math.floor((WORLD_M / 2 - centre[1] - v) / side_m));
  const tiles = [];
  for (let row = Math.min(...rows); row <= Math.max(...rows); row++) {
    for (let column = Math.min(...columns); column <= Math.max(...columns); column++) {
      const [u, v] = [
        column * side_m - WORLD_M / 2 - centre[0],
        WORLD_M / 2 - row * side_m - centre[1],
      ];
      tiles.push({
        url: url.replace("{z}", `${level}`).replace("{x}", `${column}`).replace("{y}", `${row}`),
        corners: [onPlan(u, v), onPlan(u + side_m, v), onPlan(u, v - side_m)],
      });
    }
  }
  return tiles;
}
