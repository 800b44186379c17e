// The plan's damage cases, and a flooding of the officer's choice.

import { angle, button, cell, chart, denseTable, figure, h, notes, panel, redraw, right, verdict } from "keelwatch";
import { slowTask } from "./checks.js";
import { whileCurrent } from "./results.js";
import { same } from "./store.js";

const SURVIVAL = { survives: ["Survives"], fails: ["DOES NOT SURVIVE", "alarm"], unknown: ["UNKNOWN", "doubt"], "not required": ["The rule does not apply"] };

const task = slowTask();
let flooded = [];
let last = null; // the answer, with what it answers

export function damage({ layout, plan, check }) {
  const toggle = (id) => () => (flooded = flooded.includes(id) ? flooded.filter((each) => each !== id) : [...flooded, id]);
  const found = last && same(last.plan, plan) && same(last.flooded, flooded) ? last.answer : null;
  async function flood() {
    const asked = { plan, flooded };
    const answer = await task.run(plan, { flooded });
    if (answer) last = { ...asked, answer };
    redraw();
  }
  return [
    panel("The damage cases of the ship's rule", whileCurrent(check, ruleCases(plan, check))),
    panel("Flood spaces of your choice", h("div.stack",
      h("div.spaces", layout.floodable.map((id) => h("button.toggle", { "aria-pressed": String(flooded.includes(id)), onclick: toggle(id) }, id))),
      h("div.toolbar",
        h("button.primary", { onclick: flood, disabled: !flooded.length || !check.key }, task.isRunning ? "Working it out…" : "Flood them, on paper"),
        flooded.length > 0 && button("Clear", () => (flooded = [])),
      ),
      found?.refusal && notes([found.refusal], "warning"),
      found?.damage && h("div.stack.flooding", assessment(found.damage, check)),
    )),
  ];
}

function ruleCases(plan, check) {
  if (!check.condition) return h("p", "They need a plan with every figure known.");
  if (check.answer.is_damage_pending) return h("p", "Pending. They are being worked out.");
  if (check.answer.damage) return assessment(check.answer.damage, check);
  return h("p", plan.circumstances.mode === "sea" ? "The ship's damage rule does not apply to this loading." : "They apply at sea. Choose the sea limits to see them.");
}

function assessment({ verdict: survival, cases, case_count, failing_count, faults }, check) {
  const doubts = [...faults, ...(check.answer.doubts ?? [])];
  const row = ({ spaces, rest, margin_pct, text, keeps_criteria }) => h("tr", { class: !keeps_criteria && "alarm" },
    cell(spaces.join(", ")),
    right(angle(rest?.heel_deg).join(" ")),
    [rest?.draft_aft_m, rest?.draft_fore_m, rest?.gm_m].map((each) => right(figure(each, 2))),
    right(figure(margin_pct)),
    cell(text),
  );
  const gz = cases[0]?.detail?.gz;
  return [
    h("div.toolbar",
      verdict(...SURVIVAL[survival === "survives" && doubts.length ? "unknown" : survival]),
      case_count > 1 && h("span", `${failing_count} of ${case_count} cases fail. The worst are first.`),
    ),
    notes([...new Set(doubts)], "doubt"),
    cases.length > 0 && denseTable("Damage cases", ["Flooded", ">Heel", ">Aft, m", ">Fwd, m", ">GM, m", ">Margin, %", "Nearest limit"], cases.map(row)),
    gz?.heel_deg.length > 1 && h("div.curves", panel(`GZ to ${gz.side} after the worst, m`,
      chart({ label: "Righting lever when flooded", lines: [{ kind: "now", x: gz.heel_deg, y: gz.gz_m }], xUnit: "°" }),
    )),
  ];
}
