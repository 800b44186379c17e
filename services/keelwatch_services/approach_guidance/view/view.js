// The approach: what to steer, and how it will end.

import { across, angle, bearing, button, confirm, duration, empty, figure, formButton, h, knots, known, live, notes, readout, toolbar, verdict, whileFresh } from "keelwatch";
import { approachPoint } from "./form.js";
import { planView } from "./plan-view.js";

export const codes = /^approach-/;

const VERDICTS = { go: ["GO"], caution: ["CAUTION", "warning"], "no-go": ["NO-GO", "alarm"] };
const STAGES = { "run-down": "Running down", "turn-in": "Turning in", final: "Final approach", arrived: "Arrived" };

export function draw() {
  const state = live.fresh("approach");
  const words = state?.approach && [state.approach.name, STAGES[state.stage], state.approach.point];
  const end = () => confirm("end-approach", "End the approach", "Advice and its alarms will stop.");
  return [
    toolbar(
      [headline(state), words && h("span.aside", words.filter(Boolean).join(" · "))],
      state?.approach && button("End approach", end),
      formButton("waves"),
      button("Approach point", approachPoint),
    ),
    whileFresh("approach", "approach guidance", (last, isFresh) =>
      last.approach ? guidance(last, isFresh) : empty("Enter the approach point to begin."),
    ),
  ];
}

function headline(state) {
  if (state && !state.approach) return verdict("No approach is under way");
  return verdict(...(VERDICTS[state?.verdict] ?? ["NO-GO: UNKNOWN", "doubt"]));
}

const speed = (speed_m_s) => [figure(knots(speed_m_s), 1), "kn"];

function guidance(state, isFresh) {
  const { ship, prediction, current, wind } = state;
  const advice = isFresh ? state.advice : null; // old advice is worse than none
  const isTooFast = known(state.speed_limit_m_s) && state.closing_speed_m_s > state.speed_limit_m_s;
  const now = (words) => `Now ${words.join(" ").trim()}`;
  return h("div.beside",
    h("section.panel.map", planView(state)),
    h("div.stack",
      h("div.readouts.advice",
        readout("Steer", [bearing(advice?.heading_deg)], { large: true, note: now([bearing(ship?.heading_deg)]) }),
        readout("Rudder", angle(advice?.rudder_deg, 0), { large: true, note: now(angle(ship?.rudder_deg, 0)) }),
        readout("Ring for", speed(advice?.engine_speed_m_s), { large: true, note: now(speed(ship?.water_speed_m_s)) }),
      ),
      notes(state.reasons, VERDICTS[state.verdict]?.[1]),
      notes(state.problems.filter((text) => !state.reasons.includes(text)), "doubt"),
      h("div.readouts.pairs",
        readout("Range from the bow", [figure(state.range_m), "m"], { note: `Bearing ${bearing(state.bearing_deg)}` }),
        readout("Closing", speed(state.closing_speed_m_s), { note: `At most ${speed(state.speed_limit_m_s).join(" ")}`, tone: isTooFast && "warning" }),
        readout("Off the hose line", across(state.cross_track_m), { note: `Arrive on ${bearing(state.arrival_heading_deg)}` }),
        readout("Time to go", [duration(state.time_to_go_s)], { note: prediction && `${prediction.safe_runs} of ${prediction.runs} trials arrive safely` }),
        readout("Current", speed(current?.speed_m_s), { note: current && `Setting ${bearing(current.set_deg)}` }),
        readout("Wind", [figure(knots(wind?.speed_m_s)), "kn"], { note: wind && `From ${bearing(wind.from_deg)}` }),
      ),
    ),
  );
}
