import { h } from "../dom.js";
import { field, grid, group, NUMBER, SIGNED, typed } from "../fields.js";
import { live } from "../live.js";
import { openEntry } from "./entry.js";
import { standing } from "./readings.js";

const PLANNING = { action: "Make a plan", busy: "Planning…", patience_s: 140 };
const PARCELS = 3;

export function loading() {
  const now = live.fresh("stability");
  // The present figures are only hints: sending them back would pass them off as newly entered.
  const rows = live.ship.holds.map((id) => {
    const hold = now?.holds.find((each) => each.id === id);
    const hints = hold && { ...hold, mass_t: typed(hold.mass_t, 0), stowage_factor_m3_t: typed(hold.stowage_factor_m3_t, 3) };
    return { id, label: id, hints };
  });
  const columns = [["mass_t", "Tonnes", NUMBER], ["stowage_factor_m3_t", "Stowage factor, m³/t", NUMBER], ["cargo", "Cargo", {}]];
  openEntry("loading", {
    title: rows.length ? "Harbour or sea, and the holds" : "Harbour or sea",
    narrow: true,
    body: [
      field("mode", "Limits that apply", {
        options: [["", now ? `As now: ${now.mode}` : "As now"], ["harbour", "Harbour"], ["sea", "Sea"]],
      }),
      rows.length > 0 && [
        grid("holds", "Hold", columns, rows, "hold"),
        h("p.hint", "What you do not type over stays as it is. Enter 0 for an empty hold."),
      ],
    ],
  });
}

export function holdWater() {
  const columns = [
    ["bilge", "Bilge sounding, m", NUMBER],
    ["moisture", "Moisture, %", NUMBER],
    ["mark", "Cargo seen", { options: [["", ""], ["wet", "Wet"], ["dry", "Dry"]] }],
  ];
  openEntry("hold-water", {
    title: "Water in the holds",
    narrow: true,
    body: [
      grid("holds", "Hold", columns, live.ship.holds.map((id) => ({ id, label: id })), "hold"),
      h("p.hint", "A hold that is marked wet counts as liquid until it is marked dry."),
      standing(/^hold\./),
    ],
  });
}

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
    title: "Plan the rest afresh",
    narrow: true,
    body: [group(rates()), h("p.hint", "A rate left blank stays as it is.")],
    ...PLANNING,
  });
}
