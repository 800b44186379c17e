// A tanker's stow and sequence, and how the work follows them.

import { button, cell, confirm, duration, empty, figure, h, known, live, notes, panel, readout, right, table, toolbar, units, verdict, viewLink, whileFresh } from "keelwatch";
import { dischargePlan, loadingPlan, replan } from "./form.js";

export const forms = {
  "replan-cargo": { label: "Plan the rest again", open: replan, codes: /^cargo-plan-(deviation|unsafe)$/ },
};

const STATES = {
  "no plan": ["No plan is accepted"],
  "on plan": ["Following the plan"],
  "off plan": ["OFF THE PLAN", "warning"],
  complete: ["The work in this port is complete"],
  unknown: ["PROGRESS UNKNOWN", "doubt"],
};
const MOST_DEVIATIONS = 4;
const WORK = { load: "Load", "top off": "Top off", discharge: "Discharge", strip: "Strip", ballast: "Cargo stopped" };

export function draw() {
  const plans = live.last("tanker-plans");
  const plan = plans?.accepted?.plan;
  const [call, next] = plan ? plan.calls.slice(plans.accepted.port) : [];
  const begin = () => confirm("begin-next-port", `Begin at ${next.port}`, "The tanks get their targets for that port. Do this when the ship is alongside.");
  const end = () => confirm("end-tanker-plan", "End the plan", "The work will no longer be checked against it.");
  return [
    toolbar(
      [headline(live.fresh("cargo-progress"))],
      next && button(`Begin at ${next.port}`, begin),
      plan && plans.accepted.phase !== "sailed" && button("Replan", replan),
      plan && button("End plan", end),
      !plan && button("Discharge plan", dischargePlan),
      viewLink("plan", "Try it in Plan"),
      button("New plan", loadingPlan),
    ),
    plans?.planning && live.isFresh("tanker-plans") && notes(["A plan is being calculated"]),
    plans?.no_stow && notes([`No plan was found: ${plans.no_stow.reason}`], "warning"),
    whileFresh("cargo-progress", "the cargo planner", (progress) => {
      const step = plan && progress.plan_id === plan.id ? progress.step : null;
      return [
        progress.breach_ahead && notes([`A limit will be exceeded ${progress.breach_ahead}`], "alarm"),
        notes(progress.deviations.slice(0, MOST_DEVIATIONS), "warning"),
        notes(progress.problems, "doubt"),
        step && h("div.readouts", readout("Step", [`${step} of ${call.steps.length}`]), readout("Time to go", [duration(progress.time_left_s)])),
        plans?.proposal && proposal(plans.proposal),
        plan && panel(`Accepted sequence at ${call.port}`, sequence(call, step), stow(plan), remarks(plan)),
        !plan && !plans?.proposal && empty("Ask for a new plan to see the stow and the sequence."),
      ];
    }),
  ];
}

function headline(progress) {
  if (progress?.breach_ahead) return verdict("A LIMIT WILL BE EXCEEDED", "alarm");
  if (progress?.problems.length && progress.state !== "off plan") return verdict(...STATES.unknown);
  return verdict(...STATES[progress?.state ?? "unknown"]);
}

function proposal(plan) {
  const accept = () => confirm("accept-tanker-plan", "Accept the plan", "It replaces the targets of the cargo and ballast tanks. Agree it with the terminal first.", { plan_id: plan.id });
  return h("section.panel.proposal",
    h("header", h("h2", "Proposed, and not yet accepted"), h("button.primary", { key: plan.id, onclick: accept }, "Accept")),
    stow(plan),
    remarks(plan),
    plan.calls.slice(plan.first_port).map((call) => [h("h3", call.port), sequence(call), leaving(call.departure)]),
  );
}

function stow(plan) {
  const row = (parcel) => {
    const tanks = Object.entries(parcel.fills_pct).map(([id, pct]) => `${id} ${figure(pct, 1)} %`);
    return h("tr", cell(parcel.name), right(figure(parcel.mass_t)), cell(tanks.join(", ")), cell(parcel.load_port), cell(parcel.discharge_port));
  };
  return table(["Cargo", ">Tonnes", "Tanks", "From", "To"], plan.parcels.map(row));
}

function leaving({ draft_fore_m, draft_aft_m, gm_m, shear_pct, bending_pct, damage_margin_pct }) {
  const damage = known(damage_margin_pct) ? ` Damage margin ${figure(damage_margin_pct)} %.` : "";
  return h("p", h("b", "Departure: "), `drafts ${figure(draft_fore_m, 2)} m forward and ${figure(draft_aft_m, 2)} m aft, GM ${figure(gm_m, 2)} m. Shear ${figure(shear_pct)} % and bending ${figure(bending_pct)} % of the sea limits.${damage}`);
}

const remarks = (plan) => notes([...plan.not_assessed.map((text) => `Not assessed: ${text}`), ...plan.notes]);
const rate = (transfers) => transfers.reduce((sum, each) => sum + Math.abs(each.rate_m3_h), 0);

function sequence(call, number) {
  const row = (step, place) => {
    const tanks = step.finishes.length ? step.finishes : step.cargo.map((each) => each.tank);
    return h("tr", { class: place + 1 === number ? "current" : place + 1 < number && "quiet" },
      cell(place + 1 === number ? "▶ " : "", `${place + 1}`),
      cell(h("b", WORK[step.work]), ` ${tanks.join(", ")}`),
      right(units.rate.figure(rate(step.cargo))),
      cell(ballast(step.ballast)),
      right(duration(3600 * step.duration_h)),
      right(figure(step.end.draft_fore_m, 2)),
      right(figure(step.end.draft_aft_m, 2)),
      right(figure(step.peak_shear_pct)),
      right(figure(step.peak_bending_pct)),
    );
  };
  return table(["Step", "Cargo", `>${units.rate.symbol}`, "Ballast", ">Time", ">Fwd m", ">Aft m", ">Shear %", ">Bend %"], call.steps.map(row));
}

function ballast(transfers) {
  const stop = ({ tank, to_t }) => `${tank}${to_t >= 0.5 ? ` to ${figure(to_t)} t` : ""}`;
  const way = (words, some) => some.length > 0 && h("div", `${words}: ${some.map(stop).join(", ")}`);
  return [way("Out", transfers.filter((each) => each.rate_m3_h < 0)), way("In", transfers.filter((each) => each.rate_m3_h > 0))];
}
