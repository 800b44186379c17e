// What the views are built of.

import { h } from "./dom.js";
import { isLinked, live } from "./live.js";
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
export const button = (words, onclick) => h("button", { key: words, onclick }, words);
export const toolbar = (left, ...buttons) => h("div.toolbar", h("div.lead", left), buttons);
export const verdict = (words, tone) => h("strong.verdict", { class: tone }, words);
export const empty = (words) => h("p.empty", words);

export function notes(texts, tone) {
  const hidden = texts.length - MOST_NOTES;
  return texts.length > 0 && h("ul.notes", { class: tone },
    texts.slice(0, MOST_NOTES).map((text) => h("li", sentence(text))),
    hidden > 0 && h("li", h("details", h("summary", `${hidden} more`),
      texts.slice(MOST_NOTES).map((text) => h("p", sentence(text))),
    )),
  );
}

/** Headings that start with > stand over figures. Rows are made with `row`. */
export function table(headings, rows) {
  const heading = (text) => h("th", { class: text.startsWith(">") && "right" }, text.replace(/^>/, ""));
  return h("table.list", h("thead", h("tr", headings.map(heading))), h("tbody", rows));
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
