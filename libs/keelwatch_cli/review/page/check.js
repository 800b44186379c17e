// The whole ship as it is saved: its faults, what could not be proved, and its approved conditions.

import { card, figure, h, labelled, list, table } from "./dom.js";
import { addConditions, state } from "./state.js";

export function checkStep(review) {
  const { check } = state.ran;
  const onchange = (event) => addConditions([...event.target.files]);
  return [
    card(
      "Check",
      list(
        "warnings",
        review.is_written
          ? []
          : [
              "Your choices are not in the ship yet. Save the tables: this checks only what is saved.",
            ],
      ),
      check ? findings(check) : h("p", "Checking…"),
    ),
    card(
      "Approved conditions",
      check?.answer?.conditions.map(condition),
      labelled(
        "Add the booklet's conditions",
        h("input", { type: "file", multiple: true, accept: ".toml", onchange }),
      ),
    ),
  ];
}

function findings({ answer, refusal }) {
  if (!answer) return list("problems", [refusal]);
  const group = (heading, kind, lines) => lines.length > 0 && [h("h3", heading), list(kind, lines)];
  return [
    h("p.verdict", { class: answer.can_be_watched ? "good" : "bad" }, `${answer.verdict}.`),
    group("Must be corrected", "problems", [...answer.errors, ...answer.failures]),
    group("Still lacking", "warnings", answer.lacking),
    group("Could not be proved", "notes", answer.not_proved),
    group("Warnings", "notes", answer.warnings),
  ];
}

function condition({ name, differences }) {
  const outside = differences.filter((each) => !each.within_tolerance);
  const row = ({ label, approved, calculated, tolerance, within_tolerance }) =>
    h(
      "tr",
      { class: !within_tolerance && "suspect" },
      h("td", label),
      [approved, calculated, tolerance].map((value) => h("td", figure(value, 3))),
    );
  const words =
    outside.length > 0
      ? `${outside.length} of ${differences.length} figures are not`
      : `all ${differences.length} figures are`;
  return h(
    "details",
    h(
      "summary",
      { class: outside.length > 0 ? "bad" : "good" },
      `${name}: ${words} within tolerance`,
    ),
    table(
      ["", "Approved", "Calculated", "Tolerance"],
      [...outside, ...differences.filter((each) => each.within_tolerance)].map(row),
    ),
  );
}
