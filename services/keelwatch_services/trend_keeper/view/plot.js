// The geometry of one chart. Across, it counts steps; down, it goes from 0 to HEIGHT.

import { known, live, roundStep, shipTime } from "keelwatch";

export const HEIGHT = 1000;
const HOUR_S = 3600;
const TICKS_S = [600, 1200, HOUR_S, 2 * HOUR_S, 4 * HOUR_S, 8 * HOUR_S, 24 * HOUR_S, 48 * HOUR_S, 120 * HOUR_S, 240 * HOUR_S];

export const lowest = (values) => (values.some(known) ? Math.min(...values.filter(known)) : null);
export const highest = (values) => (values.some(known) ? Math.max(...values.filter(known)) : null);

/** In the shown unit. It spans at least 20 of the last figure, so that noise does not look like news. */
export function scale(lines, unit, decimals) {
  const [least, most] = [lowest(lines.map((line) => line.lowest)), highest(lines.map((line) => line.highest))].map(unit.shown);
  const half = 0.55 * Math.max(most - least, unit.shown(20 * 10 ** -decimals));
  const [bottom, top] = [(least + most) / 2 - half, (least + most) / 2 + half];
  const step = roundStep(top - bottom, 6);
  const ticks = [];
  for (let count = Math.ceil(bottom / step); count * step <= top; count++) ticks.push(count * step);
  return {
    ticks,
    decimals: Math.max(0, -Math.floor(Math.log10(step))),
    at: (shown) => Math.round((HEIGHT * (top - shown)) / (top - bottom)),
  };
}

/** Each stretch with no gap is one shape, along its highs and back along its lows. */
export function shapes({ low, high, resumes, doubtful }, y) {
  const paths = { sure: "", doubtful: "" };
  let first = null;
  const joins = (step) => known(low[step]) && known(low[step - 1]) && !resumes.has(step);
  for (let step = 0; step <= low.length; step++) {
    if (first !== null && (!joins(step) || doubtful.has(step) !== doubtful.has(first))) {
      // Where only the doubt changes, the shapes meet.
      const steps = Array.from({ length: step - first + Number(joins(step)) }, (_, count) => first + count);
      const points = (values) => steps.map((each) => `${each + 0.5} ${y(values[each])}`);
      // One dotted line through every low and high: the dots of two would fill each other's gaps.
      if (doubtful.has(first)) paths.doubtful += `M${steps.map((each) => `${each + 0.5} ${y(low[each])}V${y(high[each])}`).join("L")}`;
      else paths.sure += `M${[...points(high), ...points(low).reverse()].join("L")}z`;
      first = null;
    }
    if (first === null && known(low[step])) first = step;
  }
  return paths;
}

/** A strip for each step in which any of these lines has a gap, however short. */
export function gaps(lines, steps) {
  const hasGap = (step) => lines.some((line) => !known(line.low[step]) || line.resumes.has(step));
  return Array.from({ length: steps }, (_, step) => (hasGap(step) ? `M${step} 0h1v1h-1z` : "")).join("");
}

/** Round times of the ship's clocks, each with its share of the width. */
export function timeTicks(start_s, end_s, most) {
  const every_s = TICKS_S.find((each) => (end_s - start_s) / each <= most) ?? TICKS_S.at(-1);
  const offset_s = 60 * live.units.utc_offset_min;
  const ticks = [];
  for (let local_s = Math.ceil((start_s + offset_s) / every_s) * every_s; local_s - offset_s < end_s; local_s += every_s) {
    const time_ms = 1000 * (local_s - offset_s);
    const day = new Date(1000 * local_s).toLocaleDateString("en-GB", { day: "numeric", month: "short", timeZone: "UTC" });
    ticks.push({ share: (time_ms / 1000 - start_s) / (end_s - start_s), words: local_s % (24 * HOUR_S) ? shipTime(time_ms, { bare: true }) : day });
  }
  return ticks;
}

/** Places for labels that want to be at `wanted`, from 0 to 1, with `room` between them. */
export function spread(wanted, room) {
  const order = wanted.map((_, index) => index).sort((a, b) => wanted[a] - wanted[b]);
  const places = [...wanted];
  order.forEach((index, rank) => {
    places[index] = Math.max(wanted[index], rank ? places[order[rank - 1]] + room : room / 2);
  });
  order.reverse().forEach((index, rank) => {
    places[index] = Math.min(places[index], rank ? places[order[rank - 1]] - room : 1 - room / 2);
  });
  return places;
}
