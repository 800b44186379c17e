// One flooded ship: where it settles, its openings, its residual GZ and its strength.

import { angle, capital, cell, chart, empty, figure, h, known, live, notes, panel, panelGrid, readout, right, table, units } from "keelwatch";
import { section, sideView } from "./drawing.js";

const MOST_OPENINGS = 5;

/** `tried` is the same ship after a counter-measure, and is drawn beside it. `more` is a further panel. */
export function floodedShip(found, tried, more) {
  const { rest, detail } = found;
  if (!rest) return [sideView(found), more];
  return [
    rest.upright_gm_m < 0 && notes(["GM is below zero: the heel is a loll. Never fill a tank on the high side"], "alarm"),
    h("div.readouts", figures(found, tried)),
    h("div.flooding", section(found), levers(found, tried), openings(detail.openings, tried?.detail.openings)),
    panelGrid(48, sideView(found), more, strength(detail, tried?.detail)),
  ];
}

function figures(found, tried) {
  const fails = (code) => found.detail.criteria.some((each) => each.code === code && each.status === "fail");
  const both = (label, words, isBad) =>
    readout(label, words(found), { note: tried?.rest && `→ ${words(tried).join(" ")}`, tone: isBad && "alarm" });
  const { shear_pct, bending_pct } = found.detail;
  return [
    both("Heel", (c) => angle(c.rest.heel_deg), fails("damage-heel")),
    both("Draft aft", (c) => [figure(c.rest.draft_aft_m, 2), "m"]),
    both("Draft fwd", (c) => [figure(c.rest.draft_fore_m, 2), "m"]),
    both("Range", (c) => [`${figure(c.rest.range_deg)}°`, ""], fails("damage-range")),
    both("Greatest GZ", (c) => [figure(c.rest.greatest_gz_m, 2), "m"], fails("damage-gz") || fails("damage-area")),
    found.detail.strength && [
      both("Shear", (c) => [figure(c.detail.shear_pct), "%"], shear_pct > 100),
      both("Bending", (c) => [figure(c.detail.bending_pct), "%"], bending_pct > 100),
    ],
  ];
}

function levers({ rest, detail: { gz } }, tried) {
  const { least_gz_m, least_range_deg } = live.ship.damage;
  const line = (kind, curve) => {
    const shown = curve.heel_deg.filter((heel_deg) => heel_deg <= 60);
    return { kind, x: shown, y: curve.gz_m.slice(0, shown.length) };
  };
  const rest_deg = Math.abs(rest.heel_deg);
  const limit = { kind: "limit", x: [rest_deg, rest_deg + least_range_deg], y: [least_gz_m, least_gz_m] };
  const triedSide = tried?.rest && tried.detail.gz.side !== gz.side ? ` (trial: to ${tried.detail.gz.side})` : "";
  return panel(`Residual GZ to ${gz.side}, m${triedSide}`, chart({
    label: "Residual righting lever against heel",
    lines: [limit, tried?.rest && line("forecast", tried.detail.gz), line("now", gz)].filter(Boolean),
    marks: [{ x: rest_deg + rest.range_deg, label: "range ends" }],
    xUnit: "°",
  }));
}

function openings(all, tried) {
  const title = "Openings above the water, m";
  if (!all.length) return panel(title, empty("The ship's data lists none."));
  const row = ({ id, kind, height_m }) =>
    h("tr", { class: height_m <= 0 && "alarm" },
      cell(id, kind === "unprotected" && h("small", " (cannot be closed)")),
      right(h("b", height_m <= 0 ? `${figure(-height_m, 2)} UNDER` : figure(height_m, 2))),
      tried && right(`→ ${figure(tried.find((each) => each.id === id)?.height_m, 2)}`),
    );
  const list = (some) => h("table.list", h("tbody", some.map(row)));
  const rest = all.slice(MOST_OPENINGS);
  return panel(title, list(all.slice(0, MOST_OPENINGS)), rest.length > 0 && h("details", h("summary", `${rest.length} more`), list(rest)));
}

function strength(detail, tried) {
  if (!detail.strength) return null;
  const curve = (label, column, least, most) => {
    const line = (kind, of, name) => of && { kind, x: of.x_m, y: of[name].map((value) => (known(value) ? units.force.shown(value) / 1000 : null)) };
    const now = detail.strength;
    const lines = [line("limit", now, least), line("limit", now, most), line("forecast", tried?.strength, column), line("now", now, column)];
    return panel(label, chart({ label: `${label} along the hull`, lines: lines.filter(Boolean), xUnit: " m, aft" }));
  };
  return h("div.stack",
    h("div.flooding",
      curve(`Shear force, 1000 ${units.force.symbol}`, "shear_kn", "shear_min_kn", "shear_max_kn"),
      curve(`Bending, 1000 ${units.moment.symbol} (hogging up)`, "bending_knm", "sagging_knm", "hogging_knm"),
    ),
    notes([`The strength is against the ${detail.strength_limits} limits of an undamaged hull. A damaged hull is weaker`]),
  );
}

export function worstCases({ cases, case_count }) {
  const row = ({ spaces, name, margin_pct, text, keeps_criteria }) =>
    h("tr", { class: !keeps_criteria && "alarm" }, cell(spaces.join(", ")), cell(capital(name)), right(h("b", `${figure(margin_pct)} %`)), cell(text));
  return panel(`The worst of ${case_count} cases`, table(["Flooded", "Damage", ">Margin", "Least margin in"], cases.map(row)));
}
