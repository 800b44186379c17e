// The ship's size and lightship, which every table is proved against.

import { card, form, h, labelled, options } from "./dom.js";
import { pasteCard } from "./paste.js";
import { act } from "./state.js";

export function particularsStep({ particulars, vocabulary, ship }) {
  const types = [["", ""], ...vocabulary.types.map((type) => [type, type.replace("-", " ")])];
  const field = ({ key, label, unit, value }) =>
    labelled(
      unit ? `${label}, ${unit}` : label,
      key === "type"
        ? h("select", { name: key }, options(types, value))
        : h("input", { name: key, value, inputmode: unit && "decimal" }),
    );
  const frames = ship.frames.map(({ number, x_m }) => `${number} at ${x_m} m`).join(", ");
  return h(
    "div.halves",
    card(
      "Particulars",
      h(
        "p.quiet",
        "Every table is proved against these. Measure forward from the aft perpendicular, to starboard, and up from the baseline.",
      ),
      form(
        "fields",
        (fields) => act("particulars", { fields }),
        particulars.map(field),
        h("button", "Save the particulars"),
      ),
      h("p", `Frames: ${frames || "none yet. Paste them if the book counts in frames"}.`),
    ),
    pasteCard(),
  );
}
