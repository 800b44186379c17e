// Whether the ship would survive damage; and, in an emergency, how it bears the flooding.

import { button, capital, confirm, figure, formButton, h, live, notes, shipTime, toolbar, verdict, whileFresh } from "keelwatch";
import { floodedShip, worstCases } from "./case.js";
import { alarmed, canFlood, counterMeasure, FLOODING_CODES, markFlooded } from "./form.js";

export const codes = /^(damage-|flooding-)/;

export const forms = {
  flooded: { label: "Mark flooded spaces", open: markFlooded, codes: FLOODING_CODES, suits: (alarm) => canFlood(alarm.subject) },
  "counter-measure": { label: "Try a counter-measure", open: counterMeasure, codes: /^flooding-not-survived$/ },
};

const BY_RULE = {
  survives: ["Would survive damage"],
  fails: ["WOULD NOT SURVIVE DAMAGE", "alarm"],
  unknown: ["UNKNOWN", "doubt"],
  "not required": ["Not required"],
};
const FLOODED = {
  survives: ["FLOODED: survives as marked", "warning"],
  fails: ["FLOODED: NOT SAFE", "emergency"],
  unknown: ["FLOODED: RESULT UNKNOWN", "doubt"],
};
const LOST = { capsizes: "FLOODED: THE SHIP WILL CAPSIZE", sinks: "FLOODED: THE SHIP WILL SINK" };

export function draw() {
  const flooding = live.last("damage")?.flooding;
  const named = alarmed();
  const unmark = () => confirm("not-flooded", "Clear the marks", "No space will be marked as flooded.");
  return [
    toolbar(
      headline(live.fresh("damage")),
      flooding && formButton("counter-measure"),
      formButton("flooded", flooding && "Change spaces"),
      flooding && button("Not flooded", unmark),
    ),
    named.length > 0 && notes([`An alarm names ${named.join(", ")}. If the sea is coming in, mark it: the figures below do not include it`], "warning"),
    whileFresh("damage", "the damage calculation", (state) => (state.flooding ? emergency(state.flooding) : byTheRule(state))),
  ];
}

function headline(state) {
  if (!state?.flooding) {
    const isInDoubt = !state || (alarmed().length > 0 && state.now.verdict !== "fails");
    return verdict(...BY_RULE[isInDoubt ? "unknown" : state.now.verdict]);
  }
  const { outcome } = state.flooding;
  const lost = LOST[outcome.cases[0]?.fate];
  if (lost) return verdict(lost, "emergency");
  return verdict(...FLOODED[alarmed().length > 0 && outcome.verdict !== "fails" ? "unknown" : outcome.verdict]);
}

/** Old figures are struck through, under a banner that says when they were right. */
function assessed(found, ...body) {
  return [
    found.is_old && h("p.banner", `OLD RESULT, from ${shipTime(found.worked_out, { seconds: true })}. Do not rely on it.`),
    notes([...found.faults, ...found.doubts], "doubt"),
    h("div.stack", { class: found.is_old && "stale" }, body),
  ];
}

function emergency({ spaces, operator, since, outcome, trial }) {
  const [found] = outcome.cases;
  const failing = (found?.detail.criteria ?? []).filter((each) => each.status === "fail");
  const tried = trial && trial.helps !== null ? trial.end.cases[0] : null;
  return [
    h("p", h("strong", `Open to the sea: ${spaces.join(", ")}. `), h("span.aside", `Marked by ${operator} at ${shipTime(since, { seconds: true })}. These figures are for the end of the flooding.`)),
    trial && trialPanel(trial),
    assessed(outcome, notes(failing.map((each) => each.text), "alarm"), found && floodedShip(found, tried)),
  ];
}

function trialPanel({ changes, helps, text }) {
  const drop = () => confirm("no-counter-measure", "End the trial", "The counter-measure will no longer be shown.");
  const doubt = helps && alarmed().length > 0 ? "In doubt: an unmarked space may be flooding. " : "";
  return h("section.panel.trial", { class: helps === false && "alarm" },
    h("div", h("strong", `${doubt}${text}.`), h("p", `Trial only, shown by → and dashed lines: ${changes.join("; ")}. If you do it, say the operation first.`)),
    button("End trial", drop),
  );
}

function byTheRule({ rule, mode, now, departure }) {
  // While cargo is worked, it is the departure that must survive.
  const showsDeparture = departure?.cases.length > 0 && (mode === "harbour" || (now.verdict !== "fails" && departure.verdict === "fails"));
  const shown = showsDeparture ? departure : now;
  const [worst] = shown.cases;
  return [
    h("div.readouts", summary("Now", now), departure && summary("At the end of the plan", departure)),
    assessed(shown, worst && [
      h("h2", `Worst case ${showsDeparture ? "at the end of the plan" : "now"}, if it happened: ${worst.spaces.join(", ")} flooded`),
      notes([worst.text], worst.keeps_criteria ? null : "alarm"),
      floodedShip(worst, null, worstCases(shown)),
    ]),
    h("p.aside", `${rule}.`),
  ];
}

function summary(label, { verdict: word, cases, case_count, failing_count, exemption, worked_out, is_old }) {
  const words = { survives: "Survives", fails: "FAILS", unknown: "Unknown", "not required": "Not required" };
  const counted = cases.length > 0 && `${failing_count} of ${case_count} cases fail. Margin ${figure(cases[0].margin_pct)} %.`;
  const when = worked_out && `${is_old ? "OLD, from" : "Worked out"} ${shipTime(worked_out, { seconds: true })}.`;
  const why = word === "unknown" ? null : exemption ? `${capital(exemption)}.` : counted;
  return h("div.readout", { class: [word === "fails" && "alarm", word === "unknown" && "unknown"] },
    h("span.label", label),
    h("span.value", h("b", words[word])),
    h("span.note", [why, when].filter(Boolean).join(" ")),
  );
}
