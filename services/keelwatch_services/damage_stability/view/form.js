// Marking the flooded spaces, and trying a counter-measure.

import { grid, h, known, live, NUMBER, openEntry } from "keelwatch";

/** Alarms whose subject is a tank or hold that may be open to the sea. */
export const FLOODING_CODES = /^(tank-(flooding|losing|leak)|ballasting-unconfirmed|hold-water-(pre|main)-alarm)$/;
const SIDES = { port: "Port", centre: "Centre", starboard: "Starboard" };

export const canFlood = (id) => live.ship.damage.spaces.some((space) => space.id === id);
const marked = () => live.last("damage")?.flooding?.spaces ?? [];

/** The spaces that an alarm names, and that are not marked yet. */
export function alarmed() {
  const alarms = live.fresh("alarms")?.alarms ?? [];
  const ids = alarms.filter((alarm) => FLOODING_CODES.test(alarm.code)).map((alarm) => alarm.subject);
  return [...new Set(ids)].filter((id) => canFlood(id) && !marked().includes(id));
}

export async function markFlooded() {
  const named = alarmed();
  const { spaces } = live.ship.damage;
  const box = (space) =>
    h("label.space-tick", { title: space.name },
      h("input", {
        type: "checkbox",
        name: `spaces.${spaces.indexOf(space)}.id`,
        value: space.id,
        "aria-label": space.id,
        checked: marked().includes(space.id) || named.includes(space.id),
      }),
      h("b", space.id),
      h("small", space.words),
    );
  const column = ([side, title]) => {
    const here = spaces.filter((space) => space.side === side);
    return here.length > 0 && h("fieldset.space-ticks", h("legend", title), here.map(box));
  };
  const isSent = await openEntry("flooded", {
    title: "Which spaces are open to the sea?",
    action: "Mark as flooded",
    body: [
      named.length > 0 && h("p", h("strong", `Ticked from the alarms: ${named.join(", ")}.`), " Check each. A space with no gauge gives no alarm."),
      h("p.hint", "From forward to aft. Also tick a cargo tank that is losing its cargo."),
      h("div.sides", Object.entries(SIDES).map(column)),
    ],
  });
  if (isSent) location.hash = "#damage";
}

export function counterMeasure() {
  const flooding = live.last("damage")?.flooding;
  const row = ({ id }) => {
    const now_pct = flooding?.fills_pct[id];
    const hints = { fill_pct: known(now_pct) ? `now ${now_pct}` : null };
    return { id, label: id, hints, values: { fill_pct: flooding?.trial?.fills_pct[id] } };
  };
  const intact = live.ship.damage.tanks.filter((tank) => !marked().includes(tank.id));
  const column = ([side, title]) => {
    const rows = intact.filter((tank) => tank.side === side).map(row);
    return rows.length > 0 && grid(side, title, [["fill_pct", "New fill, %", NUMBER]], rows, "tank");
  };
  openEntry("counter-measure", {
    title: "Try a counter-measure",
    action: "Calculate",
    body: [
      h("p.hint", "This only calculates. Give the new fill of each tank that would change. For a transfer, give both tanks."),
      h("div.sides", Object.entries(SIDES).map(column)),
    ],
  });
}
