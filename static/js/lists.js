// Opens a list that ends in "… (93 in all)", which carries the rest of its items.

/** @param {Event} event */
function open(event) {
  const more = event.target instanceof HTMLElement && event.target.closest(".more[data-rest]");
  const isKey = event instanceof KeyboardEvent;
  if (!(more instanceof HTMLElement) || (isKey && event.key !== "Enter" && event.key !== " "))
    return;
  event.preventDefault();
  event.stopPropagation();
  more.replaceWith(more.dataset.rest ?? "");
}

document.addEventListener("click", open, true);
document.addEventListener("keydown", open, true);
