// A table that is worked like a spreadsheet. The focus moves at once, so that no key is lost.

import { h, redraw, redrawNow } from "keelwatch";
import { isUnread } from "./cells.js";
import { cancelTyping, change, endTyping, type } from "./store.js";

/** @type {Record<string, [number, number]>} */
const ARROWS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
// Hundreds of inputs make every frame slow. So in a longer table a cell is only text until it is reached.
const MOST_ROWS_OF_INPUTS = 8;

const lastCells = new Map(); // by grid: the name of its one stop for the Tab key
const lastRows = new Map(); // a row that looks the same is not drawn again
let editing = null; // the input whose text is the officer's, and is left alone
let hasCaret = false; // left and right then move within the text
let isLeaving = false;
let refusal = null;

/**
 * @typedef {object} Cell
 * @property {string} field
 * @property {string} label
 * @property {any} kind From cells.js.
 * @property {unknown} value
 * @property {(work: any, value: any, isAlone?: boolean) => any} write
 * @property {unknown} [isInvalid]
 * @property {boolean} [isPending] Its value is from before an edit.
 * @property {unknown} [class]
 * @property {string} [placeholder]
 */

/**
 * A row has an `id`, perhaps a `head`, and `cells`: each a `Cell`, or content that cannot be edited.
 * `extraRow(place)` makes a row past the last, for a paste that is longer than the table.
 */
export function grid(name, label, headings, rows, extraRow = null) {
  const nameOf = (row, cell) => `${name}.${row.id}.${cell.field}`;
  const names = rows.flatMap((row) => row.cells.filter(isCell).map((cell) => nameOf(row, cell)));
  const stop = names.includes(lastCells.get(name)) ? lastCells.get(name) : names[0];
  const isLong = rows.length > MOST_ROWS_OF_INPUTS;
  // The one that is left stays until the focus has gone, or a tablet would put its keypad away.
  const inputs = isLong ? [stop, document.activeElement?.getAttribute("name")] : names;
  const placeOf = (input) => input.dataset.cell.split(" ").map(Number);
  const on = (handle) => (event) => event.target.dataset.cell && handle(event, rows, placeOf(event.target), extraRow);
  const content = (row, r) => (cell, c) => {
    if (!isCell(cell)) return h("td.fixed", cell);
    const own = nameOf(row, cell);
    const shared = {
      class: ["entry", cell.kind.isNumber && "number", cell.kind.options && "choice"],
      "data-name": own,
      "data-cell": `${r} ${c}`,
      "aria-invalid": (cell.isInvalid || isUnread(cell.value)) && "true",
    };
    const focusing = { name: own, tabindex: own === stop ? 0 : -1, onfocus: ({ target }) => arrive(target), onblur: finish };
    return h("td", { class: [cell.class, cell.isPending && "pending"] },
      inputs.includes(own) ? control(cell, { ...shared, ...focusing }) : h("div", { ...shared, "data-placeholder": cell.placeholder }, cell.kind.show(cell.value)),
    );
  };
  const drawn = (row, r) => {
    const key = `${name}.${row.id}`;
    const isHere = (each) => each?.startsWith(`${key}.`);
    const looks = JSON.stringify([r, row.class, row.head, row.title, isHere(stop) && stop, inputs.filter(isHere), row.cells.map(looksOf)]);
    if (lastRows.get(key)?.looks !== looks) {
      const head = row.head && h("th", { scope: "row", title: row.title }, row.head);
      lastRows.set(key, { looks, row: h("tr", { class: row.class }, head, row.cells.map(content(row, r))) });
    }
    return lastRows.get(key).row;
  };
  const heading = (text) => h("th", { scope: "col", class: text.startsWith(">") && "right" }, text.replace(/^>/, ""));
  const handlers = { onkeydown: on(onKey), oninput: on(onInput), onpaste: on(onPaste), onmousedown: on(onPress), ondblclick: on(({ target }) => placeCaret(target)) };
  return h("div.sheet-grid", { key: name, class: isLong && "long" },
    h("table", { "aria-label": label, "data-grid": name, ...handlers },
      h("thead", h("tr", headings.map(heading))),
      h("tbody", rows.map(drawn)),
    ),
  );
}

const isCell = (cell) => Boolean(cell?.write);
// A label names its unit, so it changes whenever the same value would be shown otherwise.
const looksOf = (cell) => (isCell(cell) ? [cell.label, cell.value, cell.isInvalid, cell.isPending, cell.class, cell.placeholder] : cell);

/** @param {Cell} cell */
function control({ kind, value, label, placeholder }, shared) {
  const text = kind.show(value);
  const all = { ...shared, "aria-label": label };
  if (kind.options) return h("select", { ...all, "data-value": text }, kind.options.map((words) => h("option", words)));
  const keypad = { inputmode: kind.inputmode, enterkeyhint: "next", autocomplete: "off", spellcheck: "false" };
  return h("input", { ...all, ...keypad, value: text, placeholder });
}

/** Call it after each drawing: once typed in, an input no longer follows its attribute. */
export function showValues(root) {
  for (const each of root.querySelectorAll("select[data-value]")) {
    if (each.value !== each.dataset.value) each.value = each.dataset.value;
  }
  for (const input of root.querySelectorAll("input")) {
    if (input === editing) continue;
    if (input.value !== input.defaultValue) input.value = input.defaultValue;
    if (input === document.activeElement && input.dataset.cell) selectAll(input);
  }
}

/** Why the last paste or copy was not made. */
export const editRefusal = () => refusal;

export function finish() {
  endTyping();
  if (editing) redraw();
  editing = null;
  hasCaret = false;
}

function selectAll(input) {
  if (input.localName === "input" && input.selectionEnd - input.selectionStart < input.value.length) input.select();
}

/** Gives the cell the focus, and makes it an input first if it is only text. */
function reach(cell) {
  const [place, table] = [cell.parentElement, cell.closest("table")];
  finish();
  if (cell.localName === "div") {
    lastCells.set(table.dataset.grid, cell.dataset.name);
    redrawNow();
  }
  const input = place.firstElementChild;
  input.focus();
  selectAll(input);
  return input;
}

/** A tap comes as this too, and a swipe does not. */
function onPress(event) {
  if (event.target.localName !== "div") return;
  event.preventDefault();
  const input = reach(event.target);
  if (input.localName === "select" && event.button === 0) input.showPicker?.();
}

function arrive(input) {
  lastCells.set(input.closest("table").dataset.grid, input.name);
  finish();
  for (const each of input.closest("table").querySelectorAll("[tabindex='0']")) each.tabIndex = -1;
  input.tabIndex = 0;
  isLeaving = false;
  selectAll(input);
}

function placeCaret(input) {
  if (input.localName !== "input") return;
  editing = input;
  hasCaret = true;
  input.setSelectionRange(input.value.length, input.value.length);
}

function onInput({ target }, rows, [r, c]) {
  const cell = rows[r].cells[c];
  const value = cell.kind.read(target.value);
  refusal = null;
  if (cell.kind.options) return change((work) => cell.write(work, value));
  editing = target;
  type((work) => cell.write(work, value), target);
}

function onKey(event, rows, [r, c]) {
  const { key, target, shiftKey } = event;
  const cells = [...event.currentTarget.querySelectorAll("[data-cell]")];
  const goTo = (next) => {
    event.preventDefault();
    reach(next ?? target);
  };
  const towards = ([down, across]) => {
    for (let far = 1; rows[r + far * down]?.cells[c + far * across] !== undefined; far++) {
      const next = cells.find((each) => each.dataset.cell === `${r + far * down} ${c + far * across}`);
      if (next) return next;
    }
    return null;
  };
  if (target !== editing) selectAll(target); // a second click leaves a caret, and typing must still replace
  if (event.isComposing || event.altKey) return;
  if (event.ctrlKey || event.metaKey) {
    const above = !rows[r - 1]?.isTotal && rows[r - 1]?.cells[c];
    if (key.toLowerCase() !== "d") return;
    refusal = above?.isPending ? "Nothing was copied: the cell above was still being calculated. Try again" : null;
    if (isCell(above) && !refusal) change((work) => rows[r].cells[c].write(work, above.value));
    goTo(refusal ? target : towards(ARROWS.ArrowDown));
    redraw();
  } else if (key === "Escape") {
    isLeaving = !editing;
    cancelTyping();
    finish();
  } else if (key === "F2") {
    placeCaret(target);
  } else if (key === "Tab") {
    const next = cells[cells.indexOf(target) + (shiftKey ? -1 : 1)];
    if (next && !isLeaving) goTo(next);
  } else if (key === "Enter") {
    goTo(towards(shiftKey ? ARROWS.ArrowUp : ARROWS.ArrowDown));
  } else if (ARROWS[key] && !(hasCaret && ARROWS[key][1])) {
    goTo(towards(ARROWS[key]));
  }
}

/** A column or a block, from here down. Rows of totals are passed over. It is made whole, or not at all. */
function onPaste(event, rows, [r, c], extraRow) {
  const lines = event.clipboardData.getData("text/plain").replace(/\r?\n$/, "").split(/\r\n|\r|\n/).map((line) => line.split("\t"));
  if (lines.length === 1 && lines[0].length === 1) return;
  event.preventDefault();
  finish();
  const below = rows.slice(r).filter((row) => !row.isTotal);
  const pairs = lines.flatMap((texts, down) => {
    const row = below[down] ?? extraRow?.(r + down);
    return texts.map((text, across) => [row?.cells[c + across], text]);
  });
  const misfit = pairs.find(([cell, text]) => !isCell(cell) || cell.kind.accepts?.(text) === false);
  refusal = misfit && `Nothing was pasted: there is no cell here for '${misfit[1].slice(0, 20)}'. Check the rows and columns`;
  if (!misfit) change((work) => pairs.reduce((done, [cell, text]) => cell.write(done, cell.kind.read(text), true), work));
  redraw();
}

/**
 * A grid of records with the same fields. Columns are [field, heading, kind, placeholder].
 * `write(work, edit)` puts `edit(records)` into the work. With a `corner` the rows are numbered, and
 * there is always a blank one to add to.
 * @param {string} name
 * @param {string} label
 * @param {any[][]} columns
 * @param {any[]} records
 * @param {(work: any, edit: (records: any[]) => any[]) => any} write
 * @param {{corner?: string, isInvalid?: (place: number, field: string) => unknown, last?: (place: number) => unknown}} [more]
 */
export function recordGrid(name, label, columns, records, write, { corner, isInvalid, last } = {}) {
  const withValue = (place, field, value) => (all) =>
    Array.from({ length: Math.max(all.length, place + 1) }, (_, each) => (each === place ? { ...all[each], [field]: value } : (all[each] ?? {})));
  const row = (place) => ({
    id: place,
    head: corner && String(place + 1),
    cells: [
      ...columns.map(([field, heading, kind, placeholder]) => ({
        field,
        kind,
        placeholder: (!corner || place < records.length) && placeholder,
        label: corner ? `${corner} ${place + 1}, ${heading}` : heading,
        value: records[place]?.[field],
        isInvalid: isInvalid?.(place, field),
        class: !kind.isNumber && "words",
        write: (work, value) => write(work, withValue(place, field, value)),
      })),
      ...(last ? [place < records.length ? last(place) : ""] : []),
    ],
  });
  const headings = [corner, ...columns.map(([, heading, kind]) => (kind.isNumber ? `>${heading}` : heading)), last && "Remove"];
  const rows = Array.from({ length: corner ? records.length + 1 : 1 }, (_, place) => row(place));
  return grid(name, label, headings.filter(Boolean), rows, corner ? row : null);
}
