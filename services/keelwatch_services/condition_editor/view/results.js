// What follows from the plan: the verdict, the key figures, the curves, the criteria and the strength.

import { angle, capital, cell, chart, denseTable, figure, h, inUnits, known, notes, panel, readout, right, trim, unitFor, units } from "keelwatch";
import { editRefusal } from "./grid.js";
import { kept } from "./kept.js";
import { change, withPlan } from "./store.js";

export const VERDICTS = {
  "within limits": ["Within limits"],
  fails: ["OUTSIDE LIMITS", "alarm"],
  unknown: ["UNKNOWN", "doubt"],
  pending: ["Damage pending", "doubt"],
  calculating: ["Calculating…", "quiet"],
};
const DECIMALS = { m: 2, "%": 0, "°": 1, t: 0, "t/m²": 1 };
const CURVES = {
  shear: { label: "Shear force", unit: "kN", curve: "shear_kn", least: "shear_min_kn", most: "shear_max_kn" },
  bending: { label: "Bending (hog +)", unit: "kN·m", curve: "bending_knm", least: "sagging_knm", most: "hogging_knm" },
};

const isAwaited = (answer, criterion) => criterion.code === "damage" && answer.is_damage_pending;
const withStatus = (check, status) => (check.condition?.criteria ?? []).filter((each) => each.status === status && !isAwaited(check.answer, each));
/** As a share of its limit. One that has no figure, or a limit of 0, may be the gravest of all. */
const excess = ({ value, limit }) => (known(value) && limit ? Math.abs(value / limit - 1) : Number.MAX_VALUE);
const failures = (check) => withStatus(check, "fail").sort((a, b) => excess(b) - excess(a)).map((each) => each.text);
export const whileCurrent = (check, ...content) => h("div.stack", { class: !check.isCurrent && "pending", "aria-busy": String(!check.isCurrent) }, content);

export function verdictWords(check) {
  const unassessed = check.verdict === "within limits" ? withStatus(check, "not assessed").length : 0;
  return VERDICTS[check.verdict][0] + (unassessed ? `; ${unassessed} not assessed` : "");
}

const andMore = (others) => (others.length ? ` (and ${others.length} more)` : "");

function reason(check) {
  const [first, ...more] = [...check.obstacles, ...failures(check), ...(check.answer.doubts ?? [])];
  if (first) return capital(inUnits(first)) + andMore(more);
  if (check.answer.is_damage_pending) return "The damage cases are being worked out. No other limit fails.";
  const unassessed = withStatus(check, "not assessed").map((each) => each.name);
  return unassessed.length ? `Not assessed: ${unassessed.slice(0, 2).join("; ")}${andMore(unassessed.slice(2))}` : `All ${withStatus(check, "pass").length} criteria pass.`;
}

export function keyFigures(check) {
  const now = check.condition ?? {};
  const tone = (pattern) => withStatus(check, "fail").some((each) => pattern.test(each.code)) && "alarm";
  const shown = (label, pair, pattern) => readout(label, pair, { tone: tone(pattern) });
  return [
    h("div.outcome", { class: VERDICTS[check.verdict][1], role: "status" },
      h("strong", verdictWords(check)),
      // The last reason keeps its room, unseen, so that the table does not jump at each key.
      h("span", { class: check.verdict === "calculating" && "unseen" }, editRefusal() ? h("b.flag", editRefusal()) : reason(check)),
    ),
    h("div.readouts.small", { class: !check.isCurrent && "pending", "aria-busy": String(!check.isCurrent) },
      shown("Draft aft", [figure(now.draft_aft_m, 2), "m"], /propeller/),
      shown("Draft fwd", [figure(now.draft_fore_m, 2), "m"], /draft-fore/),
      shown("Trim", trim(now.trim_m), /^trim/),
      shown("Heel", angle(now.heel_deg), /^(heel|list)/),
      shown("GM, fluid", [figure(now.gm_m, 2), "m"], /(^|-)gm/),
      shown("Shear", [figure(now.shear_pct), "%"], /shear/),
      shown("Bending", [figure(now.bending_pct), "%"], /bending/),
      shown("Displacement", [figure(now.displacement_t), "t"], /load-line/),
    ),
  ];
}

/** `other` is a condition to compare with. */
export const curves = kept((now, other = null) => {
  if (!now) return null;
  const both = (line) => [other && line("forecast", other), line("now", now)].filter(Boolean);
  const levers = now.gz && chart({
    label: "Righting lever against heel",
    lines: both((kind, { gz }) => gz && { kind, x: gz.heel_deg, y: gz.gz_m }),
    marks: [{ x: now.flooding_angle_deg, label: "floods" }],
    xUnit: "°",
  });
  const strength = ({ label, unit, curve, least, most }) => {
    const { shown, symbol } = unitFor(unit);
    const line = (kind, of, column) => of.strength && { kind, x: of.strength.x_m, y: of.strength[column].map((each) => (known(each) ? shown(each) / 1000 : null)) };
    const lines = [line("limit", now, least), line("limit", now, most), ...both((kind, of) => line(kind, of, curve))];
    return panel(`${label}, 1000 ${symbol}`, chart({ label: `${label} along the hull`, lines, xUnit: " m" }));
  };
  return h("div.curves", levers && panel(`GZ to ${now.gz.side}, m`, levers), now.strength && Object.values(CURVES).map(strength));
});

export const remarks = ({ check }) => [
  notes(check.obstacles, "warning"),
  whileCurrent(check, notes(failures(check), "alarm"), notes(check.answer.doubts ?? [], "doubt")),
];

export function vouchButton(plan) {
  const hasDoubts = plan.doubts.length > 0 || [plan.tanks, plan.holds].flatMap(Object.values).some((row) => row.doubt && row.amount !== null);
  return hasDoubts && h("button", { key: "vouch", onclick: () => change((work) => withPlan(work, vouchedFor)) }, "I have checked the figures in doubt");
}

/** What is unknown stays so. */
function vouchedFor(plan) {
  const sure = (rows) => Object.fromEntries(Object.entries(rows).map(([id, row]) => [id, row.doubt && row.amount !== null ? { ...row, doubt: null } : row]));
  return { ...plan, doubts: [], tanks: sure(plan.tanks), holds: sure(plan.holds) };
}

export const criteria = (check) => check.condition && whileCurrent(check, criteriaTables(check.answer));

const criteriaTables = kept((answer) => {
  const now = answer.condition;
  const row = (criterion) => {
    const { name, status, value, limit, unit, at_least, place, reason, also } = criterion;
    let decimals = unit === "m" && limit >= 100 ? 0 : (DECIMALS[unit] ?? 3);
    // A failure must not seem to be at its limit.
    while (status === "fail" && known(value) && decimals < 4 && figure(value, decimals) === figure(limit, decimals)) decimals += 1;
    const more = [status !== "pass" && reason, also.length > 0 && `Also: ${also.join("; ")}`].filter(Boolean).join(". ");
    const word = isAwaited(answer, criterion) ? "Pending" : { pass: "Pass", fail: "FAILS" }[status] ?? "Not assessed";
    return h("tr", { class: status === "fail" && "alarm", "data-criterion": criterion.code },
      cell(capital(name), place && `, ${place}`, more && word !== "Pending" && h("div", capital(more))),
      right(h("b", known(value) && figure(value, decimals))),
      right(known(limit) && `${at_least ? "≥" : "≤"} ${figure(limit, decimals)} ${unit}`),
      cell(status === "pass" ? word : h("b", word)),
    );
  };
  return [
    panel(null, denseTable("Criteria", ["Criterion", ">Plan", ">Limit", "Result"], now.criteria.map(row))),
    notes(answer.warnings),
    panel(null, denseTable("Further figures", ["Further figures", ">Plan"], further(now).map(([words, text]) => h("tr", cell(words), right(text))))),
  ];
});

const further = (now) => [
  ["Deadweight, t", figure(now.deadweight_t)],
  ["Draft amidships, m", figure(now.draft_mid_m, 2)],
  ...(now.marks_m ? [["At the marks, aft to forward, m", now.marks_m.map((each) => figure(each, 2)).join(" · ")]] : []),
  ["LCG, m", figure(now.lcg_m, 2)],
  ["KG, m", figure(now.vcg_m, 2)],
  ["Free surfaces, m", figure(now.free_surface_m, 2)],
  ["KM, m", figure(now.km_m, 2)],
];

export const strengthByFrame = (check) => check.condition && strengthTable(check.answer);

const strengthTable = kept((answer) => {
  const curve = answer.condition.strength;
  const share = (pct) => h("td.right.share", { class: pct > 100 && "alarm", vars: { share: `${Math.min(pct ?? 0, 100)}%` } }, known(pct) ? figure(pct) : "no limit");
  const row = ({ index, place }) => h("tr",
    cell(capital(place)),
    right(figure(curve.x_m[index], 1)),
    right(units.force.figure(curve.shear_kn[index])),
    share(curve.shear_pct[index]),
    right(units.moment.figure(curve.bending_knm[index])),
    share(curve.bending_pct[index]),
  );
  const headings = ["Strength at", ">From aft, m", `>Shear, ${units.force.symbol}`, ">% of limit", `>Bending, ${units.moment.symbol}`, ">% of limit"];
  return curve && panel(null, denseTable("Strength by frame", headings, answer.stations.map(row)));
});
