// One tank: on the plan, and in full when it is touched.

import { button, duration, figure, h, known, live, notes, readout, unitFor, units } from "keelwatch";

/** A dry gauge in a trimmed or listing ship may hide a wedge. */
export const isBound = (state) => state.sounding_m <= 0 && state.fill_pct >= 0.05;

/** A dip stays as it was taken, while its tank may be filling or emptying. */
export const isBehind = ({ dip, planned }) => Boolean(dip && planned && planned.operation !== "idle");
export const signOfFill = (tank) => (isBehind(tank) ? "≈" : isBound(tank.state) ? "≤" : tank.state.quality === "degraded" && "≈");

const dipAge = ({ dip }) => (known(dip.age_s) ? `${dip.age_s < 90 ? "1 min" : duration(dip.age_s)} ago` : "age unknown");
export const dipWords = (tank) => h("span.dip", { class: isBehind(tank) && "flag" }, "Dip, ", h("span", dipAge(tank)));

/** Oil is gauged from the top where it can be, and water from the bottom. */
export const byUllage = (tank) => tank.cargo && known(tank.state.ullage_m ?? tank.stop?.ullage_m);
export const levelOf = (tank, level) => (byUllage(tank) ? level.ullage_m : level.sounding_m);
/** What the gauge will read at the target, with the ship's trim and list as they are now. */
export const stopWords = (tank, decimals) => `${tank.stop.is_exact ? "" : "≈"}${figure(levelOf(tank, tank.stop), decimals)}`;

export function tankCard(tank, isChosen, onclick) {
  const { id, state, isFresh, tone } = tank;
  const isKnown = known(state.fill_pct);
  const isMoving = isFresh && Boolean(state.rate_m3_h);
  const look = !isKnown ? "unknown" : !isFresh || tank.isDoubted ? "stale" : isMoving ? "moving" : "still";
  const sign = signOfFill(tank);
  return h("button.space.tank", { key: id, class: [look, tone], "data-tank": id, "aria-pressed": String(isChosen), onclick },
    level(tank),
    h("span.facts",
      h("span.name", h("span", id), tank.sign),
      h("span.fill", h("b", sign && isKnown && h("i", sign), figure(state.fill_pct, 1)), isKnown && h("small", "%")),
      look === "unknown" || look === "stale"
        ? h("span.flag", look === "stale" ? (isFresh ? "DOUBTED" : "STALE") : "NO LEVEL")
        : [
            h("span.minor",
              `${byUllage(tank) ? "Ull." : "Snd."} ${figure(levelOf(tank, state), 2)} m`,
              tank.stop && h("span.stop", `Stop ${stopWords(tank, 2)} m`),
            ),
            tank.dip ? dipWords(tank) : h("span.rate", rateWords(state.rate_m3_h)),
            h("span.to-go", tank.toGo_s ? [h("b", duration(tank.toGo_s)), `to ${tank.goal}`] : null),
          ],
    ),
  );
}

function rateWords(rate_m3_h) {
  if (rate_m3_h === 0) return "Steady";
  const arrow = !known(rate_m3_h) ? "" : rate_m3_h > 0 ? "▲ " : "▼ ";
  return [arrow, h("b", units.rate.figure(known(rate_m3_h) ? Math.abs(rate_m3_h) : null)), h("small", ` ${units.rate.symbol}`)];
}

function level({ state, planned, alarms }) {
  const at = (percent) => ({ vars: { at: `${Math.min(percent, 100)}%` } });
  const hasTarget = known(planned?.target_m3) && state.capacity_m3;
  return h("span.level",
    known(state.fill_pct) && h("span.liquid", { ...at(state.fill_pct), class: isBound(state) && "bound" }),
    alarms && live.ship.marks_pct.map((percent) => h("span.high", at(percent))),
    hasTarget && h("span.target", at((100 * planned.target_m3) / state.capacity_m3)),
  );
}

export function tankDetail(tank, close) {
  const { id, name, state, planned, isFresh, stop } = tank;
  const line = (label, value, decimals, unit, always) =>
    (always || known(value)) && readout(label, unitFor(unit).pair(value, decimals));
  const [coldest_c, hottest_c] = state.temperature_range_c ?? [0, 0];
  const source = state.source && (tank.dip ? `level entered by hand, ${dipAge(tank)}` : `level from ${state.source}`);
  return h("aside.panel.detail", { class: !isFresh && "stale" },
    h("header",
      h("h2", name ? `${id}: ${name}` : id),
      !isFresh && h("span.flag", "STALE"),
      h("span.aside", [planned?.grade, planned?.operation, source].filter(Boolean).join(" · ")),
      button("Close", close),
    ),
    h("div.readouts.small",
      line("Ullage", state.ullage_m, 3, "m"),
      line("Sounding", state.sounding_m, 3, "m", true),
      line("Volume", state.volume_m3, 1, "m³", true),
      line("Planned", planned?.target_m3, 1, "m³"),
      stop && readout(byUllage(tank) ? "Stop at ullage" : "Stop at sounding", [stopWords(tank, 3), "m"]),
      line("To go", stop?.to_go_m3, 1, "m³"),
      line("Standard volume", state.standard_volume_m3, 1, "m³ at 15 °C"),
      line("Mass", state.mass_t, 1, "t"),
      line("Temperature", state.temperature_c, 1, "°C"),
      hottest_c - coldest_c > 0.5 && readout("Coldest and hottest", [`${figure(coldest_c, 1)} and ${figure(hottest_c, 1)}`, "°C"]),
      line("Oxygen", state.oxygen_pct, 1, "%"),
      line("Pressure", state.pressure_kpa, 1, "kPa"),
      line("Free water", state.free_water_m3, 1, "m³"),
    ),
    notes([...(state.problems ?? []), ...(state.warnings ?? [])], "doubt"),
  );
}
