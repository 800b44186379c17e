// Building the page. Text only ever becomes text nodes.

const SVG_TAGS = new Set(["svg", "g", "path", "rect", "circle", "line", "text", "title"]);
const isPresent = (each) => each !== null && each !== undefined && each !== false && each !== "";

/** `h("p.note", {title: "x"}, "text")`. An attribute such as `onclick` is a listener. */
export function h(selector, ...rest) {
  const [tag, ...classes] = selector.split(".");
  const node = SVG_TAGS.has(tag)
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  const { class: more, ...attributes } = rest[0]?.constructor === Object ? rest.shift() : {};
  node.classList.add(...[classes, more].flat().filter(Boolean));
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (isPresent(value) || name === "value")
      node.setAttribute(name, value === true ? "" : (value ?? ""));
  }
  node.append(...rest.flat(Infinity).filter(isPresent));
  return node;
}

/** Replace what a part of the page holds. The focus and the scrolling stay with each `id`. */
export function refill(parent, ...children) {
  const focused = document.activeElement;
  const caret = focused instanceof HTMLInputElement ? focused.selectionStart : null;
  const scrolled = [...parent.querySelectorAll(".scrolls")].map((each) => ({
    id: each.id,
    left: each.scrollLeft,
    top: each.scrollTop,
  }));
  parent.replaceChildren(...children.flat(Infinity).filter(isPresent));
  for (const { id, left, top } of scrolled) document.getElementById(id)?.scrollTo(left, top);
  const again = focused?.id ? document.getElementById(focused.id) : null;
  again?.focus({ preventScroll: true });
  if (again instanceof HTMLInputElement && caret !== null) again.setSelectionRange(caret, caret);
}

export const button = (words, onclick, more = {}) =>
  h("button", { type: "button", onclick, ...more }, words);

export const labelled = (words, control) => h("label", h("span", words), control);

/** `choices` are pairs of a value and its words. */
export const options = (choices, chosen) =>
  choices.map(([value, words]) => h("option", { value, selected: value === chosen }, words));

/** `submit` is given the form's fields by name, and the button that was pressed. */
export function form(kind, submit, ...children) {
  const onsubmit = (event) => {
    event.preventDefault();
    submit(Object.fromEntries(new FormData(event.target)), event.submitter);
  };
  return h(`form.${kind}`, { onsubmit }, children);
}

export const card = (heading, ...children) => h("section.card", h("h2", heading), children);

export const list = (kind, lines) =>
  lines.length > 0 &&
  h(
    `ul.${kind}`,
    lines.map((line) => h("li", line)),
  );

export const table = (headings, rows) =>
  h(
    "table",
    h(
      "thead",
      h(
        "tr",
        headings.map((each) => h("th", each)),
      ),
    ),
    h("tbody", rows),
  );

export const figure = (value, decimals = 2) =>
  value === null || value === undefined ? "" : String(Number(value.toFixed(decimals)));
