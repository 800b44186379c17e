// Saying what a table or a sign is, for one table or for all that are like it.

import { button, form, h, labelled, options } from "./dom.js";
import { act, notify, show, state } from "./state.js";

const WORDS = {
  ap: "the aft perpendicular",
  fp: "the forward perpendicular",
  m3: "m³",
  ft3: "ft³",
  l: "litres",
  bbl: "barrels",
  usgal: "US gallons",
  impgal: "imperial gallons",
};
const inWords = (answer) => WORDS[answer] ?? answer;
const likeTables = (count) => (count > 1 ? `all ${count} like tables` : "this table");

export const choose = (said, scope = state.scope) =>
  act("choose", { said, scope, search: state.search.trim() });

/** A figure such as 1.025, or a quotient such as 1/1.391. If it is none, the person is told. */
export function numberIn(text) {
  const [above, below = 1] = text.replaceAll(",", ".").replace("−", "-").split("/").map(Number);
  if (text.trim() && Number.isFinite(above / below)) return above / below;
  notify(`“${text}” is not a number. Correct it.`, true);
  return null;
}

/** What the table leaves unsaid, each with a button for every answer. */
export function questions({ table, vocabulary }, alike) {
  const ask = (key) => {
    const { words, answers, is_for_book } = vocabulary.questions[key];
    const say = (answer) => () =>
      choose({ options: { [key]: answer } }, is_for_book ? "book" : "like");
    return h(
      "p.question",
      `${words}:`,
      answers.map((answer) => button(inWords(answer), say(answer))),
      h("span.quiet", `for ${is_for_book ? "the whole book" : likeTables(alike)}`),
    );
  };
  if (!table.offer) return table.asked.map(ask);
  return h(
    "p.question",
    h("span", `Its figures fit this reading. ${table.offer.words}`),
    button("Yes, read it so", () => choose(table.offer.said, "like")),
    h("span.quiet", `for ${likeTables(alike)}`),
  );
}

export function choices({ table, vocabulary }, part, alike, found) {
  const select = (words, pairs, chosen, say) =>
    labelled(
      words,
      h(
        "select",
        {
          id: `choice-${words}`,
          "aria-label": words,
          onchange: (event) => say(event.target.value),
        },
        !chosen && h("option", { selected: true, disabled: true }, "Not said"),
        options(pairs, chosen),
      ),
    );
  const scopes = [
    ["like", likeTables(alike)],
    ["table", "this table only"],
  ];
  const modes = [
    ["sea", "Sea"],
    ["harbour", "Harbour"],
  ];
  const sign = ([key, { words, answers }]) =>
    select(
      words,
      answers.map((each) => [each, inWords(each)]),
      table.choice.options[key],
      (answer) => choose({ options: { [key]: answer } }),
    );
  const ontoggle = (event) => (state.signsAreOpen = event.target.open);
  return [
    h(
      "div.row",
      alike > 1 &&
        select("Columns, kind and signs apply to", scopes, state.scope, (scope) => show({ scope })),
      select("Kind of table", Object.entries(vocabulary.kinds), part.kind, (kind) =>
        choose({ kind }),
      ),
      part.tank !== null && whose(part, found),
      part.kind === "strength_limits" &&
        select("These limits are for", modes, table.choice.mode, (mode) =>
          choose({ mode }, "table"),
        ),
      part.tank === null &&
        !table.columns.some((each) => each.read_as === "trim_m" || each.read_as === "x_m") &&
        trim(table),
    ),
    h(
      "details",
      { open: state.signsAreOpen, ontoggle },
      h("summary", "Signs and units, where the table does not give them"),
      h("div.row", Object.entries(vocabulary.questions).map(sign)),
    ),
  ];
}

/** Several sheets can be one hold's, so a search can pick them out. */
function whose(part, found) {
  return form(
    "row",
    ({ tank }, pressed) => choose({ tank: tank.trim() }, pressed?.value || "table"),
    labelled(
      "Tank or hold",
      h("input.short", { id: "whose", name: "tank", value: part.tank, required: true }),
    ),
    h("button", { value: "table" }, "Set"),
    found > 1 && h("button", { value: "found" }, `Set for the ${found} like tables found`),
  );
}

function trim(table) {
  const onchange = (event) => {
    const trim_m = numberIn(event.target.value);
    if (trim_m !== null) choose({ trim_m }, "table");
  };
  return labelled(
    "All for a trim of, m (− by the stern)",
    h("input.short", { id: "trim", value: table.choice.trim_m, onchange }),
  );
}
