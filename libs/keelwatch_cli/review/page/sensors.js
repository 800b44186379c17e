// The gauging system's register map, and a first reading of the instruments.

import { button, card, figure, form, h, labelled, list, options, table } from "./dom.js";
import { readMap, run, state } from "./state.js";

const NUMBERINGS = [
  ["", "As the map shows"],
  ["0", "From 0"],
  ["1", "From 1"],
];

export function sensorsStep(review) {
  const { map } = state.ran;
  const onchange = (event) => event.target.files[0] && readMap(event.target.files[0]);
  return card(
    "Register map",
    list(
      "warnings",
      review.is_written
        ? []
        : ["Save the tables first. The map is read against the tanks that the ship has."],
    ),
    h("p.quiet", "The vendor's list of Modbus registers, as a workbook or a text file."),
    labelled("Choose the register map", h("input", { type: "file", onchange })),
    map && [
      list(
        "problems",
        map.answer?.problems.length ? map.answer.problems : map.refusal ? [map.refusal] : [],
      ),
      connection(map),
      map.answer && rows(map.answer),
    ],
  );
}

function connection({ asked, refusal }) {
  const said = asked.options ?? {};
  if ((said.host || said.device) && !refusal)
    return h("p.verdict.good", "Added to the ship. Go on to the check and the live probe.");
  const field = (words, name, usual = "") =>
    labelled(words, h("input.short", { name, value: said[name] ?? usual }));
  const submit = ({ rtu, ...given }) =>
    run("map", { file: asked.file, options: given, rtu: Boolean(rtu) });
  return [
    form(
      "row",
      submit,
      field("Name of this source", "id", "gauging"),
      labelled(
        "Registers count",
        h("select", { name: "numbering" }, options(NUMBERINGS, said.numbering)),
      ),
      field("Network address", "host"),
      field("Port", "port", "502"),
      field("Or serial device", "device"),
      field("Baud", "baud", "9600"),
      h(
        "label.inline",
        h("input", { type: "checkbox", name: "rtu", checked: asked.rtu }),
        "RTU over TCP",
      ),
      h("button", "Add this source"),
    ),
    h("p.quiet", "With no address and no device, the map is only read again."),
  ];
}

function rows(answer) {
  const row = ({ line, text, point, note }) =>
    h(
      "tr",
      [
        line,
        text,
        point?.signal ?? note ?? "Left out",
        point?.register,
        point?.type,
        point?.unit,
      ].map((each) => h("td", each)),
    );
  return table(["Line", "In the map", "Read as", "Register", "Type", "Unit"], answer.rows.map(row));
}

export function probeStep() {
  const { probe } = state.ran;
  return card(
    "Live probe",
    h(
      "p",
      "A wrong scale, register or sign can still give a possible value. Compare each tank with a dip, and the trim with the marks.",
    ),
    button("Read the instruments now", () => run("probe"), { id: "probe", class: "main" }),
    probe && [
      list("problems", probe.refusal ? [probe.refusal] : []),
      probe.answer?.sources.map(source),
    ],
  );
}

function source({ id, problem, points }) {
  const row = (point) =>
    h(
      "tr",
      { class: point.problem && "suspect" },
      [
        point.signal,
        point.raw,
        figure(point.value, 4) || "?",
        point.unit,
        [point.problem, point.suggestion].filter(Boolean).join("; ") || "Possible",
      ].map((each) => h("td", each)),
    );
  return [
    h(
      "p.verdict",
      { class: problem || points.some((point) => point.problem) ? "bad" : "good" },
      `${id}: ${problem ?? "answers"}`,
    ),
    table(["Signal", "Raw", "Value", "Unit", "Finding"], points.map(row)),
  ];
}
