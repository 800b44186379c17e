// The approach: what to steer, and how it will end.

import { across, angle, bearing, button, confirm, duration, empty, figure, formButton, h, knots, known, live, notes, readout, toolbar, verdict, whileFresh } from "keelwatch";
import { approachPoint } from "./form.js";
import { planView } from "./plan-view.js";

export const codes = /^approach-/;

const VERDICTS = { go: ["GO"], caution: ["CAUTION", "warning"], "no-go": ["NO-GO", "alarm"] };
const STAGES = { "run-down": "Running down", "turn-in": "Turning in", final: "Final approach", arrived: "Arrived" };
const FOLLOWS = { course: "After a course to steer", rudder: "After a rudder order" };

export function draw() {
  const state = live.fresh("approach");
  const words = state?.approach && [state.approach.name, state.abort ? "Aborting" : STAGES[state.stage], state.approach.point];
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
  if (state?.abort) return verdict("NO-GO: ABORT", "alarm");
  return verdict(...(VERDICTS[state?.verdict] ?? ["NO-GO: UNKNOWN", "doubt"]));
}

const speed = (speed_m_s) => [figure(knots(speed_m_s), 1), "kn"];

function guidance(state, isFresh) {
  const { prediction, current, wind } = state;
  const advice = isFresh ? state.advice : null; // old advice is worse than none
  const isTooFast = known(state.speed_limit_m_s) && state.closing_speed_m_s > state.speed_limit_m_s;
  return h("div.beside",
    h("section.panel.map", planView(state)),
    h("div.stack",
      orders(advice, state),
      notes(state.reasons, VERDICTS[state.verdict]?.[1]),
      notes(state.problems.filter((text) => !state.reasons.includes(text)), "doubt"),
      isFresh && wayOut(state.way_out),
      h("div.readouts.small.figures",
        readout("Range from the bow", [figure(state.range_m), "m"], { note: `Bearing ${bearing(state.bearing_deg)}` }),
        readout("Closing", speed(state.closing_speed_m_s), { note: `At most ${speed(state.speed_limit_m_s).join(" ")}`, tone: isTooFast && "warning" }),
        readout("Off the hose line", across(state.cross_track_m), { note: `Arrive on ${bearing(state.arrival_heading_deg)}` }),
        readout("Time to go", [duration(state.time_to_go_s)], { note: prediction && `${prediction.safe_runs} of ${prediction.runs} trials arrive safely` }),
        readout("Engine starts left", [figure(advice?.starts_left)], { note: "2 are kept for an abort" }),
        readout("Crew's delay", [figure(state.crew_delay_s), "s"], { note: FOLLOWS[state.crew_follows] ?? "Not measured yet" }),
        readout("Current", speed(current?.speed_m_s), { note: current && `Setting ${bearing(current.set_deg)}` }),
        readout("Wind", [figure(knots(wind?.speed_m_s)), "kn"], { note: wind && `From ${bearing(wind.from_deg)}` }),
      ),
    ),
  );
}

// The course comes first and largest: a helmsman who steers it is safer than rudder orders.
function orders(advice, { ship }) {
  const now = (words) => `Now ${words.join(" ").trim()}`;
  return h("div.readouts.orders",
    readout("Steer", [bearing(advice?.heading_deg)], { large: true, note: now([bearing(ship?.heading_deg)]) }),
    readout("Engine", advice?.engine_order ? [advice.engine_order] : speed(advice?.engine_speed_m_s), { note: nextOrder(advice) }),
    readout("Rudder", angle(advice?.rudder_deg, 0), { note: `If not steering the course. ${now(angle(ship?.rudder_deg, 0))}` }),
    known(advice?.thruster_pct) && readout("Bow thruster", thruster(advice.thruster_pct)),
    known(advice?.tug_t) && readout("Tug astern", advice.tug_t ? [figure(advice.tug_t), "t"] : ["Slack line"]),
  );
}

function nextOrder(advice) {
  if (!advice?.next_engine_order) return "No next order yet";
  const { next_engine_order, next_in_s, next_is_firm } = advice;
  return next_is_firm ? h("strong", `${next_engine_order} in ${figure(next_in_s)} s`) : `Next: ${next_engine_order} in about ${duration(next_in_s)}`;
}

function thruster(share_pct) {
  return share_pct ? [figure(Math.abs(share_pct)), `% to ${share_pct > 0 ? "starboard" : "port"}`] : ["Stop"];
}

function wayOut(way) {
  if (!way) return null;
  const { manoeuvre, is_clear, last } = way;
  return h("section.panel.way-out",
    h("p", h("strong", is_clear ? "To abort now: " : "No abort is clear. Best now: "), manoeuvre),
    last && h("p", h("strong", "Last point of abort: "), `${figure(last.range_m)} m from the point, in ${duration(last.in_s)}. ${last.manoeuvre}`),
  );
}
