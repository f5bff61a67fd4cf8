// Converts times between UTC, which the server uses, and the user's own time zone.

import { whenShown } from "./page.js";

whenShown(() => {
  const locale = document.documentElement.lang === "en" ? "en-GB" : document.documentElement.lang;
  for (const time of document.querySelectorAll("time")) {
    time.textContent = new Date(time.dateTime).toLocaleString(locale, {
      year: "numeric",
      month: "2-digit",
      day: "2-digit",
      hour: "2-digit",
      minute: "2-digit",
    });
  }
  for (const field of document.querySelectorAll("input[data-moment]")) {
    const moment = new Date(field.getAttribute("data-moment") ?? "");
    moment.setTime(moment.getTime() - moment.getTimezoneOffset() * 60_000);
    field.setAttribute("value", moment.toISOString().slice(0, 16));
  }
});

document.addEventListener("formdata", ({ target, formData }) => {
  for (const field of /** @type {HTMLFormElement} */ (target).querySelectorAll("[data-zoned]")) {
    const { name, value } = /** @type {HTMLInputElement} */ (field);
    const moment = new Date(value);
    if (moment.getTime()) formData.set(name, moment.toISOString());
  }
});
