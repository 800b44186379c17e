// What the papers' panels and forms have in common.

import { button, confirm, h, live, reportLink, shipTime } from "keelwatch";

export const WORKS = [["loading", "Loading"], ["discharging", "Discharging"]];

/** A panel for one paper, with its buttons beside its title. */
export const paper = (title, buttons, ...body) =>
  h("section.panel.paper", { "aria-label": title }, h("header", h("h2", title), buttons), body);

/** Nothing, if this ship has no such report. */
export const printing = (name, words = "Print") =>
  live.ship.reports.some((each) => each.name === name) && [reportLink(name, "html", words), words === "Print" && reportLink(name, "xlsx", "Excel")];

export const withdrawal = ({ id }, words) =>
  button("Withdraw", () => confirm("withdraw-record", "Withdraw the entry", `${words}. If it corrected an earlier entry, that one stands again.`, { id: String(id), words }));

export const hidden = (name, value) => h("input", { type: "hidden", name, value });
export const tick = (name, words, checked) => h("label.paper-tick", h("input", { type: "checkbox", name, checked: Boolean(checked) }), words);
export const when = (stamp) => shipTime(stamp, { day: true });
export const stamp = (record) => h("p.hint", `${when(record.taken)}. ${record.time === record.taken ? "Entered" : "Corrected"} by ${record.operator}.`);
export const atStage = (records, stage) => records.find((each) => each.stage === stage);
export const present = () => live.last("papers")?.call;
