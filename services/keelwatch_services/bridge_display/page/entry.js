// Opening a form whose fields go to one of the server's forms.

import { h } from "./dom.js";
import { live } from "./live.js";
import { tell } from "./notice.js";
import { act } from "./operator.js";
import { cell, right, table } from "./pieces.js";
import { openSheet } from "./sheet.js";
import { shipTime, unitFields } from "./units.js";
import { capital, figure } from "./words.js";

export async function send(name, typed, patience_s) {
  const answer = await act(`forms/${name}`, { ...unitFields(), ...typed }, patience_s);
  if (!answer.refusal) tell(answer);
  return answer;
}

/**
 * @param {string} name Of the server's form.
 * @param {import("./sheet.js").Sheet & {patience_s?: number}} sheet
 */
export function openEntry(name, { patience_s, action = "Enter", ...sheet }) {
  const shownIn = unitFields();
  return openSheet("form", { ...sheet, action, send: (typed) => send(name, { ...shownIn, ...typed }, patience_s) });
}

/** For an order with no fields, which a slip of the finger must not give. */
export function confirm(name, action, consequence, typed = {}) {
  return openSheet("form", {
    title: `${action}?`,
    narrow: true,
    body: h("p", consequence),
    action,
    send: () => send(name, typed),
  });
}

/** The entries that still stand, so that a wrong one can be taken back. */
export function standing(pattern) {
  const entries = (live.fresh("entries") ?? []).filter((entry) => pattern.test(entry.signal));
  const row = ({ signal, words, value, operator, entered }) => {
    const withdraw = () => confirm("withdraw", "Withdraw the entry", `The entry for ${words} will no longer be used.`, { signal });
    return h("tr",
      cell(capital(words)),
      right(figure(value, 2)),
      cell(h("small", `${operator}, ${shipTime(entered, { day: true })}`)),
      right(h("button", { type: "button", onclick: withdraw }, "Withdraw")),
    );
  };
  return entries.length > 0 && table(["Still standing", ">", "", ""], entries.map(row));
}
