// The source beside what was read from it. A click on a cell of the source corrects it.

import { choose, numberIn } from "./choices.js";
import { button, h, options } from "./dom.js";
import { act, state } from "./state.js";
import { nameOf } from "./words.js";

const LEFT_OUT = "-";
const TYPED = "typed";

export function grids({ table, vocabulary }) {
  const { columns, rows } = table;
  const read = columns.filter((column) => column.read);
  const each = (draw) =>
    columns[0].cells.map((_, n) => h("tr", { "data-row": rows.first + n }, draw(n)));
  const source = h(
    "table",
    h(
      "thead",
      h(
        "tr",
        h("th", "Line"),
        columns.map((column) => heading(column, vocabulary, table.others)),
      ),
    ),
    h(
      "tbody",
      each((n) => [h("th", columns[0].cells[n].at[0]), columns.map((column) => cell(column, n))]),
    ),
  );
  const result = h(
    "table",
    h(
      "thead",
      h(
        "tr",
        read.map((column) => h("th", nameOf(column.read_as))),
      ),
    ),
    h(
      "tbody",
      each((n) =>
        read.map((column) =>
          h("td", { class: column.cells[n].suspect && "suspect" }, column.read[n]),
        ),
      ),
    ),
  );
  return [
    table.titles.length > 0 && h("p.titles", table.titles.join("\n")),
    h("div.row", otherColumns(table), paging(rows)),
    h(
      "div.grids",
      h("h3", "In the book. Click a cell to correct it"),
      h("h3", "As it is read"),
      pane("source", "read", source),
      pane(
        "read",
        "source",
        read.length > 0 ? result : h("p.quiet", "Nothing yet. Say what the columns are."),
      ),
    ),
  ];
}

function pane(id, other, content) {
  const onscroll = (event) => (document.getElementById(other).scrollTop = event.target.scrollTop);
  return h("div.pane.scrolls", { id, onscroll }, content);
}

function heading({ key, chosen, read_as }, vocabulary, others) {
  const say = (change) => choose({ columns: { [key]: { ...chosen, ...change } } });
  const onchange = (event) => {
    const { value } = event.target;
    const means =
      value === TYPED ? prompt("Type its heading, such as: volume m3 trim 1 m by stern") : value;
    if (means !== null) say({ means: means || null });
  };
  const isListed = Object.values(vocabulary.columns).some((group) => chosen.means in group);
  const unlisted =
    chosen.means && chosen.means !== LEFT_OUT && !isListed ? [[chosen.means, chosen.means]] : [];
  const unused = others.means === LEFT_OUT ? "Left out" : "Not used";
  const asFound = chosen.means ? "As its heading says" : read_as ? nameOf(read_as) : unused;
  const first = [["", asFound], ...unlisted, [LEFT_OUT, "Leave it out"]];
  const groups = Object.entries(vocabulary.columns);
  const every = [...first, ...groups.flatMap(([, group]) => Object.entries(group))];
  const means = chosen.means ?? "";
  // A table may have a hundred columns, so each list is filled only when it is wanted.
  const fill = ({ currentTarget: select }) => {
    if (select.length > 1) return;
    select.replaceChildren(
      ...options(first, means),
      ...groups.map(([label, group]) =>
        h("optgroup", { label }, options(Object.entries(group), means)),
      ),
      ...options([[TYPED, "Type a heading…"]]),
    );
  };
  return h(
    "th",
    h("div.key", { title: key }, key),
    h(
      "select",
      {
        id: `means-${key}`,
        "aria-label": `Column ${key} is`,
        class: chosen.means && "chosen",
        onchange,
        onfocus: fill,
        onpointerdown: fill,
      },
      options([every.find(([value]) => value === means)], means),
    ),
    factor(`times-${key}`, `Multiply column ${key} by`, chosen.times, (times) => say({ times })),
  );
}

function factor(id, label, times, say) {
  const onchange = (event) => {
    const given = numberIn(event.target.value || "1");
    if (given !== null) say(given);
  };
  const value = times === 1 ? "" : String(Number(times.toPrecision(8)));
  return h("input.short", {
    id,
    "aria-label": label,
    title: label,
    placeholder: "× 1",
    value,
    onchange,
  });
}

function otherColumns({ others }) {
  const say = (change) => choose({ columns: { "*": { ...others, ...change } } });
  const onchange = (event) => say({ means: event.target.checked ? LEFT_OUT : null });
  return h(
    "span.inline",
    "Columns that you have not named:",
    h(
      "label.inline",
      h("input", { type: "checkbox", id: "others", checked: others.means === LEFT_OUT, onchange }),
      "leave out",
    ),
    factor("times-others", "Multiply the other columns by", others.times, (times) =>
      say({ times }),
    ),
  );
}

function paging({ first, size, count, suspect }) {
  const turn = (words, row) =>
    button(words, () => act("look", { row }), { disabled: row < 0 || row >= count });
  const next = suspect.find((row) => row >= first + size) ?? suspect[0];
  return h(
    "span.inline.paging",
    `Rows ${first + 1} to ${Math.min(first + size, count)} of ${count}`,
    count > size && [turn("Earlier", first - size), turn("Later", first + size)],
    next !== undefined && turn("Go to a suspect cell", next),
  );
}

function cell({ key, cells }, n) {
  const { at, text, now, suspect } = cells[n];
  const [line, column] = at;
  const content = correctable(`${key}, line ${line}`, text, now, (given) => ({
    line,
    column,
    text: given,
  }));
  return h("td", { class: suspect && "suspect", title: suspect }, content);
}

/** The original stays in sight beside its correction. To take that back, enter the original. */
function correctable(place, original, now, asking) {
  const edit = () => {
    const input = h("input", { value: now ?? original, "aria-label": `Correct ${place}` });
    input.addEventListener("blur", () => input.replaceWith(shown));
    input.addEventListener("keydown", (event) => {
      const row = Number(
        input.closest("[data-row]")?.getAttribute("data-row") ?? state.review.table.rows.first,
      );
      if (event.key === "Enter") act("correct", { ...asking(input.value), row });
      if (event.key === "Enter" || event.key === "Escape") input.blur();
    });
    shown.replaceWith(input);
    input.select();
  };
  const isCorrected = now !== undefined && now !== null;
  const shown = button(
    isCorrected ? [h("del", original), " ", h("ins", now)] : original || "\u00a0",
    edit,
    { class: "cell", "data-place": place },
  );
  return shown;
}

/** For a fault that is in no one cell, such as a row that has lost one. */
export function sourceLines({ lines, columns }) {
  const row = ({ line, text, now }) =>
    h(
      "tr",
      h("th", line),
      h(
        "td",
        correctable(`line ${line}`, text, now, (given) => ({ line, text: given })),
      ),
    );
  const drawn = () =>
    h("div.pane.lines.scrolls", { id: "lines" }, h("table", h("tbody", lines.map(row))));
  const open = state.linesAreOpen || columns.length === 0;
  const ontoggle = ({ target }) => {
    if (columns.length > 0) state.linesAreOpen = target.open;
    if (target.open && target.children.length === 1) target.append(drawn());
  };
  const summary = h("summary", "The file's own lines. Click one to type it again");
  return lines.length > 0 && h("details", { open, ontoggle }, summary, open && drawn());
}
