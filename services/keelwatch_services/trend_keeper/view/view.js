// Any figure of the ship over the last hour to 30 days, with its alarms.

import { button, capital, cell, denseTable, duration, empty, h, icon, inUnits, live, notes, panel, question, shipTime, toolbar, zone } from "keelwatch";
import { trendChart } from "./chart.js";
import { chooser, chosenSeries } from "./choice.js";
import { cursor } from "./cursor.js";

const DAY_S = 86400;
const SPANS_S = { "1 h": 3600, "6 h": 6 * 3600, "24 h": DAY_S, "7 days": 7 * DAY_S, "30 days": 30 * DAY_S };
const KEPT_S = 30 * DAY_S;

const trends = question("trends", { every_s: 10 });
let span_s = SPANS_S["1 h"];
let end_ms = null; // with none, the lines follow the clock
let isChoosing = innerWidth > 1200;

const now_ms = () => Date.parse(live.time);

export function draw() {
  const chosen = chosenSeries();
  const series = chosen.slice(0, live.ship.trends.most_series);
  const { answer, asked, isCurrent } = trends.ask({ series: series.map((each) => each.name), span_s, end: end_ms && new Date(end_ms).toISOString() });
  const isShown = answer && !answer.refusal;
  return [
    toolbar(
      [
        h("div.choices", Object.entries(SPANS_S).map(([words, each_s]) => h("button", { "aria-pressed": String(each_s === span_s), onclick: () => zoom(each_s) }, words))),
        isShown && h("span.aside", period(answer)),
      ],
      h("button", { onclick: () => endAt((end_ms ?? now_ms()) - 500 * span_s), disabled: (end_ms ?? now_ms()) - 1000 * span_s <= now_ms() - 1000 * KEPT_S }, "Earlier"),
      h("button", { onclick: () => endAt(end_ms + 500 * span_s), disabled: !end_ms }, "Later"),
      button("Now", () => {
        endAt(Infinity);
        cursor.put(null);
      }),
      h("button", { "aria-expanded": String(isChoosing), onclick: () => (isChoosing = !isChoosing) }, "Choose lines"),
    ),
    h("div.trends", { class: isChoosing && "choosing" },
      h("section.panel.trend-choice", { hidden: !isChoosing }, isChoosing && chooser()),
      h("div.stack", { class: !isCurrent && "pending", "aria-busy": String(!isCurrent) },
        isShown && live.fault === "server" && h("p.banner", "STALE. No contact with the server."),
        answer?.refusal && h("p.banner", `NO DATA. The trends cannot be read. ${capital(answer.refusal)}`),
        !answer && empty("Reading the trends…"),
        isShown && [
          notes(remarks(answer, asked, chosen.length - series.length), "doubt"),
          charts(answer, series.filter((each) => asked.series.includes(each.name))),
          !series.length && empty("Choose a quantity, and its tanks or holds."),
          alarmList(answer),
        ],
      ),
    ),
  ];
}

function endAt(time_ms) {
  end_ms = time_ms < now_ms() ? Math.round(time_ms) : null;
}

/** About the cursor, if it has been put somewhere: so an event is found on a long span, and read on a short one. */
function zoom(to_s) {
  span_s = to_s;
  if (cursor.put_ms) endAt(cursor.put_ms + 500 * span_s);
}

function period({ time, start, step_s, steps }) {
  const end = Math.min(Date.parse(start) + 1000 * step_s * steps, Date.parse(time));
  return `${shipTime(start, { day: true, bare: true })} to ${shipTime(end, { day: true })}, in steps of ${duration(step_s)}`;
}

function remarks({ alarms_known_from, alarms_left_out }, { end }, linesLeftOut) {
  return [
    end && "This is the past. Touch Now to follow the ship again",
    linesLeftOut > 0 && `${linesLeftOut} of the chosen lines are not drawn. Choose at most ${live.ship.trends.most_series}`,
    alarms_known_from && `Alarms before ${shipTime(alarms_known_from, { day: true })} are not marked yet`,
    alarms_left_out > 0 && `${alarms_left_out} more alarms are not marked. Choose a shorter time`,
  ].filter(Boolean);
}

function charts(answer, series) {
  const quantities = [...new Set(series.map((each) => each.quantity))];
  return series.length > 0 && [
    quantities.map((quantity) => trendChart(answer, series.filter((each) => each.quantity === quantity))),
    h("p.hint", "A line covers the lowest and the highest of each step. Dotted, or ≈: in doubt. A strip under the chart marks a gap. Touch a chart, or use the arrow keys on it, to read its figures."),
  ];
}

function alarmList(answer) {
  const row = ({ time, priority, text }) =>
    h("tr", { class: cursor.isAt(answer, time) && "current" },
      cell(h("button.trend-name", { onclick: () => cursor.put(time) }, shipTime(time, { day: true, seconds: true, bare: true }))),
      h("td.change", icon(priority), capital(priority)),
      cell(inUnits(text)),
    );
  const rows = answer.alarms.toReversed().map(row);
  return panel("Alarms in this time", rows.length ? denseTable("Alarms in this time", [zone(), "Priority", "What"], rows) : h("p.hint", "None is marked."));
}
