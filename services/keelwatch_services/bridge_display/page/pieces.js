// What the views are built of.

import { h } from "./dom.js";
import { isLinked, live } from "./live.js";
import { inUnits } from "./units.js";
import { sentence } from "./words.js";

const MOST_NOTES = 4;

/**
 * A labelled figure. `tone` is a priority, and is for what needs attention.
 * @param {string} label
 * @param {string[]} figure Its value, and perhaps its unit.
 * @param {{note?: unknown, tone?: unknown, large?: boolean}} [more]
 */
export function readout(label, [value, unit], { note, tone, large } = {}) {
  return h("div.readout", { class: [tone, large && "large", value === "?" && "unknown"] },
    h("span.label", label),
    h("span.value", h("b", value), unit && h("small", unit)),
    note && h("span.note", note),
  );
}

export const panel = (title, ...body) => h("section.panel", title && h("h2", title), body);
/** Panels side by side, as many as fit at `least_rem` each. One in `wide(...)` takes a whole row. */
export const panelGrid = (least_rem, ...panels) => h("div.panel-grid", { vars: { least: `${least_rem}rem` } }, panels);
export const wide = (...content) => h("div.whole-row", content);
export const button = (words, onclick) => h("button", { key: words, onclick }, words);
export const toolbar = (left, ...buttons) => h("div.toolbar", h("div.lead", left), buttons);
export const verdict = (words, tone) => h("strong.verdict", { class: tone }, words);
export const empty = (words) => h("p.empty", words);

export function notes(texts, tone) {
  const shown = texts.length > MOST_NOTES + 1 ? MOST_NOTES : texts.length; // one more takes no more room than its fold
  const hidden = texts.length - shown;
  return texts.length > 0 && h("ul.notes", { class: tone },
    texts.slice(0, shown).map((text) => h("li", sentence(inUnits(text)))),
    hidden > 0 && h("li", h("details", h("summary", `${hidden} more`),
      texts.slice(shown).map((text) => h("p", sentence(inUnits(text)))),
    )),
  );
}

/** Headings that start with > stand over figures. It takes the focus, so that keys can scroll it on a narrow screen. */
export const table = (headings, rows) => h("table.list", { tabindex: 0 }, head(headings), h("tbody", rows));

/** A table of many figures in small type. Its first column stays in sight while the rest scrolls. */
export function denseTable(label, headings, rows, totals) {
  return h("div.scrolls", { role: "region", "aria-label": label, tabindex: 0 },
    h("table.list.dense", head(headings), h("tbody", rows), totals && h("tfoot", totals)),
  );
}

function head(headings) {
  const heading = (text) => (text.replace(/^>/, "") ? h("th", { class: text.startsWith(">") && "right" }, text.replace(/^>/, "")) : h("td"));
  return h("thead", h("tr", headings.map(heading)));
}

/** A link to a report. It opens in another tab, so that this one goes on sounding, and in this palette. */
export function reportLink(name, format, words, query = {}) {
  const asked = new URLSearchParams({ ...query, palette: document.documentElement.dataset.palette });
  return h("a.button", { href: `reports/${encodeURIComponent(name)}.${format}?${asked}`, target: "_blank" }, words);
}

export const right = (...content) => h("td.right", content);
export const cell = (...content) => h("td", content);

export function silence(service) {
  return isLinked() ? `No data from ${service}.` : "No contact with the server.";
}

/** Draws a part of the state. `service` is its sender, like "the list watch". Once it is stale, it is barred and says so. */
export function whileFresh(name, service, draw) {
  const part = live.last(name);
  if (!part) return h("p.banner", `NO DATA. ${silence(service)}`);
  const isFresh = live.isFresh(name);
  return [
    !isFresh && h("p.banner", `STALE. ${silence(service)} These figures are old: do not rely on them.`),
    h("div.stack", { class: !isFresh && "stale" }, draw(part, isFresh)),
  ];
}
