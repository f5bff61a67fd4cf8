// Shows the plan on the screen. Leaflet pans and zooms it, and one canvas holds the whole network.

import { selected } from "../selection.js";
import { EMPTY } from "./network.js";
import { paint } from "./paint.js";
import { Streets } from "./streets.js";
import { toLatLng, Underlay } from "./underlay.js";

/** @import { Network, Place } from "./network.js" */

// The canvas reaches this far beyond the frame, so that a pan only has to shift it.
const OVERHANG = 0.35;
const LONGEST_BAR_PX = 110;
const MARGIN_PX = 28;

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** The map with its network, underlay, legend and scale bar, and the sketch of the current tool. */
export class View {
  network = EMPTY;
  /** The highlighted rows: a direction, or what a burst shuts off. @type {Set<string>} */
  lit = new Set();
  #canvas = document.createElement("canvas");
  #sketches = L.layerGroup();
  #underlay;
  #streets;
  #isDue = false;

  /** @param {HTMLElement} frame holds the map */
  constructor(frame) {
    this.frame = frame;
    this.map = L.map(/** @type {HTMLElement} */ (frame.firstElementChild), {
      crs: L.CRS.Simple,
      center: [0, 0],
      zoom: -1,
      minZoom: -22,
      maxZoom: 16,
      zoomSnap: 0,
      zoomDelta: 0.5,
      wheelPxPerZoomLevel: 100,
      zoomAnimation: false,
      zoomControl: false,
      attributionControl: false,
      boxZoom: false,
      doubleClickZoom: false,
    });
    this.#underlay = new Underlay(this.map, () => this.repaint());
    this.#streets = new Streets(this.map);
    this.map.createPane("network").append(this.#canvas);
    this.#sketches.addTo(this.map);
    this.map.on("moveend zoom resize", () => this.repaint());
    // What is drawn stays where it is when the drawer opens.
    new ResizeObserver(() => this.map.invalidateSize({ pan: false })).observe(frame);
  }

  /** Show a network, with its underlay and legend. @param {Network} network */
  show(network) {
    this.network = network;
    this.#underlay.show(network.underlay);
    this.#streets.show(network.street_map);
    const bands = network.legend.map(({ colour, text }) => {
      const [item, swatch] = [document.createElement("li"), document.createElement("i")];
      swatch.style.background = colour;
      item.append(swatch, text);
      return item;
    });
    byId("legend").replaceChildren(...bands);
    this.repaint();
  }

  /** Schedule a repaint. It happens once a frame, however often it is asked for. */
  repaint() {
    if (this.#isDue) return;
    this.#isDue = true;
    requestAnimationFrame(() => {
      this.#isDue = false;
      this.#paint();
      this.#paintScaleBar();
      this.frame.dataset.revision = String(this.network.revision);
    });
  }

  /** Zoom and pan so that the whole network and its underlay are in sight. */
  fit() {
    const { nodes, pipes, underlay } = this.network;
    const places = [
      ...nodes.map((n) => n.place),
      ...pipes.flatMap((p) => p.line),
      ...(underlay?.corners ?? []),
    ];
    const bounds = L.latLngBounds((places.length ? places : [[0, 0]]).map(([x, y]) => [y, x]));
    if (bounds.getNorthEast().equals(bounds.getSouthWest()))
      this.map.setView(bounds.getCenter(), -1, { animate: false });
    else {
      const { min, max } = this.#clearArea(MARGIN_PX);
      const paddings = {
        paddingTopLeft: min,
        paddingBottomRight: this.map.getSize().subtract(max),
      };
      this.map.fitBounds(bounds, { ...paddings, animate: false });
    }
  }

  /**
   * Centre the map on a point, and zoom in to `zoom` if the map is farther out.
   * @param {Place} place
   * @param {number} [zoom]
   */
  goTo(place, zoom = -Infinity) {
    const { min, max } = this.#clearArea(0);
    this.map.setView(toLatLng(place), Math.max(this.map.getZoom(), zoom), { animate: false });
    this.map.panBy(this.map.getSize().subtract(min).subtract(max).divideBy(2), { animate: false });
  }

  /** Whether a point is in sight, and not under a control. @param {Place} place */
  shows(place) {
    const { min, max } = this.#clearArea(0);
    return L.bounds(min, max).contains(this.map.latLngToContainerPoint(toLatLng(place)));
  }

  /** Return the point under the pointer, in metres. @type {(event: MouseEvent) => Place} */
  placeOf(event) {
    const frame = this.map.getContainer().getBoundingClientRect();
    const { lat, lng } = this.map.containerPointToLatLng([
      event.clientX - frame.x,
      event.clientY - frame.y,
    ]);
    return [lng, lat];
  }

  /** The size of one screen pixel, in metres. */
  get pixel_m() {
    return 2 ** -this.map.getZoom();
  }

  /**
   * Show what is not stored yet, in place of the last sketch.
   * @param {{lines?: Place[][], rings?: Place[], handles?: Place[]}} [sketch]
   */
  sketch({ lines = [], rings = [], handles = [] } = {}) {
    const style = { color: "#14608f", weight: 2, interactive: false };
    const shapes = [
      L.polyline(
        lines.map((line) => line.map(toLatLng)),
        { ...style, dashArray: "6 5" },
      ),
      ...rings.map((place) =>
        L.circleMarker(toLatLng(place), { ...style, radius: 11, fill: false }),
      ),
      ...handles.map((place) =>
        L.circleMarker(toLatLng(place), { ...style, radius: 4, fillColor: "#fff", fillOpacity: 1 }),
      ),
    ];
    this.#sketches.clearLayers();
    for (const shape of shapes) this.#sketches.addLayer(shape);
  }

  #paint() {
    const frame = this.map.getSize();
    const overhang = frame.multiplyBy(OVERHANG).round();
    const size = frame.add(overhang.multiplyBy(2));
    const corner = this.map.containerPointToLayerPoint(overhang.multiplyBy(-1));
    const origin = this.map.getPixelOrigin().add(corner);
    const canvas = this.#canvas;
    L.DomUtil.setPosition(canvas, corner);
    Object.assign(canvas, { width: size.x * devicePixelRatio, height: size.y * devicePixelRatio });
    Object.assign(canvas.style, { width: `${size.x}px`, height: `${size.y}px` });
    const pen = canvas.getContext("2d");
    if (!pen) return;
    pen.scale(devicePixelRatio, devicePixelRatio);
    const { pixel_m } = this;
    /** @type {(place: Place) => Place} */
    const toPixels = ([x, y]) => [x / pixel_m - origin.x, -y / pixel_m - origin.y];
    /** @param {Place} place in pixels */
    const inkAt = ([x, y]) =>
      this.#underlay.inkAt([(x + origin.x) * pixel_m, -(y + origin.y) * pixel_m]);
    const { x: left, y: top } = this.frame.getBoundingClientRect();
    const covered = [...document.querySelectorAll("#editor .floating")].map((control) => {
      const { x, y, width, height } = control.getBoundingClientRect();
      return { x: x - left + overhang.x, y: y - top + overhang.y, width, height };
    });
    const sheet = {
      covered,
      size: [size.x, size.y],
      overhang: [overhang.x, overhang.y],
      inkAt: this.network.underlay ? inkAt : undefined,
    };
    paint(pen, this.network, toPixels, sheet, { lit: this.lit, selected });
  }

  #paintScaleBar() {
    const bar = byId("scale-bar");
    const most_m = LONGEST_BAR_PX * this.pixel_m;
    const decade = 10 ** Math.floor(Math.log10(most_m));
    const length_m = decade * ([5, 2].find((step) => step * decade <= most_m) ?? 1);
    const { lang } = document.documentElement;
    bar.textContent = `${length_m.toLocaleString(lang, { maximumSignificantDigits: 1 })} ${bar.dataset.unit}`;
    bar.style.width = `${length_m / this.pixel_m}px`;
    bar.hidden = !this.network.is_to_scale;
  }

  /** Return the corners of the part of the map that no control covers. @param {number} margin */
  #clearArea(margin) {
    const frame = this.frame.getBoundingClientRect();
    const [tools, showing, panel] = [".tools-of-plan", "#showing", "#panel"].map((selector) =>
      /** @type {Element} */ (document.querySelector(selector)).getBoundingClientRect(),
    );
    const isCovering = panel.top < frame.bottom && document.getElementById("close-panel");
    const top = Math.max(tools.bottom - frame.top, 0);
    const bottom = Math.max(Math.min(showing.top, frame.bottom) - frame.top, top + 4 * margin);
    const right = (isCovering ? panel.left : frame.right) - frame.left;
    // Labels stand beside the outermost nodes, and are wider than they are high.
    return {
      min: L.point(2 * margin, top + margin),
      max: L.point(right - 2 * margin, bottom - margin),
    };
  }
}
