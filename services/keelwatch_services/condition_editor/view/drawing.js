// The ship from abeam with its waterline, and from above with every tank and hold to touch.

import { figure, h, known, live } from "keelwatch";
import { isUnread } from "./cells.js";
import { grid } from "./grid.js";
import { change, endTyping, type } from "./store.js";
import { headings, isAwaited, measured, quantity, rowOf, spaceName, spaceRow, twinsButton, withItsTwin, withRows } from "./tables.js";

const WIDTH = 1000;
const IN_PROFILE = ["hold", "cargo", "slop"];

let chosen = null;

export const chosenSpace = () => chosen;

function fillPct(desk, space) {
  const pct = measured(desk, space, "fill_pct");
  return isUnread(pct) ? null : pct;
}

const isInDiagram = (space) => known(space.lane);

export function drawing(desk) {
  const { profile, compartments } = desk.layout;
  const xs = [...profile.map(([x]) => x), ...compartments.filter(isInDiagram).flatMap((space) => [space.from_m, space.to_m])];
  const [aft_m, fore_m] = [Math.min(...xs), Math.max(...xs)];
  const along = (x_m) => (x_m - aft_m) / (fore_m - aft_m);
  return h("section.panel.drawing",
    side(desk, along, WIDTH / (fore_m - aft_m)),
    above(desk, along),
    h("div.stack", { class: chosen && "editor" }, editor(desk)),
  );
}

function side(desk, along, scale) {
  const { layout, plan, check } = desk;
  const depth_m = Math.max(...layout.profile.map(([, z]) => z));
  const height = 1.3 * depth_m * scale;
  const x = (x_m) => (WIDTH * along(x_m)).toFixed(1);
  const y = (z_m) => (height - 4 - z_m * scale).toFixed(1);
  const box = (kind, { x_aft_m, x_fore_m }, from_m, to_m) =>
    h("path", { class: kind, d: `M${x(x_aft_m)} ${y(from_m)}V${y(to_m)}H${x(x_fore_m)}V${y(from_m)}z` });
  const space = (each) => {
    const level_m = each.bottom_m + ((each.top_m - each.bottom_m) * Math.min(fillPct(desk, each) ?? 0, 100)) / 100;
    return [box("contents", each, each.bottom_m, level_m), box("bulkheads", each, each.bottom_m, each.top_m)];
  };
  const weight = ({ lcg_m, vcg_m }) => [lcg_m, vcg_m].every(Number.isFinite) && h("circle.weight", { cx: x(lcg_m), cy: y(Math.min(vcg_m, 1.2 * depth_m)), r: 4 });
  const afloat = check.condition;
  const draft = (x_m) => y(afloat.draft_aft_m + ((afloat.draft_fore_m - afloat.draft_aft_m) * x_m) / live.ship.lpp_m);
  const [left_m, right_m] = [-0.1 * live.ship.lpp_m, 1.1 * live.ship.lpp_m];
  const waterline = afloat && `M${x(left_m)} ${draft(left_m)}L${x(right_m)} ${draft(right_m)}`;
  const label = afloat ? `Profile. Draft aft ${figure(afloat.draft_aft_m, 2)} m, forward ${figure(afloat.draft_fore_m, 2)} m` : "Profile, with no waterline";
  return h("svg.profile", { viewBox: `0 0 ${WIDTH} ${height.toFixed(0)}`, role: "img", "aria-label": label },
    h("path.hull", { d: `M${layout.profile.map(([x_m, z_m]) => `${x(x_m)} ${y(z_m)}`).join("L")}z` }),
    layout.compartments.filter((each) => IN_PROFILE.includes(each.use)).map(space),
    plan.weights.map(weight),
    afloat && h("g", { class: !check.isCurrent && "pending" },
      h("path.sea", { d: `${waterline}V${height}H${x(left_m)}z` }),
      h("path.waterline", { d: waterline }),
    ),
  );
}

function above(desk, along) {
  const { compartments } = desk.layout;
  const space = (each) => {
    const pct = fillPct(desk, each);
    const isFaulty = desk.check.faults.some((fault) => fault.section === each.section && fault.row === each.id);
    const isDoubted = !known(pct) || rowOf(desk.plan, each).doubt;
    return h("button.compartment", {
      class: [each.use, isDoubted && "doubted", isFaulty && "faulty"],
      vars: { from: along(each.from_m), to: along(each.to_m), lane: each.lane, fill: `${Math.min(pct ?? 0, 100)}%` },
      title: each.name ?? each.id,
      "aria-label": `${spaceName(each)}, ${known(pct) ? `${figure(pct)} %` : "unknown"}`,
      "aria-pressed": String(each === chosen),
      onclick: (event) => choose(each, event),
    }, h("span", each.use === "hold" ? spaceName(each) : each.id), h("b", { class: isAwaited(desk, each) && "pending" }, figure(pct)));
  };
  const lanes = 1 + Math.max(0, ...compartments.map((each) => each.lane));
  const others = compartments.filter((each) => !isInDiagram(each));
  return [
    h("div.scrolls",
      h("div.deck", { role: "group", "aria-label": "The ship from above, with the bow to the right", vars: { lanes } }, compartments.filter(isInDiagram).map(space)),
    ),
    others.length > 0 && h("div.spaces", { role: "group", "aria-label": "Other tanks" }, others.map(space)),
  ];
}

/** A finger gets the slider, and no keypad over the drawing. */
function choose(space, { pointerType }) {
  chosen = space;
  if (pointerType === "touch") return;
  const focus = () => /** @type {HTMLElement} */ (document.querySelector(".drawing [name$='.fill_pct']"))?.focus({ preventScroll: true });
  addEventListener("click", () => queueMicrotask(focus), { once: true }); // after the page's own drawing
}

function editor(desk) {
  if (!chosen) return h("small.hint", "Per cent full, with port at the top. Touch a tank or a hold to change it.");
  const space = chosen;
  const fill = (pct) => (work) => withRows(work, withItsTwin(desk.layout, space), () => quantity("fill_pct", pct));
  return [
    grid("chosen", spaceName(space), headings(space.section), [spaceRow({ ...desk, chosen: null }, space)]),
    h("div.toolbar",
      h("button", { onclick: () => change(fill(0)) }, "Empty"),
      h("input.slider", {
        type: "range", min: 0, max: 100, step: 1, value: Math.round(fillPct(desk, space) ?? 0),
        "aria-label": `${spaceName(space)}, slider`,
        oninput: ({ target }) => type(fill(Number(target.value)), target),
        onchange: endTyping,
      }),
      h("button", { onclick: () => change(fill(space.full_pct)) }, `Fill to ${figure(space.full_pct)} %`),
      twinsButton(desk.layout),
    ),
  ];
}
