// A flooded ship as it will lie: from abeam, and in section with the sea level.

import { h, panel } from "keelwatch";

const MOST_OPENINGS = 3;

const points = (outline) => outline.map(([a, b]) => `${a},${-b}`).join(" ");
const span = (values) => [Math.min(...values), Math.max(...values)];

function shapes(drawing, view, spaces) {
  return [
    h("polygon.hull", { points: points(drawing.hull[view]) }),
    spaces.filter((space) => space[view].length > 2).map((space) =>
      h("polygon.room", { class: space.is_flooded && "flooded", points: points(space[view]) }),
    ),
  ];
}

export function sideView({ rest, detail: { drawing, openings } }) {
  const [aft_m, fore_m] = span(drawing.hull.side_view.map(([x]) => x));
  const [, deck_m] = span(drawing.hull.side_view.map(([, z]) => z));
  const [left, right, top, bottom] = [aft_m - 3, fore_m + 3, 1.4 * deck_m, -0.15 * deck_m];
  const draft = (x) => rest.draft_aft_m + ((rest.draft_fore_m - rest.draft_aft_m) * x) / drawing.lpp_m;
  const size = (fore_m - aft_m) / 110;
  const mark = ({ x_m, z_m, height_m }) =>
    h("polygon.opening", { class: height_m <= 0 && "under", points: points([[x_m, z_m], [x_m - size, z_m + 2 * size], [x_m + size, z_m + 2 * size]]) });
  const floodedLast = [...drawing.spaces].sort((a, b) => a.is_flooded - b.is_flooded);
  return panel("From starboard, with the lowest openings",
    h("svg.flooded-ship", { viewBox: `${left} ${-top} ${right - left} ${top - bottom}`, role: "img", "aria-label": "The flooded ship from starboard" },
      shapes(drawing, "side_view", floodedLast),
      rest && h("polygon.sea", { points: points([[left, draft(left)], [right, draft(right)], [right + 9, bottom - 9], [left - 9, bottom - 9]]) }),
      openings.slice(0, MOST_OPENINGS).map(mark),
    ),
  );
}

export function section({ rest, detail: { drawing } }) {
  const heel_deg = rest?.heel_deg ?? 0;
  const [sin, cos] = [Math.sin((heel_deg * Math.PI) / 180), Math.cos((heel_deg * Math.PI) / 180)];
  const turn = ([y, z]) => [y * cos + z * sin, z * cos - y * sin];
  const hull = drawing.hull.section.map(turn);
  const [[port, starboard], [low, high]] = [span(hull.map(([y]) => y)), span(hull.map(([, z]) => z))];
  const room = 0.06 * (starboard - port);
  const draft_m = rest && rest.draft_aft_m + ((rest.draft_fore_m - rest.draft_aft_m) * drawing.section_x_m) / drawing.lpp_m;
  const label = (space) => {
    const middle = (axis) => span(space.section.map((corner) => corner[axis])).reduce((a, b) => a + b) / 2;
    const [y, z] = turn([middle(0), middle(1)]);
    return h("text", { x: y, y: -z, "font-size": 0.85 * room }, space.id);
  };
  return panel("Seen from aft",
    h("svg.flooded-ship.across",
      { viewBox: `${port - room} ${-high - room} ${starboard - port + 2 * room} ${high - low + 2 * room}`, role: "img", "aria-label": "The flooded ship in section" },
      h("g", { transform: `rotate(${heel_deg})` }, shapes(drawing, "section", drawing.spaces)),
      rest && h("rect.sea", { x: -500, y: -draft_m * cos, width: 1000, height: 500 }),
      drawing.spaces.filter((space) => space.is_flooded && space.section.length > 2).map(label),
    ),
  );
}
