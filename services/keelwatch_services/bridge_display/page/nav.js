// The tabs, the ship and the time, the palette, and who is signed in.

import { shelved, signOf } from "./alarms.js";
import { h, patch } from "./dom.js";
import { isLinked, live } from "./live.js";
import { operator, signIn, signOut } from "./operator.js";
import { redraw } from "./redraw.js";
import { shipTime } from "./units.js";
import { chooseUnits } from "./units-form.js";

const PALETTES = { day: "Day", dusk: "Dusk", night: "Night" };
// All in one row; the tabs in a row of their own; the tabs in a menu. The first that fits is used.
const LAYOUTS = ["row", "rows", "menu"];

const place = document.getElementById("nav");
let isMenuOpen = false;
let fittedFor = null;

export function drawNav(views, current) {
  patch(place, parts(views, current));
  // Measuring costs a layout, so it is done only when a width may have changed.
  const widths = JSON.stringify([innerWidth, innerHeight, views.length, operator.name, shelved().length, live.units, document.fonts.status]);
  if (widths !== fittedFor) fit();
  fittedFor = widths;
}

function fit() {
  for (const layout of LAYOUTS) {
    place.dataset.layout = layout;
    if (place.scrollWidth <= place.clientWidth) return;
  }
}

function parts(views, current) {
  const { name, demo, guest } = live.ship;
  const { palette } = document.documentElement.dataset;
  const marks = ({ codes }) => (alarm) => codes?.test?.(alarm.code);
  return [
    h("button.menu", { "aria-expanded": String(isMenuOpen), onclick: () => (isMenuOpen = !isMenuOpen) },
      h("svg.lines", { viewBox: "0 0 16 16", role: "img", "aria-label": "Menu" }, h("path", { d: "M1 3h14M1 8h14M1 13h14" })),
      views.find(([id]) => id === current)[1].title,
      signOf((alarm) => views.some(([, view]) => marks(view)(alarm))),
    ),
    h("div.drawer", { class: isMenuOpen && "open" },
      h("div.tabs", views.map(([id, view]) =>
        h("a", { href: `#${id}`, "aria-current": id === current && "page" }, view.title, signOf(marks(view))),
      )),
      // One button for each, since stepping through them would pass through day.
      h("div.choices", Object.entries(PALETTES).map(([id, words]) =>
        h("button", { "aria-pressed": String(id === palette), onclick: () => choose(id) }, words),
      )),
      operator.name
        ? h("button.operator", { onclick: signOut, disabled: Boolean(guest) }, h("strong", operator.name), !guest && h("small", "Sign out"))
        : h("button.operator", { onclick: signIn }, "Sign in"),
    ),
    h("a.button.shelved", { href: "#alarms", hidden: !shelved().length }, `${shelved().length} shelved`),
    h("button.ship", { onclick: chooseUnits, title: "Set the ship's time and units" },
      h("strong", demo ? `${name} (simulated)` : name),
      h("span", { class: !isLinked() && "old" }, live.time && shipTime(live.time, { seconds: true })),
    ),
  ];
}

function choose(palette) {
  document.documentElement.dataset.palette = palette;
  localStorage.setItem("palette", palette);
}

function closeMenu() {
  isMenuOpen = false;
  redraw();
}

addEventListener("click", (event) => {
  const touched = /** @type {Element} */ (event.target);
  if (isMenuOpen && !touched.closest("#nav :is(.menu, .choices)")) closeMenu();
});
place.addEventListener("keydown", (event) => {
  if (event.key !== "Escape" || !isMenuOpen) return;
  closeMenu();
  /** @type {HTMLElement} */ (place.querySelector(".menu")).focus();
});
addEventListener("resize", redraw);
document.fonts.addEventListener("loadingdone", () => {
  fittedFor = null;
  redraw();
});
