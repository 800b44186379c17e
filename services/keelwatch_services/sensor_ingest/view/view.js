// Readings taken by hand. The other views and the alarms offer these forms.

import { field, group, live, NUMBER, openEntry, SIGNED, standing } from "keelwatch";

export { underAlarms } from "./own-alarms.js";

const CROSS_CHECKS = /^(sensors-disagree|hand-reading-mismatch)$/;

/** A cross-check is about one thing, and offers only the form in which that is read. */
const ifAbout = (test) => (alarm) => !CROSS_CHECKS.test(alarm.code) || test(alarm.subject);
const isTank = (subject) => live.ship.tanks?.some(({ id }) => id === subject) ?? false;

function dip(tank) {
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
        field("water", "Free water, m", { ...NUMBER, hint: "If taken. 5 cm is 0.05" }),
        field("oxygen", "Oxygen, %", { ...NUMBER, hint: "If taken" }),
      ),
      standing(/^tank\./),
    ],
  });
}

function drafts() {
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

function waves() {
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

function heel() {
  openEntry("heel", {
    title: "Enter the list",
    narrow: true,
    body: [
      group(
        field("list_deg", "List, °", { ...NUMBER, hint: "The middle of the clinometer's swings" }),
        field("side", "Side", { options: [["", ""], ["port", "Port"], ["starboard", "Starboard"]] }),
      ),
      standing(/^hull\.heel/),
    ],
  });
}

export const forms = {
  dip: { label: "Enter a dip", open: dip, codes: /^(gauge-|(sensors-disagree|hand-reading-mismatch)$)/, suits: ifAbout(isTank) },
  drafts: { label: "Enter drafts", open: drafts, codes: /^(draft-mismatch|sensors-disagree|hand-reading-mismatch)$/, suits: ifAbout((subject) => subject === "drafts") },
  waves: { label: "Enter the waves", open: waves, codes: /^roll-resonance$/ },
  heel: { label: "Enter the list", open: heel, codes: /^(inclinometer-lost|sensors-disagree)$/, suits: ifAbout((subject) => subject === "heel") },
};
