// What the ship is doing, and the officer's word on it.

import { capital, confirm, formButton, h, live, openEntry, priorityOf } from "keelwatch";

/** The alarms that "Confirm the stop" answers. */
export const STOPS = /^(flow-stop-unconfirmed|gauge-frozen)$/;

export const operationLine = () =>
  h("div.operation",
    h("strong", live.fresh("operation")?.words ?? "Operation unknown"),
    priorityOf((alarm) => STOPS.test(alarm.code)) && formButton("confirm-stop"),
    formButton("operation"),
  );

export function sayOperation() {
  const said = live.last("operation")?.said ?? [];
  const choice = (name) => h("label.tick", h("input", { type: "checkbox", name, checked: said.includes(name) }), capital(name));
  openEntry("operation", {
    title: "What is the ship doing?",
    narrow: true,
    body: [
      h("div.ticks", live.ship.activities.map(choice)),
      h("p.hint", "Work that you name raises no leak or flooding alarm. It ends an hour after its pumps stop. Level alarms always work."),
    ],
  });
}

export const confirmStop = () =>
  confirm("confirm-stop", "Confirm the stop", "Confirm only if you have checked that the tanks which stopped rising take no more. If a gauge is stuck, its tank will overflow.");
