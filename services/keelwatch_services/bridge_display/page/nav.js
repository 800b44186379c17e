// The tabs, the ship and the time, the palette, and who is signed in.

import { shelved, signOf } from "./alarms.js";
import { h } from "./dom.js";
import { isLinked, live } from "./live.js";
import { operator, signIn, signOut } from "./operator.js";
import { shipTime } from "./units.js";
import { chooseUnits } from "./units-form.js";

const PALETTES = { day: "Day", dusk: "Dusk", night: "Night" };

export function nav(views, current) {
  const { name, demo } = live.ship;
  const { palette } = document.documentElement.dataset;
  return [
    h("div.tabs", views.map(([id, view]) =>
      h("a", { href: `#${id}`, "aria-current": id === current && "page" }, view.title, attention(view)),
    )),
    h("a.button.shelved", { href: "#alarms", hidden: !shelved().length }, `${shelved().length} shelved`),
    h("button.ship", { onclick: chooseUnits, title: "Set the ship's time and units" },
      h("strong", demo ? `${name} (simulated)` : name),
      h("span", { class: !isLinked() && "old" }, live.time && shipTime(live.time, { seconds: true })),
    ),
    // One button for each, since stepping through them would pass through day.
    h("div.choices", Object.entries(PALETTES).map(([id, words]) =>
      h("button", { "aria-pressed": String(id === palette), onclick: () => choose(id) }, words),
    )),
    operator.name
      ? h("button.operator", { onclick: signOut, disabled: demo }, h("strong", operator.name), !demo && h("small", "Sign out"))
      : h("button.operator", { onclick: signIn }, "Sign in"),
  ];
}

const attention = ({ codes }) => signOf((alarm) => codes?.test?.(alarm.code));

function choose(palette) {
  document.documentElement.dataset.palette = palette;
  localStorage.setItem("palette", palette);
}
