// Every alarm that is not normal, with what to do about it.

import { heading } from "../alarm-bar.js";
import { awaitsAcknowledgement, command } from "../alarms.js";
import { answerButton, identity } from "../answer-button.js";
import { h } from "../dom.js";
import { icon } from "../icons.js";
import { live } from "../live.js";
import { button, empty, notes, toolbar, verdict, whileFresh } from "../pieces.js";
import { buttonsFor, panelsUnderAlarms } from "../plugins.js";
import { mayBeShelved, shelve, unshelve } from "../shelf.js";
import { test } from "../sound.js";
import { inUnits, shipTime } from "../units.js";
import { duration } from "../words.js";

export const title = "Alarms";

export function draw() {
  return [
    toolbar(headline(live.fresh("alarms")), button("Test the sound", test)),
    whileFresh("alarms", "the alarm service", ({ alarms, flood, shelved = [] }, isFresh) => [
      flood && notes(["More than 10 alarms in 10 minutes. Look for one common cause"], "warning"),
      alarms.filter((alarm) => !alarm.shelf).map((alarm, place) => row(alarm, place, isFresh)),
      shelved.map((alarm) => shelvedRow(alarm, isFresh)),
      !alarms.length && !shelved.length && empty(isFresh ? "No alarms" : "There were none when the alarm service last answered."),
    ]),
    panelsUnderAlarms(),
  ];
}

function headline(message) {
  if (!message) return verdict("ALARMS UNKNOWN", "doubt");
  const { alarms, shelved = [] } = message;
  const active = alarms.filter((alarm) => alarm.active).length;
  return verdict(`${active} active, ${alarms.filter(awaitsAcknowledgement).length} to acknowledge${shelved.length ? `, ${shelved.length} shelved` : ""}`);
}

function row(alarm, place, isFresh) {
  const order = (words, action) => answerButton(words, { place, what: identity(alarm), disabled: !isFresh }, () => command(action, alarm));
  return h("div.alarm-row", { key: JSON.stringify([alarm.code, alarm.subject]), class: [alarm.priority, alarm.state] },
    icon(alarm.priority, alarm.state),
    h("div",
      h("strong", inUnits(alarm.text)),
      alarm.active && h("p", alarm.advice),
      h("small", `${heading(alarm)} · ${alarm.code} ${alarm.subject}`),
    ),
    h("div.remedies", alarm.active && buttonsFor(alarm)),
    mayBeShelved(alarm) && h("button", { key: "shelve", disabled: !isFresh, onclick: () => shelve(alarm) }, "Shelve"),
    awaitsAcknowledgement(alarm) ? order("Acknowledge", "acknowledge") : alarm.latching && order("Reset", "reset"),
  );
}

function shelvedRow(alarm, isFresh) {
  const { operator, reason, since, left_s } = alarm.shelf;
  return h("div.alarm-row.shelved", { key: JSON.stringify([alarm.code, alarm.subject, "shelved"]), class: alarm.priority },
    icon(alarm.priority),
    h("div",
      h("strong", inUnits(alarm.active ? alarm.text : `Cause gone for now. It was: ${alarm.text}`)),
      h("p", h("span.flag", `SHELVED, ${duration(left_s)} left`), ` By ${operator} at ${shipTime(since)}: ${reason}`),
      h("small", `${alarm.priority} · ${alarm.code} ${alarm.subject}`),
    ),
    h("div.remedies", alarm.active && buttonsFor(alarm)),
    h("button", { disabled: !isFresh, onclick: () => unshelve(alarm) }, "Unshelve"),
  );
}
