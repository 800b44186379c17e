// Asking the service about a plan. An answer is only ever taken for the plan that it answers.

import { askService, question, redraw } from "keelwatch";
import { readable, whyUnreadPlan } from "./cells.js";
import { kept } from "./kept.js";

const AGAIN_MS = 700;
const REMEMBERED_S = 10; // asking again keeps it at hand for a report

/**
 * Call what this returns in every drawing. While `isCurrent` is false, `answer` is that of an earlier
 * body, `asked`, and must be shown as pending.
 */
export function follow(name, every_s = REMEMBERED_S) {
  const asking = question(name, { every_s });
  let taken = { text: null, asked: null, answer: null };
  const toSend = kept((given) => {
    const body = readable(given);
    return { body, text: JSON.stringify(body) };
  });
  return (given) => {
    const { body, text } = toSend(given);
    const { answer, isCurrent } = asking.ask(body);
    if (isCurrent && answer !== taken.answer) {
      taken = { text, asked: body, answer };
      if (answer.is_damage_pending) setTimeout(() => asking.answer === answer && asking.isCurrent && again(), AGAIN_MS);
    }
    return { ...taken, isCurrent: taken.text === text };
  };

  function again() {
    asking.forget();
    redraw();
  }
}

/** The same for a plan, with what the screen may say of it. A cell that cannot be read leaves no figures. */
export function planChecker() {
  const check = follow("check-condition");
  const [bodyOf, whyUnreadOf] = [kept((plan) => ({ plan })), kept(whyUnreadPlan)];
  return (plan) => {
    const { answer, asked, isCurrent } = check(bodyOf(plan));
    const unread = whyUnreadOf(plan);
    const faults = answer?.faults ?? [];
    const isWhole = !unread.length && !answer?.refusal;
    return {
      isCurrent,
      asked: asked?.plan,
      answer: answer ?? {},
      faults,
      condition: (isWhole && answer?.condition) || null,
      verdict: unread.length ? "unknown" : !isCurrent ? "calculating" : (answer.verdict ?? "unknown"),
      obstacles: unread.length ? unread : answer?.refusal ? [answer.refusal] : faults.map((fault) => fault.text),
      key: isWhole && isCurrent && answer.condition ? answer.key : null,
    };
  };
}

/** Slow work. It goes on being asked for, whichever tab is open, until it is done or stopped. */
export function slowTask() {
  let wanted = null;
  return {
    get isRunning() { return wanted !== null; },
    stop() { wanted = null; },
    /** Resolves to the reply, or to null if it was stopped or another was begun. */
    async run(plan, task) {
      const mine = readable({ plan, task });
      wanted = mine;
      while (true) {
        const answer = await askService("work-out", mine);
        if (wanted !== mine) return null;
        if (!answer.is_pending) {
          wanted = null;
          redraw();
          return answer;
        }
        await new Promise((resolve) => setTimeout(resolve, AGAIN_MS / 2));
      }
    },
  };
}
