// Views describe what they want with `h`, and `patch` changes only what differs. So a button
// stays put under a finger while the figures move. Text only ever becomes text nodes.

const SVG = "http://www.w3.org/2000/svg";
const present = (each) => each !== null && each !== undefined && each !== false && each !== "";

/** `h("div.card", {title: "x"}, "text")`. Also: `key`, `onclick`, and `vars` for CSS variables. */
export function h(selector, ...rest) {
  const [tag, ...classes] = selector.split(".");
  const hasAttributes = rest[0]?.constructor === Object && !rest[0].children;
  const attributes = hasAttributes ? { ...rest.shift() } : {};
  attributes.class = [classes, attributes.class].flat(2).filter(Boolean).join(" ") || null;
  return { tag, attributes, children: rest };
}

export function patch(parent, ...children) {
  const wanted = children.flat(Infinity).filter(present);
  wanted.forEach((child, place) => {
    const old = parent.childNodes[place];
    if (child.tag && old?.described === child) return; // a view may keep a part that has not changed
    const node = old && fits(old, child) ? old : create(parent, child);
    if (child.tag) {
      node.described = child;
      setAttributes(node, child.attributes);
      patch(node, child.children);
    } else if (node.data !== String(child)) {
      node.data = String(child);
    }
    if (!old) parent.append(node);
    else if (node !== old) old.replaceWith(node);
  });
  while (parent.childNodes.length > wanted.length) parent.lastChild.remove();
}

function fits(node, child) {
  if (!child.tag) return node.nodeType === Node.TEXT_NODE;
  return node.localName === child.tag && node.given && node.given.key === child.attributes.key;
}

function create(parent, child) {
  if (!child.tag) return document.createTextNode("");
  return child.tag === "svg" || parent.namespaceURI === SVG
    ? document.createElementNS(SVG, child.tag)
    : document.createElement(child.tag);
}

function setAttributes(node, attributes) {
  const before = node.given ?? {};
  node.given = attributes;
  for (const name of Object.keys({ ...before, ...attributes })) {
    const value = attributes[name];
    if (name === "key" || value === before[name]) continue;
    if (name.startsWith("on")) {
      // A handler that happened to return false would cancel the key press or the click.
      node[name] = value ? (event) => void value(event) : null;
    } else if (name === "vars") {
      if (JSON.stringify(value) === JSON.stringify(before.vars)) continue;
      node.removeAttribute("style");
      for (const [each, figure] of Object.entries(value ?? {})) {
        node.style.setProperty(`--${each}`, figure);
      }
    } else if (value === null || value === undefined || value === false) {
      node.removeAttribute(name);
    } else {
      node.setAttribute(name, value === true ? "" : value);
    }
  }
}
