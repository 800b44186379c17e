// A form laid over the view. It never covers the alarm bar, and keeps what was typed if refused.

import { h, patch } from "./dom.js";
import { dismiss, tell } from "./notice.js";
import { inUnits } from "./units.js";
import { capital, sentence } from "./words.js";

const LAYERS = ["view", "form", "units", "door"]; // each lies over those before it

const closers = new Map(); // by layer, of the form that shows
const setAside = new Map(); // by view: a form that was left half filled in
const typedIn = new WeakMap(); // by form: the field that was last typed in
let view = null;

const closeSheet = (layer) => closers.get(layer)?.(false);

/** A form belongs to the view that it was opened on. What was typed waits there for the officer's return. */
export function followView(id) {
  if (id === view) return;
  const place = document.getElementById("form");
  const form = place.querySelector("form");
  if (typedIn.has(form)) {
    setAside.set(view, { form, close: closers.get("form"), field: typedIn.get(form) });
    closers.delete("form");
    form.remove();
  }
  closeSheet("form");
  view = id;
  const waiting = setAside.get(id);
  setAside.delete(id);
  if (waiting) {
    closers.set("form", waiting.close);
    place.append(waiting.form);
  }
  coverWhatLiesUnder();
  waiting?.field.focus();
}

/** So that no entry is left unsent without a sign of it. */
export const setAsideForms = () =>
  h("div.set-aside", [...setAside].map(([id, { form }]) =>
    h("p", `Not entered yet: ${form.getAttribute("aria-label")}.`, h("a.button", { href: `#${id}` }, "Back to the form")),
  ));

/**
 * @typedef {object} Sheet
 * @property {string} title
 * @property {unknown} body
 * @property {boolean} [narrow]
 * @property {string} [action] The words on the button that sends it. With none, it only informs.
 * @property {string} [busy] The same, while it is being sent.
 * @property {unknown} [other] A further button.
 * @property {(typed: object) => Promise<any>} [send]
 */

/**
 * Resolves to whether `send`, given the fields as typed, was answered without a refusal.
 * @param {string} layer
 * @param {Sheet} sheet
 */
export function openSheet(layer, { title, narrow, body, action, busy, send, other }) {
  const place = document.getElementById(layer);
  let resolve = (_sent) => {};
  const promise = new Promise((given) => {
    resolve = given;
  });
  closeSheet(layer);
  const opener = /** @type {HTMLElement} */ (document.activeElement);
  dismiss(); // or the last notice could cover this form's buttons

  function close(sent) {
    if (closers.get(layer) === close) {
      closers.delete(layer);
      patch(place);
      coverWhatLiesUnder();
      opener?.focus(); // or the keyboard would start again from the top of the page
    }
    for (const [id, each] of setAside) if (each.close === close) setAside.delete(id);
    resolve(sent);
  }

  function submit(event) {
    event.preventDefault();
    sendFields(event.target, Object.fromEntries(new FormData(event.target)));
  }

  async function sendFields(form, typed) {
    const button = form.querySelector("[type=submit]");
    dropQuestion(form);
    button.disabled = true;
    button.textContent = busy ?? action;
    const answer = await send(typed);
    button.disabled = false;
    button.textContent = action;
    if (!answer.refusal) close(true);
    else if (!form.isConnected) tell(answer);
    else if (answer.questions) showQuestion(form, answer, () => sendFields(form, { ...typed, confirmed: "yes" }));
    else showRefusal(form, answer);
  }

  closers.set(layer, close);
  function closeOnEscape(event) {
    if (event.key === "Escape") close(false);
  }
  patch(
    place,
    h("form.sheet",
      { class: narrow && "narrow", role: "dialog", "aria-label": title, onsubmit: submit, onkeydown: closeOnEscape, oninput: noteTyping },
      h("h2", title),
      h("div.sheet-body", body),
      h("div.question", { role: "alert" }),
      h("footer",
        h("p.refusal", { role: "alert" }),
        other,
        h("button", { type: "button", onclick: () => close(false) }, action ? "Cancel" : "Close"),
        action && h("button.primary", { type: "submit" }, action),
      ),
    ),
  );
  coverWhatLiesUnder();
  /** @type {HTMLElement} */ (place.querySelector("input:not([type=hidden]), select, button")).focus();
  return promise;
}

function noteTyping({ currentTarget: form, target: field }) {
  typedIn.set(form, field);
  dropQuestion(form);
}

/** The Tab key must not reach a button that a form hides. The alarm bar stays within reach. */
function coverWhatLiesUnder() {
  LAYERS.forEach((id, level) => {
    document.getElementById(id).inert = LAYERS.slice(level + 1).some((above) => closers.has(above));
  });
}

/** The focus goes to the safe answer, so that pressing Enter twice confirms nothing. */
function showQuestion(form, { questions, changes }, confirm) {
  const place = form.querySelector(".question");
  function goBack() {
    dropQuestion(form);
    const fields = [...form.querySelectorAll("input:not([type=hidden])")];
    (fields.find((each) => each.value) ?? form.querySelector("[type=submit]")).focus();
  }
  dropRefusal(form);
  patch(
    place,
    h("h3", "Is this right? Nothing is entered yet."),
    h("div.reasons",
      questions.map((text) => h("p", h("strong", inUnits(text)))),
      h("p", "If you enter it:"),
      h("ul", changes.map((text) => h("li", sentence(inUnits(text))))),
    ),
    // The safe answer comes last, where a second tap on the form's own button would land.
    h("div.answers",
      h("button", { type: "button", onclick: confirm }, "Yes, enter it"),
      h("button.primary", { type: "button", onclick: goBack }, "No, correct it"),
    ),
  );
  place.querySelector(".primary").focus();
}

/** A question is about what was sent, so any change of a field ends it. */
const dropQuestion = (form) => patch(form.querySelector(".question"));

function dropRefusal(form) {
  for (const each of form.querySelectorAll("[aria-invalid]")) each.removeAttribute("aria-invalid");
  form.querySelector("footer .refusal").textContent = "";
}

function showRefusal(form, { refusal, field }) {
  dropRefusal(form);
  const input = field && form.elements.namedItem(field);
  const label = input?.getAttribute("aria-label");
  form.querySelector("footer .refusal").textContent = label
    ? sentence(`${label}: ${inUnits(refusal)}`)
    : capital(inUnits(refusal));
  input?.setAttribute("aria-invalid", "true");
  (input || form.querySelector("[type=submit]")).focus();
}
