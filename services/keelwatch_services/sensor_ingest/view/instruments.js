// The health of each source of readings, and the way to enter what it would give.

import { capital, cell, figure, formButton, h, live, notes, panel, right, silence, table } from "keelwatch";

export function instruments() {
  const sources = live.fresh("instruments");
  const byHand = live.fresh("entries")?.length;
  return panel(null,
    h("header", h("h2", "Instruments"), byHand > 0 && h("span.aside", `${byHand} entered by hand`)),
    !sources && h("p.hint", `Unknown. ${silence("the instrument reader")}`),
    sources?.length === 0 && h("p.hint", "None is connected. Enter the readings by hand."),
    sources?.length > 0 && table(["Source", "State", ">Messages refused"], sources.map(row)),
    h("div.toolbar", live.ship.tanks?.length > 0 && formButton("dip"), ["drafts", "heel", "waves", "reading"].map((name) => formButton(name))),
  );
}

function row({ id, settled, problem, lost, rejected }) {
  const state = () => {
    if (!settled) return "Starting";
    if (problem) return [h("strong.chip.alarm", "NO READINGS"), ` ${capital(problem)}`];
    return lost.length ? [h("strong.chip.warning", `${lost.length} LOST`), notes(lost)] : "Working";
  };
  return h("tr", { key: id }, cell(h("strong", id)), cell(state()), right(figure(rejected)));
}
