// The list watch: the mean list against the alarm angles, and the signs of liquefaction.

import { angle, bearing, capital, cell, duration, figure, formButton, h, known, live, notes, panel, priorityOf, readout, right, signed, table, toolbar, verdict, whileFresh } from "keelwatch";
import { holdWater } from "./form.js";
import { inclinometer } from "./inclinometer.js";

export const codes = /^(list|roll|liquefaction|inclinometer|critical-angle|hold-water)-/;

export const forms = { "hold-water": { label: "Water in holds", open: holdWater, codes: /^(hold-water-|list-(unexplained|high|muster)$|roll-period-longer$)/ } };

const toneOf = (pattern) => priorityOf((alarm) => pattern.test(alarm.code));

export function draw() {
  return [
    toolbar(headline(live.fresh("liquefaction")), formButton("heel"), formButton("hold-water"), formButton("bilge-pumped"), formButton("waves")),
    whileFresh("liquefaction", "the list watch", (state) => [
      notes([...new Set([state.inclinometer_problem, state.reserve_problem, ...state.problems])].filter(Boolean), "doubt"),
      h("div.beside",
        panel(null, inclinometer(state)),
        h("div.readouts.pairs", figures(state)),
      ),
      resonance(state.resonance),
      water(state.holds),
    ]),
  ];
}

function headline(state) {
  const tone = toneOf(/^list-/);
  if (!state?.listing?.current) return verdict("LIST UNKNOWN", "doubt");
  if (tone) return verdict(state.listing.growing ? "THE LIST IS INCREASING" : "LIST ALARM", tone);
  if (live.fault) return verdict("ALARMS UNKNOWN", "doubt");
  return verdict(state.in_port ? "In port" : "No list alarm");
}

function figures({ listing, rolling, reserve }) {
  const causes = [["tanks", listing?.from_tanks_deg], ["wind", listing?.from_wind_deg]]
    .filter(([, degrees]) => known(degrees))
    .map(([name, degrees]) => `${name} ${angle(degrees).join(" ").trim()}`);
  const trend = listing?.trend_deg_h;
  const isFast = Math.abs(trend) >= 6;
  const [swing, side] = angle(isFast ? trend / 60 : trend);
  const gm = rolling?.gm_m;
  return [
    readout("Unexplained list", angle(listing?.unexplained_deg), { note: causes.length > 0 && `After ${causes.join(", ")}`, tone: toneOf(/^list-unexplained/) }),
    readout("Trend", trend === 0 ? ["Steady"] : [swing, known(trend) && (isFast ? "a minute" : "an hour")], { note: listing?.lurched ? "Sudden list" : side && `To ${side}`, tone: toneOf(/^list-growing/) }),
    readout("To the emergency angle", [degrees(listing?.margin_deg)], {
      note: known(listing?.time_to_limit_s) && listing.margin_deg > 0 && `Reached in ${duration(listing.time_to_limit_s)}`,
      tone: toneOf(/^list-critical/),
    }),
    readout("Critical angle", [degrees(reserve?.critical_angle_deg), reserve?.floods_first && "floods"], {
      note: reserve && (reserve.moved_holds ? `With ${reserve.moved_holds} holds liquid, as the list shows` : liquid(reserve.holds)),
      tone: toneOf(/^liquefaction-reserve/),
    }),
    readout("Rolling", [rolling ? `±${degrees(rolling.amplitude_deg, 0)}` : "?"], { note: rolling && `Peak ${degrees(rolling.peak_deg)}`, tone: toneOf(/^roll-past/) }),
    readout("Roll period", [figure(rolling?.period_s, 1), "s"], {
      note: gm && `Suggests GM ${figure(gm.low, 1)} to ${figure(gm.high, 1)} m`,
      tone: toneOf(/^roll-period/),
    }),
  ];
}

const liquid = (ids) => (ids.length ? `With hold${ids.length > 1 ? "s" : ""} ${ids.join(", ")} liquid` : "With no hold liquid");
const degrees = (value, decimals = 1) => (known(value) ? `${figure(value, decimals)}°` : "?");

function resonance(risk) {
  if (!risk?.kind) return null;
  const cure = known(risk.clear_heading_deg) ? ` The nearest heading clear of it is ${bearing(risk.clear_heading_deg)}` : "";
  return notes([`${capital(risk.kind)} rolling is likely.${cure}`], "caution");
}

function detector(state, tone) {
  if (state === "water") return h(`strong.chip.${tone}`, "WATER");
  if (state === "unread") return h("strong.chip.doubt", "NO READING");
  return state === "dry" ? "Dry" : "?";
}

function water(holds) {
  const isWatched = (hold) => hold.wet || hold.unread || known(hold.bilge_m) || known(hold.moisture_pct) || hold.lower_detector || hold.upper_detector;
  const withRise = (value, rise, decimals) => [figure(value, decimals), rise >= 10 ** -decimals && h("small", ` ${signed(rise, decimals)}`)];
  const line = (label, words) => h("tr", cell(label), holds.map((hold) => right(hold.loaded === false ? "" : words(hold))));
  const cargo = (hold) => (hold.wet ? h("strong.chip.warning", { title: hold.wet }, "WET") : hold.loaded ? "Loaded" : hold.loaded === false ? "Empty" : "?");
  const detectors = (label, key, tone) => holds.some((hold) => hold[key]) && h("tr", cell(label), holds.map((hold) => right(detector(hold[key], tone))));
  return holds.some(isWatched) && panel(null, table(["Hold", ...holds.map((hold) => `>${hold.id}`)], [
    h("tr", cell("Cargo"), holds.map((hold) => right(cargo(hold)))),
    detectors("Upper water detector", "upper_detector", "emergency"),
    detectors("Lower water detector, 0.5 m", "lower_detector", "alarm"),
    holds.some((hold) => hold.wet) && h("tr", cell("Wet because"), holds.map((hold) => cell(h("small", hold.wet ? capital(hold.wet) : "")))),
    line("Bilge, m", (hold) => withRise(hold.bilge_m, hold.bilge_rise_m, 2)),
    holds.some((hold) => known(hold.moisture_pct)) && line("Moisture, %", (hold) => withRise(hold.moisture_pct, hold.moisture_rise_pct, 1)),
    holds.some((hold) => known(hold.tml_pct)) && line("Moisture limit (TML), %", (hold) => figure(hold.tml_pct, 1)),
  ]));
}
