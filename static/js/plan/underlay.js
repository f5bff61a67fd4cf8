// Shows the scanned plan under the network, and tells how much ink it has at a point.

/** @import { Network, Place } from "./network.js" */

const SAMPLE_PX = 700; // the scan is reduced to this width, which blurs its strokes into patches

/** @type {(place: Place) => [number, number]} */
export const toLatLng = ([x, y]) => [y, x];

export class Underlay {
  /** @type {Network["underlay"]} */
  #shown = null;
  /** @type {import("leaflet").ImageOverlay | undefined} */
  #layer;
  /** @type {ImageData | undefined} */
  #sample;

  /**
   * @param {import("leaflet").Map} map
   * @param {() => void} loaded is called when a new picture has arrived
   */
  constructor(map, loaded) {
    this.map = map;
    this.loaded = loaded;
    map.createPane("underlay").style.zIndex = "200";
  }

  /** @param {Network["underlay"]} underlay */
  show(underlay) {
    const isNew = underlay?.url !== this.#shown?.url;
    this.#shown = underlay;
    if (isNew) {
      this.#layer?.remove();
      this.#layer = this.#sample = undefined;
    }
    if (!underlay) return;
    const bounds = L.latLngBounds(underlay.corners.map(toLatLng));
    this.#layer ??= L.imageOverlay(underlay.url, bounds, { pane: "underlay" })
      .on("load", () => this.#takeSample())
      .addTo(this.map);
    this.#layer.setBounds(bounds).setOpacity(underlay.opacity);
  }

  /** Return how dark the scan is at a point, from 0 to 1. @param {Place} place in metres */
  inkAt([x, y]) {
    if (!this.#sample || !this.#shown) return 0;
    const { width, height, data } = this.#sample;
    const [[left, bottom], [right, top]] = this.#shown.corners;
    const column = Math.floor(((x - left) / (right - left)) * width);
    const line = Math.floor(((top - y) / (top - bottom)) * height);
    if (column < 0 || column >= width || line < 0 || line >= height) return 0;
    const at = 4 * (line * width + column);
    return (1 - (data[at] + data[at + 1] + data[at + 2]) / 765) * (data[at + 3] / 255);
  }

  #takeSample() {
    const picture = this.#layer?.getElement();
    if (!picture?.naturalWidth) return;
    const height = Math.ceil((SAMPLE_PX * picture.naturalHeight) / picture.naturalWidth);
    const canvas = new OffscreenCanvas(SAMPLE_PX, Math.min(height, 4 * SAMPLE_PX));
    const pen = canvas.getContext("2d", { willReadFrequently: true });
    if (!pen) return;
    pen.imageSmoothingQuality = "high";
    pen.drawImage(picture, 0, 0, canvas.width, canvas.height);
    this.#sample = pen.getImageData(0, 0, canvas.width, canvas.height);
    this.loaded();
  }
}
