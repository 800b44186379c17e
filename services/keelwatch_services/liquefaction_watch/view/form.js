// Water in the holds.

import { grid, h, live, NUMBER, openEntry, standing } from "keelwatch";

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
      grid("holds", "Hold", columns, (live.last("liquefaction")?.holds ?? []).map(({ id }) => ({ id, label: id })), "hold"),
      h("p.hint", "A hold that is marked wet counts as liquid until it is marked dry."),
      standing(/^hold\./),
    ],
  });
}
