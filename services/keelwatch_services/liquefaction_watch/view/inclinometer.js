// A dial as seen from astern. The needle is the mean list, and the dot is the heel this instant.

import { angle, figure, h, known } from "keelwatch";

const SWEEP_DEG = 75; // of the dial to each side, whatever its scale
const RADIUS = 230;
const SCALES_DEG = [10, 15, 20, 30, 40, 60, 90];

export function inclinometer({ tiers, listing, rolling, reserve, heel_deg }) {
  const mean_deg = listing?.current ? listing.mean_deg : null;
  const needed_deg = Math.max(1.2 * tiers.emergency_deg, Math.abs(mean_deg ?? 0) + 1, rolling?.peak_deg ?? 0);
  const full_deg = SCALES_DEG.find((each) => each >= needed_deg) ?? SCALES_DEG.at(-1);
  const point = (degrees, radius) => {
    const turn = (Math.max(-1, Math.min(1, degrees / full_deg)) * SWEEP_DEG * Math.PI) / 180;
    return { x: (radius * Math.sin(turn)).toFixed(1), y: (-radius * Math.cos(turn)).toFixed(1) };
  };
  const at = (degrees, radius) => Object.values(point(degrees, radius)).join(" ");
  const arc = (from, to, radius) => `M${at(Math.min(from, to), radius)}A${radius} ${radius} 0 0 1 ${at(Math.max(from, to), radius)}`;
  const spoke = (degrees, inner, outer) => `M${at(degrees, inner)}L${at(degrees, outer)}`;

  const step_deg = full_deg <= 10 ? 2 : full_deg <= 30 ? 5 : 10;
  const ticks = Array.from({ length: (2 * full_deg) / step_deg + 1 }, (_, i) => i * step_deg - full_deg);
  const bands = [
    ["warning", "Warning", tiers.warning_deg, tiers.alarm_deg],
    ["alarm", "Alarm", tiers.alarm_deg, tiers.muster_deg],
    ["alarm muster", "Muster", tiers.muster_deg, tiers.emergency_deg],
    ["emergency", reserve ? "Emergency" : "Emergency, assumed", tiers.emergency_deg, full_deg],
  ];
  const side = (sign) => [
    bands.map(([kind, , from, to]) => from < to && h("path.band", { class: [kind, sign * mean_deg >= from && "reached"], d: arc(sign * from, sign * to, RADIUS) })),
    h("path.limit", { d: spoke(sign * tiers.emergency_deg, RADIUS - 14, RADIUS + 30) }),
    h("text.middle.strong", point(sign * tiers.emergency_deg, RADIUS + 48), "limit"),
    h("text.middle", { x: sign * 235, y: -14 }, sign < 0 ? "PORT" : "STBD"),
  ];
  const [size, sideWord] = angle(mean_deg);
  const { x, y } = point(heel_deg ?? 0, RADIUS + 19);
  return [
    h("svg.chart.dial", { viewBox: "-310 -304 620 312", role: "img", "aria-label": "Inclinometer" },
      h("path.band.clear", { d: arc(-full_deg, full_deg, RADIUS) }),
      side(-1),
      side(1),
      ticks.map((tick) => [
        h("path.axis", { d: spoke(tick, RADIUS - 20, RADIUS - 9) }),
        h("text.middle", { ...point(tick, RADIUS - 36), dy: 6 }, Math.abs(tick)),
      ]),
      rolling && known(mean_deg) && h("path.swing", { d: arc(mean_deg - rolling.amplitude_deg, mean_deg + rolling.amplitude_deg, RADIUS + 19) }),
      known(heel_deg) && h("circle.instant", { cx: x, cy: y, r: 6 }),
      known(mean_deg) && h("path.needle", { d: spoke(mean_deg, 125, RADIUS + 9) }),
      h("text.middle", { y: -88 }, "Mean list"),
      h("text.middle.huge", { y: -30 }, size),
      h("text.middle.strong", { y: 0 }, known(mean_deg) ? sideWord : "NO READING"),
    ),
    h("p.legend", bands.map(([kind, words, from]) => h("span", h("i.swatch", { class: kind }), `${words} ${figure(from, 1)}°`))),
  ];
}
