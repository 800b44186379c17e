// The cargo by grade: what is on board, what is to go, and how it stands against the shore's figure.

import { denseTable, figure, h, known, live, panel, readout, right, shipTime, signed, silence, units, zone } from "keelwatch";

/** The time of day at which the targets will be reached, if the rate stays as it is. */
export function completion({ to_go_m3, rate_m3_h, time_left_s }) {
  if (known(time_left_s)) return shipTime(Date.parse(live.time) + 1000 * time_left_s, { bare: true, day: time_left_s > 20 * 3600 });
  if (to_go_m3 === 0) return "Done";
  return known(to_go_m3) && known(rate_m3_h) ? "—" : "?";
}

/** For the last figure that the terminal gave. */
export function shoreDifference() {
  const last = live.fresh("papers")?.comparisons.at(-1);
  if (!last) return null;
  const { grade, at, basis, is_final } = last.figure;
  const share = known(last.difference_pct) && `${signed(last.difference_pct, 2)} %`;
  return readout("Ship less shore", [signed(last.difference, 0), live.ship.papers.bases[basis]], {
    note: [share, grade, is_final ? "final" : shipTime(at, { bare: true })].filter(Boolean).join(", "),
  });
}

export function gradeTable() {
  if (!live.last("cargo-figures")?.grades.length) return null;
  const figures = live.fresh("cargo-figures");
  if (!figures) return h("p.banner", `The figures by grade and the stop levels are unknown. ${silence("the loading log")}`);
  const { volume, rate } = units;
  const headings = ["Grade", ">On board, t", `>On board, ${volume.symbol}`, ">To go, t", `>To go, ${volume.symbol}`, `>Rate, ${rate.symbol}`, `>Completion, ${zone()}`];
  const cargo = figures.uses.find(({ name }) => name === "cargo");
  return panel(null, denseTable("Cargo by grade", headings, figures.grades.map(row), figures.grades.length > 1 && row({ ...cargo, name: "All cargo" })));
}

function row(grade) {
  const about = (value) => (known(value) && !grade.is_exact ? "≈" : "");
  const ifPlanned = (words) => right(grade.has_targets && words);
  return h("tr",
    h("td.words", grade.name),
    right(about(grade.aboard_t), figure(grade.aboard_t)),
    right(about(grade.aboard_m3), units.volume.figure(grade.aboard_m3)),
    ifPlanned([about(grade.to_go_t), figure(grade.to_go_t)]),
    ifPlanned([about(grade.to_go_m3), units.volume.figure(grade.to_go_m3)]),
    ifPlanned(units.rate.figure(grade.rate_m3_h)),
    ifPlanned(completion(grade)),
  );
}
