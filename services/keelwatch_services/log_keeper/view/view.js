// The papers of the present port call.

import { button, cell, confirm, field, group, h, live, notes, openEntry, panelGrid, reportLink, table, toolbar, verdict, whileFresh } from "keelwatch";
import { bilgePumped, canTest, cargoLog, declaration, declarations, rain } from "./bulk-cargo.js";
import { hidden, paper, present, printing, WORKS, when } from "./pieces.js";
import { shoreFigure, shoreFigures } from "./shore.js";
import { surveys } from "./survey.js";
import { ullages } from "./ullages.js";
import { history } from "./voyages.js";

export const codes = /^cargo-unfit$/;

const hasHolds = live.ship.papers.holds.length > 0;
const hasTanks = live.ship.papers.cargo_tanks.length > 0;

export const forms = {
  "shore-figure": { label: "Shore figure", open: shoreFigure },
  ...(hasHolds && {
    declaration: { label: "Enter a declaration", open: declaration, codes: /^cargo-(undeclared|unfit)$/ },
    "can-test": { label: "Can test", open: canTest },
    rain: { label: "Rain", open: rain },
    "bilge-pumped": { label: "Log bilge pumping", open: bilgePumped, codes: /^(hold-water-|list-(growing|high)$|liquefaction-reserve-low$)/ },
  }),
};

const REPORTS = { "ullages-before": "Before", "ullages-after": "After", "draft-survey": "Survey", declaration: "Declaration", "call-log": "Log" };

const inWords = ({ voyage, work, port }) => (port ? `Voyage ${voyage}, ${work} at ${port}` : "No port is named");

export function draw() {
  const call = live.fresh("papers")?.call;
  return [
    toolbar(
      call ? verdict(inWords(call)) : verdict("PAPERS UNKNOWN", "doubt"),
      call && button(call.port ? "Correct the port call" : "Name the port call", () => portCall(call)),
      call?.port && button("New port call", () => portCall()),
    ),
    whileFresh("papers", "the loading log", (state) => [
      notes(state.stops.map(({ cargo, text }) => `Do not load ${cargo ?? "this cargo"}: ${text}`), "alarm"),
      panelGrid(34,
        hasTanks && [ullages(state, "before"), ullages(state, "after")],
        hasHolds && [declarations(state), cargoLog(state), surveys(state)],
        shoreFigures(state),
        hasTanks && history(state),
        !hasHolds && live.ship.papers.can_survey && surveys(state),
        otherPapers(state),
      ),
    ]),
  ];
}

/** With a call, it corrects that one's heading. */
function portCall(call) {
  const last = present();
  const next = last?.port && last.work === "loading" ? "discharging" : "loading";
  openEntry("port-call", {
    title: call ? "This port call" : "Begin a new port call",
    narrow: true,
    body: [
      !call && hidden("is_new", "yes"),
      group(field("voyage", "Voyage", { value: last?.voyage }), field("work", "Work", { options: WORKS, value: call?.work ?? next })),
      group(field("port", "Port", { value: call?.port }), field("berth", "Berth", { value: call?.berth })),
      !call && h("p.hint", "The present papers are put away, and can be opened again. A tanker's figures go into the history of voyages."),
    ],
  });
}

function otherPapers({ earlier }) {
  const row = (call) => {
    const words = inWords(call);
    const reopen = () => confirm("reopen-port-call", "Open it again", `${words}. All entries will go to that call, until you open the present one again.`, { id: String(call.id), words });
    return h("tr", { key: call.id },
      cell(words, h("div", h("small", when(call.opened)))),
      h("td.buttons", call.has.map((name) => reportLink(name, "html", REPORTS[name], { of: call.id })), button("Open again", reopen)),
    );
  };
  return paper("Other papers", null,
    h("div.toolbar", printing("condition", "Loading condition"), printing("hold-plan", "Hold plan (BLU form)"), printing("cargo-plan", "Cargo plan"), hasTanks && printing("ullage", "Ullages now")),
    earlier.length > 0 && table(["Other port calls", ""], earlier.toReversed().map(row)),
  );
}
