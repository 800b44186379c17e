// The kinds of cell: how each reads what is typed, and shows what it holds.
// Text that is no number is kept as `{ unread }`, so that it stays in sight and can never count as 0.

import { figure, known, parseNumber, units } from "keelwatch";

const LEAST_KG_M3 = 400;
const LONGEST_TEXT = 80;

export const isUnread = (value) => typeof value?.unread === "string";

/** For the server, to which what cannot be read is unknown. */
export const readable = (value) => JSON.parse(JSON.stringify(value, (_, each) => (isUnread(each) ? null : each)));

/** The texts that cannot be read, anywhere in a plan or an order. */
export function unreadIn(value) {
  if (isUnread(value)) return [value.unread];
  return value && typeof value === "object" ? Object.values(value).flatMap(unreadIn) : [];
}

export function whyUnread(text) {
  if (Number.isNaN(parseNumber(text))) return `'${text}' is not a number. Write it like 12.5, with no unit`;
  return `'${text}' could mean thousands or decimals. Write it like 45000 or 45.0`;
}

/** For each cell of a plan that cannot be read, with its row. */
export function whyUnreadPlan({ tanks, holds, weights, circumstances }) {
  const rows = [
    ...Object.entries(holds).map(([id, row]) => [`Hold ${id}`, row]),
    ...Object.entries(tanks).map(([id, row]) => [`Tank ${id}`, row]),
    ...weights.map((row, place) => [`Weight ${place + 1}`, row]),
    ["Water and port", circumstances],
  ];
  return rows.flatMap(([name, row]) => unreadIn(row).map((text) => `${name}: ${whyUnread(text)}`));
}

export function number(decimals, { isAmount = false, isSigned = false, isPercent = false, standard = (typed) => typed, shown = (value) => value } = {}) {
  return {
    isNumber: true,
    inputmode: isSigned ? null : "decimal", // a tablet's keypad for decimals has no minus
    read(text) {
      const value = parseNumber(isPercent ? text.replace(/(?<=\d)\s*%\s*$/, "") : text, isAmount);
      if (value === null) return null;
      return Number.isFinite(value) ? standard(value) : { unread: text.trim().slice(0, LONGEST_TEXT) };
    },
    show: (value) => (isUnread(value) ? value.unread : known(value) ? figure(shown(value), decimals) : ""),
  };
}

export const amount = (decimals) => number(decimals, { isAmount: true });
/** A spreadsheet copies its sign along. */
export const percent = (decimals) => number(decimals, { isPercent: true });
export const signedNumber = (decimals) => number(decimals, { isSigned: true });

export function volume(decimals) {
  const { standard, shown } = units.volume;
  return number(units.volume.decimals(decimals), { isAmount: true, standard, shown });
}

/** In t/m³. It reads kg/m³ too, as no liquid could be either. */
export const density = (decimals) => number(decimals, { standard: (typed) => (typed >= LEAST_KG_M3 ? typed / 1000 : typed) });

export const TEXT = {
  read: (text) => text.replace(/\s+/g, " ").trim().slice(0, LONGEST_TEXT) || null,
  show: (value) => value ?? "",
};

/** Ids with commas between them. */
export const IDS = {
  read: (text) => text.split(/[,;]/).map((id) => id.trim()).filter(Boolean),
  show: (ids) => (ids ?? []).join(", "),
};

/** From pairs of a value and its words. The first is the usual one. */
export function choice(...options) {
  const fits = (text) => ([, words]) => words.toLowerCase() === text.trim().toLowerCase();
  return {
    options: options.map(([, words]) => words),
    accepts: (text) => options.some(fits(text)),
    read: (text) => options.find(fits(text))[0],
    show: (value) => (options.find(([each]) => each === value) ?? options[0])[1],
  };
}

export const NO_OR_YES = choice([false, "No"], [true, "Yes"]);
export const ZONES = /** @type {[string, string][]} */ ([["summer", "Summer"], ["tropical", "Tropical"], ["winter", "Winter"], ["winter-north-atlantic", "Winter North Atlantic"]]);
