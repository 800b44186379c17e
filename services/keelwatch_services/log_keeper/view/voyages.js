// The history of voyages, and the vessel experience factor.

import { button, capital, cell, denseTable, field, figure, group, h, known, NUMBER, openEntry, readout, right, typed, units } from "keelwatch";
import { hidden, paper, present, printing, WORKS, withdrawal } from "./pieces.js";

const UNITS = { m3: "m³ at 15 °C", bbl: "bbl at 60 °F" };

export function history({ call, voyages, experience_factor }) {
  const row = (each) =>
    h("tr", { key: each.id, class: each.left_out && "quiet" },
      cell(`${each.voyage}, ${each.port}`, h("div", h("small", each.day, each.left_out && `. Left out: ${each.left_out}`))),
      right(figure(each.ship, 1), h("div", h("small", UNITS[each.unit]))),
      right(known(each.shore) ? figure(each.shore, 1) : "none"),
      right(known(each.shore) && figure(each.ship / each.shore, 4)),
      h("td.buttons", button("Correct", () => pastVoyage(each)), withdrawal(each, `Voyage ${each.voyage} at ${each.port}`)),
    );
  const own = voyages.filter((each) => each.work === call.work);
  return paper("Vessel experience factor", [printing("experience-factor"), button("Add a voyage", () => pastVoyage())],
    h("div.readouts.small",
      readout(`${capital(call.work)}, ship ÷ shore`, [known(experience_factor) ? figure(experience_factor, 4) : "None"], {
        note: !known(experience_factor) && "It needs five earlier voyages that qualify",
      }),
    ),
    own.length > 0 && denseTable("History of voyages", ["Voyage", ">Ship", ">Shore", ">Ratio", ""], own.map(row)),
  );
}

function pastVoyage(earlier) {
  openEntry("past-voyage", {
    title: earlier ? "Correct the voyage" : "Add an earlier voyage",
    narrow: true,
    body: [
      earlier && hidden("replaces", earlier.id),
      group(field("voyage", "Voyage", { value: earlier?.voyage }), field("port", "Port", { value: earlier?.port })),
      group(field("day", "Day", { value: earlier?.day, placeholder: "YYYY-MM-DD" }), field("work", "Work", { options: WORKS, value: earlier?.work ?? present()?.work })),
      group(
        field("ship", "Ship's figure", { ...NUMBER, value: typed(earlier?.ship) }),
        field("shore", "Shore figure", { ...NUMBER, value: typed(earlier?.shore) }),
        field("unit", "In", { options: Object.entries(UNITS), value: earlier?.unit ?? (units.volume.symbol === "bbl" ? "bbl" : "m3") }),
      ),
      h("p.hint", "Give total calculated volumes. The ship's is less what was on board before, or what remained."),
      field("left_out", "Leave it out, because", { value: earlier?.left_out, hint: "Such as: ship-to-ship transfer, or first voyage after dry dock" }),
    ],
  });
}
