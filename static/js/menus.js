// Closes the header's menus on a click elsewhere, on Esc, or when the focus leaves them.

/** @param {Event} event */
function closeOthers({ target }) {
  for (const menu of document.querySelectorAll("details.menu[open]")) {
    if (!(target instanceof Node && menu.contains(target))) menu.removeAttribute("open");
  }
}

document.addEventListener("pointerdown", closeOthers, true);
document.addEventListener("focusin", closeOthers);

document.addEventListener(
  "keydown",
  (event) => {
    const menu = document.querySelector("details.menu[open]");
    if (event.key !== "Escape" || !menu) return;
    event.stopPropagation();
    menu.removeAttribute("open");
    menu.querySelector("summary")?.focus();
  },
  true,
);
