// The officer's own high and low alarms, listed under the alarms.

import { button, cell, confirm, field, group, h, live, openEntry, panel, right, SIGNED, silence, table } from "keelwatch";

function setOwnAlarm() {
  const { places, quantities } = live.ship.own_alarms;
  openEntry("own-alarm", {
    title: "Set your own alarm",
    narrow: true,
    body: [
      group(
        field("place", "Where", { options: [["", ""], ...places] }),
        field("quantity", "What", { options: [["", ""], ...quantities] }),
      ),
      group(field("high", "Alarm at or above", SIGNED), field("low", "Alarm at or below", SIGNED)),
      h("p.hint", "Fill in one or both. What is blank stays as it is. An ullage gets smaller as the tank fills."),
    ],
    action: "Set",
  });
}

export function underAlarms() {
  const alarms = live.fresh("own-alarms");
  return panel(null,
    h("header", h("h2", "Own alarms"), button("Set an alarm", setOwnAlarm)),
    !alarms && h("p.hint", `Unknown. ${silence("the instrument reader")}`),
    alarms?.length === 0 && h("p.hint", "None is set. You can set one on any level, pressure or temperature."),
    alarms?.length > 0 && table(["Alarm when", "Set by", ""], alarms.map(row)),
  );
}

function row({ signal, side, words, operator, since }) {
  const remove = () => confirm("remove-own-alarm", "Remove the alarm", `${words} will no longer raise an alarm.`, { signal, side });
  return h("tr", { key: `${signal} ${side}` },
    cell(h("strong", words)),
    cell(h("small", `${operator}, ${since.slice(5, 16).replace("T", " ")}`)),
    right(button("Remove", remove)),
  );
}
