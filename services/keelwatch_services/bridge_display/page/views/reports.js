// Links to the paperwork.

import { h } from "../dom.js";
import { live } from "../live.js";

export const title = "Reports";

const FORMATS = { html: "Open to print", xlsx: "Excel", csv: "CSV" };

export function draw() {
  // In another tab, so that this one goes on sounding.
  const link = (name, format) => h("a.button", { href: `reports/${name}.${format}`, target: "_blank" }, FORMATS[format]);
  return live.ship.reports.map(({ name, title, formats }) =>
    h("section.panel", h("header", h("h2", title), formats.map((format) => link(name, format)))),
  );
}
