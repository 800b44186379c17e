// What the planners can be asked: each order's tables, and the task that they make.

import { button, h, known, units } from "keelwatch";
import { amount, choice, density, IDS, NO_OR_YES, number, percent, signedNumber, TEXT, volume, ZONES } from "./cells.js";
import { recordGrid } from "./grid.js";
import { change, withOrder, work } from "./store.js";

const MOST_COLUMNS = 7; // a wider table is cut in two
const ZONE = choice([null, "As before"], ...ZONES);
const rate = () => units.rate.symbol;

/** By name: its label, the word for a row if it has several, and its columns. */
const TABLES = {
  parcels: () => ["Cargoes", "Cargo", [
    ["name", "Name", TEXT],
    ["quantity", "Quantity", amount(0), "the most"],
    ["unit", "Unit", choice(["mass_t", "t"], ["volume_m3", "m³ at 15 °C"], ["barrels", "Barrels"], ["on_board", "On board"])],
    ["density_t_m3", "t/m³ at 15 °C", density(4)],
    ["api", "Or API", signedNumber(1)],
    ["max_temperature_c", "Highest, °C", signedNumber(1)],
    ["tolerance_pct", "± %", percent(1)],
    ["group", "Kind", choice(["products", "Product"], ["crude", "Crude"], ["lube", "Lube oil"])],
    ["temperature_c", "Loaded at, °C", signedNumber(1)],
    ["tanks", "Only in tanks", IDS, "any"],
    ["load_port", "Load port", TEXT, "first"],
    ["discharge_port", "Discharge port", TEXT, "last"],
  ]],
  ports: () => ["Ports", "Port", [
    ["name", "Name", TEXT],
    ["max_draft_m", "Draft limit, m", number(2)],
    ["water_depth_m", "Berth depth, m", number(2)],
    ["water_density_t_m3", "Water, t/m³", density(3)],
    ["zone", "Load-line zone", ZONE],
    ["cargo_rate_m3_h", `Cargo rate, ${rate()}`, volume(0)],
    ["fuel_used_t", "Fuel to get there, t", amount(0)],
  ]],
  stow: () => ["The stow", null, [
    ["barred_tanks", "Tanks not to use", IDS, "like 1P, 1S"],
    ["trim_by_stern_m", "Sailing trim by stern, m", signedNumber(2)],
    ["ballast_rate_m3_h", `Ballast pumps, ${rate()}`, volume(0)],
    ["stress_limit_pct", "Most shear and bending, %", percent(0), "100"],
  ]],
  cargoes: () => ["Cargoes", "Cargo", [
    ["name", "Name", TEXT],
    ["mass_t", "Tonnes", amount(0), "the most"],
    ["stowage_factor_m3_t", "Stowage, m³/t", number(3)],
    ["holds", "Only in holds", IDS, "any"],
    ["grain", "Grain", NO_OR_YES],
    ["may_liquefy", "May liquefy", NO_OR_YES],
    ["repose_deg", "Repose, °", number(0), "level"],
  ]],
  discharge: () => ["Holds to discharge", "Discharge", [["hold", "Hold", TEXT], ["mass_t", "Tonnes", amount(0), "all"]]],
  berth: () => ["The berth", null, [
    ["port", "Port", TEXT],
    ["loaders", "Loaders", choice([1, "One"], [2, "Two"])],
    ["loader_rate_t_h", "Each loader, t/h", amount(0)],
    ["pump_rate_m3_h", `Ballast pumps, ${rate()}`, volume(0)],
    ["air_draft_m", "Air draft at the hatch, m", number(2)],
    ["excluded_holds", "Holds not to use", IDS],
    ["fixed_tanks", "Tanks not to pump", IDS],
    ["trim_by_stern_m", "Sailing trim by stern, m", signedNumber(2)],
    ["stress_limit_pct", "Most shear and bending, %", percent(0), "100"],
  ]],
  voyage: () => ["The next port", null, [
    ["port", "Next port", TEXT],
    ["fuel_used_t", "Fuel used, t", amount(0), "nine tenths"],
    ["max_draft_m", "Draft limit there, m", number(2)],
    ["water_density_t_m3", "Water there, t/m³", density(3), "1.025"],
    ["zone", "Load-line zone there", ZONE],
  ]],
  ballast: () => ["Ballast wanted", null, [
    ["trim_by_stern_m", "Trim by stern, m", signedNumber(2), "any"],
    ["draft_aft_m", "Draft aft, m", number(2), "any"],
    ["draft_mid_m", "Draft amidships, m", number(2), "any"],
    ["draft_fore_m", "Draft forward, m", number(2), "any"],
    ["list_deg", "List to starboard, °", signedNumber(1), "no more"],
    ["least", "With the least", choice(["pumped", "Pumped"], ["carried", "Carried"])],
    ["fixed_tanks", "Tanks not to pump", IDS],
  ]],
  exchange: () => ["Exchange", null, [
    ["fixed_tanks", "Tanks to leave as they are", IDS, "like FPT, APT"],
    ["pump_rate_m3_h", `Ballast pumps, ${rate()}`, volume(0), "the ship's"],
  ]],
};

export const typedIn = (name) => work().orders[name] ?? [];

export function orderTable(name) {
  const [label, corner, columns] = TABLES[name]();
  const write = (now, edit) => withOrder(now, name, edit(now.orders[name] ?? []));
  const remove = (place) =>
    h("button", { "aria-label": `Remove ${corner.toLowerCase()} ${place + 1}`, onclick: () => change((now) => write(now, (all) => all.toSpliced(place, 1))) }, "×");
  const half = columns.length > MOST_COLUMNS ? Math.ceil(columns.length / 2) : columns.length;
  return [
    recordGrid(name, label, columns.slice(0, half), typedIn(name), write, { corner, last: corner && remove }),
    half < columns.length && recordGrid(`${name}-more`, `${label}, continued`, columns.slice(half), typedIn(name), write, { corner }),
  ];
}

/** A planner's refusal names fields, which the officer knows by their headings. */
export function inHeadings(text, names) {
  const headings = new Map(names.flatMap((name) => TABLES[name]()[2].map(([field, heading]) => [field, heading])));
  return text.replace(/\b[a-z]+(_[a-z0-9]+)+\b/g, (field) => `'${headings.get(field) ?? field.replaceAll("_", " ")}'`);
}

const isGiven = (value) => known(value) && value.length !== 0;
const given = (record = {}) => Object.fromEntries(Object.entries(record).filter(([, value]) => isGiven(value)));
const rows = (name) => typedIn(name).map(given).filter((row) => Object.keys(row).length);

function only(name) {
  const { trim_by_stern_m, ...others } = given(typedIn(name)[0]);
  return known(trim_by_stern_m) ? { ...others, trim_m: -trim_by_stern_m } : others;
}

function need(isThere, cure) {
  if (!isThere) throw new Error(cure);
}

function stow() {
  const parcel = ({ quantity, unit = "mass_t", name, ...row }, place) => {
    const called = name ?? `Cargo ${place + 1}`;
    need(known(row.max_temperature_c), `${called}: give its highest temperature on the voyage`);
    if (unit === "on_board") {
      need(!known(quantity), `${called}: leave its quantity blank. The plan's tanks give what is on board`);
      return { ...row, name: called, on_board: true };
    }
    need(known(row.density_t_m3) !== known(row.api), `${called}: give either the density or the API gravity`);
    return { ...row, name: called, ...(known(quantity) ? { [unit]: quantity } : { most: true }) };
  };
  const ports = rows("ports").map((row, place) => ({ name: `Port ${place + 1}`, ...row }));
  const parcels = rows("parcels").map(parcel);
  const usual = parcels.every((each) => each.on_board) ? ["Discharge port"] : ["Load port", "Discharge port"];
  need(parcels.length, "Give a cargo to load or to discharge");
  need(ports.length !== 1 || usual.length === 1, "Give the port of discharge too");
  return { stow: { ...only("stow"), parcels, ports: ports.length ? ports : usual.map((name) => ({ name })) } };
}

function holds() {
  const parcels = rows("cargoes").map((row, place) => ({ name: `Cargo ${place + 1}`, ...row }));
  for (const { name, stowage_factor_m3_t } of parcels) need(known(stowage_factor_m3_t), `${name}: give its stowage factor`);
  need(rows("discharge").every((row) => row.hold), "Name each hold to discharge");
  need(parcels.length || rows("discharge").length, "Give a cargo to load, or the holds to discharge");
  return { holds: { ...only("berth"), parcels, discharge: rows("discharge"), voyage: only("voyage") } };
}

/** Makes the tonnes of the step that is open part of the order, so that the planner keeps them. */
export function withFixedStow(now, { plan, check }) {
  const fixed = (parcel, place) => {
    const name = (parcel.name ?? `Cargo ${place + 1}`).toLowerCase();
    const tanks_t = Object.entries(plan.tanks)
      .filter(([id, row]) => row.cargo?.toLowerCase() === name && check.answer.tanks[id].mass_t >= 1)
      .map(([id]) => /** @type {[string, number]} */ ([id, Math.floor(check.answer.tanks[id].mass_t)]));
    const quantity = tanks_t.reduce((sum, [, mass_t]) => sum + mass_t, 0);
    const whole = { quantity, unit: "mass_t", tolerance_pct: null, tanks: tanks_t.map(([id]) => id), fixed_t: Object.fromEntries(tanks_t) };
    return quantity && parcel.unit !== "on_board" ? { ...parcel, ...whole } : parcel;
  };
  return withOrder(now, "parcels", now.orders.parcels.map(fixed));
}

function fixedTonnes() {
  const free = () => change((now) => withOrder(now, "parcels", now.orders.parcels.map((row) => (row.fixed_t ? { ...row, fixed_t: null, tanks: [] } : row))));
  return typedIn("parcels").some((row) => row.fixed_t) && h("div.toolbar", h("span.lead", "The tonnes in each tank are fixed."), button("Let the planner choose", free));
}

/** `task()` throws an error with the cure if the order is not whole. */
export const PLANNERS = {
  stow: {
    title: "The tanker's stow and sequence",
    hint: "Each cargo needs a density and its highest temperature. To discharge what the plan has in its tanks, choose the unit 'On board'.",
    action: "Make the stow",
    tables: ["parcels", "ports", "stow"],
    more: fixedTonnes,
    task: stow,
    watch: { service: "cargo-planner", tab: "cargo", words: "Cargo" },
  },
  holds: {
    title: "The hold plan",
    hint: "A cargo needs only its stowage factor. The water, its depth and the draft limit are the plan's own.",
    action: "Make the hold plan",
    tables: ["cargoes", "discharge", "berth", "voyage"],
    task: holds,
    watch: { service: "hold-planner", tab: "holds", words: "Holds" },
  },
  ballast: {
    title: "Ballast for a trim, draft or list",
    hint: "Give at most two of the trim and the drafts. With none, the ballast only brings the plan within its limits.",
    action: "Find the ballast",
    tables: ["ballast"],
    task: () => ({ ballast: only("ballast") }),
  },
  exchange: {
    title: "Ballast exchange at sea",
    hint: "Each tank is emptied and filled again, with every limit kept on the way.",
    action: "Plan the exchange",
    tables: ["exchange"],
    task: () => ({ exchange: only("exchange") }),
  },
};
