// What came of an order. Good news goes by itself; the rest stays until it is closed.

import { h, patch } from "./dom.js";
import { sentence } from "./words.js";

const SHOWN_MS = 5000;
let timer = null;

const place = () => document.getElementById("notice");

export function dismiss() {
  clearTimeout(timer);
  patch(place());
}

export function tell({ done = [], warnings = [], refusal }) {
  const bad = [refusal, ...warnings].filter(Boolean);
  if (!done.length && !bad.length) return;
  dismiss();
  patch(
    place(),
    h("div.notice", { class: bad.length && "attention" },
      h("div",
        done.map((text) => h("p.done", `✓ ${text}`)),
        bad.map((text) => h("p", h("strong", sentence(text)))),
      ),
      h("button", { onclick: dismiss }, "Close"),
    ),
  );
  if (!bad.length) timer = setTimeout(dismiss, SHOWN_MS);
}
