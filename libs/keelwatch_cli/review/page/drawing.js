// The tanks in plan and profile, where a wrong side or end is plain to see.

import { h } from "./dom.js";
import { show, state } from "./state.js";

const WIDTH = 1200;
const MARGIN = 0.08; // of the length, at each end
const EDGE = 22;
const LETTER = 6.5;
const LINE = 12;

/** `axis` is "y" for the plan, with port at the top, or "z" for the profile. */
export function drawing(ship, tanks, axis) {
  const drawn = tanks.filter((tank) => tank.extent);
  const perMetre = WIDTH / (ship.lpp_m * (1 + 2 * MARGIN));
  const isPlan = axis === "y";
  const hull = isPlan ? [-ship.breadth_m / 2, ship.breadth_m / 2] : [0, ship.depth_m];
  const size = hull[1] - hull[0];
  // What lies far outside the ship is drawn at the edge, so that it cannot be lost from sight.
  const within = (value, least, most) => Math.min(Math.max(value, least), most);
  const reach = [...hull, ...drawn.flatMap((tank) => tank.extent[axis])];
  const [least, most] = [Math.min(...reach), Math.max(...reach)].map((each) =>
    within(each, hull[0] - size, hull[1] + size),
  );
  const across = Math.max(perMetre, 170 / size);
  const x = (metres) => within((metres + MARGIN * ship.lpp_m) * perMetre, 3, WIDTH - 3);
  const y = (metres) =>
    EDGE +
    across * (isPlan ? within(metres, least, most) - least : most - within(metres, least, most));
  const height = 2 * EDGE + across * (most - least);
  const [aft, fore, shoulder, stem] = [-0.03, 1, 0.88, 1.04].map((share) => x(share * ship.lpp_m));
  const [a, b] = hull.map(y);
  const outline = isPlan
    ? `M${aft} ${a}H${shoulder}Q${stem} ${a} ${stem} ${y(0)}Q${stem} ${b} ${shoulder} ${b}H${aft}Z`
    : `M${x(0)} ${a}H${fore}L${stem} ${b}H${aft}Z`;
  const area = ({ extent }) => (extent.x[1] - extent.x[0]) * (extent[axis][1] - extent[axis][0]);
  // Tanks lie over one another, so a name moves up or down in its box to a place that is free.
  const labels = [];
  const freeLine = (centre, id, top, bottom) => {
    const half = (LETTER * id.length) / 2;
    const isClear = (line) =>
      labels.every(
        (at) => Math.abs(at.line - line) > LINE - 1 || Math.abs(at.x - centre.x) > at.half + half,
      );
    const line = [0, 1, -1, 2, -2]
      .map((step) => centre.y + step * LINE)
      .find((each) => top + 4 < each && each < bottom - 4 && isClear(each));
    if (line !== undefined) labels.push({ x: centre.x, line, half });
    return line;
  };
  const box = (tank) => {
    const [left, right] = tank.extent.x.map(x);
    const [top, bottom] = tank.extent[axis].map(y).sort((one, other) => one - other);
    const centre = { x: x(tank.extent.centre.x), y: y(tank.extent.centre[axis]) };
    const hasRoom = right - left > LETTER * tank.id.length && bottom - top > 10;
    const line = hasRoom ? freeLine(centre, tank.id, top, bottom) : undefined;
    return h(
      "g.tank",
      {
        class: [
          isPlan && tank.side,
          tank.fault && "faulty",
          tank.id === state.tank && "chosen",
        ].filter(Boolean),
        "data-tank": tank.id,
        onclick: () => show({ tank: tank.id }),
      },
      h("title", [tank.id, tank.name, tank.fault].filter(Boolean).join(" · ")),
      h("rect", {
        x: left,
        y: top,
        width: Math.max(right - left, 3),
        height: Math.max(bottom - top, 3),
      }),
      line !== undefined && h("text", { x: centre.x, y: line + 4 }, tank.id),
      !hasRoom && h("circle", { cx: centre.x, cy: centre.y, r: 1.5 }),
    );
  };
  const label = (words, left, top) => h("text", { x: left, y: top }, words);
  return h(
    "svg.drawing",
    { viewBox: `0 0 ${WIDTH} ${height}`, role: "img", "aria-label": isPlan ? "Plan" : "Profile" },
    h("path.hull", { d: outline }),
    h("path.axis", {
      d: `M${x(0)} ${EDGE / 2}V${height - EDGE}M${fore} ${EDGE / 2}V${height - EDGE}${isPlan ? `M0 ${y(0)}H${WIDTH}` : ""}`,
    }),
    drawn.toSorted((one, other) => area(other) - area(one)).map(box),
    label("Aft, 0 m", x(0), height - 6),
    label(`Forward, ${ship.lpp_m} m`, fore, height - 6),
    isPlan && [label("Port", WIDTH / 2, 14), label("Starboard", WIDTH / 2, height - 6)],
  );
}
