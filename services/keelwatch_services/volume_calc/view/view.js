// The tank plan, with the bow to the right or up on a narrow screen, and the figures beside it.

import { angle, duration, figure, formButton, h, known, live, notes, priorityOf, readout, signOf, silence, toolbar, total, trim, unitFor, units } from "keelwatch";
import { cargoPlan, plannedFor, targets } from "./form.js";
import { completion, gradeTable, shoreDifference } from "./grades.js";
import { confirmStop, operationLine, STOPS, sayOperation } from "./operation.js";
import { isBehind, isBound, tankCard, tankDetail } from "./tank-card.js";
import { tankTable } from "./tank-table.js";

export const codes = /^(tanks?|gauge|manifold|flow|topping-off|plan|cargo-plan|oxygen|ballasting)-/;

export const forms = {
  "cargo-plan": {
    label: "Cargo plan",
    open: cargoPlan,
    codes: /^(cargo-plan-missing|plan-overfill-when-warm|damage-not-survived-planned)$/,
    suits: () => live.ship.tanks.some((tank) => tank.cargo),
  },
  targets: { label: "Targets", open: targets, codes: /^damage-not-survived-planned$/ },
  operation: { label: "Say the operation", open: sayOperation, codes: /^(tank-(idle-rising|flooding|losing)|ballasting-unconfirmed)$/ },
  "confirm-stop": { label: "Confirm the stop", open: confirmStop, codes: STOPS, answers: true },
};

const GROUPS = {
  Cargo: (tank) => tank.cargo,
  Ballast: (tank) => tank.use === "ballast",
  Fuel: (tank) => tank.use === "fuel",
  Other: (tank) => !tank.cargo && !["ballast", "fuel"].includes(tank.use),
};
const MOST_ABREAST = 10;
let chosenGroup = null;
let chosenId = null;

export function draw() {
  const all = live.ship.tanks.map(follow);
  const groups = Object.keys(GROUPS).filter((name) => all.some(GROUPS[name]));
  const group = chosenGroup ?? groups[0];
  const tanks = all.filter(GROUPS[group]);
  const chosen = tanks.find((tank) => tank.id === chosenId);
  const choice = (name) =>
    h("button", {
      "aria-pressed": String(name === group),
      class: name !== group && priorityOf((alarm) => all.some((t) => GROUPS[name](t) && concerns(alarm, t))),
      onclick: () => (chosenGroup = name),
    }, name);
  return [
    !all.some((tank) => tank.isFresh) && h("p.banner", `STALE. ${silence("the tank calculation")} No level here is live.`),
    toolbar(
      [h("div.choices", groups.map(choice)), group === "Cargo" && h("span.aside", planWords())],
      formButton("dip", null, chosen?.id),
      priorityOf((alarm) => /^(list|inclinometer)-/.test(alarm.code)) && formButton("heel"),
      group === "Cargo" && formButton("shore-figure"),
      group === "Cargo" ? formButton("cargo-plan") : formButton("targets", null, tanks),
    ),
    operationLine(),
    chosen ? tankDetail(chosen, () => (chosenId = null)) : h("div.readouts", summary(tanks, group)),
    h("div.tank-desk",
      h("div.stack",
        plan(tanks, group),
        notes(tanks.filter((tank) => tank.isFresh && !known(tank.state.fill_pct)).map(whyUnknown), "doubt"),
        group === "Cargo" && live.ship.manifolds.length > 0 && h("div.readouts.small.in-line", h("span.aside", "Manifolds"), live.ship.manifolds.map(manifold)),
        group === "Cargo" && inertGas(),
        gradeTable(),
      ),
      tankTable([group, ...groups.filter((name) => name !== group)].map((name) => [name, all.filter(GROUPS[name])])),
    ),
  ];
}

function follow(tank) {
  const name = `tank:${tank.id}`;
  const planned = plannedFor(tank.id);
  const tone = priorityOf((alarm) => concerns(alarm, tank));
  const sign = signOf((alarm) => concerns(alarm, tank));
  const state = live.last(name) ?? {};
  const figures = live.fresh("cargo-figures");
  const stop = figures?.stops[tank.id];
  const isDoubted = Boolean(state.level_doubt || figures?.doubted.includes(tank.id) || priorityOf((alarm) => alarm.code === "gauge-frozen" && alarm.subject === tank.id));
  const dip = state.source === "manual" && { age_s: dipAge_s(tank.id) };
  return { ...tank, state, isFresh: live.isFresh(name), isDoubted, planned, stop, tone, sign, dip, ...goal(live.fresh(name)) };
}

function dipAge_s(id) {
  const entry = live.fresh("entries")?.find(({ signal }) => signal === `tank.${id}.sounding` || signal === `tank.${id}.ullage`);
  return entry && (Date.parse(live.time) - Date.parse(entry.entered)) / 1000;
}

const concerns = (alarm, tank) =>
  alarm.about?.includes(tank.id) || (alarm.subject === tank.id && !/^(hold|manifold|service)-/.test(alarm.code));

/** The first level that a moving tank will reach. */
function goal(state) {
  const [high, overfill] = live.ship.marks_pct;
  const goals = [
    { toGo_s: state?.time_to_target_s, goal: "plan" },
    { toGo_s: state?.time_to_95_s, goal: `${high} %` },
    { toGo_s: state?.time_to_98_s, goal: `${overfill} %` },
    { toGo_s: state?.time_to_stripping_s, goal: "stripping" },
  ];
  return goals.filter((each) => each.toGo_s > 0).sort((a, b) => a.toGo_s - b.toGo_s)[0];
}

const whyUnknown = ({ id, state }) => `Tank ${id} is unknown: ${state.problems.join("; ")}`;

function planWords() {
  const plan = live.fresh("cargo-plan");
  return plan && (plan.tanks.length ? `Plan: ${plan.name.replace(/^Plan /, "")}` : "No cargo plan is set");
}

function summary(tanks, group) {
  const sum = (key) => total(tanks.map((tank) => (tank.isFresh && !tank.isDoubted ? tank.state[key] : null)));
  const [volume, rate] = [sum("volume_m3"), sum("rate_m3_h")];
  const next = tanks.filter((tank) => tank.toGo_s).sort((a, b) => a.toGo_s - b.toGo_s)[0];
  const attitude = live.fresh("attitude");
  const work = live.fresh("cargo-figures")?.uses.find(({ name }) => name === group.toLowerCase());
  const about = (value) => (known(value) && tanks.some(isBehind) ? "≈" : "");
  const isAtMost = known(volume) && tanks.some(({ state }) => isBound(state)) && !tanks.some((tank) => tank.dip);
  return [
    readout(`${group} on board`, [about(volume) + units.volume.figure(volume), `${units.volume.symbol}${isAtMost ? " at most" : ""}`], {
      note: work && `${work.is_exact || !known(work.aboard_t) ? "" : "≈"}${figure(work.aboard_t)} t`,
    }),
    readout(rate < 0 ? "Going out" : rate > 0 ? "Coming in" : "Rate", units.rate.pair(known(rate) ? Math.abs(rate) : null)),
    work?.has_targets && [
      readout("To go", [about(work.to_go_m3) + units.volume.figure(work.to_go_m3), units.volume.symbol], { note: `${about(work.to_go_t)}${figure(work.to_go_t)} t` }),
      readout("Completion", [completion(work)], { note: work.time_left_s > 0 && `In ${duration(work.time_left_s)}` }),
    ],
    group === "Cargo" && shoreDifference(),
    next
      ? readout(`Next: ${next.id} to ${next.goal}`, [duration(next.toGo_s)])
      : readout("Next tank", [known(rate) ? "—" : "?"]),
    readout("Trim", trim(attitude?.trim_m)),
    readout("Heel", angle(attitude?.heel_deg), heelDoubt()),
  ];
}

/** This heel is one instrument's. Another, or the officer, may find a list that it does not. */
function heelDoubt() {
  const standing = live.last("alarms")?.alarms.filter((alarm) => alarm.active) ?? [];
  if (standing.some(({ code }) => code === "list-high" || code === "list-muster")) {
    return { note: "List alarm: see Alarms", tone: "alarm" };
  }
  return standing.some(({ subject }) => subject === "heel") ? { note: "Instruments differ", tone: "alarm" } : {};
}

function plan(tanks, group) {
  const stations = byStation(tanks);
  const sides = [-1, 0, 1].filter((side) => tanks.some((tank) => tank.side === side));
  const card = (tank) => tankCard(tank, tank.id === chosenId, () => (chosenId = tank.id === chosenId ? null : tank.id));
  const berth = (station, side) => {
    const here = station.filter((tank) => tank.side === side);
    // Outboard tanks go outboard: the ship's file lists them first, as the yard's tables do.
    return h("div.berth", (side > 0 ? here.reverse() : here).map(card));
  };
  // A few tanks on the centre line, like the peaks, need no row of their own.
  const isAlone = (station) => station.every((tank) => tank.side === 0);
  const hasCentre = stations.some((station) => !isAlone(station) && station.some((tank) => tank.side === 0));
  const rows = sides.filter((side) => side !== 0 || hasCentre);
  return h("div.plan.tanks", { class: [group !== "Cargo" && tanks.length > MOST_ABREAST && "compact", stations.length > MOST_ABREAST && "long"] },
    h("span.bow", "Bow"),
    stations.map((station) => h("div.station", (isAlone(station) ? [0] : rows).map((side) => berth(station, side)))),
  );
}

/** Tanks that lie abreast of each other, from forward. */
function byStation(tanks) {
  const middle = (tank) => (tank.x_aft_m + tank.x_fore_m) / 2;
  const stations = [];
  for (const tank of [...tanks].sort((a, b) => middle(b) - middle(a))) {
    const last = stations.at(-1);
    if (last && middle(tank) > last[0].x_aft_m && middle(last[0]) < tank.x_fore_m) last.push(tank);
    else stations.push([tank]);
  }
  return stations;
}

function manifold(id) {
  const [pressures, flows] = ["pressure", "flow"].map((quantity) => live.names(`manifold.${id}.${quantity}:`));
  return readout(id, units.pressure.pair(greatest(pressures)), {
    note: flows.length > 0 && units.rate.words(greatest(flows)),
    tone: priorityOf((alarm) => alarm.subject === id && alarm.code.startsWith("manifold-")),
  });
}

function inertGas() {
  const lines = [["pressure", "Pressure", "kPa"], ["oxygen", "Oxygen", "%"]]
    .map(([quantity, label, unit]) => ({ names: live.names(`inert_gas.${quantity}:`), label, unit }))
    .filter(({ names }) => names.length > 0)
    .map(({ names, label, unit }) => readout(label, unitFor(unit).pair(greatest(names), 1)));
  return lines.length > 0 && h("div.readouts.small.in-line", h("span.aside", "Inert gas"), lines);
}

/** Of the sources that give one signal, the live value that is furthest from zero. */
function greatest(names) {
  const values = names.map((name) => live.fresh(name)?.value).filter(known);
  return values.sort((a, b) => Math.abs(b) - Math.abs(a))[0];
}
