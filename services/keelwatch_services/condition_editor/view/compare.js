// The plan beside another condition.

import { button, cell, denseTable, figure, h, known, notes, panel, panelGrid, redraw, reportLink, right, signed, total } from "keelwatch";
import { planChecker } from "./checks.js";
import { conditionList, fetchCondition } from "./conditions.js";
import { curves, verdictWords, whileCurrent } from "./results.js";
import { work } from "./store.js";
import { spaceName } from "./tables.js";

const FIGURES = /** @type {[string, string, number][]} */ ([
  ["displacement_t", "Displacement, t", 0],
  ["draft_aft_m", "Draft aft, m", 2],
  ["draft_fore_m", "Draft forward, m", 2],
  ["trim_m", "Trim by the head, m", 2],
  ["heel_deg", "Heel to starboard, °", 1],
  ["vcg_m", "KG, m", 2],
  ["gm_m", "GM, m", 2],
  ["shear_pct", "Shear, %", 0],
  ["bending_pct", "Bending, %", 0],
]);
const LEAST_T = 0.05;

const checkOther = planChecker();
let other = null;

async function pick(source, name) {
  other = await fetchCondition(source, name);
  redraw();
}

export function comparison({ layout, plan, check }) {
  if (!other) {
    const asOpened = button("The plan as it was opened", () => (other = { ...work().origin, words: "As it was opened" }));
    return [h("h2", "Compare the plan with"), conditionList(layout, "Compare with", pick, asOpened)];
  }
  const its = checkOther(other.plan);
  const row = (words, mine, theirs, decimals) => h("tr",
    cell(words),
    right(figure(mine, decimals)),
    right(figure(theirs, decimals)),
    right(h("b", known(mine) && known(theirs) ? signed(mine - theirs, decimals) : "?")),
  );
  const weights_t = (of) => total(of.weights.map(({ mass_t = 0 }) => (typeof mass_t === "number" ? mass_t : null)));
  const masses = [
    ...layout.compartments.map((space) => [spaceName(space), ...[check, its].map(({ answer }) => answer[space.section]?.[space.id]?.mass_t)]),
    ["Other weights", weights_t(plan), weights_t(other.plan)],
  ].filter(([, mine, theirs]) => !known(mine) || !known(theirs) || Math.abs(mine - theirs) >= LEAST_T);
  const headings = (corner) => [corner, ">This plan", ">The other", ">Difference"];
  return [
    h("div.toolbar",
      h("h2.lead", `The other: ${[other.plan.name, other.words].filter(Boolean).join(" · ")}`),
      check.key && its.key && reportLink("planned-conditions", "html", "Print both", { of: `${check.key},${its.key}` }),
      button("Choose another", () => (other = null)),
    ),
    notes(its.obstacles.map((text) => `The other: ${text}`), "warning"),
    whileCurrent({ isCurrent: check.isCurrent && its.isCurrent },
      panelGrid(22,
        panel(null, denseTable("Figures compared", headings("Figure"), [
          h("tr", cell("Verdict"), [check, its].map((each) => h("td.right.wraps", h("b", verdictWords(each)))), cell()),
          FIGURES.map(([name, words, decimals]) => row(words, check.condition?.[name], its.condition?.[name], decimals)),
        ])),
        panel(null, masses.length
          ? denseTable("Tonnes compared", headings("Tonnes"), masses.map(([name, mine, theirs]) => row(name, mine, theirs, 1)))
          : h("p", "Both have the same on board.")),
      ),
      curves(check.condition, its.condition),
      h("small.hint", "The broken line is the other condition. The limits are this plan's."),
    ),
  ];
}
