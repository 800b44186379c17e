// What came of an order. Good news goes by itself; the rest stays until it is closed.

import { h, patch } from "./dom.js";
import { inUnits } from "./units.js";
import { sentence } from "./words.js";

const SHOWN_MS = 5000;
const CHANGES_SHOWN_MS = 20_000;
let timer = null;

const place = () => document.getElementById("notice");

export function dismiss() {
  clearTimeout(timer);
  patch(place());
}

export function tell({ done = [], changes = [], warnings = [], refusal }) {
  const bad = [refusal, ...warnings].filter(Boolean);
  if (!done.length && !bad.length) return;
  dismiss();
  patch(
    place(),
    h("div.notice", { class: bad.length && "attention" },
      h("div",
        done.map((text) => h("p.done", `✓ ${inUnits(text)}`)),
        changes.map((text) => h("p", sentence(inUnits(text)))),
        bad.map((text) => h("p", h("strong", sentence(inUnits(text))))),
      ),
      h("button", { onclick: dismiss }, "Close"),
    ),
  );
  if (!bad.length) timer = setTimeout(dismiss, changes.length ? CHANGES_SHOWN_MS : SHOWN_MS);
}
