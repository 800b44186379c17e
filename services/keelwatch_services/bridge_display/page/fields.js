// The parts of forms. Numbers go to the server as typed, and are read there.

import { h } from "./dom.js";

/** Not type="number", which would drop a decimal comma in some languages. */
export const NUMBER = { inputmode: "decimal", class: "number" };
/** A tablet's keypad for decimals has no minus. */
export const SIGNED = { class: "number" };

/**
 * @param {string} name
 * @param {string} label
 * @param {Record<string, any>} [attributes] With `options`, pairs of a value and its words, it is a list.
 */
export function input(name, label, { options, value, ...attributes } = {}) {
  const shared = { name, "aria-label": label, ...attributes };
  if (!options) return h("input", { autocomplete: "off", spellcheck: "false", value, ...shared });
  const option = ([id, words]) => h("option", { value: id, selected: id === value }, words);
  return h("select", shared, options.map(option));
}

/**
 * @param {string} name
 * @param {string} label
 * @param {Record<string, any>} [attributes] As for `input`, and `hint`.
 */
export function field(name, label, { hint, ...attributes } = {}) {
  return h("label.field", h("span", label), input(name, label, attributes), hint && h("small", hint));
}

export const group = (...fields) => h("div.fields", fields);

/**
 * A table of inputs. Columns are [name, heading, attributes]; rows have `label`, `values` and
 * perhaps `hints`. `idName` sends each row's `id` along.
 */
export function grid(name, corner, columns, rows, idName) {
  return h("table.grid",
    h("thead", h("tr", h("th", corner), columns.map(([, heading]) => h("th", heading)))),
    h("tbody", rows.map((row, place) =>
      h("tr",
        h("th",
          row.label,
          idName && h("input", { type: "hidden", name: `${name}.${place}.${idName}`, value: row.id }),
        ),
        columns.map(([column, heading, attributes]) =>
          h("td", input(`${name}.${place}.${column}`, `${corner} ${row.label}, ${heading}`, {
            ...attributes,
            value: row.values?.[column] ?? attributes?.value,
            placeholder: row.hints?.[column] ?? attributes?.placeholder,
          })),
        ),
      ),
    )),
  );
}

/** A figure to type over: no gaps, and never three decimals that could be read as thousands. */
export const typed = (value, decimals = 2) =>
  value === null || value === undefined ? null : String(Number(value.toFixed(decimals)));
