// Every alarm that is not normal, with what to do about it.

import { heading } from "../alarm-bar.js";
import { awaitsAcknowledgement, command } from "../alarms.js";
import { h } from "../dom.js";
import { icon } from "../icons.js";
import { live } from "../live.js";
import { button, empty, notes, toolbar, verdict, whileFresh } from "../pieces.js";
import { buttonsFor } from "../plugins.js";
import { test } from "../sound.js";

export const title = "Alarms";

export function draw() {
  return [
    toolbar(headline(live.fresh("alarms")?.alarms), button("Test the sound", test)),
    whileFresh("alarms", "the alarm service", ({ alarms, flood }, isFresh) => [
      flood && notes(["More than 10 alarms in 10 minutes. Look for one common cause"], "warning"),
      alarms.map((alarm) => row(alarm, isFresh)),
      !alarms.length && empty(isFresh ? "No alarms" : "There were none when the alarm service last answered."),
    ]),
  ];
}

function headline(alarms) {
  if (!alarms) return verdict("ALARMS UNKNOWN", "doubt");
  const active = alarms.filter((alarm) => alarm.active).length;
  return verdict(`${active} active, ${alarms.filter(awaitsAcknowledgement).length} to acknowledge`);
}

function row(alarm, isFresh) {
  const order = (words, action) => h("button", { key: action, disabled: !isFresh, onclick: () => command(action, alarm) }, words);
  return h("div.alarm-row", { key: JSON.stringify([alarm.code, alarm.subject]), class: [alarm.priority, alarm.state] },
    icon(alarm.priority, alarm.state),
    h("div",
      h("strong", alarm.text),
      alarm.active && h("p", alarm.advice),
      h("small", `${heading(alarm)} · ${alarm.code} ${alarm.subject}`),
    ),
    h("div.remedies", alarm.active && buttonsFor(alarm)),
    awaitsAcknowledgement(alarm) ? order("Acknowledge", "acknowledge") : alarm.latching && order("Reset", "reset"),
  );
}
