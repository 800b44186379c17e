// The terminal's figures, against the ship's.

import { button, cell, denseTable, field, figure, group, h, known, live, NUMBER, notes, openEntry, right, shipTime, signed, typed, units, zone } from "keelwatch";
import { hidden, paper, printing, tick, when, withdrawal } from "./pieces.js";

const { bases, cargo_tanks, holds } = live.ship.papers;

export function shoreFigures({ comparisons }) {
  const row = ({ figure: shore, ship, difference, difference_pct }) =>
    h("tr", { key: shore.id },
      cell(shore.is_final ? h("b", "Final") : shipTime(shore.at, { day: true, bare: true }).slice(5), shore.grade && h("div", shore.grade)),
      right(figure(shore.quantity, 1), h("div", h("small", bases[shore.basis]))),
      right(figure(ship, 1)),
      right(h("b", signed(difference, 1)), known(difference_pct) && h("div", `${signed(difference_pct, 2)} %`)),
      h("td.buttons", button("Correct", () => shoreFigure(shore)), withdrawal(shore, `Shore figure of ${figure(shore.quantity, 1)} ${bases[shore.basis]}`)),
    );
  const whys = new Set(comparisons.map((each) => each.why_unknown).filter(Boolean));
  return paper("Hourly log, ship and shore", [printing("call-log"), button("Shore figure", () => shoreFigure())],
    comparisons.length > 0
      ? denseTable("Shore figures", [`Time, ${zone()}`, ">Shore", ">Ship", ">Ship less shore", ""], comparisons.toReversed().map(row))
      : h("p.hint", "The log writes itself. Enter the terminal's figure each hour, and its final one."),
    notes([...whys].map((why) => `A figure cannot be compared: ${why}`), "doubt"),
  );
}

/** With an earlier figure, it corrects that one's quantity. */
export function shoreFigure(earlier) {
  const last = earlier ?? live.last("papers")?.comparisons.at(-1)?.figure;
  const usual = holds.length ? "mass_t" : units.volume.symbol === "bbl" ? "tcv_bbl" : "tcv_m3";
  const offered = Object.entries(bases).filter(([basis]) => cargo_tanks.length || basis === "mass_t");
  const grades = (live.last("cargo-figures")?.grades ?? []).filter((each) => each.has_targets).map(({ name }) => [name, name]);
  openEntry("shore-figure", {
    title: earlier ? "Correct the shore figure" : "Shore figure",
    narrow: true,
    body: [
      group(
        field("quantity", "Quantity", { ...NUMBER, value: typed(earlier?.quantity), hint: "All that has passed in this port" }),
        field("basis", "In", { options: offered, value: last?.basis ?? usual }),
      ),
      earlier
        ? [hidden("at_exact", earlier.at), hidden("grade", earlier.grade), earlier.is_final ? hidden("is_final", "yes") : h("p.hint", `For ${when(earlier.at)}.`)]
        : [
            group(
              field("at", `Time, ${zone()}`, { placeholder: "now", hint: "Like 14:00. Up to 4 hours ago" }),
              grades.length > 1 && field("grade", "Grade", { options: [["", "All the cargo"], ...grades], value: last?.grade }),
            ),
            tick("is_final", "This is the final figure: the bill of lading, or the outturn"),
          ],
    ],
  });
}
