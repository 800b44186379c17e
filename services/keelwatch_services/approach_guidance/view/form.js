// The point to approach, and what to keep clear of.

import { field, grid, group, h, knots, live, NUMBER, openEntry, typed } from "keelwatch";

const SPARE_HAZARDS = 2;

export function approachPoint() {
  // Filled from the approach under way, lest a correction drop its hazards.
  const now = live.last("approach")?.approach;
  const fromTerminal = now?.terminal && now.hose_length_m;
  const hazards = (now?.hazards ?? []).map(({ name, points, radius_m }) => (
    { name, points: points.join(" | "), radius_m: typed(radius_m || null) }
  ));
  const rows = [...hazards, ...Array(SPARE_HAZARDS).fill(null)].map((values, place) => ({ label: place + 1, values }));
  const columns = [["name", "Name", {}], ["points", "Centre, or corners with | between them", { class: "wide" }], ["radius_m", "Radius, m", NUMBER]];
  openEntry("approach", {
    title: "Approach point",
    body: [
      group(
        field("name", "Name", { value: now?.name }),
        field("position_of", "Position of", {
          options: [["point", "The loading point"], ["terminal", "The terminal"]],
          value: fromTerminal ? "terminal" : "point",
        }),
        field("position", "Position", { value: fromTerminal ? now.terminal : now?.point, hint: "Like 59 30,5 N 010 15,2 E" }),
      ),
      group(
        field("hose_bearing_deg", "Hose bearing, ° true", { ...NUMBER, value: typed(now?.hose_bearing_deg), hint: "From the terminal to the point" }),
        field("hose_length_m", "Hose length, m", { ...NUMBER, value: typed(now?.hose_length_m), hint: "With the terminal's position" }),
        field("speed_kn", "Approach speed, kn", { ...NUMBER, value: typed(knots(now?.speed_m_s)), hint: "Blank for the ship's usual" }),
      ),
      grid("hazards", "Hazard", columns, rows),
      now && [
        h("p.hint", `This replaces the approach that is under way, and keeps its guidance law, '${now.law}'.`),
        ["law", "lead_deg"].map((name) => h("input", { type: "hidden", name, value: now[name] })),
      ],
    ],
    action: "Start the approach",
  });
}
