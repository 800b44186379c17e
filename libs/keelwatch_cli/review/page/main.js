// The steps of the review, and the bar that leads through them.

import { checkStep } from "./check.js";
import { button, h, refill } from "./dom.js";
import { particularsStep } from "./particulars.js";
import { probeStep, sensorsStep } from "./sensors.js";
import { act, onChange, run, show, state } from "./state.js";
import { tablesStep } from "./tables.js";
import { tanksStep } from "./tanks.js";

const STEPS = {
  Particulars: particularsStep,
  Tables: tablesStep,
  "Tanks and gauges": tanksStep,
  "Register map": sensorsStep,
  Check: checkStep,
  "Live probe": probeStep,
};

function go(step) {
  show({ step });
  if (step === "Check") run("check");
}

function bar(review) {
  const refused = review.parts.filter((part) => part.outcome === "refused").length;
  const tab = (step, place) =>
    button(
      [
        h("span.number", { "aria-hidden": "true" }, place + 1),
        step,
        step === "Tables" && refused > 0 && h("span.count", { "aria-hidden": "true" }, refused),
      ],
      () => go(step),
      { id: `step-${place}`, "aria-current": step === state.step && "step" },
    );
  const save = () => act("write").then(() => state.step === "Check" && run("check"));
  return [
    h("h1", review.ship.name),
    h("nav", { "aria-label": "Steps" }, Object.keys(STEPS).map(tab)),
    button("Undo", () => act("undo"), {
      id: "undo",
      disabled: !review.can_undo,
      title: "Take back the last choice or correction",
    }),
    review.is_written
      ? h("span.quiet", "Nothing to save")
      : button("Save the tables into the ship", save, {
          class: "main",
          title: "They replace the ship's tables of the same tank or kind",
        }),
  ];
}

onChange(() => {
  const { review } = state;
  state.step ??= review.has_examples ? "Particulars" : "Tables";
  refill(document.querySelector("header"), bar(review));
  refill(document.querySelector("main"), STEPS[state.step](review));
});
act("look");
