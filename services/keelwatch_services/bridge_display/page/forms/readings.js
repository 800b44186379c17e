import { h } from "../dom.js";
import { field, group, NUMBER, SIGNED } from "../fields.js";
import { live } from "../live.js";
import { cell, right, table } from "../pieces.js";
import { dayAndTime, figure } from "../words.js";
import { confirm, openEntry } from "./entry.js";

export function dip(tank) {
  const tanks = live.ship.tanks.map(({ id, name }) => [id, name ? `${id}: ${name}` : id]);
  const isCargo = live.ship.tanks.some((each) => each.cargo && (!tank || each.id === tank));
  openEntry("dip", {
    title: "Enter a dip",
    narrow: true,
    body: [
      field("tank", "Tank", { options: [["", ""], ...tanks], value: tank }),
      group(
        field("kind", "Measured as", { options: [["ullage", "Ullage"], ["sounding", "Sounding"]], value: isCargo ? "ullage" : "sounding" }),
        field("level", "Level, m", { ...NUMBER, hint: "As read, not corrected for trim" }),
      ),
      group(
        field("temperature", "Temperature, °C", { ...SIGNED, hint: "If taken" }),
        field("water", "Free water, m", { ...NUMBER, hint: "If taken" }),
      ),
      standing(/^tank\./),
    ],
  });
}

export function drafts() {
  openEntry("drafts", {
    title: "Enter drafts",
    narrow: true,
    body: [
      group(field("hull.draft_fore", "Forward, m", NUMBER), field("hull.draft_aft", "Aft, m", NUMBER)),
      group(
        field("hull.draft_port", "Amidships port, m", NUMBER),
        field("hull.draft_starboard", "Amidships starboard, m", NUMBER),
      ),
      field("sea.density", "Water density", { ...NUMBER, hint: "Like 1.025 or 1025. What is blank stays as it is." }),
      standing(/^(hull\.|sea\.density)/),
    ],
  });
}

export function waves() {
  openEntry("waves", {
    title: "Enter the waves",
    narrow: true,
    body: [
      group(
        field("sea.wave_height", "Height, m", NUMBER),
        field("sea.wave_period", "Period, s", NUMBER),
        field("sea.wave_from", "From, ° true", NUMBER),
      ),
      standing(/^sea\.wave/),
    ],
  });
}

/** The entries that still stand, so that a wrong one can be taken back. */
export function standing(pattern) {
  const entries = (live.fresh("entries") ?? []).filter((entry) => pattern.test(entry.signal));
  const row = ({ signal, value, operator, entered }) => {
    const words = signal.replace(/^(hull|sea)\./, "").replace(/[._]/g, " ");
    const withdraw = () => confirm("withdraw", "Withdraw the entry", `The entry for ${words} will no longer be used.`, { signal });
    return h("tr",
      cell(words),
      right(figure(value, 2)),
      cell(h("small", `${operator}, ${dayAndTime(entered).slice(5, 16)}`)),
      right(h("button", { type: "button", onclick: withdraw }, "Withdraw")),
    );
  };
  return entries.length > 0 && table(["Still standing", ">", "", ""], entries.map(row));
}
