// A view's questions to its service. They change nothing, and need no sign-in.

import { ask } from "./api.js";
import { now_s } from "./live.js";
import { redraw } from "./redraw.js";

const RETRY_S = 2;

/** Resolves to the reply. One that failed has a `refusal`, and `failed` if its service never saw it. */
export async function askService(name, body = {}) {
  const { status, ...answer } = await ask(`questions/${encodeURIComponent(name)}`, body);
  if (!status) return { refusal: "The server did not answer.", failed: true };
  return status === 429 || status >= 500 ? { ...answer, failed: true } : answer;
}

/**
 * A question that is asked again and again, as on each key press. Call `ask(body)` in every `draw`:
 * it is sent when the body has changed, or the answer is `every_s` old. One is on its way at a time,
 * and only the newest waits. The page is redrawn when an answer comes.
 */
export function question(name, { every_s = Infinity } = {}) {
  let wanted = null;
  let answered = { text: null, at_s: -Infinity };
  let isOnItsWay = false;

  const self = {
    /** The last reply, and the body that it answers. */
    answer: null,
    asked: null,
    /** Whether `answer` is for the body that was given last. If not, show it as pending. */
    get isCurrent() { return wanted !== null && answered.text === wanted; },
    ask(body = {}) {
      wanted = JSON.stringify(body);
      sendIfDue();
      return self;
    },
    /** Have the next `ask` sent even if its body is the same. */
    forget() { answered = { text: null, at_s: -Infinity }; },
  };

  async function sendIfDue() {
    const life_s = self.answer?.failed ? RETRY_S : every_s;
    if (isOnItsWay || (self.isCurrent && now_s() - answered.at_s < life_s)) return;
    const [text, before] = [wanted, answered];
    isOnItsWay = true;
    const answer = await askService(name, JSON.parse(text));
    isOnItsWay = false;
    if (answered === before) { // or it was forgotten meanwhile
      answered = { text, at_s: now_s() };
      Object.assign(self, { answer, asked: JSON.parse(text) });
    }
    if (!self.isCurrent) sendIfDue();
    redraw();
  }

  return self;
}
