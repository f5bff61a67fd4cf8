// Lets the drawer of tables be resized by a drag or by the arrow keys, and remembers its height.

const STORED = "vodohin-drawer-percent";
const LIMITS = [15, 75];
const STEP = 5;

const grip = /** @type {HTMLElement} */ (document.getElementById("grip"));

/** @param {number} wanted the drawer's share of the window's height, in percent */
function resize(wanted) {
  const percent = Math.round(Math.min(Math.max(wanted, LIMITS[0]), LIMITS[1]) * 10) / 10;
  document.documentElement.style.setProperty("--drawer", `${percent}dvh`);
  grip.ariaValueNow = String(percent);
  localStorage.setItem(STORED, String(percent));
}

grip.addEventListener("pointerdown", (event) => {
  event.preventDefault();
  grip.setPointerCapture(event.pointerId);
});

grip.addEventListener("pointermove", (event) => {
  if (grip.hasPointerCapture(event.pointerId)) resize(100 - (100 * event.clientY) / innerHeight);
});

grip.addEventListener("keydown", (event) => {
  const step = { ArrowUp: STEP, ArrowDown: -STEP }[event.key];
  if (!step) return;
  event.preventDefault();
  resize(Number(grip.ariaValueNow) + step);
});

resize(Number(localStorage.getItem(STORED)) || Number(grip.ariaValueNow));
