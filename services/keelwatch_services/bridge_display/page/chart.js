// A line chart in SVG.

import { h } from "./dom.js";
import { figure, known } from "./words.js";

const [WIDTH, HEIGHT] = [420, 260];
const [LEFT, RIGHT, TOP, BOTTOM] = [58, 406, 12, 230];

/** The round step that cuts `span` into about `count`. */
export function roundStep(span, count) {
  const power = 10 ** Math.floor(Math.log10(span / count));
  return power * [1, 2, 5, 10].find((each) => each * power >= span / count);
}

/** Lines are {kind, x, y}; a null in `y` is a gap. Marks are upright lines: {x, label}. */
export function chart({ label, lines, marks = [], xUnit }) {
  const xs = lines.flatMap((line) => line.x);
  const ys = [0, ...lines.flatMap((line) => line.y).filter(known)];
  const margin = 0.06 * (Math.max(...ys) - Math.min(...ys)) || 1;
  const x = axis(Math.min(...xs), Math.max(...xs), LEFT, RIGHT);
  const y = axis(Math.min(...ys) - margin, Math.max(...ys) + margin, BOTTOM, TOP);
  return h("svg.chart", { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": label },
    y.ticks.map((tick) => [
      h("path", { class: tick ? "rule" : "axis", d: `M${LEFT} ${y.at(tick)}H${RIGHT}` }),
      h("text.end", { x: LEFT - 6, y: y.at(tick) + 5 }, figure(tick, y.decimals)),
    ]),
    x.ticks.map((tick) => h("text.middle", { x: x.at(tick), y: BOTTOM + 22 }, figure(tick, x.decimals) + (tick ? "" : xUnit))),
    marks.filter((mark) => known(mark.x) && mark.x <= Math.max(...xs)).map((mark) => [
      h("path.limit", { d: `M${x.at(mark.x)} ${TOP}V${BOTTOM}` }),
      h("text.end", { x: x.at(mark.x) - 5, y: BOTTOM - 45 }, mark.label),
    ]),
    lines.map((line) => h("path", { class: line.kind, d: trace(line, x, y) })),
  );
}

function axis(low, high, from, to) {
  const span = high - low || 1;
  const step = roundStep(span, 6);
  const ticks = [];
  for (let count = Math.ceil(low / step); count * step <= high; count++) ticks.push(count * step);
  const at = (value) => Math.round(10 * (from + ((value - low) / span) * (to - from))) / 10;
  return { ticks, at, decimals: Math.max(0, -Math.floor(Math.log10(step))) };
}

function trace(line, x, y) {
  const point = (value, i) => `${known(line.y[i - 1]) ? "L" : "M"}${x.at(line.x[i])} ${y.at(value)}`;
  return line.y.map((value, i) => (known(value) ? point(value, i) : "")).join("");
}
