// What the ship is doing, and the officer's word on it.

import { capital, formButton, h, live, openEntry, priorityOf } from "keelwatch";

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

/** From an alarm's own button it is for that alarm alone. With several, each tank must be ticked. */
export function confirmStop(alarm) {
  const asking = alarm ? [alarm] : (live.last("alarms")?.alarms ?? []).filter((each) => each.active && STOPS.test(each.code));
  const ids = [...new Set(asking.flatMap((each) => each.about ?? []))];
  const choice = (id, n) =>
    h("label.tick",
      h("input", { type: "checkbox", name: `tanks.${n}.stopped`, checked: asking.length === 1 }),
      `Tank ${id} takes no more`,
      h("input", { type: "hidden", name: `tanks.${n}.tank`, value: id }),
    );
  openEntry("confirm-stop", {
    title: "Confirm the stop?",
    narrow: true,
    action: "Confirm the stop",
    body: [
      h("div.ticks", ids.map(choice)),
      h("p.hint", "Confirm only the tanks that you have checked. If a gauge is stuck, its tank will overflow."),
    ],
  });
}
