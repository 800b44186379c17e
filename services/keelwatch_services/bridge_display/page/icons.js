// A shape for each priority and a mark for each state, so that colour is never the only sign.

import { h } from "./dom.js";

const SHAPES = {
  emergency: "M11 1h10l10 10v10L21 31H11L1 21V11z",
  alarm: "M16 1l16 29H0z",
  warning: "M16 1a15 15 0 1 0 .01 0z",
  caution: "M3 3h26v26H3z",
};
const SPEAKER = "M9.5 17h3l4-3.5v11l-4-3.5h-3z";
const MARKS = {
  unacknowledged: `${SPEAKER}M20 16.5q2 2.5 0 5`,
  silenced: `${SPEAKER}M9 26l13-13`,
  acknowledged: "M16 12v8m0 4v1",
  rectified: "M10.5 21l3.5 4 5.5-9",
};

export function icon(priority, state = "acknowledged") {
  const lift = priority === "alarm" ? 0 : -3;
  return h("svg.icon", { viewBox: "0 0 32 32", class: [priority, state], role: "img", "aria-label": `${priority}, ${state}` },
    h("path.shape", { d: SHAPES[priority] }),
    h("path.mark", { d: MARKS[state] ?? MARKS.rectified, transform: `translate(0 ${lift})` }),
  );
}
