// Where the tanks are, and what the tables do not say of them: use, ends and gauge.

import { button, card, figure, form, h, labelled, list, options, table } from "./dom.js";
import { drawing } from "./drawing.js";
import { pasteCard } from "./paste.js";
import { act, show, state } from "./state.js";

const FIELDS = {
  x_aft_m: "Aft end, m",
  x_fore_m: "Fore end, m",
  capacity_m3: "Capacity by the plan, m³",
  "gauge.x_m": "Gauge x, m",
  "gauge.y_m": "Gauge y to starboard, m",
  "gauge.z_m": "Gauge zero above the keel, m",
  "gauge.height_m": "Ullage zero above that, m",
};

function lack(tank) {
  if (!tank.use || tank.x_aft_m === null || tank.x_fore_m === null)
    return "it needs its use and its ends";
  return tank.fault;
}

export function tanksStep({ ship, tanks, vocabulary }) {
  const chosen = tanks.find((tank) => tank.id === state.tank);
  const undrawn = tanks.filter((tank) => !tank.extent).map((tank) => tank.id);
  return [
    card(
      "Plan and profile",
      h(
        "p.quiet",
        "Each is a box of its volume and depth, about the centre that its table gives. A name that says ",
        h("b.port", "port"),
        " is red, and belongs at the top. One that says ",
        h("b.starboard", "starboard"),
        " is green. A broken outline marks a fault. The hull is a sketch.",
      ),
      drawing(ship, tanks, "y"),
      drawing(ship, tanks, "z"),
      undrawn.length > 0 &&
        h("p.quiet", `Not drawn, as no centres are known: ${undrawn.join(", ")}.`),
    ),
    h(
      "div.halves",
      card("Tanks and holds", listing(tanks)),
      h("div", chosen && editor(chosen, vocabulary.uses), pasteCard()),
    ),
  ];
}

function listing(tanks) {
  const row = (tank) =>
    h(
      "tr",
      { class: lack(tank) && "suspect" },
      h(
        "td",
        button(tank.id, () => show({ tank: tank.id }), {
          id: `tank-${tank.id}`,
          "aria-current": tank.id === state.tank && "true",
        }),
      ),
      [
        tank.name,
        tank.use,
        [tank.x_aft_m, tank.x_fore_m].map((x) => figure(x) || "?").join(" to "),
        figure(tank.full_m3, 1),
        tank.use === "hold" ? "" : tank.gauge ? "given" : "none",
        lack(tank),
      ].map((text) => h("td", text)),
    );
  return h(
    "div.listing.scrolls",
    { id: "tanks" },
    table(["Id", "Name", "Use", "Ends, m", "Full, m³", "Gauge", "Fault"], tanks.map(row)),
  );
}

function editor(tank, uses) {
  const given = (path) => path.split(".").reduce((whole, key) => whole?.[key], tank);
  const fields = Object.entries(FIELDS).filter(
    ([key]) => tank.use !== "hold" || !key.startsWith("gauge"),
  );
  const open = () => act("look", { part: tank.part }).then(() => show({ step: "Tables" }));
  return card(
    `${tank.use === "hold" ? "Hold" : "Tank"} ${tank.id}`,
    list("problems", tank.fault ? [tank.fault] : []),
    form(
      "fields",
      (typed) => act("tank", { fields: { ...typed, id: tank.id } }),
      labelled("Name", h("input", { name: "name", value: tank.name })),
      labelled(
        "Use",
        h(
          "select",
          { name: "use" },
          options(
            ["", ...uses].map((use) => [use, use.replace("-", " ")]),
            tank.use,
          ),
        ),
      ),
      fields.map(([name, words]) =>
        labelled(words, h("input", { name, value: given(name), inputmode: "decimal" })),
      ),
      h("span.inline", h("button", "Keep these"), tank.part && button("Open its table", open)),
    ),
    tank.use !== "hold" &&
      h(
        "p.quiet",
        "Without a gauge or the yard's trim columns, volumes are not corrected for trim.",
      ),
  );
}
