// The units and the local time that the ship has chosen. The twin of keelwatch/ship_units.py.

import { live } from "./live.js";
import { figure, known } from "./words.js";

// Each has its symbol, its size in the standard unit, and how many more decimals it needs.
const PRESSURES = { kPa: ["kPa", 1, 0], bar: ["bar", 100, 2] };
const FORCES = { kN: ["kN", 1, 0], t: ["t", 9.80665, 0] };
const VOLUMES = { m3: ["m³", 1, 0], bbl: ["bbl", 0.158987294928, -1] };
// A tank's or a hold's number begins no range, and a standard volume names its temperature.
const IN_STANDARD_UNITS = /(?<![\w.,+−-])(?<!\d\s)(?:(?<![Tt]ank |[Hh]old )([-−]?\d+(?:\.\d+)?) (to|of|and) )?([-−]?\d+(?:\.\d+)?) (kPa|kN·m|kN|m³\/h|m³)(?![\w/·]| at 15)/g;

/** Values and decimals are always given in the standard unit. Unknown stays unknown. */
function unit(/** @type {any[]} */ [symbol, size, moreDecimals], ending = "") {
  const shown = (value) => (known(value) ? value / size : null);
  const decimals = (usual = 0) => Math.max(usual + moreDecimals, 0);
  const text = (value, usual = 0) => figure(shown(value), decimals(usual));
  return {
    symbol: symbol + ending,
    shown,
    standard: (value) => (known(value) ? value * size : null),
    decimals,
    figure: text,
    /** For a `readout`. */
    pair: (value, usual = 0) => [text(value, usual), symbol + ending],
    words: (value, usual = 0) => `${text(value, usual)} ${symbol}${ending}`,
  };
}

export const units = {
  get pressure() { return unit(PRESSURES[live.units.pressure_unit]); },
  get force() { return unit(FORCES[live.units.force_unit]); },
  get moment() { return unit(FORCES[live.units.force_unit], "·m"); },
  get volume() { return unit(VOLUMES[live.units.volume_unit]); },
  get rate() { return unit(VOLUMES[live.units.volume_unit], "/h"); },
};

/** The chosen unit in place of a standard one, such as "kPa". With no choice, the same. */
export function unitFor(symbol) {
  const quantity = { kPa: "pressure", kN: "force", "kN·m": "moment", "m³": "volume", "m³/h": "rate" }[symbol];
  return quantity ? units[quantity] : unit([symbol, 1, 0]);
}

/** A text such as an alarm's, with each figure in the chosen unit. */
export function inUnits(text) {
  return text.replace(IN_STANDARD_UNITS, (all, first, joint, last, symbol) => {
    const chosen = unitFor(symbol);
    const asExact = (standard) => chosen.figure(Number(standard.replace("−", "-")), standard.split(".")[1]?.length ?? 0);
    return chosen.symbol === symbol ? all : `${first ? `${asExact(first)} ${joint} ` : ""}${asExact(last)} ${chosen.symbol}`;
  });
}

/** Sent with a form, which is then read as it was shown even if the choice has since changed. */
export const unitFields = () => Object.fromEntries(Object.entries(live.units).map(([name, value]) => [`units.${name}`, String(value)]));

/**
 * A typed number, by the rules of the server's forms: null if it is blank, and NaN if it is not one.
 * With `isAmount`, 45,000 and 45.000 are NaN too, since they could mean 45.
 */
export function parseNumber(typed, isAmount = false) {
  let text = typed.trim().replace("−", "-");
  if (!text) return null;
  if (isAmount && /^[1-9]\d{0,2}[.,]\d{3}$/.test(text)) return Number.NaN;
  if (/^-?\d{1,3}(\s\d{3})+([.,]\d*)?$/.test(text)) text = text.replace(/\s/g, "");
  return /^[-+]?(\d+[.,]?\d*|[.,]\d+)$/.test(text) ? Number(text.replace(",", ".")) : Number.NaN;
}

/** Such as "UTC", "UTC+8" or "UTC−3:30". */
export function zone(offset_min = live.units.utc_offset_min) {
  const [hours, minutes] = [Math.floor(Math.abs(offset_min) / 60), Math.abs(offset_min) % 60];
  if (!offset_min) return "UTC";
  return `UTC${offset_min > 0 ? "+" : "−"}${hours}${minutes ? `:${String(minutes).padStart(2, "0")}` : ""}`;
}

/**
 * A moment on the ship's clocks as they are set now, such as "14:05 UTC+8".
 * `bare` leaves out the zone, for use under a heading that gives it.
 */
export function shipTime(stamp, { day = false, seconds = false, bare = false } = {}) {
  if (!known(stamp)) return "?";
  const local = new Date(new Date(stamp).getTime() + 60_000 * live.units.utc_offset_min).toISOString();
  const time = local.slice(day ? 0 : 11, seconds ? 19 : 16).replace("T", " ");
  return bare ? time : `${time} ${zone()}`;
}
