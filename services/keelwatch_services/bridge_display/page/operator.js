// Who is signed in. Whatever needs an operator asks for one, and then carries on.

import { ask, keepToken } from "./api.js";
import { h } from "./dom.js";
import { field } from "./fields.js";
import { live } from "./live.js";
import { tell } from "./notice.js";
import { openSheet } from "./sheet.js";
import { sentence } from "./words.js";

export const operator = { name: null };

let signingIn = null;

export async function checkOperator() {
  const answer = await ask("operator");
  if (answer.refusal) return answer;
  operator.name = answer.operator;
  if (!operator.name && live.ship.guest) await tryPassword({ name: live.ship.guest });
  return answer;
}

/** Send an order, asking for a sign-in first if that is needed. */
export async function act(path, body, patience_s) {
  const answer = await ask(path, body, patience_s);
  if (answer.status !== 401) return answer;
  operator.name = null;
  if (await signIn()) return ask(path, body, patience_s);
  return { refusal: "Nothing was done, since nobody is signed in." };
}

export function signIn() {
  signingIn ??= askWho().finally(() => (signingIn = null));
  return signingIn;
}

export async function signOut() {
  await ask("sign-out", {});
  keepToken(null);
  operator.name = null;
}

async function askWho() {
  const { anyone, problem, refusal } = await checkOperator();
  if (operator.name) return true;
  if (!anyone && !refusal) return openSheet("door", nobody(problem));
  return openSheet("door", {
    title: "Sign in",
    narrow: true,
    body: [
      h("p.hint", "What you acknowledge and enter is recorded under your name, for up to 12 hours."),
      field("name", "Name", { autocomplete: "username", autocapitalize: "none" }),
      field("password", "Password", { type: "password", autocomplete: "current-password" }),
    ],
    action: "Sign in",
    send: tryPassword,
  });
}

async function tryPassword(typed) {
  const answer = await ask("sign-in", typed);
  if (!answer.refusal) {
    keepToken(answer.token);
    operator.name = answer.operator;
    if (answer.warnings.length) tell(answer);
  }
  return answer;
}

function nobody(problem) {
  return {
    title: problem ? "Nobody can sign in" : "There is no operator yet",
    narrow: true,
    body: [
      problem && h("p.refusal", sentence(problem)),
      h("p", "To acknowledge an alarm or enter a figure, you must sign in."),
      h("p", "Ask the engineer to add you as an operator. The manual says how, under 'The bridge page'."),
    ],
  };
}
