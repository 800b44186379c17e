// The pour sequence, and how the work follows it.

import { button, cell, confirm, duration, empty, figure, formButton, h, known, live, notes, panel, priorityOf, readout, reportLink, right, shipTime, table, toolbar, verdict, viewLink, whileFresh } from "keelwatch";
import { holdPlan, replan } from "./form.js";

export const codes = /^(hold-(plan|mass)-|cargo-(undeclared|unfit))/;

export const forms = {
  "replan-holds": { label: "Plan the rest again", open: replan, codes: /^(hold-plan-(deviation|unsafe)|cargo-undeclared)$/ },
};

const STATES = {
  "no plan": ["No plan is accepted"],
  waiting: ["Waiting to start"],
  working: ["Following the plan"],
  complete: ["The plan is complete"],
  unknown: ["PROGRESS UNKNOWN", "doubt"],
};
const isOff = (deviation) => Math.abs(deviation.off_t) > deviation.tolerance_t;

export function draw() {
  const progress = live.fresh("hold-progress");
  const plans = live.last("hold-plans");
  const plan = plans?.accepted?.plan;
  const end = () => confirm("end-hold-plan", "End the plan", "The work will no longer be checked against it.");
  return [
    toolbar(
      [headline(progress), plan && h("span.aside", `Accepted by ${plans.accepted.operator}, ${shipTime(plans.accepted.time)}`)],
      formButton("loading", "Enter tonnes"),
      formButton("can-test"),
      formButton("rain"),
      plan && reportLink("hold-plan", "html", "Print the plan"),
      plan && !plans.accepted.completed && button("Replan", replan),
      plan && button("End plan", end),
      viewLink("plan", "Try it in Plan"),
      button("New plan", holdPlan),
    ),
    notes(cargoStops().map(({ cargo, text }) => `Do not load ${cargo ?? "this cargo"}: ${text}`), "alarm"),
    plans?.planning && live.isFresh("hold-plans") && notes(["A plan is being calculated"]),
    plans?.no_plan && notes([noPlan(plans.no_plan)], "warning"),
    whileFresh("hold-progress", "the hold planner", (last) => {
      const step = plan && last.plan_id === plan.id && last.state !== "complete" ? last.step : null;
      return [
        notes([last.breach_ahead, ...last.masses.filter((each) => each.over_t > 0).map((each) => each.text)].filter(Boolean), "alarm"),
        notes(last.deviations.filter(isOff).map((each) => each.text), "warning"),
        notes(last.problems, "doubt"),
        plan && h("div.readouts", figures(last, plan, step)),
        holds(last, plan, step),
        plans?.proposal && proposal(plans.proposal),
        plan && panel("Accepted sequence", prohibitions(plan), sequence(plan, step, last.state === "complete"), remarks(plan)),
        !plan && !plans?.proposal && empty("Ask for a new plan to see the pours in order."),
      ];
    }),
  ];
}

/** A final draft survey ends them only if no plan has cargo still to load. */
function cargoStops() {
  const [papers, plans] = [live.last("papers"), live.last("hold-plans")];
  const hasWork = papers?.call.work === "loading" && (plans?.proposal || (plans?.accepted?.plan && !plans.accepted.completed));
  return (papers?.stops ?? []).filter((stop) => hasWork || !stop.is_over);
}

function headline(progress) {
  if (cargoStops().length) return verdict("DO NOT LOAD", "alarm");
  if (progress?.masses.some((each) => each.over_t > 0)) return verdict("A HOLD IS OVER ITS LIMIT", "alarm");
  if (progress?.breach_ahead) return verdict("A LIMIT WILL BE EXCEEDED", "alarm");
  if (progress?.deviations.some(isOff)) return verdict("OFF THE PLAN", "warning");
  if (progress?.problems.length && progress.state === "working") return verdict("PROGRESS IN DOUBT", "doubt");
  return verdict(...STATES[progress?.state ?? "unknown"]);
}

function noPlan({ reason, most_t }) {
  return `No plan was found: ${reason}${known(most_t) ? ` (at most ${figure(most_t)} t can be loaded)` : ""}`;
}

/** A step is its own first pour. With two loaders it may have a second. */
const poursOf = (step) => [step?.hold && step, step?.second].filter(Boolean);

function stepWords(step) {
  if (step.second) return `Holds ${step.hold} and ${step.second.hold}`;
  return step.hold ? `Hold ${step.hold}` : "Ballast only";
}

function listWords(heel_deg) {
  if (!known(heel_deg)) return "?";
  if (Math.abs(heel_deg) < 0.05) return "0.0°";
  return `${figure(Math.abs(heel_deg), 1)}° ${heel_deg < 0 ? "port" : "stbd"}`;
}

/** Each loader goes at its own pace, so two pours are counted by their own holds. */
function leftOf(pour, step, progress) {
  if (!step.second) return known(progress.step_done_pct) ? Math.abs(pour.mass_t) * (1 - progress.step_done_pct / 100) : null;
  return progress.holds.find((each) => each.hold === pour.hold)?.pour_left_t;
}

function figures(progress, plan, number) {
  const [step, next] = number ? plan.steps.slice(number - 1) : [];
  const left = (pour) =>
    readout(step.second ? `Left for loader ${pour.loader}, hold ${pour.hold}` : "Left of this step", [figure(leftOf(pour, step, progress)), "t"], {
      note: `of ${figure(Math.abs(pour.mass_t))} t ${pour.cargo ?? ""}`.trim(),
    });
  return [
    step && readout(`Step ${number} of ${plan.steps.length}`, [stepWords(step)], { note: next ? `Then ${stepWords(next).replace(/^./, (c) => c.toLowerCase())}` : "The last step" }),
    poursOf(step).map(left),
    readout("Cargo to go", [figure(progress.cargo_left_t), "t"], { note: `${figure(progress.cargo_done_t)} t done` }),
    readout("Ballast to go", [figure(progress.ballast_left_t), "t"]),
    readout("Time to go", [duration(progress.time_left_s)], { note: completion(progress.time_left_s) }),
  ];
}

const completion = (left_s) => left_s > 0 && `Until about ${shipTime(Date.parse(live.time) + 1000 * left_s)}`;

function holds(progress, plan, number) {
  const working = poursOf(number && plan.steps[number - 1]).map((pour) => pour.hold);
  const all = live.ship.holds.map((id) => {
    const followed = progress.holds.find((each) => each.hold === id);
    const aboard = live.fresh("stability")?.holds.find((each) => each.id === id);
    const isSure = aboard && aboard.source !== "stale";
    return { id, mass_t: isSure ? aboard.mass_t : null, final_t: followed?.final_t };
  });
  const most_t = Math.max(1, ...all.flatMap((hold) => [hold.mass_t ?? 0, hold.final_t ?? 0]));
  const at = (mass_t) => ({ vars: { at: `${(92 * mass_t) / most_t}%` } });
  const card = ({ id, mass_t, final_t }) =>
    h("div.space", {
      class: [!known(mass_t) ? "unknown" : working.includes(id) ? "moving" : "still", priorityOf((alarm) => alarm.subject === id && alarm.code.startsWith("hold-"))],
    },
      h("span.level", known(mass_t) && h("span.liquid", at(mass_t)), known(final_t) && h("span.target", at(final_t))),
      h("span.facts",
        h("span.name", `Hold ${id}`),
        h("span.fill", h("b", figure(mass_t)), h("small", "t")),
        known(final_t) && h("span.minor", `Plan ${figure(final_t)} t`),
      ),
    );
  return h("div.plan.holds", h("span.bow", "Bow"), all.map((hold) => h("div.station", card(hold))));
}

function proposal(plan) {
  const accept = () => confirm("accept-hold-plan", "Accept the plan", "It replaces any accepted plan. Agree it with the terminal first.", { plan_id: plan.id });
  const stows = plan.stows.filter((stow) => stow.mass_t > 0).map((stow) => `hold ${stow.hold}: ${figure(stow.mass_t)} t ${stow.cargo ?? ""}`.trim());
  return h("section.panel.proposal",
    h("header", h("h2", "Proposed, and not yet accepted"), reportLink("hold-proposal", "html", "Print the proposal"), h("button.primary", { key: plan.id, onclick: accept }, "Accept")),
    h("p", `The ship sails with ${stows.join(", ") || "empty holds"}.`),
    seagoing("Departure", plan.departure),
    plan.destination && seagoing("Arrival", plan.destination),
    prohibitions(plan),
    sequence(plan),
    remarks(plan),
  );
}

function seagoing(when, { draft_fore_m, draft_aft_m, heel_deg, gm_m, shear_pct, bending_pct }) {
  return h("p", h("b", `${when}: `), `drafts ${figure(draft_fore_m, 2)} m forward and ${figure(draft_aft_m, 2)} m aft, list ${listWords(heel_deg)}, GM ${figure(gm_m, 2)} m. Shear ${figure(shear_pct)} % and bending ${figure(bending_pct)} % of the sea limits.`);
}

const forbids = (note) => note.startsWith("Do not load");
const NO_VOYAGE = "This plan was not checked for the voyage or the arrival. Make it again.";
const prohibitions = (plan) => notes([...plan.notes.filter(forbids), ...(plan.destination ? [] : [NO_VOYAGE])], "warning");
const remarks = (plan) => notes([...plan.notes.filter((note) => !forbids(note)), ...plan.not_assessed.map((text) => `Not assessed: ${text}`)]);

function sequence(plan, number, isComplete) {
  const hasTwo = plan.order.loaders > 1;
  const row = (step, place) => {
    const each = (words) => poursOf(step).map((pour) => h("div", words(pour)));
    const isDone = isComplete || place + 1 < number;
    return h("tr", { class: place + 1 === number ? "current" : isDone && "quiet" },
      cell(isDone ? "✓" : place + 1 === number ? "▶" : "", ` ${place + 1}`),
      hasTwo && cell(each((pour) => String(pour.loader))),
      h("td.pour", step.hold ? each((pour) => [h("b", `Hold ${pour.hold}`), step.kind === "trimming" && h("small", " trimming")]) : h("b", stepWords(step))),
      h("td.pour", each((pour) => pour.cargo ?? "")),
      right(each((pour) => h("b", figure(pour.mass_t)))),
      h("td.ballast", ballast(step.ballast)),
      right(duration(3600 * step.duration_h)),
      right(figure(step.end.draft_fore_m, 2)),
      right(figure(step.end.draft_aft_m, 2)),
      h("td.pour", listWords(step.end.heel_deg)),
      right(figure(step.peak_shear_pct)),
      right(figure(step.peak_bending_pct)),
    );
  };
  return table(["Step", ...(hasTwo ? ["Loader"] : []), "Pour", "Grade", ">Tonnes", "Ballast", ">Time", ">Fwd m", ">Aft m", "List", ">Shear %", ">Bend %"], plan.steps.map(row));
}

function ballast(transfers) {
  const stop = ({ tank, to_t, is_hold }) => `${is_hold ? "hold " : ""}${tank}${to_t >= 0.5 ? ` to ${figure(to_t)} t` : ""}`;
  const way = (words, some) => {
    const mass_t = some.reduce((sum, each) => sum + Math.abs(each.to_t - each.from_t), 0);
    return some.length > 0 && h("div", `${words} ${figure(mass_t)} t: ${some.map(stop).join(", ")}`);
  };
  return [
    way("Out", transfers.filter((each) => each.to_t < each.from_t)),
    way("In", transfers.filter((each) => each.to_t > each.from_t)),
  ];
}
