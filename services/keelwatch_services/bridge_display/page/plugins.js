// The installed views. One that fails leaves the alarm bar and the others working.

import { h } from "./dom.js";
import { live } from "./live.js";
import { button } from "./pieces.js";

const modules = new Map(); // by id: what its view.js exports, or a stand-in

/** Call it once the ship is known. `loaded` is called as each view becomes ready. */
export function loadViews(loaded) {
  for (const { id, styled } of live.ship.modules.filter((each) => !modules.has(each.id))) {
    modules.set(id, { draw: () => h("p.empty", "Loading…") });
    const folder = new URL(`views/${encodeURIComponent(id)}/`, document.baseURI);
    Promise.all([import(`${folder}view.js`), styled && addStyle(`${folder}view.css`)])
      .then(([module]) => modules.set(id, module))
      .catch((error) => modules.set(id, failed(error)))
      .finally(loaded);
  }
}

/** Pairs of an id and a view, in the order of their tabs. */
export const installedViews = () =>
  live.ship.modules.filter((each) => each.title).map(({ id, title }) => [id, { ...modules.get(id), title }]);

/** A button for a form that any view has brought. If this ship has no such form, there is none. */
export function formButton(name, label, ...given) {
  const form = allForms()[name];
  return form && button(label ?? form.label, () => form.open(...given));
}

/** A link to another view, if this ship has it. */
export const viewLink = (id, words) => live.ship.modules.some((each) => each.id === id && each.title) && h("a.button", { href: `#${id}` }, words);

/** Buttons for the forms in which an alarm's advice can be carried out. */
export const buttonsFor = (alarm) =>
  Object.entries(allForms())
    .filter(([, form]) => form.codes?.test?.(alarm.code) && (!form.suits || form.suits(alarm)))
    .map(([name, form]) => (form.answers ? formButton(name, null, alarm) : formButton(name)));

/** What the views add to the Alarms tab. One that fails must not take the list of alarms with it. */
export const panelsUnderAlarms = () =>
  [...modules.values()].map((module) => {
    try {
      return module.underAlarms?.();
    } catch (error) {
      return failed(error).draw();
    }
  });

const allForms = () => Object.assign({}, ...[...modules.values()].map((module) => module.forms));

function addStyle(href) {
  return new Promise((resolve, reject) => {
    const onerror = () => reject(new Error("its style sheet is missing"));
    document.head.append(Object.assign(document.createElement("link"), { rel: "stylesheet", href, onload: resolve, onerror }));
  });
}

function failed(error) {
  console.error(error);
  return { draw: () => h("p.banner", `This view could not be loaded: ${error.message}. Reload the page, or call the engineer. Alarms still work.`) };
}
