// A form laid over the view. It never covers the alarm bar, and keeps what was typed if refused.

import { h, patch } from "./dom.js";
import { dismiss, tell } from "./notice.js";
import { capital, sentence } from "./words.js";

const closers = new Map();

export const closeSheet = (layer) => closers.get(layer)?.(false);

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
    resolve(sent);
  }

  async function submit(event) {
    event.preventDefault();
    const form = event.target;
    const button = form.querySelector("[type=submit]");
    button.disabled = true;
    button.textContent = busy ?? action;
    const answer = await send(Object.fromEntries(new FormData(form)));
    button.disabled = false;
    button.textContent = action;
    if (!answer.refusal) close(true);
    else if (form.isConnected) showRefusal(form, answer);
    else tell(answer);
  }

  closers.set(layer, close);
  function closeOnEscape(event) {
    if (event.key === "Escape") close(false);
  }
  patch(
    place,
    h("form.sheet",
      { class: narrow && "narrow", role: "dialog", "aria-label": title, onsubmit: submit, onkeydown: closeOnEscape },
      h("h2", title),
      h("div.sheet-body", body),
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

/** The Tab key must not reach a button that a form hides. The alarm bar stays within reach. */
function coverWhatLiesUnder() {
  document.getElementById("view").inert = closers.size > 0;
  document.getElementById("form").inert = closers.has("door");
}

function showRefusal(form, { refusal, field }) {
  for (const each of form.querySelectorAll("[aria-invalid]")) each.removeAttribute("aria-invalid");
  const input = field && form.elements.namedItem(field);
  const label = input?.getAttribute("aria-label");
  form.querySelector("footer .refusal").textContent = label
    ? sentence(`${label}: ${refusal}`)
    : capital(refusal);
  input?.setAttribute("aria-invalid", "true");
  (input || form.querySelector("[type=submit]")).focus();
}
