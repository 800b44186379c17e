import { field, figure, formButton, h, NUMBER, openEntry, priorityOf, readout, toolbar, whileFresh } from "keelwatch";

/** The tab is marked while one of these alarms is active. */
export const codes = /^gas-/;

/** `formButton` opens a form by its name. An alarm with one of its `codes` has a button for it. */
export const forms = { gas: { label: "Enter a gas reading", open: enter, codes } };

export function draw() {
  const tone = priorityOf((alarm) => codes.test(alarm.code));
  return [
    toolbar("Pump room", formButton("gas")),
    whileFresh("gas", "the gas watch", (gas) =>
      h("div.readouts", readout("Hydrogen sulphide", [figure(gas.ppm), "ppm"], { tone, large: true })),
    ),
  ];
}

function enter() {
  openEntry("gas", { title: "Portable detector", narrow: true, body: field("ppm", "Gas, ppm", NUMBER) });
}
