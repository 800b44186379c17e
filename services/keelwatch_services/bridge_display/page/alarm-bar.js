// Always in sight: the most urgent alarm, or why none can be shown.

import { alarms, answerLoss, awaitsAcknowledgement, command, isLost, lossState, shelved } from "./alarms.js";
import { answerButton, identity } from "./answer-button.js";
import { h } from "./dom.js";
import { icon } from "./icons.js";
import { live } from "./live.js";
import { isBlocked } from "./sound.js";
import { inUnits, shipTime } from "./units.js";

const LONG_TEXT = 90;
const LOSSES = {
  server: "No contact with the Keelwatch server",
  "alarm-logic": "The alarm service has stopped",
};
const STATE_WORDS = { silenced: "silenced", acknowledged: "acknowledged", rectified: "cause gone" };

export function alarmBar() {
  return [
    bar(),
    isBlocked() && !live.ship?.desk && h("button.sound-blocked", "NO SOUND. The browser is blocking alarms. Touch anywhere to allow them."),
  ];
}

export function heading(alarm) {
  const state = alarm.priority !== "caution" && STATE_WORDS[alarm.state];
  return [alarm.priority, shipTime(alarm.raised, { seconds: true }), state].filter(Boolean).join(" · ");
}

function bar() {
  if (isLost()) return lossBar();
  if (live.fault) return h("div.bar.waiting", "Connecting. No alarm can be shown yet.");
  const [first, ...others] = alarms().filter((alarm) => !alarm.shelf);
  if (!first && live.ship.desk) return h("div.bar.calm", "For planning only. No ship is watched.");
  if (!first) return h("div.bar.calm", shelved().length ? `No alarms, except ${shelved().length} shelved` : "No alarms");
  const waiting = others.filter(awaitsAcknowledgement).length;
  // Keyed, so that a touch begun on one alarm cannot end by acknowledging the next.
  const key = JSON.stringify([first.code, first.subject]);
  const isSounding = alarms().some((alarm) => alarm.state === "unacknowledged");
  return h("div.bar", { key, class: [first.priority, first.state] },
    icon(first.priority, first.state),
    h("a.words", { href: "#alarms" },
      h("strong", { role: "alert", class: first.text.length > LONG_TEXT && "long" }, inUnits(first.text)),
      h("span", h("b", heading(first)), first.active && first.advice),
    ),
    others.length > 0 && h("a.more", { href: "#alarms" },
      h("strong", `+${others.length}`),
      h("span", waiting ? `${waiting} new` : "more"),
    ),
    awaitsAcknowledgement(first) && h("div.answers",
      h("button", { onclick: () => command("silence"), disabled: !isSounding }, "Silence"),
      answerButton("Acknowledge", { place: "bar", what: identity(first) }, () => command("acknowledge", first)),
    ),
  );
}

function lossBar() {
  const state = lossState();
  return h("div.bar.alarm.lost", { key: "lost", class: state },
    icon("alarm", state),
    h("div.words",
      h("strong", { role: "alert" }, `${LOSSES[live.fault]}: no alarm can be raised`),
      h("span", "Keep the watch by hand, and call the engineer."),
    ),
    alarms().length > 0 && h("a.more", { href: "#alarms" }, h("strong", alarms().length), h("span", "before")),
    state !== "acknowledged" && h("div.answers",
      h("button", { onclick: () => answerLoss("silence"), disabled: state === "silenced" }, "Silence"),
      answerButton("Acknowledge", { place: "bar", what: live.fault }, () => answerLoss("acknowledge")),
    ),
  );
}
