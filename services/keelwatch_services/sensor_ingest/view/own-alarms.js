// The officer's own high and low alarms, listed under the alarms.

import { button, cell, confirm, field, group, h, inUnits, live, openEntry, panel, right, SIGNED, shipTime, silence, table, unitFor } from "keelwatch";

/** Two lists that together name a signal. */
export const whereAndWhat = ({ places, quantities }, place) =>
  group(
    field("place", "Where", { options: [["", ""], ...places], value: place }),
    field("quantity", "What", { options: [["", ""], ...quantities.map(([id, words, unit]) => [id, `${words}, ${unitFor(unit).symbol}`])] }),
  );

function setOwnAlarm() {
  openEntry("own-alarm", {
    title: "Set your own alarm",
    narrow: true,
    body: [
      whereAndWhat(live.ship.own_alarms),
      group(field("high", "Alarm at or above", SIGNED), field("low", "Alarm at or below", SIGNED)),
      h("p.hint", "Fill in one or both. What is blank stays as it is. An ullage gets smaller as the tank fills."),
    ],
    action: "Set",
  });
}

export function ownAlarms() {
  const alarms = live.fresh("own-alarms");
  return panel(null,
    h("header", h("h2", "Own alarms"), button("Set an alarm", setOwnAlarm)),
    !alarms && h("p.hint", `Unknown. ${silence("the instrument reader")}`),
    alarms?.length === 0 && h("p.hint", "None is set. You can set one on any level, pressure or temperature."),
    alarms?.length > 0 && table(["Alarm when", "Set by", ""], alarms.map(row)),
  );
}

const remove = ({ signal, side, words }) =>
  confirm("remove-own-alarm", "Remove the alarm", `${inUnits(words)} will no longer raise an alarm.`, { signal, side });

/** From the button of an alarm that has gone off. */
export const ownAlarmOf = ({ code, subject }) =>
  live.last("own-alarms")?.find((own) => own.subject === subject && code === `own-alarm-${own.side}`);
export const removeOwnAlarm = (alarm) => remove(ownAlarmOf(alarm));

function row(own) {
  return h("tr", { key: `${own.signal} ${own.side}` },
    cell(h("strong", inUnits(own.words))),
    cell(h("small", `${own.operator}, ${shipTime(own.since, { day: true })}`)),
    right(button("Remove", () => remove(own))),
  );
}
