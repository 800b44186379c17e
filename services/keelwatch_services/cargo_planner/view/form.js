// Asking for a tanker's plan.

import { field, grid, group, h, live, NUMBER, openEntry, SIGNED, units } from "keelwatch";

const PLANNING = { action: "Make a plan", busy: "Planning…", patience_s: 320 };
const LEAST_FILL_PCT = 2;
const ROWS = Array.from({ length: 4 }, (_, place) => ({ label: place + 1 }));

const CARGO = [
  ["name", "Name", {}],
  ["quantity", "Quantity", { ...NUMBER, placeholder: "the most" }],
  ["unit", "Unit", { options: [["t", "t"], ["m3", "m³"], ["bbl", "Barrels"], ["on board", "On board"]] }],
  ["tolerance_pct", "± %", NUMBER],
  ["group", "Kind", { options: [["products", "Product"], ["crude", "Crude"], ["lube", "Lube oil"]] }],
  ["density_t_m3", "t/m³ at 15 °C", NUMBER],
  ["api", "Or API", SIGNED],
];
const CARRIAGE = [
  ["temperature_c", "Loaded at, °C", SIGNED],
  ["max_temperature_c", "Highest on the voyage, °C", SIGNED],
  ["tanks", "Only in tanks", { placeholder: "any" }],
  ["load_port", "Load port", { placeholder: "first" }],
  ["discharge_port", "Discharge port", { placeholder: "last" }],
];
const ports = () => [
  ["name", "Name", {}],
  ["max_draft_m", "Greatest draft, m", NUMBER],
  ["water_depth_m", "Depth at the berth, m", NUMBER],
  ["water_density_t_m3", "Water density, t/m³", NUMBER],
  ["cargo_rate_m3_h", `Cargo rate, ${units.rate.symbol}`, NUMBER],
  ["fuel_used_t", "Fuel used to get there, t", NUMBER],
];

/** A row for each grade that the watch knows to be in the tanks. */
function onBoard() {
  const grades = new Map();
  for (const tank of live.last("cargo-plan")?.tanks ?? []) {
    const { cargo } = live.ship.tanks.find(({ id }) => id === tank.tank) ?? {};
    if (cargo && live.last(`tank:${tank.tank}`)?.fill_pct > LEAST_FILL_PCT) grades.set(tank.grade, [...(grades.get(tank.grade) ?? []), tank]);
  }
  const row = ([name, tanks]) => {
    const { group, density_kg_m3, max_temperature_c } = tanks[0];
    return { name, group, max_temperature_c, density_t_m3: (density_kg_m3 / 1000).toFixed(4), tanks: tanks.map(({ tank }) => tank).join(", ") };
  };
  const known = [...grades].map(row);
  return Array.from({ length: Math.max(known.length, ROWS.length) }, (_, place) => ({ label: place + 1, values: { unit: "on board", ...known[place] }, hints: { quantity: "" } }));
}

export const loadingPlan = () => tankerPlan("Ask for a cargo plan", ROWS);
export const dischargePlan = () => tankerPlan("Ask for a discharge plan", onBoard());

function tankerPlan(title, rows) {
  openEntry("tanker-plan", {
    title,
    body: [
      h("p.hint", "Each cargo needs a name, a density and its highest temperature. The plan starts from what is on board now, and is a proposal until you accept it."),
      h("div.wide", grid("parcels", "Cargo", CARGO, rows)),
      h("div.wide", grid("parcels", "Cargo", CARRIAGE, rows)),
      h("div.wide", grid("ports", "Port", ports(), ROWS)),
      group(
        field("barred_tanks", "Tanks not to use", { hint: "Like 1P, 1S" }),
        field("ballast_rate_m3_h", "Ballast pumps, m³/h", NUMBER),
        field("stress_limit_pct", "Most shear and bending, %", { ...NUMBER, placeholder: "100" }),
      ),
    ],
    ...PLANNING,
  });
}

export function replan() {
  openEntry("replan-cargo", {
    title: "Plan the rest again",
    narrow: true,
    body: [h("p.hint", "A new sequence is proposed, from what is on board now to the same departure.")],
    ...PLANNING,
  });
}
