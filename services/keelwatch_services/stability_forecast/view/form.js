// Where the ship is, what is in the holds, and the weights on deck.

import { field, figure, grid, group, h, live, NUMBER, openEntry, SIGNED, typed } from "keelwatch";

export const ZONES = { summer: "Summer", tropical: "Tropical", winter: "Winter", "winter-north-atlantic": "Winter North Atlantic" };

const PORT = [
  ["water_depth_m", "Water depth at low tide, m"],
  ["under_keel_m", "Least under the keel, m"],
  ["max_draft_m", "Greatest draft, m"],
  ["max_air_draft_m", "Greatest air draft, m"],
];
const KINDS = [["", "As now"], ["grain", "Grain"], ["not grain", "Not grain"], ["water", "Water"]];

const choice = (name, label, present, options) =>
  field(name, label, { options: [["", present ? `As now: ${present}` : "As now"], ...options] });

const kindOf = (hold) => (hold?.liquid ? "water" : hold?.grain ? "grain" : hold?.grain === false ? "not grain" : null);

export function loading() {
  const now = live.fresh("stability");
  const hasHolds = live.ship.holds.length > 0;
  openEntry("loading", {
    title: hasHolds ? "Harbour or sea, and the holds" : "Harbour or sea",
    narrow: true,
    body: [choice("mode", "Limits that apply", now?.mode, [["harbour", "Harbour"], ["sea", "Sea"]]), hasHolds && holds(now)],
  });
}

export function port() {
  const now = live.fresh("stability");
  openEntry("loading", {
    title: "The port's limits, and the zone",
    body: [
      group(PORT.map(([name, label]) => field(name, label, { ...NUMBER, placeholder: typed(now?.port[name]) }))),
      group(
        field("port", "Earlier port limits", { options: [["", "Keep"], ["clear", "Remove"]] }),
        choice("zone", "Load line zone", ZONES[now?.zone], Object.entries(ZONES)),
        choice("ice", "Allow for icing", now && (now.ice ? "yes" : "no"), [["yes", "Yes"], ["no", "No"]]),
      ),
      h("p.hint", "What you do not type over stays as it is. A port's limits end 12 hours after you change to the sea limits."),
    ],
  });
}

function holds(now) {
  // The present figures are only hints: sending them back would pass them off as newly entered.
  const rows = live.ship.holds.map((id) => {
    const hold = now?.holds.find((each) => each.id === id);
    const hints = hold && {
      mass_t: typed(hold.mass_t, 0),
      stowage_factor_m3_t: typed(hold.stowage_factor_m3_t, 3),
      cargo: [hold.cargo, kindOf(hold)].filter(Boolean).join(", "),
      repose_deg: typed(hold.repose_deg, 0),
    };
    return { id, label: id, hints };
  });
  const contents = [["mass_t", "Tonnes", NUMBER], ["stowage_factor_m3_t", "Stowage factor, m³/t", NUMBER], ["cargo", "Cargo", {}]];
  const behaviour = [["kind", "Kind", { options: KINDS }], ["repose_deg", "Angle of repose, °", NUMBER]];
  return [
    h("p.hint", "The second table says which holds have grain, water or a heap."),
    grid("holds", "Hold", contents, rows, "hold"),
    h("p.hint", "What you do not type over stays as it is. Enter 0 for an empty hold."),
    grid("holds", "Hold", behaviour, rows),
    h("p.hint", "Enter an angle of repose only for a heap, and 0 once it is trimmed level."),
  ];
}

/** By the tonne: the tanks that have no gauge, and the weights that are on board. */
export function stores() {
  const now = live.last("stability");
  const ungauged = (live.ship.tanks ?? []).filter(({ id }) => !live.fresh(`tank:${id}`)?.source);
  const entered = (id) => now?.entered_tanks.find((each) => each.id === id);
  const tanks = ungauged.map(({ id, use }) => ({
    id,
    label: `${id}, ${use.replace("-", " ")}`,
    hints: { mass_t: typed(entered(id)?.mass_t, 1) ?? "unknown", density: typed(entered(id)?.density_t_m3, 3) },
  }));
  const weights = (now?.weights ?? []).map((each) => ({ id: JSON.stringify(each), label: each.name, hints: { mass_t: typed(each.mass_t, 1) } }));
  openEntry("stores", {
    title: "Fuel, water and stores",
    narrow: true,
    body: [
      tanks.length > 0 ? grid("tanks", "Tank", [["mass_t", "Tonnes", NUMBER], ["density", "Density, t/m³", NUMBER]], tanks, "tank") : h("p", "Every tank has a level, from its gauge or from a dip."),
      weights.length > 0 && grid("weights", "Weight", [["mass_t", "Tonnes", NUMBER]], weights, "weight"),
      h("p.hint", "What you do not type over stays as it is. Enter 0 for an empty tank, or to take a weight off."),
    ],
    other: h("button", { type: "button", onclick: weight }, "Add a weight"),
  });
}

export function weight() {
  const aboard = (live.fresh("stability")?.weights ?? []).map((each) => `${each.name} (${figure(each.mass_t)} t)`);
  openEntry("weight", {
    title: "Deck cargo, stores or another weight",
    body: [
      group(field("name", "Name"), field("mass_t", "Tonnes", NUMBER)),
      group(
        field("lcg_m", "Centre from aft perpendicular, m", SIGNED),
        field("vcg_m", "Centre above baseline, m", NUMBER),
        field("tcg_m", "Centre to starboard, m", { ...SIGNED, placeholder: "0" }),
      ),
      group(
        field("x_aft_m", "Aft end, m", SIGNED),
        field("x_fore_m", "Forward end, m", SIGNED),
        field("top_z_m", "Top above baseline, m", NUMBER),
        field("side_area_m2", "Side area in the wind, m²", NUMBER),
      ),
      h("p.hint", "For deck cargo, fill in the last row too. The same name replaces a weight, and 0 tonnes takes it off."),
      aboard.length > 0 && h("p.hint", `On board: ${aboard.join(", ")}.`),
    ],
  });
}
