// Setting the ship's clocks and units, for every display and report.

import { h } from "./dom.js";
import { send } from "./entry.js";
import { field, group, SIGNED } from "./fields.js";
import { live } from "./live.js";
import { openSheet } from "./sheet.js";
import { zone } from "./units.js";
import { timeOfDay } from "./words.js";

export function chooseUnits() {
  const choice = (name, label, options) => field(name, label, { options, value: live.units[name] });
  openSheet("units", {
    title: "Ship's time and units",
    narrow: true,
    body: [
      field("zone", "Ship's time, hours ahead of UTC", {
        ...SIGNED,
        value: zone().replace("UTC", "").replace("−", "-") || "0",
        hint: `Such as +8 for Singapore, or -3 for Santos. It is now ${timeOfDay(live.time).slice(0, 5)} UTC.`,
      }),
      group(
        choice("pressure_unit", "Pressure", [["kPa", "kPa"], ["bar", "bar"]]),
        choice("force_unit", "Shear and bending", [["kN", "kN and kN·m"], ["t", "t and t·m"]]),
        choice("volume_unit", "Volume", [["m3", "Cubic metres"], ["bbl", "Barrels"]]),
      ),
      h("p.hint", "This changes every display and report of the ship. No limit or stored figure changes."),
    ],
    action: "Set",
    send: (typed) => send("units", typed),
  });
}
