// Every part of the book, and the one that is being looked at.

import { choices, questions } from "./choices.js";
import { button, card, h, labelled, list, refill } from "./dom.js";
import { grids, sourceLines } from "./grids.js";
import { plots } from "./plots.js";
import { act, addToBook, state } from "./state.js";

const OUTCOMES = { refused: "Needs you", imported: "Read", skipped: "Skipped" };

const isFound = (part) =>
  part.known_as.some((name) => name.toLowerCase().includes(state.search.trim().toLowerCase()));

export function tablesStep(review) {
  const onchange = (event) => addToBook([...event.target.files]);
  const adding = labelled(
    "Add the yard's files",
    h("input", { type: "file", multiple: true, onchange }),
  );
  if (!review.table) {
    const words =
      "Give the tables as you have them: workbooks, PDF with text, or text files. A copy is kept with the ship.";
    return card("The yard's book", h("p", words), adding);
  }
  // The grids take long to draw, and a search does not change them.
  const oninput = (event) => {
    state.search = event.target.value;
    refill(document.getElementById("contents"), contents(review));
    const controls = document.getElementById("choices");
    if (controls) refill(controls, choicesFor(review));
  };
  const aside = h(
    "aside.card",
    labelled("Find a table", h("input", { id: "search", value: state.search, oninput })),
    h("div.contents.scrolls", { id: "contents" }, contents(review)),
    adding,
  );
  return h("div.book", aside, detail(review));
}

function contents({ parts, table, vocabulary }) {
  const entry = (part) =>
    button(
      [
        h("b", part.name),
        h(
          "small",
          [vocabulary.kinds[part.kind] ?? "Not known", part.tank].filter(Boolean).join(" · "),
        ),
      ],
      () => act("look", { part: part.id }),
      {
        id: `part-${part.id}`,
        class: part.outcome,
        title: part.id,
        "aria-label": part.name,
        "aria-current": part.id === table.id && "true",
      },
    );
  const group = ([outcome, words]) => {
    const found = parts.filter((part) => part.outcome === outcome && isFound(part));
    return found.length > 0 && [h("h3", `${words}: ${found.length}`), found.map(entry)];
  };
  return Object.entries(OUTCOMES).map(group);
}

/** The part on the screen, and all that have its headings. */
function shown({ table, parts }) {
  const part = parts.find((each) => each.id === table.id);
  const alike = table.columns.length > 0 ? parts.filter((each) => each.like === part.like) : [part];
  return { part, alike };
}

function choicesFor(review) {
  const { part, alike } = shown(review);
  const found = state.search.trim() && isFound(part) ? alike.filter(isFound) : [];
  return choices(review, part, alike.length, found.length);
}

function detail(review) {
  const { table } = review;
  const { part, alike } = shown(review);
  const unready = review.has_examples
    ? ["Enter the particulars first. Until then, the tables are proved against an example."]
    : [];
  return h(
    "article.card",
    h(
      "div.heading",
      h("h2", part.name),
      h(`span.outcome.${part.outcome}`, OUTCOMES[part.outcome]),
      h("span.quiet", table.place),
      skipping(table),
    ),
    table.skipped && h("p", `Skipped: ${table.skipped}.`),
    list("warnings", [...unready, ...review.warnings, ...table.warnings]),
    !table.skipped && [list("problems", table.problems), questions(review, alike.length)],
    table.columns.length > 0 && [
      h("div.stack", { id: "choices" }, choicesFor(review)),
      plots(table),
      grids(review),
    ],
    sourceLines(table),
  );
}

function skipping(table) {
  const say = (skip) => () => act("choose", { scope: "table", said: { skip } });
  if (table.skipped) return table.skipped_by_choice && button("Use it after all", say(""));
  return button("Skip this", say("the ship does not need it"));
}
