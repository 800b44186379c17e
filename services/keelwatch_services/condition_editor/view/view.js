// A loading condition on paper. Nothing here is the ship, and nothing here changes it.

import { empty, h, notes, question, redraw, reportLink } from "keelwatch";
import { planChecker } from "./checks.js";
import { comparison } from "./compare.js";
import { canSave, conditionList, isUnsaved, save, startFrom } from "./conditions.js";
import { damage } from "./damage.js";
import { chosenSpace, drawing } from "./drawing.js";
import { finish, showValues } from "./grid.js";
import { planner, stepButtons } from "./proposal.js";
import { criteria, curves, keyFigures, remarks, strengthByFrame, vouchButton, whileCurrent } from "./results.js";
import { canRedo, canUndo, openStep, redo, restore, shownPlan, survivesReload, undo, work } from "./store.js";
import { tables } from "./tables.js";

const LATE_MS = 300;

const hasTwoPanes = matchMedia("(min-width: 1280px)");
const hasRoomForAll = matchMedia("(min-width: 1800px)");
const layoutQuestion = question("show-layout");
const checkPlan = planChecker();
const root = () => document.querySelector("#view:not([inert]) .desk");
const has = (...uses) => (layout) => layout.compartments.some((space) => uses.includes(space.use));

/**
 * Each has its title, what it draws, and perhaps when it has a tab.
 * @type {Record<string, [string, (desk: any) => unknown, ((layout: any) => boolean)?]>}
 */
const PANES = {
  table: ["Table", tables, () => !hasTwoPanes.matches],
  drawing: ["Drawing", overview],
  results: ["Results", results, () => !hasRoomForAll.matches],
  compare: ["Compare", comparison],
  stow: ["Stow", (desk) => planner("stow", desk), has("cargo")],
  holds: ["Hold plan", (desk) => planner("holds", desk), has("hold")],
  ballast: ["Ballast", (desk) => planner("ballast", desk), has("ballast")],
  exchange: ["Exchange", (desk) => planner("exchange", desk), has("ballast")],
  damage: ["Damage cases", damage, (layout) => layout.floodable.length > 0],
  open: ["Open", ({ layout }) => start(layout), () => false],
};

let layout = null;
let pane = "table";
let awaitedSince_ms = null;

export function draw() {
  if (!layout) {
    const { answer } = layoutQuestion.ask();
    if (!answer || answer.refusal) return answer ? notes([`The condition editor does not answer: ${answer.refusal}`], "warning") : empty("Loading…");
    layout = answer;
    restore(layout.ship_id);
  }
  queueMicrotask(afterDrawing);
  const plan = shownPlan();
  if (!plan) return h("div.desk.blank", h("header.head", badge()), h("div.pane", start(layout)));
  const desk = { layout, plan, check: checkPlan(plan), chosen: chosenSpace() };
  const tabs = Object.entries(PANES).filter(([, [, , suits]]) => suits?.(layout) ?? true);
  const current = pane === "open" || tabs.some(([id]) => id === pane) ? pane : "drawing";
  return h("div.desk",
    head(desk),
    h("div.key-figures", badge(), keyFigures(desk.check)),
    h("div.panes",
      hasTwoPanes.matches && h("div.pane.tables", tables(desk)),
      h("div.tools", { key: "tools" },
        h("div.tool-tabs", { role: "group", "aria-label": "Tools" }, tabs.map(([id, [title]]) =>
          h("button.toggle", { "aria-pressed": String(id === current), onclick: () => (pane = id) }, title),
        )),
        h("div.pane", { key: current, class: current === "table" && "tables" }, PANES[current][1](desk)),
      ),
    ),
  );
}

/** The last figures stay for the moment that the next usually take, and then go. */
function afterDrawing() {
  const desk = document.querySelector(".desk");
  if (!desk) return;
  showValues(desk);
  if (!desk.querySelector("[aria-busy=true]")) {
    awaitedSince_ms = null;
  } else if (awaitedSince_ms === null) {
    awaitedSince_ms = performance.now();
    setTimeout(afterDrawing, LATE_MS + 1);
  }
  desk.toggleAttribute("data-late", awaitedSince_ms !== null && performance.now() - awaitedSince_ms >= LATE_MS);
}

const badge = () => h("strong.badge", "PLAN", h("small", "not the ship"));

function start(layout) {
  const pick = async (source, name) => {
    if (await startFrom(source, name)) pane = "table";
    redraw();
  };
  return [
    h("h2", "Start a plan from"),
    work().plan && isUnsaved(work()) && notes(["The present plan is not saved. Undo brings it back, until the page is reloaded"], "doubt"),
    conditionList(layout, "Open", pick),
  ];
}

function head({ plan, check }) {
  const state = openStep() !== null ? ["A step of the proposal"] : [work().origin.words, isUnsaved(work()) && "edited, not saved"];
  if (!survivesReload()) state.push("this browser cannot keep it over a reload");
  return h("header.head",
    h("div.title", h("h2", plan.name || "No name"), h("small.hint", state.filter(Boolean).join(" · "))),
    vouchButton(plan),
    stepButtons(),
    h("button", { key: "undo", onclick: undo, disabled: !canUndo() }, "Undo"),
    h("button", { key: "redo", onclick: redo, disabled: !canRedo() }, "Redo"),
    h("button.toggle", { key: "open", "aria-pressed": String(pane === "open"), onclick: () => (pane = pane === "open" ? "table" : "open") }, "Open"),
    h("button", { key: "save", onclick: save, disabled: !canSave() }, "Save"),
    check.key ? reportLink("planned-conditions", "html", "Print", { of: check.key }) : h("button", { disabled: true }, "Print"),
  );
}

function overview(desk) {
  const { check } = desk;
  if (!hasRoomForAll.matches) return [drawing(desk), whileCurrent(check, curves(check.condition))];
  return h("div.overview",
    h("div.stack", drawing(desk), whileCurrent(check, curves(check.condition), strengthByFrame(check))),
    h("div.stack", remarks(desk), criteria(check)),
  );
}

function results(desk) {
  const { check } = desk;
  return [remarks(desk), whileCurrent(check, curves(check.condition)), criteria(check), whileCurrent(check, strengthByFrame(check))];
}

for (const width of [hasTwoPanes, hasRoomForAll]) width.addEventListener("change", redraw);
addEventListener("keydown", (event) => {
  if (!(event.ctrlKey || event.metaKey) || !root() || !work().plan) return;
  const action = { z: event.shiftKey ? redo : undo, y: redo, s: () => canSave() && save() }[event.key.toLowerCase()];
  if (!action) return;
  event.preventDefault();
  finish();
  action();
});
