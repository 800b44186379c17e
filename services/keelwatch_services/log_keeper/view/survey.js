// The initial and the final draft survey.

import { button, cell, field, figure, group, h, known, live, NUMBER, notes, openEntry, readout, right, table, typed } from "keelwatch";
import { atStage, hidden, paper, printing, tick, when, withdrawal } from "./pieces.js";

const STAGES = { before: "Initial", after: "Final" };
const PLACES = { fore: "Forward", mid: "Amidships", aft: "Aft" };
const OTHER = "Other weights";

const deducted = (survey) => Object.values(survey.deductibles_t).reduce((sum, each) => sum + each, 0);

export function surveys({ call, surveyed_t, queries }) {
  const row = ([stage, name]) => {
    const taken = atStage(call.surveys, stage);
    const title = `${name} draft survey`;
    return h("tr", { key: stage },
      cell(h("b", name), taken && h("div", h("small", when(taken.taken)))),
      right(taken && figure(taken.worked.displacement_t, 1)),
      right(taken && figure(deducted(taken), 1)),
      h("td.buttons", taken
        ? [button("Correct", () => enter(title, stage, taken, queries)), withdrawal(taken, title)]
        : button(`Take the ${name.toLowerCase()} survey`, () => enter(title, stage))),
    );
  };
  return paper("Draft survey", call.surveys.length > 0 && printing("draft-survey"),
    table(["Survey", ">Displacement, t", ">Deducted, t", ""], Object.entries(STAGES).map(row)),
    call.surveys.length === 2 && h("div.readouts.small",
      readout(call.work === "loading" ? "Cargo loaded" : "Cargo discharged", [figure(surveyed_t, 1), "t"], { note: !known(surveyed_t) && "Correct the survey, or tick there that the queries are checked" }),
    ),
    notes(queries.map((text) => `Query: ${text}`), "doubt"),
  );
}

function enter(title, stage, taken, queries = []) {
  const mark = (place, side) => field(`${place}_${side}_m`, `${PLACES[place]} ${side}, m`, { ...NUMBER, value: typed(taken?.marks[`${place}_${side}_m`], 3) });
  const deductible = (name, place) => {
    const mass_t = typed(taken?.deductibles_t[name], 1);
    const isGauged = !taken || taken.gauged.includes(name);
    return field(`deduct.${place}`, `${name}, t`, { ...NUMBER, value: isGauged ? null : mass_t, placeholder: mass_t ?? "from the tanks" });
  };
  openEntry("draft-survey", {
    title,
    body: [
      hidden("stage", stage),
      taken && hidden("corrects", "yes"),
      Object.keys(PLACES).map((place) => group(mark(place, "port"), mark(place, "starboard"))),
      group(
        field("water_density", "Water density", { ...NUMBER, value: typed(taken?.water_density_t_m3, 4), hint: "Like 1.025 or 1025" }),
        field("list_deg", "List by the clinometer, °", { ...NUMBER, hint: "If read. It checks the marks" }),
      ),
      group(live.ship.papers.deductibles.map(deductible), field("other_t", `${OTHER}, t`, { ...NUMBER, value: typed(taken?.deductibles_t[OTHER], 1) })),
      h("p.hint", "A deductible that is blank comes from the tanks' gauges and dips. Stores are part of the constant."),
      queries.length > 0 && [notes(queries, "doubt"), tick("queries_checked", "I have checked these queries, and the figures are right")],
    ],
  });
}
