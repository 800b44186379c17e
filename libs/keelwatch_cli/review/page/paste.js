// The box that takes a table from the clipboard.

import { card, form, h, labelled } from "./dom.js";
import { act } from "./state.js";

const EXAMPLES = {
  Particulars: "Lpp\t130.5\nBreadth\t15.87\nLightship\t3230.5\nLightship VCG\t7.81",
  "Frames, wherever the spacing changes": "Frame\tx\n0\t0\n28\t18.6\n180\t135.5",
  "Tanks and holds":
    "Id\tName\tUse\tAft end\tFore end\n1P\tWing\tballast\t40\t60\n1\tHold 1\thold\t62\t90",
};

export function pasteCard() {
  return card(
    "Paste a table",
    form(
      "stack",
      ({ text }) => act("paste", { text }),
      labelled(
        "One table from a spreadsheet or a PDF, in metres and tonnes",
        h("textarea", { name: "text", rows: 6, spellcheck: "false" }),
      ),
      h("button", "Take this table"),
    ),
    h(
      "div.examples",
      Object.entries(EXAMPLES).map(([name, text]) =>
        h("figure", h("figcaption", name), h("pre", text)),
      ),
    ),
    h(
      "p.quiet",
      "A table of tanks may also have Aft frame, Fore frame, Capacity, Density, Gauge x, Gauge y, " +
        "Gauge z, Gauge height, and Sheet for the name of its table in the book.",
    ),
  );
}
