// Asking for a hold plan.

import { field, grid, group, h, live, NUMBER, openEntry, SIGNED, typed, units } from "keelwatch";

const PLANNING = { action: "Make a plan", busy: "Planning…", patience_s: 140 };
const PARCELS = 4;
const NO_OR_YES = { options: [["", "No"], ["yes", "Yes"]] };
const DATE = { placeholder: "YYYY-MM-DD" };
const ZONES = [["summer", "Summer"], ["tropical", "Tropical"], ["winter", "Winter"], ["winter-north-atlantic", "Winter North Atlantic"]];

const CARGO = [
  ["name", "Name", {}],
  ["mass_t", "Tonnes", { ...NUMBER, placeholder: "the most" }],
  ["stowage_factor_m3_t", "Stowage factor, m³/t", NUMBER],
  ["holds", "Only in holds", { placeholder: "any" }],
  ["grain", "Grain", NO_OR_YES],
  ["may_liquefy", "May liquefy", NO_OR_YES],
  ["repose_deg", "Angle of repose, °", { ...NUMBER, placeholder: "level" }],
];
const DECLARATION = [
  ["group", "Group", { options: [["", "None"], ...["A", "A and B", "B", "C"].map((each) => [each, each])] }],
  ["moisture_pct", "Moisture, %", NUMBER],
  ["tml_pct", "TML, %", NUMBER],
  ["flow_moisture_point_pct", "Flow point, %", NUMBER],
  ["tml_tested", "TML tested", DATE],
  ["moisture_tested", "Moisture tested", DATE],
  ["rain_since_test", "Rain since", { options: [["", "Unknown"], ["no", "No"], ["yes", "Yes"]] }],
  ["loading", "Loading starts", { placeholder: "today" }],
];

const rates = (loaders) => [
  field("loaders", "Loaders or unloaders", { options: [...loaders, ["1", "One"], ["2", "Two"]] }),
  field("loader_rate_t_h", "Each loader or grab, t/h", NUMBER),
  field("pump_rate_m3_h", `Ballast pumps, ${units.rate.symbol}`, NUMBER),
  field("fixed_tanks", "Ballast tanks not to pump"),
];

const fold = (title, ...body) => h("details.fold", h("summary", title), body);

/** The plan finds a declaration by its cargo's name, so the name must be the same. */
function asDeclared(place) {
  const call = live.last("papers")?.call;
  const record = call?.work === "loading" && call.declarations[place];
  return record && { name: record.declaration.cargo, mass_t: typed(record.mass_t, 1), stowage_factor_m3_t: typed(record.stowage_factor_m3_t, 3) };
}

export function holdPlan() {
  const rows = Array.from({ length: PARCELS }, (_, place) => ({ label: place + 1 }));
  openEntry("hold-plan", {
    title: "Ask for a hold plan",
    body: [
      h("p.hint", "Only the stowage factor is needed. The plan starts from what is on board now, and is a proposal until you accept it."),
      h("div.wide", grid("parcels", "Cargo", CARGO, rows.map((row, place) => ({ ...row, values: asDeclared(place) })))),
      group(
        field("any_order", "Order of the cargoes", { options: [["", "As listed"], ["yes", "Any"]] }),
        field("discharge", "Or discharge holds", { hint: "Like 1, 3, 5 or, for a part, 3:5000" }),
        field("excluded_holds", "Holds not to use"),
        field("ballast_holds", "Holds with ballast water", { hint: "If not entered as liquid" }),
        field("port", "Port", { value: live.last("papers")?.call.port }),
      ),
      group(rates([])),
      group(
        field("berth_depth_m", "Depth at the berth, m", NUMBER),
        field("under_keel_m", "Under the keel, m", NUMBER),
        field("air_draft_m", "Greatest air draft, m", NUMBER),
        field("water_density_t_m3", "Water density, t/m³", NUMBER),
      ),
      group(
        field("trim_by_stern_m", "Sailing trim by stern, m", SIGNED),
        field("max_draft_m", "Greatest sailing draft, m", NUMBER),
        field("zone", "Load-line zone", { options: [["", "As now"], ...ZONES] }),
        field("stress_limit_pct", "Most shear and bending, %", { ...NUMBER, placeholder: "100" }),
        field("margin_pct", "Strength margin if possible, %", { ...NUMBER, placeholder: "5" }),
      ),
      fold("The voyage and the next port",
        group(
          field("voyage.port", "Next port"),
          field("voyage.fuel_used_t", "Fuel used, t", { ...NUMBER, placeholder: "nine tenths" }),
          field("voyage.fresh_water_used_t", "Fresh water used, t", { ...NUMBER, placeholder: "nine tenths" }),
          field("voyage.max_draft_m", "Greatest arrival draft, m", NUMBER),
          field("voyage.water_density_t_m3", "Water density there, t/m³", { ...NUMBER, placeholder: "1.025" }),
          field("voyage.zone", "Load-line zone there", { options: [["", "The same"], ...ZONES] }),
        ),
      ),
      fold("The shipper's declaration, for a cargo that may liquefy",
        h("div.wide", grid("declarations", "Declaration", DECLARATION, rows)),
        h("p.hint", "Leave this blank for a cargo that is declared under Papers. Otherwise use the same row as for the cargo. TML is the transportable moisture limit."),
      ),
    ],
    ...PLANNING,
  });
}

export function replan() {
  openEntry("replan", {
    title: "Plan the rest again",
    narrow: true,
    body: [group(rates([["", "As now"]])), h("p.hint", "What is left blank stays as it is.")],
    ...PLANNING,
  });
}
