// The plan as tables: the water and the port, holds, tanks and weights.

import { h, known, total, units } from "keelwatch";
import { amount, choice, density, isUnread, NO_OR_YES, number, percent, signedNumber, TEXT, volume, ZONES } from "./cells.js";
import { grid, recordGrid } from "./grid.js";
import { change, same, withPlan } from "./store.js";

const GROUPS = { hold: "Holds", cargo: "Cargo", slop: "Slops", ballast: "Ballast", fuel: "Fuel", "fresh-water": "Fresh water", void: "Voids", other: "Other", gone: "No longer aboard" };
const EMPTY = { by: "mass_t", amount: 0 };
const SURFACES = [["actual", "Actual"], ["max", "Greatest"], ["shift", "Real shift"]];
const KINDS = choice([null, "Not given"], ["solid", "Not grain"], ["grain", "Grain"], ["liquid", "Water"]);

const CIRCUMSTANCES = [
  ["mode", "Limits", choice(["sea", "Sea"], ["harbour", "Harbour"])],
  ["zone", "Load-line zone", choice(...ZONES)],
  ["water_density_t_m3", "Water, t/m³", density(3)],
  ["water_depth_m", "Water depth, m", number(2), "any"],
  ["under_keel_m", "Under keel, m", number(2)],
  ["max_draft_m", "Draft limit, m", number(2), "none"],
  ["max_air_draft_m", "Air draft limit, m", number(2), "none"],
  ["sag_m", "Sag, m", signedNumber(2), "calc."],
  ["ice", "Icing", NO_OR_YES],
];
const WEIGHTS = [
  ["name", "Name", TEXT],
  ["mass_t", "Tonnes", amount(1)],
  ["lcg_m", "LCG, m", signedNumber(2)],
  ["tcg_m", "TCG, m", signedNumber(2), "0"],
  ["vcg_m", "VCG, m", number(2)],
  ["x_aft_m", "Aft end, m", signedNumber(1)],
  ["x_fore_m", "Fwd end, m", signedNumber(1)],
  ["side_area_m2", "Side area, m²", amount(0), "0"],
  ["top_z_m", "Top, m", number(1)],
];

let withTwins = false;

export const twinsButton = (layout) =>
  layout.compartments.some((space) => space.twin) &&
  h("button.toggle", { "aria-pressed": String(withTwins), onclick: () => (withTwins = !withTwins) }, "Port and starboard together");

export const rowOf = (plan, space) => plan[space.section][space.id] ?? EMPTY;
export const spaceName = (space) => `${space.section === "holds" ? "Hold" : "Tank"} ${space.id}`;
const densityOf = (row) => (typeof row.density_t_m3 === "number" ? row.density_t_m3 : typeof row.stowage_factor_m3_t === "number" ? 1 / row.stowage_factor_m3_t : 1);

/** A space's figure in one measure: as it was typed, or as the service has converted it. */
export function measured(desk, space, measure) {
  const row = rowOf(desk.plan, space);
  if (row.by === measure) return row.amount;
  return isUnread(row.amount) ? null : (desk.check.answer[space.section]?.[space.id]?.[measure] ?? null);
}

/** Whether its converted figures are still those from before an edit. */
export const isAwaited = ({ plan, check }, { section, id }) => !check.isCurrent && !same(check.asked?.[section][id], plan[section][id]);

/** `fields(row, space)` gives what changes in each. */
export function withRows(work, spaces, fields) {
  return withPlan(work, (plan) => {
    const next = { ...plan, tanks: { ...plan.tanks }, holds: { ...plan.holds } };
    for (const space of spaces) next[space.section][space.id] = { ...rowOf(plan, space), ...fields(rowOf(plan, space), space, plan) };
    return next;
  });
}

export function withItsTwin(layout, space) {
  return layout.compartments.filter((each) => each === space || (withTwins && each.section === space.section && each.id === space.twin));
}

/** To type a quantity is to vouch for it. */
export const quantity = (by, value) => ({ by, amount: value, doubt: null });

/** Each is [field, heading, kind]. */
function columns(section, row = EMPTY) {
  const measures = [["fill_pct", "%", percent(1)], ["mass_t", "Tonnes", amount(1)], ["volume_m3", units.volume.symbol, volume(1)], ["ullage_m", "Ullage, m", number(2)]];
  if (section === "holds") {
    return [["cargo", "Cargo", TEXT], ["stowage_factor_m3_t", "Stowage, m³/t", number(3)], ...measures, ["kind", "Kind", KINDS], ["repose_deg", "Repose, °", number(0)]];
  }
  const moment = typeof row.free_surface === "number" ? [[row.free_surface, `${row.free_surface} t·m`]] : [];
  return [["cargo", "Contents", TEXT], ["density_t_m3", "t/m³", density(4)], ...measures, ["sounding_m", "Sounding, m", number(2)], ["free_surface", "Free surface", choice(...SURFACES, ...moment)]];
}

const isMeasure = (field) => ["fill_pct", "mass_t", "volume_m3", "ullage_m", "sounding_m"].includes(field);

function changed(field, value, plan) {
  if (isMeasure(field)) return quantity(field, value);
  const water_t_m3 = field === "kind" && value === "liquid" && plan.circumstances.water_density_t_m3;
  return water_t_m3 > 0 ? { kind: value, stowage_factor_m3_t: 1 / water_t_m3, repose_deg: null } : { [field]: value };
}

export const headings = (section) => [section === "holds" ? "Hold" : "Tank", ...columns(section).map(([, words, kind]) => (/** @type {any} */ (kind).isNumber ? `>${words}` : words))];

export function spaceRow(desk, space) {
  const { plan, check, layout } = desk;
  const row = rowOf(plan, space);
  const faults = check.faults.filter((fault) => fault.section === space.section && fault.row === space.id);
  const isOld = isAwaited(desk, space);
  const cell = ([field, words, kind]) => {
    if (field === "ullage_m" && !space.has_ullage) return "";
    return {
      field,
      kind,
      label: `${spaceName(space)}, ${words}`,
      value: isMeasure(field) ? measured(desk, space, field) : row[field],
      placeholder: isMeasure(field) ? "?" : null,
      isInvalid: faults.some((fault) => fault.field === field),
      isPending: isOld && isMeasure(field) && field !== row.by,
      class: !kind.isNumber ? "words" : field === row.by && "given",
      write: (work, value, isAlone) => withRows(work, isAlone ? [space] : withItsTwin(layout, space), (_row, _space, now) => changed(field, value, now)),
    };
  };
  const word = row.amount === null ? "unknown" : row.doubt && "in doubt";
  return {
    id: space.id,
    head: [space.id, word && h("span.flag", word)],
    title: row.doubt ?? space.name,
    class: [row.amount === 0 && row.by !== "ullage_m" && "nothing", desk.chosen === space && "chosen"],
    cells: columns(space.section, row).map(cell),
  };
}

/** What is typed here goes into every space of the group. Tonnes fill them all to the same per cent. */
function totalRow(desk, use, spaces) {
  const sum = (measure) => total(spaces.map((space) => measured(desk, space, measure)).map((each) => (isUnread(each) ? null : each)));
  const capacity_m3 = total(spaces.map((space) => space.capacity_m3));
  const volume_m3 = sum("volume_m3");
  const totals = { fill_pct: known(volume_m3) && capacity_m3 ? (100 * volume_m3) / capacity_m3 : null, mass_t: sum("mass_t"), volume_m3 };
  const shareOf = (field, space, plan) => {
    const size = (each) => each.capacity_m3 * (field === "mass_t" ? densityOf(rowOf(plan, each)) : 1);
    return field === "fill_pct" ? 1 : size(space) / total(spaces.map(size));
  };
  const cell = ([field, words, kind]) => {
    if (kind.options || (isMeasure(field) && !(field in totals)) || !capacity_m3) return "";
    const [first, ...others] = spaces.map((space) => rowOf(desk.plan, space)[field]);
    const write = (work, value) =>
      withRows(work, spaces, (_, space, plan) => changed(field, field in totals && typeof value === "number" ? value * shareOf(field, space, plan) : value, plan));
    return {
      field,
      kind,
      write,
      label: `${GROUPS[use]}, all, ${words}`,
      value: field in totals ? totals[field] : others.every((each) => same(each, first)) ? first : null,
      placeholder: field in totals ? "?" : null,
      isPending: field in totals && !desk.check.isCurrent,
      class: !kind.isNumber && "words",
    };
  };
  return { id: `all-${use}`, head: GROUPS[use], class: "total", isTotal: true, cells: columns(spaces[0].section).map(cell) };
}

function spaceGrid(desk, section) {
  const aboard = desk.layout.compartments.filter((space) => space.section === section);
  const gone = Object.keys(desk.plan[section]).filter((id) => !aboard.some((space) => space.id === id));
  const spaces = [...aboard, ...gone.map((id) => ({ section, id, use: "gone", capacity_m3: 0 }))];
  const rows = Object.keys(GROUPS).flatMap((use) => {
    const group = spaces.filter((space) => space.use === use);
    const row = (space) => spaceRow(use === "gone" ? { ...desk, layout: { compartments: [space] } } : desk, space);
    return group.length ? [totalRow(desk, use, group), ...group.map(row)] : [];
  });
  return rows.length > 0 && grid(section, section === "holds" ? "Holds" : "Tanks", headings(section), rows);
}

export function tables(desk) {
  const { plan, check } = desk;
  const isInvalid = (section) => (place, field) =>
    check.faults.some((fault) => fault.section === section && fault.field === field && (section === "circumstances" || fault.row === String(place)));
  const writeWeights = (work, edit) => withPlan(work, (now) => ({ ...now, weights: edit(now.weights) }));
  const writeCircumstances = (work, edit) => withPlan(work, (now) => ({ ...now, circumstances: edit([now.circumstances])[0] }));
  const remove = (place) =>
    h("button", { "aria-label": `Remove weight ${place + 1}`, onclick: () => change((work) => writeWeights(work, (all) => all.toSpliced(place, 1))) }, "×");
  return [
    recordGrid("port", "Water and port", CIRCUMSTANCES, [plan.circumstances], writeCircumstances, { isInvalid: isInvalid("circumstances") }),
    h("div.toolbar",
      h("small.lead.hint", "A shaded row sets its whole group. Levels are on an even keel."),
      twinsButton(desk.layout),
    ),
    spaceGrid(desk, "holds"),
    spaceGrid(desk, "tanks"),
    h("h2", "Other weights"),
    h("small.hint", "Centres of gravity: LCG forward of the aft perpendicular, TCG to starboard, VCG above the baseline."),
    recordGrid("weights", "Other weights", WEIGHTS, plan.weights, writeWeights, { corner: "Weight", isInvalid: isInvalid("weights"), last: remove }),
  ];
}
