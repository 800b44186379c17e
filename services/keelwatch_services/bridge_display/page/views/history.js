// The journal of alarms and entries: what, who and when.

import { alarms } from "../alarms.js";
import { ask } from "../api.js";
import { h } from "../dom.js";
import { icon } from "../icons.js";
import { isLinked, now_s } from "../live.js";
import { cell, empty, panel, table, toolbar } from "../pieces.js";
import { inUnits, shipTime, zone } from "../units.js";
import { capital, duration, sentence } from "../words.js";

export const title = "History";

const FILTERS = { All: () => true, Alarms: (line) => line.alarm, Entries: (line) => !line.alarm };
const OUTCOMES = { done: "Entered", refused: "Refused", sent: "Not confirmed" };
const CHANGES = { unsilenced: "Sounds again", cleared: "Cause gone" };
const REFRESH_S = 10;
const AWAY_S = 2;

let filter = "All";
let answer = null;
let asked = { at_s: -Infinity, states: null, isPending: false };
let drawnAt_s = -Infinity;

export function draw() {
  refresh();
  const choice = (name) => h("button", { "aria-pressed": String(name === filter), onclick: () => (filter = name) }, name);
  const lines = answer?.lines?.filter(FILTERS[filter]);
  return [
    toolbar([h("div.choices", Object.keys(FILTERS).map(choice)), h("span.aside", "Of the last 200 lines, newest first")]),
    !isLinked() && h("p.banner", "STALE. No contact with the server."),
    answer?.refusal && h("p.banner", `The journal cannot be read. ${sentence(answer.refusal)}`),
    !answer && empty("Reading the journal…"),
    lines && (lines.length ? panel(null, table([zone(), "", "What", "Who"], lines.map(row))) : empty("Nothing yet")),
  ];
}

/** On coming to the view, when an alarm changes, and now and then for the entries. */
async function refresh() {
  const states = JSON.stringify(alarms().map((alarm) => [alarm.code, alarm.subject, alarm.state, alarm.shelving]));
  const isDue = states !== asked.states || now_s() - asked.at_s > REFRESH_S || now_s() - drawnAt_s > AWAY_S;
  drawnAt_s = now_s();
  if (!isDue || asked.isPending || !isLinked()) return;
  asked = { at_s: now_s(), states, isPending: true };
  answer = await ask("history");
  asked.isPending = false;
}

function row(line) {
  const { alarm, change, words = change } = line;
  const reason = alarm?.shelving === "shelved" ? `For ${duration(alarm.shelf.for_s)}: ${alarm.shelf.reason}` : line.reason;
  const isNews = change === "raised" || change === "worsened";
  return h("tr", { class: alarm && !isNews && !line.operator && "quiet" },
    h("td.time", shipTime(line.time, { day: true, seconds: true, bare: true })),
    h("td.change", isNews && icon(alarm.priority), alarm ? (CHANGES[words] ?? capital(words)) : OUTCOMES[line.outcome]),
    cell(inUnits(alarm?.text ?? line.text), reason && h("p", h("small", sentence(reason)))),
    cell(h("b", line.operator)),
  );
}
