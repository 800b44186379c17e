// What came of an order. Good news goes by itself; the rest stays until it is closed.

import { h, patch } from "./dom.js";
import { sentence } from "./words.js";

const SHOWN_MS = 5000;
let timer = null;

export function tell({ done = [], warnings = [], refusal }) {
  const place = document.getElementById("notice");
  const close = () => patch(place);
  const bad = [refusal, ...warnings].filter(Boolean);
  clearTimeout(timer);
  if (!done.length && !bad.length) return close();
  patch(
    place,
    h("div.notice", { class: bad.length && "attention" },
      h("div",
        done.map((text) => h("p.done", `✓ ${text}`)),
        bad.map((text) => h("p", h("strong", sentence(text)))),
      ),
      h("button", { onclick: close }, "Close"),
    ),
  );
  if (!bad.length) timer = setTimeout(close, SHOWN_MS);
}
