// The approach from above, north up, scaled to hold the ship, the point and the track.

import { figure, h, known, roundStep } from "keelwatch";

const [WIDTH, HEIGHT, MARGIN] = [640, 520, 50];
const LEAST_SPAN_M = 400;
const APART_M = 50; // nearer than this, the two last points are marked as one
const ZOOM_STEP = 1.25; // the picture holds still between steps

export function planView({ ship, prediction, hazards, terminal_m, arrival_heading_deg, advice, way_out }) {
  const track_m = prediction?.track_m ?? [];
  const { scale, place } = frame([[0, 0], ...(terminal_m ? [terminal_m] : []), ...(ship?.outline_m ?? []), ...track_m]);
  const path = (points_m) => `M${points_m.map((each) => place(each).join(" ")).join("L")}`;
  const circle = (kind, centre_m, r) => h("circle", { class: kind, cx: place(centre_m)[0], cy: place(centre_m)[1], r });
  const label = (at_m, words, dy) => h("text.middle", { x: place(at_m)[0], y: place(at_m)[1], dy }, words);
  const ray = (from_m, degrees, length) => {
    const turn = (degrees * Math.PI) / 180;
    return path([from_m, [from_m[0] + (length / scale) * Math.sin(turn), from_m[1] + (length / scale) * Math.cos(turn)]]);
  };
  const hazard = ({ name, corners_m, radius_m }) => {
    const kind = ["hazard", prediction?.hazards.includes(name) && "alarm"];
    const centre_m = [0, 1].map((i) => corners_m.reduce((sum, each) => sum + each[i], 0) / corners_m.length);
    return [
      corners_m.length === 1 ? circle(kind, centre_m, radius_m * scale) : h("path", { class: kind, d: `${path(corners_m)}z` }),
      label(centre_m, name, corners_m.length === 1 ? -radius_m * scale - 6 : 5),
    ];
  };
  const mark = ({ bow_m }, words, dy) => [
    circle("abort", bow_m, 5),
    h("text", { x: place(bow_m)[0], y: place(bow_m)[1], dx: 16, dy: dy / 2 }, words),
  ];
  const bar_m = roundStep(WIDTH / scale, 8);
  return [
    h("svg.chart", { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": "Plan of the approach" },
      hazards.map(hazard),
      known(arrival_heading_deg) && h("path.lead", { d: ray([0, 0], arrival_heading_deg + 180, 3 * WIDTH) }),
      terminal_m && [h("path.axis", { d: path([terminal_m, [0, 0]]) }), circle("terminal", terminal_m, 6)],
      circle("point", [0, 0], 9),
      track_m.length > 1 && h("path.forecast", { d: path(track_m), class: prediction.faults.length > 0 && "alarm" }),
      way_out?.last_turn?.range_m > way_out?.last?.range_m + APART_M && mark(way_out.last_turn, "Last turn away", -12),
      way_out?.last && mark(way_out.last, "Last abort", 16),
      ship && h("path.hull", { d: `${path(ship.outline_m)}z` }),
      ship && advice && h("path.now", { d: ray(ship.bow_m, advice.heading_deg, 60) }),
      !ship && h("text.middle.strong", { x: WIDTH / 2, y: 40 }, "POSITION UNKNOWN"),
      h("path.axis", { d: `M20 ${HEIGHT - 22}v8h${bar_m * scale}v-8` }),
      h("text", { x: 26, y: HEIGHT - 24 }, `${figure(bar_m)} m`),
      h("text.middle.strong", { x: 30, y: 28 }, "N ↑"),
    ),
    h("p.legend", key("point", "Point"), key("lead", "Hose line"), key("now", "Steer"), key("forecast", "Track if advice is taken")),
  ];
}

function key(kind, words) {
  const sign = kind === "point" ? h("circle.point", { cx: 30, cy: 5, r: 6 }) : h("path", { class: kind, d: "M0 5h40" });
  return h("span", h("svg.chart", { viewBox: "0 0 40 10" }, sign), words);
}

function frame(points_m) {
  const [east, north] = [0, 1].map((i) => {
    const [low, high] = [Math.min, Math.max].map((pick) => pick(...points_m.map((each) => each[i])));
    return { middle: (low + high) / 2, span: Math.max(high - low, LEAST_SPAN_M) };
  });
  const fit = Math.min((WIDTH - 2 * MARGIN) / east.span, (HEIGHT - 2 * MARGIN) / north.span);
  const scale = ZOOM_STEP ** Math.floor(Math.log(fit) / Math.log(ZOOM_STEP));
  const snap = (metres) => MARGIN * Math.round((metres * scale) / MARGIN);
  const place = ([east_m, north_m]) => [
    (WIDTH / 2 + east_m * scale - snap(east.middle)).toFixed(1),
    (HEIGHT / 2 - north_m * scale + snap(north.middle)).toFixed(1),
  ];
  return { scale, place };
}
