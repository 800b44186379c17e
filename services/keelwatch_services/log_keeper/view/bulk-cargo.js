// The shipper's declaration, and the log of can tests, rain and bilges.

import { button, capital, cell, denseTable, field, figure, group, h, known, live, NUMBER, openEntry, right, shipTime, table, typed, units, zone } from "keelwatch";
import { hidden, paper, present, printing, tick, when, withdrawal } from "./pieces.js";

const DATE = { placeholder: "YYYY-MM-DD" };
const GROUPS = [["", ""], ...["A", "A and B", "B", "C"].map((each) => [each, each])];
const { holds } = live.ship.papers;

export function declarations({ call }) {
  const stated = (percent) => (known(percent) ? figure(percent, 2) : "not stated");
  const row = (record) => {
    const { cargo, group: letters, moisture_pct, tml_pct, moisture_tested } = record.declaration;
    return h("tr", { key: record.id },
      cell(h("b", cargo), h("div", h("small", `Group ${letters}`, moisture_tested && `, tested ${moisture_tested}`))),
      right(stated(moisture_pct)),
      right(stated(tml_pct)),
      h("td.buttons", button("Correct, or new test", () => declaration(record)), withdrawal(record, `Declaration of ${cargo}`)),
    );
  };
  const hasAny = call.declarations.length + call.observations.length > 0;
  return paper("Cargo declaration", [hasAny && printing("declaration"), button("Enter a declaration", () => declaration())],
    call.declarations.length > 0
      ? table(["Cargo", ">Moisture, %", ">TML, %", ""], call.declarations.map(row))
      : h("p.hint", "None is entered. A cargo that may liquefy must not be loaded without one."),
  );
}

export function cargoLog({ call }) {
  const row = (seen) => {
    const isRaining = seen.kind === "rain" && !seen.until;
    const words = [capital(seen.kind), seen.cargo, seen.holds.length > 0 && `hold ${seen.holds.join(", ")}`, known(seen.volume_m3) && units.volume.words(seen.volume_m3, 1), seen.until && `until ${shipTime(seen.until)}`];
    const said = words.filter(Boolean).join(", ");
    return h("tr", { key: seen.id },
      cell(shipTime(seen.at, { day: true, bare: true }).slice(5)),
      cell(
        seen.kind === "can test failed" || isRaining ? h("strong", said) : said,
        seen.remark && h("div", h("small", seen.remark)),
        seen.marked_wet.length > 0 && h("div", `Marked wet: hold ${seen.marked_wet.join(", ")}`),
      ),
      h("td.buttons", isRaining && button("The rain has stopped", () => rainEnded(seen)), withdrawal(seen, said)),
    );
  };
  const newestFirst = call.observations.toSorted((a, b) => Date.parse(b.at) - Date.parse(a.at));
  return paper("Can tests, rain and bilges", [button("Can test", canTest), button("Rain", rain), button("Log bilge pumping", bilgePumped)],
    newestFirst.length > 0 ? denseTable("Cargo log", [`Time, ${zone()}`, "Event", ""], newestFirst.map(row)) : h("p.hint", "Nothing is logged yet."),
  );
}

/** The cargoes that the papers and the hold plan know of, so that each is spelt one way. */
function cargoNames() {
  const planned = live.last("hold-plans")?.accepted?.plan?.order.parcels ?? [];
  return [...new Set([...(present()?.declarations ?? []).map((each) => each.declaration.cargo), ...planned.map((each) => each.name)])];
}

export function declaration(earlier) {
  const given = earlier?.declaration ?? {};
  const percent = (name, label) => field(name, label, { ...NUMBER, value: typed(given[name]) });
  const day = (name, label, more) => field(name, label, { ...DATE, value: given[name], ...more });
  const sampled = earlier?.sampled && shipTime(earlier.sampled, { day: true, bare: true });
  const rained = known(given.rain_since_test) ? (given.rain_since_test ? "yes" : "no") : "";
  openEntry("declaration", {
    title: "The shipper's declaration",
    body: [
      group(
        field("cargo", "Cargo", { value: given.cargo ?? cargoNames()[0], readonly: Boolean(earlier), hint: "Use the same name in the hold plan" }),
        field("group", "Group", { options: GROUPS, value: given.group }),
        field("shipper", "Shipper", { value: earlier?.shipper }),
        field("mass_t", "Tonnes", { ...NUMBER, value: typed(earlier?.mass_t) }),
        field("stowage_factor_m3_t", "Stowage factor, m³/t", { ...NUMBER, value: typed(earlier?.stowage_factor_m3_t, 3) }),
      ),
      group(percent("tml_pct", "TML, %"), percent("flow_moisture_point_pct", "Flow moisture point, %"), day("tml_tested", "TML tested")),
      group(
        percent("moisture_pct", "Moisture, %"),
        day("moisture_tested", "Moisture tested"),
        field("sampled", `Sampled at, ${zone()}`, { value: sampled?.startsWith(given.moisture_tested) ? sampled.slice(11).replace("00:00", "") : null, hint: "Like 14:00. Needed after rain or a failed can test on that day" }),
        field("rain_since_test", "Rain since the test", { options: [["", "Not stated"], ["no", "No"], ["yes", "Yes"]], value: rained }),
        day("loading", "Loading starts", { placeholder: "today" }),
      ),
      h("p.hint", "TML is the transportable moisture limit. Group A needs the TML or the flow moisture point, the moisture, both dates, and the word on rain."),
    ],
  });
}

const time = (label) => field("at", `${label}, ${zone()}`, { placeholder: "now", hint: "Like 14:00" });
const holdTicks = (words) => [
  h("p", words),
  h("div.paper-ticks", holds.map((id, place) => [tick(`holds.${place}.ticked`, `Hold ${id}`), hidden(`holds.${place}.hold`, id)])),
];

export function canTest() {
  const names = cargoNames().map((name) => [name, name]);
  openEntry("can-test", {
    title: "Can test",
    narrow: true,
    body: [
      group(
        field("result", "Result", { options: [["", ""], ["passed", "Passed: no free moisture"], ["failed", "Failed: free moisture, or it flows"]] }),
        field("cargo", "Cargo", names.length ? { options: names } : {}),
      ),
      group(time("Time"), field("remark", "Remark", { hint: "Such as the barge or the stockpile" })),
      holdTicks("Holds that have cargo from this lot. With none ticked, a failed test counts for every hold with this cargo."),
      h("p.hint", "A failed test stops the loading, and the list watch counts those holds as liquid."),
    ],
  });
}

export function rain() {
  openEntry("rain", {
    title: "Rain or snow",
    narrow: true,
    body: [
      group(time("Began"), field("until", `Ended, ${zone()}`, { placeholder: "still raining" })),
      field("remark", "Remark"),
      holdTicks("Holds that were open in the rain"),
      h("p.hint", "Rain since the moisture test stops the loading of a Group A cargo, until a new sample is tested."),
    ],
  });
}

function rainEnded(seen) {
  openEntry("rain", {
    title: "The rain has stopped",
    narrow: true,
    body: [
      h("p", `It began at ${when(seen.at)}.`),
      field("until", `Ended, ${zone()}`, { placeholder: "now", hint: "Like 14:00" }),
      [hidden("at_exact", seen.at), hidden("has_ended", "yes"), hidden("remark", seen.remark)],
      seen.holds.map((id, place) => [hidden(`holds.${place}.ticked`, "on"), hidden(`holds.${place}.hold`, id)]),
    ],
  });
}

export function bilgePumped() {
  openEntry("bilge-pumped", {
    title: "Bilge pumped",
    narrow: true,
    body: [
      group(field("hold", "Hold", { options: [["", ""], ...holds.map((id) => [id, id])] }), field("volume_m3", `Pumped, ${units.volume.symbol}`, NUMBER)),
      group(time("Time"), field("remark", "Remark")),
    ],
  });
}
