// Opening a form whose fields go to one of the server's forms.

import { h } from "../dom.js";
import { tell } from "../notice.js";
import { act } from "../operator.js";
import { openSheet } from "../sheet.js";

export async function send(name, typed, patience_s) {
  const answer = await act(`forms/${name}`, typed, patience_s);
  if (!answer.refusal) tell(answer);
  return answer;
}

export function openEntry(name, { patience_s, action = "Enter", ...sheet }) {
  return openSheet("form", { ...sheet, action, send: (typed) => send(name, typed, patience_s) });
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
