// One quantity over time: its lines, the alarms, the cursor, and a table of the figures at it.

import { cell, denseTable, empty, figure, h, icon, known, redraw, right, shipTime, unitFor, zone } from "keelwatch";
import { cursor } from "./cursor.js";
import { gaps, HEIGHT, highest, lowest, scale, shapes, spread, timeTicks } from "./plot.js";

const INKS = 4;
const LEAST_HEIGHT_REM = 14;
const LABEL_REM = 1.05;
const MARK_PLACES = 40; // across. Of several alarms in one, the gravest is drawn
const PRIORITIES = ["caution", "warning", "alarm", "emergency"];

const worked = new WeakMap(); // by answer, and then by quantity: the page draws far more often than answers come
let picked = null; // the name of the series that stands out

/** Names that would not fit beside the chart stand only in the table. */
const isNumbered = (lines) => lines.some((line) => line.label.length > 7);

function geometry(answer, series, unit) {
  if (!worked.has(answer)) worked.set(answer, new Map());
  const key = JSON.stringify([series.map((each) => each.name), unit.symbol]);
  if (!worked.get(answer).has(key)) worked.get(answer).set(key, workOut(answer, series, unit));
  return worked.get(answer).get(key);
}

function workOut(answer, series, unit) {
  const all = series.map(({ name, label }) => {
    const { low, high, resumes, doubtful } = answer.lines.find((line) => line.series === name);
    return { name, label, low, high, resumes: new Set(resumes), doubtful: new Set(doubtful), lowest: lowest(low), highest: highest(high) };
  });
  const lines = all.filter((line) => known(line.lowest));
  const silent = all.filter((line) => !known(line.lowest)).map((line) => line.label);
  if (!lines.length) return { lines, silent };
  const axis = scale(lines, unit, series[0].decimals);
  const y = (value) => axis.at(unit.shown(value));
  const height_rem = Math.max(LEAST_HEIGHT_REM, (lines.length + 1) * LABEL_REM);
  const ends = lines.map((line) => y(line.high.findLast(known)) / HEIGHT);
  const places = spread(ends, LABEL_REM / height_rem);
  const drawn = lines.map((line, index) => ({ ...line, paths: shapes(line, y), end: ends[index], place: places[index], ink: `ink-${index % INKS}` }));
  return { lines: drawn, silent, axis, height_rem, gaps: gaps(lines, answer.steps) };
}

/** `series` are all of one quantity, and `answer` has a line for each. */
export function trendChart(answer, series) {
  const { quantity, decimals } = series[0];
  const unit = unitFor(series[0].unit);
  const title = `${quantity}, ${unit.symbol}`;
  const drawn = geometry(answer, series, unit);
  const { lines, silent } = drawn;
  const text = (value) => unit.figure(value, decimals);
  return h("section.panel.trend", { key: quantity },
    h("h2", title),
    lines.length > 0 && h("div.trend-parts", plot(answer, drawn, title), figures(answer, lines, title, text)),
    !lines.length && empty("No reading in this time"),
    lines.length > 0 && silent.length > 0 && h("p.hint", `No reading in this time: ${silent.join("; ")}.`),
  );
}

function plot(answer, { lines, axis, height_rem, gaps }, title) {
  const { steps, step_s } = answer;
  const start_s = Date.parse(answer.start) / 1000;
  const step = cursor.step(answer);
  const ticks = timeTicks(start_s, start_s + steps * step_s, innerWidth < 700 ? 3 : 6);
  const marks = alarmMarks(answer, start_s);
  const upright = (share) => `M${share * steps} 0V${HEIGHT}`;
  const isPicked = lines.some((line) => line.name === picked);
  const look = (line) => [line.ink, isPicked && (line.name === picked ? "picked" : "faint")];
  const labels = axis.ticks.map((tick) => figure(tick, axis.decimals));
  return h("div.trend-plot", { vars: { height: `${height_rem}rem` } },
    h("div.trend-marks", marks.map(({ share, priority }) => h("span", { vars: { at: share } }, icon(priority)))),
    h("div.trend-axis", axis.ticks.map((tick, index) => h("span", { vars: { at: axis.at(tick) / HEIGHT } }, labels[index]))),
    h("div.trend-area", cursor.slider(answer, title, redraw),
      h("svg", { viewBox: `0 0 ${steps} ${HEIGHT}`, preserveAspectRatio: "none", "aria-hidden": "true" },
        h("path.rule", { d: axis.ticks.map((tick) => `M0 ${axis.at(tick)}H${steps}`).join("") + ticks.map(({ share }) => upright(share)).join("") }),
        marks.map(({ share, priority }) => h("path.raised", { class: priority, d: upright(share) })),
        lines.map((line) => h("g", { class: look(line), "data-series": line.name }, h("path.sure", { d: line.paths.sure }), h("path.doubtful", { d: line.paths.doubtful }))),
        h("path.cursor", { d: upright((step + 0.5) / steps) }),
      ),
    ),
    h("div.trend-labels",
      h("svg", { viewBox: "0 0 1 1", preserveAspectRatio: "none", "aria-hidden": "true" }, lines.map((line) => h("path", { class: line.ink, d: `M0 ${line.end}L1 ${line.place}` }))),
      lines.map((line, index) => h("span", { class: look(line), vars: { at: line.place } }, isNumbered(lines) ? index + 1 : line.label)),
    ),
    h("svg.trend-gaps", { viewBox: `0 0 ${steps} 1`, preserveAspectRatio: "none", "aria-hidden": "true" }, h("path", { d: gaps })),
    h("div.trend-times", ticks.map(({ share, words }) => h("span", { vars: { at: share } }, words))),
  );
}

function alarmMarks({ alarms, steps, step_s }, start_s) {
  const byPlace = new Map();
  for (const { time, priority } of alarms) {
    const share = (Date.parse(time) / 1000 - start_s) / (steps * step_s);
    const place = Math.floor(share * MARK_PLACES);
    if (PRIORITIES.indexOf(priority) > PRIORITIES.indexOf(byPlace.get(place)?.priority)) byPlace.set(place, { share, priority });
  }
  return [...byPlace.values()];
}

function figures(answer, lines, title, text) {
  const step = cursor.step(answer);
  const row = (line, index) => {
    const [low, high] = [text(line.low[step]), text(line.high[step])];
    const doubt = line.doubtful.has(step) ? "≈" : "";
    const pick = () => (picked = picked === line.name ? null : line.name);
    return h("tr", { key: line.name },
      cell(h("button.trend-name", { class: line.ink, "aria-pressed": String(picked === line.name), onclick: pick }, isNumbered(lines) ? `${index + 1}  ${line.label}` : line.label)),
      right(h("b", known(line.low[step]) ? doubt + (low === high ? low : `${low} to ${high}`) : "No reading")),
      right(text(line.lowest)),
      right(text(line.highest)),
    );
  };
  const at = `>At ${shipTime(cursor.time_ms(answer), { bare: true, seconds: answer.step_s < 60 })} ${zone()}`;
  return denseTable(`${title}: figures`, ["Line", at, ">Lowest", ">Highest"], lines.map(row));
}
