// The cargo plan, and the targets for fuel and ballast.

import { confirm, field, grid, h, known, live, NUMBER, openEntry, SIGNED, typed, units } from "keelwatch";

const targetColumns = () => [
  ["target", "Target", NUMBER],
  ["target_kind", "Target as", { options: [["target_pct", "% full"], ["target_m3", units.volume.symbol], ["target_ullage_m", "m ullage"]] }],
];
const toppingOff = () => ["topping_off_rate_m3_h", `Topping off ${units.rate.symbol}`, NUMBER];
const columns = () => [
  ["operation", "Operation", { options: [["", "—"], ["load", "Load"], ["discharge", "Discharge"], ["idle", "Idle"]] }],
  ["grade", "Grade", {}],
  ["group", "Group", { options: [["", ""], ["crude", "Crude"], ["products", "Products"], ["lube", "Lube"]] }],
  ["density_kg_m3", "kg/m³ at 15 °C", NUMBER],
  ...targetColumns(),
  ["loading_temperature_c", "Loaded at °C", SIGNED],
  ["max_temperature_c", "Highest °C", SIGNED],
  ["min_temperature_c", "Lowest °C", SIGNED],
  toppingOff(),
];

export function cargoPlan() {
  const plan = live.last("cargo-plan");
  const rows = live.ship.tanks.filter((tank) => tank.cargo).map(({ id }) => {
    const planned = plan?.tanks.find((each) => each.tank === id);
    return { id, label: id, values: planned && asTyped(planned) };
  });
  const clear = () => confirm("clear-cargo-plan", "Clear the cargo plan", "Planned levels and idle tanks will no longer be watched.");
  openEntry("cargo-plan", {
    title: "Cargo plan",
    body: [
      h("div.fields",
        field("name", "Name of the plan", { value: plan?.name }),
        h("button", { type: "button", onclick: fillDown }, "Fill blank rows from above"),
      ),
      grid("tanks", "Tank", columns(), rows, "tank"),
      h("p.hint", "Tanks marked — are left out, and watched as idle. 'Highest' and 'Lowest' are for the whole voyage. 'Loaded at', 'Lowest' and 'Topping off' may be blank."),
    ],
    other: plan?.tanks.length > 0 && h("button", { type: "button", onclick: clear }, "Clear the plan"),
    action: "Set the plan",
  });
}

/** For the tanks of one group, such as the ballast tanks. The rest of the plan stays as it is. */
export function targets(tanks = live.ship.tanks.filter((tank) => tank.use === "ballast")) {
  const rows = tanks.filter((tank) => tank.use !== "void").map(({ id }) => {
    const planned = plannedFor(id);
    return { id, label: id, values: planned && asTyped(planned) };
  });
  const operation = ["operation", "Operation", { options: [["", "—"], ["load", "Fill"], ["discharge", "Empty"]] }];
  openEntry("targets", {
    title: "Targets",
    body: [
      grid("targets", "Tank", [operation, ...targetColumns(), toppingOff()], rows, "tank"),
      h("p.hint", "An alarm comes when a tank reaches its target. While bunkering, a fuel tank marked — must not rise."),
    ],
    action: "Set the targets",
  });
}

export function plannedFor(id) {
  const plan = live.last("cargo-plan");
  return [...(plan?.tanks ?? []), ...(plan?.targets ?? [])].find((each) => each.tank === id);
}

const asTyped = (planned) => ({ ...planned, ...target(planned), topping_off_rate_m3_h: typed(units.rate.shown(planned.topping_off_rate_m3_h)) });

/** As an ullage if it was given so, as a percentage if it was a round one, and otherwise as a volume. */
function target({ tank, target_m3, target_ullage_m }) {
  if (target_m3 === null) return {};
  if (known(target_ullage_m)) return { target: String(target_ullage_m), target_kind: "target_ullage_m" };
  const percent = (100 * target_m3) / live.last(`tank:${tank}`)?.capacity_m3;
  return percent > 1 && Math.abs(percent - Number(percent.toFixed(1))) < 1e-4
    ? { target: typed(percent, 1), target_kind: "target_pct" }
    : { target: typed(units.volume.shown(target_m3)), target_kind: "target_m3" };
}

/** Each row with an operation and no grade takes after the last one above it that has both. */
function fillDown(event) {
  let above = null;
  for (const row of event.target.form.querySelectorAll("tbody tr")) {
    const [operation, ...inputs] = row.querySelectorAll("td > *");
    if (!operation.value) continue;
    if (inputs[0].value) above = inputs;
    else if (above && !inputs.some((each) => each.localName === "input" && each.value)) {
      for (const [place, each] of inputs.entries()) each.value = above[place].value;
    }
  }
}
