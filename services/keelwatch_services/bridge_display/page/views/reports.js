// Links to the paperwork.

import { h } from "../dom.js";
import { live } from "../live.js";
import { panelGrid, reportLink } from "../pieces.js";

export const title = "Reports";

const FORMATS = { html: "Open to print", xlsx: "Excel", csv: "CSV" };

export function draw() {
  return panelGrid(30, live.ship.reports.map(({ name, title, formats }) =>
    h("section.panel", h("header", h("h2", title), formats.map((format) => reportLink(name, format, FORMATS[format])))),
  ));
}
