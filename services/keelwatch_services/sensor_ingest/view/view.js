// Readings taken by hand. The other views and the alarms offer these forms.

import { field, group, live, NUMBER, openEntry, panelGrid, SIGNED, standing } from "keelwatch";
import { instruments } from "./instruments.js";
import { ownAlarmOf, ownAlarms, removeOwnAlarm, whereAndWhat } from "./own-alarms.js";

export const underAlarms = () => panelGrid(34, instruments(), ownAlarms());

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
        field("density", "Density", { ...NUMBER, hint: "If taken. Like 845 or 0.845; at 15 °C for cargo in the plan" }),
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

function reading(place) {
  openEntry("reading", {
    title: "Enter another reading",
    narrow: true,
    body: [
      whereAndWhat(live.ship.by_hand, place),
      field("value", "Reading", { ...SIGNED, hint: "It checks a working instrument, and stands in for one that has failed." }),
      standing(/./),
    ],
  });
}

/** What an alarm is about, if that is one of the ship's tanks, or one of the places that can be read. */
const tankOf = (alarm) => [alarm?.subject, ...(alarm?.about ?? [])].find(isTank);
const placeOf = ({ subject }) =>
  live.ship.by_hand.places.map(([id]) => id).find((id) => id === subject || id.endsWith(`.${subject}`) || subject.startsWith(`${id}.`));

const codes = (...names) => new RegExp(`^(${names.join("|")})$`);
const FAULTS = ["sensor-stale", "sensors-disagree", "hand-reading-mismatch"];
const SOUND_THE_TANKS = ["tank-(flooding|leak|losing|temperature-high)", "list-(unexplained|high|muster)", "roll-period-longer", "hold-water-pre-alarm"];
const MISSING_FIGURES = ["stability-unknown", "draft-mismatch", "(hold|cargo)-plan-unfollowed"];

export const forms = {
  dip: {
    label: "Enter a dip",
    open: (given) => dip(typeof given === "string" ? given : tankOf(given)),
    codes: codes("gauge-.*", "source-frozen", "flow-mismatch", ...FAULTS, ...SOUND_THE_TANKS, ...MISSING_FIGURES),
    suits: (alarm) => live.ship.tanks?.length > 0 && ifAbout(isTank)(alarm),
    answers: true,
  },
  drafts: { label: "Enter drafts", open: drafts, codes: codes(...FAULTS, ...MISSING_FIGURES), suits: (alarm) => !tankOf(alarm) && ifAbout((subject) => subject === "drafts")(alarm) },
  waves: { label: "Enter the waves", open: waves, codes: /^roll-resonance$/ },
  heel: {
    label: "Enter the list",
    open: heel,
    codes: codes("inclinometer-lost", "list-(unexplained|high)", "stability-unknown", ...FAULTS),
    suits: (alarm) => !tankOf(alarm) && ifAbout((subject) => subject === "heel")(alarm),
  },
  reading: {
    label: "Enter another reading",
    open: (alarm) => reading(alarm && placeOf(alarm)),
    codes: codes("sensor-jumped", "source-frozen", ...FAULTS),
    suits: ifAbout((subject) => subject !== "drafts" && subject !== "heel"),
    answers: true,
  },
  "remove-own-alarm": { label: "Remove this alarm", open: removeOwnAlarm, codes: /^own-alarm-/, suits: ownAlarmOf, answers: true },
};
