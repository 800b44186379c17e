// Asking a planner, and its proposal: steps that can be opened, edited and checked again.

import { button, capital, cell, denseTable, duration, figure, h, known, notes, openEntry, panel, redraw, reportLink, right } from "keelwatch";
import { unreadIn, whyUnread, whyUnreadPlan } from "./cells.js";
import { follow, slowTask } from "./checks.js";
import { inHeadings, orderTable, PLANNERS, typedIn, withFixedStow } from "./orders.js";
import { whileCurrent } from "./results.js";
import { change, note, openProposal, same, shownPlan, withNoOpenStep, withOpenStep, withProposal, work } from "./store.js";

const HAND_OVER_S = 320;
const MOST_CHANGES = 4;
const EDITED = "Steps were edited. The watch does not follow edited steps. The times and the planner's notes are from before the edits";
const STEP_VERDICTS = { "within limits": "Pass", pending: "Open it for damage", unknown: "UNKNOWN", fails: "FAILS" };

const slow = slowTask();
const stepCheckers = Object.fromEntries(Object.keys(PLANNERS).map((name) => [name, follow("check-steps", 60)]));
let asking = { planner: null, refusal: null };

async function propose(name) {
  const { tables, task } = PLANNERS[name];
  const { plan } = work();
  const refuse = (text) => (asking = { planner: name, refusal: inHeadings(text, tables) });
  const orders = tables.map(typedIn);
  const [unread] = [...whyUnreadPlan(plan), ...unreadIn(orders).map(whyUnread)];
  let ordered = null;
  try {
    if (unread !== undefined) return refuse(unread);
    ordered = task();
  } catch (error) {
    return refuse(error.message);
  }
  asking = { planner: name, refusal: null };
  const answer = await slow.run(plan, ordered);
  if (answer?.proposal) {
    // A step of the last proposal closes now, and keys that were meant for it must not reach the plan.
    if (work().open?.planner === name) /** @type {HTMLElement} */ (document.activeElement).blur();
    change((now) => withProposal(now, name, { ...answer.proposal, planner: name, start: plan, orders, task: ordered, key: answer.key }));
  } else if (answer) {
    refuse(answer.refusal ?? `No plan was found. ${answer.no_proposal}`);
  }
  redraw();
}

export function planner(name, desk) {
  const { title, hint, action, tables, more } = PLANNERS[name];
  const proposal = work().proposals[name];
  const isMine = asking.planner === name;
  const isRunning = isMine && slow.isRunning;
  return [
    h("details.panel", { key: `${name} ${Boolean(proposal)}`, open: !proposal },
      h("summary", title),
      h("div.stack",
        h("small.hint", hint),
        tables.map(orderTable),
        more?.(),
        proposal && hasEdits(proposal) && notes(["A new proposal replaces the one below, with your edits of its steps"], "doubt"),
        h("div.toolbar",
          h("button.primary", { onclick: () => propose(name), disabled: isRunning }, action),
          h("span.lead.hint", `It starts from the plan${work().plan.name ? ` '${work().plan.name}'` : ""}.`),
        ),
      ),
    ),
    isRunning && h("div.toolbar", h("b.lead", { role: "status" }, "Planning… You can go on working."), button("Stop", slow.stop)),
    isMine && asking.refusal && notes([asking.refusal], "warning"),
    proposal && steps(proposal, desk),
  ];
}

const hasEdits = (proposal) => proposal.steps.some((step) => step.isEdited);
const hasOtherOrders = ({ planner, orders }) => !same(orders, PLANNERS[planner].tables.map(typedIn));
const openPlace = (proposal) => (openProposal() === proposal ? work().open.place : null);

function steps(proposal, desk) {
  const { planner } = proposal;
  const isEdited = hasEdits(proposal);
  const remarks = isEdited ? [EDITED, ...proposal.notes] : proposal.notes;
  const checked = stepCheckers[planner]({ proposal: { title: proposal.title, steps: proposal.steps, notes: remarks } });
  const firstUnread = proposal.steps.findIndex((step) => unreadIn(step).length);
  const found = proposal.steps.map((_, place) => (firstUnread >= 0 && place >= firstUnread ? null : checked.answer?.steps?.[place]));
  const row = (step, place) => {
    const { verdict = "unknown", remarks = [], lapses = [], changes = [], ...figures } = found[place] ?? {};
    const word = lapses.length && verdict !== "fails" && verdict !== "unknown" ? "Tell the master" : STEP_VERDICTS[verdict];
    return h("tr", { class: [verdict === "fails" && "alarm", place === openPlace(proposal) && "opened"], "data-step": place },
      cell(h("button", { "aria-label": `Open step ${place}`, "aria-pressed": String(place === openPlace(proposal)), onclick: () => open(planner, place) }, place)),
      cell(h("b", step.title), step.isEdited && " (edited)", changeList(changes)),
      right(known(step.duration_h) && duration(3600 * step.duration_h)),
      [figures.draft_aft_m, figures.draft_fore_m, figures.least_gm_m].map((each) => h("td.right.found", figure(each, 2))),
      [figures.most_shear_pct, figures.most_bending_pct].map((each) => h("td.right.found", figure(each))),
      h("td.found", checked.isCurrent ? [h("b", word), [...remarks, ...lapses].map((text) => h("div", text))] : "Checking…"),
    );
  };
  const key = proposal.key && !isEdited ? proposal.key : firstUnread < 0 && checked.isCurrent && checked.answer.key;
  const failing = found.flatMap((each, place) => (each?.verdict === "fails" ? [place] : []));
  return panel(null, h("div.stack.proposal", { class: !checked.isCurrent && "checking", "aria-busy": String(!checked.isCurrent) },
    h("div.toolbar",
      h("h2.lead", `Proposed: ${proposal.title.toLowerCase()}`),
      key && reportLink("planned-conditions", "html", "Print the steps", { of: key }),
      actions(proposal, desk, isEdited),
      button("Discard", () => change((now) => withProposal(now, planner, null))),
    ),
    notes([
      checked.answer?.refusal,
      isEdited && EDITED,
      !same(proposal.start, work().plan) && "The plan has changed since this was proposed",
      hasOtherOrders(proposal) && "The orders have changed since this was proposed",
    ].filter(Boolean), "doubt"),
    whileCurrent(checked, failing.length > 0 && notes([`Outside limits: step ${failing.join(", ")}`], "alarm")),
    notes(proposal.notes),
    denseTable("Steps", ["Open", "Work", ">Time", ">Aft, m", ">Fwd, m", ">Least GM, m", ">Most shear, %", ">Most bend, %", "Check"], proposal.steps.map(row)),
  ));
}

function changeList(changes) {
  const words = capital(changes.join(", "));
  return changes.length > MOST_CHANGES ? h("details.changes", h("summary", `${changes.length} changes`), words) : h("div.changes", words);
}

function actions(proposal, desk, isEdited) {
  const { watch } = PLANNERS[proposal.planner];
  const keepStow = () => {
    change((now) => withNoOpenStep(withFixedStow(now, desk)));
    propose("stow");
  };
  return [
    proposal.planner === "ballast" && h("button.primary", { onclick: () => useStep(proposal.planner, proposal.steps.length - 1) }, "Put it into the plan"),
    proposal.planner === "stow" && isEdited && openPlace(proposal) !== null && desk.check.key && button("Plan again for this step's cargo", keepStow),
    desk.layout.planners.includes(watch?.service) && h("button.primary", { onclick: () => handOver(proposal, watch, isEdited) }, isEdited ? "Hand over without the edits" : "Hand to the watch"),
  ];
}

/** The planner of the watch knows nothing of this plan's port, so its limits go with the order. */
function withPort({ stow, holds }, { circumstances }) {
  const { water_depth_m, under_keel_m, max_draft_m, max_air_draft_m, water_density_t_m3, zone } = circumstances;
  const given = (limits) => Object.fromEntries(Object.entries(limits).filter(([, value]) => known(value)));
  const shared = given({ under_keel_m, max_draft_m, water_density_t_m3, zone });
  if (holds) return { holds: { ...shared, ...given({ berth_depth_m: water_depth_m }), ...holds } };
  const [first, ...later] = stow.ports;
  return { stow: { ...stow, ports: [{ ...shared, ...given({ water_depth_m, max_air_draft_m }), ...first }, ...later] } };
}

async function handOver(proposal, { tab, words }, isEdited) {
  const isSent = await openEntry("hand-over", {
    title: "Hand the orders to the watch?",
    narrow: true,
    body: [
      h("p", `The orders are planned again from what is on board now, so the steps may differ. The ${words} tab then opens. Nothing changes until you accept the plan there.`),
      isEdited && notes(["Your edits of the steps do not go with the orders. The watch will not follow them"], "warning"),
      hasOtherOrders(proposal) && notes(["These are the orders from which this was proposed. Your later changes do not go with them"], "warning"),
      h("input", { type: "hidden", name: "task", value: JSON.stringify(withPort(proposal.task, proposal.start)) }),
    ],
    action: isEdited ? "Hand over without the edits" : "Hand over",
    busy: "Planning…",
    patience_s: HAND_OVER_S,
  });
  if (isSent) location.hash = tab;
}

const open = (planner, place) => note((now) => withOpenStep(now, planner, place));

function useStep(planner, place) {
  change((now) => {
    const plan = { ...shownPlan(withOpenStep(now, planner, place)), name: now.plan.name };
    return { ...withNoOpenStep(now), plan };
  });
}

/** For the head of the tab, while a step is open. */
export function stepButtons() {
  if (!work().open) return null;
  const { planner, place } = work().open;
  return [
    h("button", { "aria-label": "The step before", disabled: place === 0, onclick: () => open(planner, place - 1) }, "←"),
    h("button", { "aria-label": "The next step", disabled: place === openProposal().steps.length - 1, onclick: () => open(planner, place + 1) }, "→"),
    button("Use as the plan", () => useStep(planner, place)),
    button("Close the step", () => note(withNoOpenStep)),
  ];
}
