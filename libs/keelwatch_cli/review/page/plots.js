// A small plot of each quantity, where a wrong figure stands out from its curve.

import { h } from "./dom.js";
import { act } from "./state.js";
import { nameOf } from "./words.js";

const [WIDTH, HEIGHT, LEFT, FOOT, EDGE] = [230, 120, 50, 18, 8];

export const plots = (table) =>
  h("div.plots", table.plots.filter((each) => each.curves.length > 0).map(plot));

/** From a range of figures to a range on the screen. A constant lies in the middle. */
function scale(figures, from, to) {
  const [least, most] = [Math.min(...figures), Math.max(...figures)];
  const at = (value) =>
    most > least ? from + ((to - from) * (value - least)) / (most - least) : (from + to) / 2;
  return { at, ends: [...new Set([least, most])] };
}

const short = (value) => String(Number(value.toPrecision(4)));

function plot({ name, along, curves }) {
  const points = curves.flat();
  const x = scale(
    points.map((point) => point[0]),
    LEFT,
    WIDTH - EDGE,
  );
  const y = scale(
    points.map((point) => point[1]),
    HEIGHT - FOOT - EDGE / 2,
    EDGE,
  );
  const line = (curve) =>
    h("path.curve", { d: `M${curve.map(([a, b]) => `${x.at(a)} ${y.at(b)}`).join("L")}` });
  const mark = ([a, b, row]) =>
    h(
      "circle.mark",
      { cx: x.at(a), cy: y.at(b), r: 3.5, onclick: () => act("look", { row }) },
      h("title", `Suspect: ${b} at ${a}`),
    );
  const foot = HEIGHT - 3;
  return h(
    "figure",
    h("figcaption", nameOf(name)),
    h(
      "svg",
      {
        viewBox: `0 0 ${WIDTH} ${HEIGHT}`,
        role: "img",
        "aria-label": `${nameOf(name)} against ${nameOf(along)}`,
      },
      h("path.axis", { d: `M${LEFT - 3} 0V${HEIGHT - FOOT}H${WIDTH}` }),
      y.ends.map((value) =>
        h("text", { x: LEFT - 6, y: y.at(value) + 4, "text-anchor": "end" }, short(value)),
      ),
      x.ends.map((value, n) =>
        h("text", { x: x.at(value), y: foot, "text-anchor": n ? "end" : "start" }, short(value)),
      ),
      h("text", { x: (LEFT + WIDTH) / 2, y: foot, "text-anchor": "middle" }, nameOf(along)),
      curves.map(line),
      points.filter((point) => point[3]).map(mark),
    ),
  );
}
