// The ullages before and after the work.

import { button, field, figure, grid, group, h, known, live, NUMBER, notes, openEntry, readout, SIGNED, typed } from "keelwatch";
import { atStage, hidden, paper, printing, stamp, withdrawal } from "./pieces.js";

const ABOARD = { loading: { before: "On board (OBQ)" }, discharging: { after: "Remaining (ROB)" } };
const GROUPS = [["", "As now"], ["crude", "Crude"], ["products", "Products"], ["lube", "Lube"]];

export function ullages({ call, aboard, moved, slips, overtaken }, stage) {
  const title = `Ullages ${stage} ${call.work}`;
  const taken = atStage(call.gaugings, stage);
  if (!taken) {
    return paper(title, button("Take ullages", () => take(title, stage)), h("p.hint", "Not taken yet. Set the cargo plan first: it gives the grades and densities."));
  }
  const unknown = taken.tanks.filter((tank) => !known(tank.observed_m3));
  return paper(title, printing(`ullages-${stage}`),
    stamp(taken),
    stage === "after" && overtaken && notes([overtaken], "warning"),
    amounts(ABOARD[call.work][stage] ?? "On board", aboard[stage]),
    stage === "after" && moved && amounts(call.work === "loading" ? "Loaded" : "Discharged", moved),
    notes((slips[stage] ?? []).map((text) => `Check: ${text}`), "doubt"),
    notes(unknown.map(({ id, doubt }) => `Tank ${id}: ${doubt ?? "no level"}. Measure it by hand, and correct it here`), "doubt"),
    !unknown.length && !known(aboard[stage].air_t) && notes(["A temperature or a density is missing. Correct it here"], "doubt"),
    h("div.toolbar", button("Correct", () => correct(title, taken)), button("Take again", () => take(title, stage, taken)), withdrawal(taken, title)),
  );
}

const amounts = (label, { tcv_m3, tcv_bbl, air_t }) =>
  h("div.readouts.small",
    readout(label, [figure(tcv_m3, 1), "m³ at 15 °C"]),
    readout("In barrels", [figure(tcv_bbl), "at 60 °F"]),
    readout("Oil in air", [figure(air_t, 1), "t"]),
  );

const attitude = (taken) =>
  group(
    field("draft_fore_m", "Draft forward, m", { ...NUMBER, placeholder: typed(taken?.draft_fore_m) }),
    field("draft_aft_m", "Draft aft, m", { ...NUMBER, placeholder: typed(taken?.draft_aft_m) }),
    field("list_deg", "List, °", NUMBER),
    field("side", "Side", { options: [["", ""], ["port", "Port"], ["starboard", "Starboard"]] }),
  );

function take(title, stage, taken) {
  openEntry("ullages", {
    title,
    narrow: true,
    action: "Take the ullages",
    body: [
      hidden("stage", stage),
      h("p", "Every cargo tank is recorded as its gauge shows it now. You can then correct any tank by hand."),
      taken && h("p", h("strong", "This replaces the ullages that were taken, with their corrections.")),
      attitude(),
      h("p.hint", "The drafts that you read give the trim. What is blank comes from the instruments."),
    ],
  });
}

/** The figures that stand are only hints: sending them back would pass them off as read by hand. */
function correct(title, taken) {
  const byUllage = live.ship.papers.cargo_tanks.filter((tank) => tank.by_ullage);
  const columns = [
    ...(byUllage.length ? [["ullage_m", "Ullage, m", NUMBER]] : []),
    ["sounding_m", byUllage.length ? "Or sounding, m" : "Sounding, m", NUMBER],
    ["temperature_c", "Temperature, °C", SIGNED],
    ["water_m", "Free water, m", NUMBER],
    ["density_kg_m3", "kg/m³ at 15 °C", NUMBER],
    ["grade", "Grade", {}],
    ["group", "Group", { options: GROUPS }],
  ];
  const rows = taken.tanks.map((tank) => ({
    id: tank.id,
    label: tank.id,
    hints: {
      ullage_m: typed(tank.ullage_m, 3),
      sounding_m: typed(tank.sounding_m, 3),
      temperature_c: typed(tank.temperature_c, 1),
      water_m: known(tank.water_m3) ? "dipped" : null,
      density_kg_m3: typed(tank.density_kg_m3, 1),
      grade: tank.grade,
    },
  }));
  openEntry("ullages", {
    title: `Correct: ${title.toLowerCase()}`,
    body: [
      hidden("stage", taken.stage),
      hidden("corrects", "yes"),
      h("p.hint", "What you do not type over stays as it is. Give levels as read, not corrected for trim. Enter 0 for no free water, or as the sounding of an empty tank."),
      grid("tanks", "Tank", columns, rows, "tank"),
      attitude(taken),
    ],
  });
}
