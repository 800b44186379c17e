// What the alarms call for: a sound, a colour on a view, an order to alarm-logic.

import { icon } from "./icons.js";
import { live, now_s } from "./live.js";
import { tell } from "./notice.js";
import { act } from "./operator.js";
import { sound } from "./sound.js";

const PRIORITIES = ["emergency", "alarm", "warning", "caution"];
const SILENCE_S = 30;

// A lost server can be told nothing, so that one alarm is answered in this browser alone.
let answered = { fault: null, until_s: 0 };

export const alarms = () => live.last("alarms")?.alarms ?? [];
/** Also those whose cause has gone for now. */
export const shelved = () => live.last("alarms")?.shelved ?? [];
export const isLost = () => live.fault === "server" || live.fault === "alarm-logic";
export const awaitsAcknowledgement = (alarm) => alarm.state !== "acknowledged";
export const gravest = (some) => PRIORITIES.find((each) => some.some((a) => a.priority === each));

/** The priority of the gravest active alarm that passes `test`, if any does. */
export const priorityOf = (test) => gravest(alarms().filter((a) => a.active && test(a)));

/** The sign of the gravest active alarm that passes `test`. It flashes while one awaits an answer. */
export function signOf(test) {
  const priority = priorityOf(test);
  const isNew = alarms().some((a) => a.active && a.priority === priority && awaitsAcknowledgement(a) && test(a));
  return priority && icon(priority, isNew ? "unacknowledged" : "acknowledged");
}

export function lossState() {
  if (answered.fault !== live.fault || answered.until_s <= now_s()) return "unacknowledged";
  return answered.until_s === Infinity ? "acknowledged" : "silenced";
}

export function answerLoss(action) {
  answered = { fault: live.fault, until_s: action === "silence" ? now_s() + SILENCE_S : Infinity };
}

export async function command(action, alarm) {
  const which = alarm && { code: alarm.code, subject: alarm.subject };
  tell(await act("alarms", { action, ...which }));
}

export function soundAlarms() {
  if (isLost()) {
    const isDue = lossState() === "unacknowledged";
    return sound(isDue ? "lost" : null, isDue ? [live.fault] : []);
  }
  if (!live.fault) answered = { fault: null, until_s: 0 };
  const sounding = alarms().filter((a) => a.state === "unacknowledged" && a.priority !== "caution");
  const tune = gravest(sounding) ?? null;
  const causes = sounding
    .filter((a) => a.priority === tune)
    .map((a) => JSON.stringify([a.code, a.subject, a.raised, a.extent, a.repeats]));
  sound(tune, causes);
}
