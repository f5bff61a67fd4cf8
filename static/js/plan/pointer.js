// Turns the mouse and fingers on the plan into the clicks, hovers and drags of a tool.

import { hitAt } from "./network.js";

/** @import { Aim, Drag, Tool } from "./tools.js" */
/** @import { View } from "./view.js" */

const REACH_PX = { mouse: 10, finger: 18 };

/**
 * Listen to the pointer on the plan, and pass its actions to the current tool.
 * @param {View} view
 * @param {() => Tool} tool returns the current tool
 * @param {() => void} rest clears what a cancelled drag has sketched
 */
export function followPointer(view, tool, rest) {
  const surface = view.map.getContainer();
  let isTouch = false;
  /** @type {{drag: Drag, x: number, y: number, hasMoved: boolean} | undefined} */
  let held;
  let hasJustDropped = false;

  /** @type {(event: MouseEvent) => Aim} */
  function aimOf(event) {
    const place = view.placeOf(event);
    const reach_m = REACH_PX[isTouch ? "finger" : "mouse"] * view.pixel_m;
    return { place, reach_m, hit: hitAt(view.network, place, reach_m), shift: event.shiftKey };
  }

  function letGo() {
    held = undefined;
    view.map.dragging.enable();
  }

  // Capture the event before Leaflet gets it, so that a tool's drag does not also pan.
  view.frame.addEventListener(
    "pointerdown",
    (event) => {
      isTouch = event.pointerType === "touch";
      hasJustDropped = false;
      if (!event.isPrimary) return letGo(); // a second finger starts a pinch
      if (event.button || !surface.contains(/** @type {Node} */ (event.target))) return;
      surface.focus({ preventScroll: true });
      const drag = tool().grab?.(aimOf(event));
      if (!drag) return;
      held = { drag, x: event.clientX, y: event.clientY, hasMoved: false };
      view.map.dragging.disable();
      surface.setPointerCapture(event.pointerId);
    },
    { capture: true },
  );

  surface.addEventListener("pointermove", (event) => {
    if (held) {
      held.hasMoved ||=
        Math.hypot(event.clientX - held.x, event.clientY - held.y) > (isTouch ? 10 : 4);
      if (held.hasMoved) held.drag.move(aimOf(event));
    } else if (!event.buttons) {
      const aim = aimOf(event);
      surface.classList.toggle("over-element", Boolean(aim.hit));
      tool().hover?.(aim);
    }
  });

  surface.addEventListener("pointerup", (event) => {
    hasJustDropped = Boolean(held?.hasMoved);
    if (held?.hasMoved) held.drag.drop(aimOf(event));
    if (held) letGo();
  });

  surface.addEventListener("pointercancel", () => {
    letGo();
    rest();
  });

  view.map.on("click", ({ originalEvent }) => hasJustDropped || tool().click(aimOf(originalEvent)));
  view.map.on("dblclick", ({ originalEvent }) => tool().doubleClick?.(aimOf(originalEvent)));
  view.map.on("contextmenu", () => tool().cancel?.() && rest());
}
