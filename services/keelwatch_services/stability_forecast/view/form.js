// Harbour or sea, and what is in the holds.

import { field, grid, h, live, NUMBER, openEntry, typed } from "keelwatch";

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
