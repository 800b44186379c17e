// Asking for a hold plan.

import { field, grid, group, h, NUMBER, openEntry, SIGNED } from "keelwatch";

const PLANNING = { action: "Make a plan", busy: "Planning…", patience_s: 140 };
const PARCELS = 3;

const rates = () => [
  field("loader_rate_t_h", "Loader or grabs, t/h", NUMBER),
  field("pump_rate_m3_h", "Ballast pumps, m³/h", NUMBER),
];

export function holdPlan() {
  const columns = [
    ["name", "Name", {}],
    ["mass_t", "Tonnes", { ...NUMBER, placeholder: "the most" }],
    ["stowage_factor_m3_t", "Stowage factor, m³/t", NUMBER],
    ["holds", "Only in holds", { placeholder: "any" }],
    ["grain", "Grain", { options: [["", "No"], ["yes", "Yes"]] }],
  ];
  const rows = Array.from({ length: PARCELS }, (_, place) => ({ label: place + 1 }));
  openEntry("hold-plan", {
    title: "Ask for a hold plan",
    body: [
      grid("parcels", "Cargo", columns, rows),
      group(
        field("discharge", "Or discharge holds", { hint: "Like 1, 3, 5" }),
        field("excluded_holds", "Holds not to use"),
        field("port", "Port"),
        field("stress_limit_pct", "Most shear and bending, %", { ...NUMBER, placeholder: "100" }),
      ),
      group(
        rates(),
        field("trim_by_stern_m", "Sailing trim by stern, m", SIGNED),
        field("max_draft_m", "Greatest sailing draft, m", NUMBER),
      ),
      group(
        field("berth_depth_m", "Depth at the berth, m", NUMBER),
        field("under_keel_m", "Under the keel, m", NUMBER),
        field("air_draft_m", "Greatest air draft, m", NUMBER),
        field("water_density_t_m3", "Water density, t/m³", NUMBER),
      ),
      h("p.hint", "Only the stowage factor is needed. The plan starts from what is on board now, and is a proposal until you accept it."),
    ],
    ...PLANNING,
  });
}

export function replan() {
  openEntry("replan", {
    title: "Plan the rest again",
    narrow: true,
    body: [group(rates()), h("p.hint", "A rate left blank stays as it is.")],
    ...PLANNING,
  });
}
