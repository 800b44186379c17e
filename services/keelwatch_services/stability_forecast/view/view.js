// GZ, shear and bending against their limits, now and as forecast.

import { angle, capital, cell, chart, duration, empty, figure, formButton, h, known, live, notes, panel, priorityOf, readout, reportLink, right, table, toolbar, trim, units, verdict, whileFresh } from "keelwatch";
import { loading, port, stores, weight, ZONES } from "./form.js";

export const codes = /^(loading-limit|stability-|draft-|harbour-)/;

export const forms = {
  loading: {
    label: live.ship.holds.length ? "Harbour, sea, holds" : "Harbour or sea",
    open: loading,
    codes: /^(harbour-limits-at-sea|critical-angle-unknown|stability-unknown|draft-mismatch|hold-(plan-unfollowed|mass-limit))$/,
    suits: (alarm) => live.ship.holds.length > 0 || alarm.code === "harbour-limits-at-sea",
  },
  "try-in-plan": {
    label: "Calculate in Plan",
    open: () => { location.hash = "#plan"; },
    codes: /^(loading-limit(-planned)?|damage-not-survived(-planned)?|list-(high|muster))$/,
    // With holds, a list may be the cargo's, and no calculation makes it safe to correct.
    suits: ({ code }) => live.ship.views.includes("plan") && !(code.startsWith("list-") && live.ship.holds.length),
  },
  port: { label: "Port, zone", open: port },
  weight: { label: "Deck cargo", open: weight },
  stores: { label: "Fuel, water, stores", open: stores, codes: /^(critical-angle-unknown|stability-unknown|draft-mismatch|(hold|cargo)-plan-unfollowed)$/ },
};

const VERDICTS = { "within limits": ["Within limits"], fails: ["OUTSIDE LIMITS", "alarm"], unknown: ["UNKNOWN", "doubt"] };
const DECIMALS = { m: 2, "%": 0, "°": 1, deg: 1, t: 0, "t/m²": 1 };

export function draw() {
  const state = live.fresh("stability");
  return [
    toolbar(
      headline(state),
      formButton("drafts"),
      formButton("heel"),
      formButton("waves"),
      formButton("loading"),
      formButton("port"),
      formButton("stores"),
      formButton("weight"),
      reportLink("condition", "html", "Print"),
    ),
    whileFresh("stability", "the stability calculation", condition),
  ];
}

const circumstances = (state) => [
  `${capital(state.mode)} limits`,
  `${ZONES[state.zone]} zone`,
  state.ice && "icing",
  known(state.port.water_depth_m) && `water depth ${figure(state.port.water_depth_m, 1)} m`,
  `displacement ${figure(state.now?.displacement_t)} t`,
].filter(Boolean);

function headline(state) {
  // The calculation takes the cargo as solid and where it was put, and knows nothing of a shift.
  const list = priorityOf((alarm) => alarm.code.startsWith("list-"));
  if (list && state?.verdict === "within limits") return verdict("THE SHIP HAS A LIST: DO NOT RELY ON THIS", list);
  const [breach] = state?.forecast?.breaches ?? [];
  if (breach && state.verdict === "within limits") {
    return verdict(breach.text, "warning");
  }
  if (state?.verdict === "within limits" && state.not_assessed.length) {
    return verdict(`Within limits; ${state.not_assessed.length} not assessed`);
  }
  return verdict(...VERDICTS[state?.verdict ?? "unknown"]);
}

function condition(state) {
  const { now, forecast, plan } = state;
  const end = forecast?.end;
  const ahead = end && `in ${duration(forecast.trend.time_s.at(-1))}`;
  const texts = (breaches) => (breaches ?? []).map((breach) => breach.text);
  const failing = (criteria) => criteria.filter((each) => each.status === "fail").map((each) => each.text);
  const drawn = now && [
    h("div.readouts", figures(state, ahead)),
    h("div.charts", gz(now, end), strength("shear", now, end), strength("bending", now, end)),
    h("p.legend", key("now", "Now"), ahead && key("forecast", `Forecast, ${ahead}`), key("limit", "Limit")),
  ];
  return [
    h("p.circumstances",
      state.not_assessed.length > 0 && h("b", `Not assessed: ${state.not_assessed.join("; ")}. `),
      h("span.aside", circumstances(state).join(" · ")),
    ),
    notes(failing(now?.criteria ?? []), "alarm"),
    notes(texts(forecast?.breaches), "warning"),
    cure(state.cure),
    notes([...state.problems, ...(forecast?.problems ?? [])], "doubt"),
    drawn || empty("Too much is unknown to calculate the condition."),
    notes([
      ...texts(plan?.breaches).map((text) => `Along the plan: ${text}`),
      ...failing(state.departure).map((text) => `At departure: ${text}`),
    ], "caution"),
    notes([...state.warnings, ...state.drafts.map((check) => check.text)]),
    now && criteria(now.criteria),
  ];
}

/** Advice from old figures is worse than none, and the calculation knows nothing of a shift. */
function cure(advice) {
  const trusted = live.fresh("stability") && !priorityOf((alarm) => alarm.code.startsWith("list-"));
  return advice && trusted && h("p.cure", h("b", "What to do. "), advice.text);
}

const key = (kind, words) => h("span", h("svg.chart", { viewBox: "0 0 40 10" }, h("path", { class: kind, d: "M0 5h40" })), words);

function figures({ now, forecast }, ahead) {
  const tone = (pattern) =>
    now.criteria.some((each) => each.status === "fail" && pattern.test(each.code)) ? "alarm"
    : forecast?.breaches.some((each) => pattern.test(each.criterion.code)) && "warning";
  const both = (label, words, pattern) =>
    readout(label, words(now), { note: ahead && `→ ${words(forecast.end).join(" ")}`, tone: pattern && tone(pattern) });
  return [
    both("GM, fluid", (c) => [figure(c.gm_m, 2), "m"], /(^|-)gm/),
    both("Shear", (c) => [figure(c.shear_pct), "%"], /shear/),
    both("Bending", (c) => [figure(c.bending_pct), "%"], /bending/),
    both("Draft aft", (c) => [figure(c.draft_aft_m, 2), "m"]),
    both("Draft fwd", (c) => [figure(c.draft_fore_m, 2), "m"]),
    both("Trim", (c) => trim(c.trim_m), /^trim/),
    both("Heel, calculated", (c) => angle(c.heel_deg), /^(heel|list)/),
  ];
}

function gz(now, end) {
  if (!now.gz) return panel("GZ", empty("Not assessed: the ship has no cross curves."));
  const line = (kind, curve) => curve && { kind, x: curve.heel_deg, y: curve.gz_m };
  const least_m = now.criteria.find((each) => /^gz/.test(each.code) && each.unit === "m")?.limit;
  const limit = known(least_m) && { kind: "limit", x: [30, now.gz.heel_deg.at(-1)], y: [least_m, least_m] };
  return panel(`GZ to ${now.gz.side}, m`, chart({
    label: "Righting lever against heel",
    lines: [limit, line("forecast", end?.gz), line("now", now.gz)].filter(Boolean),
    marks: [{ x: now.flooding_angle_deg, label: "floods" }],
    xUnit: "°",
  }));
}

const CURVES = {
  shear: [(unit) => `Shear force, ${unit}`, "shear_kn", "shear_min_kn", "shear_max_kn"],
  bending: [(unit) => `Bending, ${unit}·m (hogging up)`, "bending_knm", "sagging_knm", "hogging_knm"],
};

function strength(kind, now, end) {
  const [title, curve, least, most] = CURVES[kind];
  const { force } = units;
  const label = title(force.symbol === "kN" ? "MN" : `1000 ${force.symbol}`);
  if (!now.strength) return panel(label, empty("Not assessed: a table is missing."));
  const line = (kind, of, column) => of && { kind, x: of.x_m, y: of[column].map((value) => (known(value) ? force.shown(value) / 1000 : null)) };
  const lines = [
    line("limit", now.strength, least),
    line("limit", now.strength, most),
    line("forecast", end?.strength, curve),
    line("now", now.strength, curve),
  ];
  return panel(label, chart({ label: `${label} along the hull`, lines: lines.filter(Boolean), xUnit: " m, aft" }));
}

function criteria(all) {
  const row = ({ name, status, value, limit, unit, at_least, place, reason, also }) => {
    let decimals = DECIMALS[unit] ?? 3;
    // A failure must not seem to be at its limit.
    while (status === "fail" && known(value) && decimals < 4 && figure(value, decimals) === figure(limit, decimals)) decimals += 1;
    const amount = (number) => known(number) && `${figure(number, decimals)} ${unit}`;
    return h("tr", { class: status === "fail" ? "alarm" : status !== "pass" && "quiet" },
      cell(capital(name), place && `, ${place}`),
      right(h("b", amount(value))),
      right(known(limit) && `${at_least ? "≥" : "≤"} ${amount(limit)}`),
      cell(status === "fail" ? h("strong", "FAILS") : capital(status), reason && `: ${reason}`, also.length > 0 && `. Also: ${also.join("; ")}`),
    );
  };
  const count = (status) => all.filter((each) => each.status === status).length;
  return h("details.panel",
    h("summary", `Criteria: ${count("pass")} pass, ${count("fail")} fail, ${count("not assessed")} not assessed`),
    table(["Criterion", ">Now", ">Limit", ""], all.map(row)),
  );
}
