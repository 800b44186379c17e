// A button that answers an alarm works only once that alarm has been in its place long enough to be
// seen. Or the second half of a double tap would answer whichever alarm came next.

import { h } from "./dom.js";
import { now_s } from "./live.js";

const SEEN_S = 1;
const AWAY_S = 3; // a place that has not been drawn for so long was out of sight

const places = new Map();

/** `place` names where the button is. `what` is all that a touch on it would answer. */
export function answerButton(words, { place, what, disabled = false }, answer) {
  const key = JSON.stringify([words, what]);
  const before = places.get(place);
  const since_s = before?.key === key && now_s() - before.drawn_s < AWAY_S ? before.since_s : now_s();
  places.set(place, { key, since_s, drawn_s: now_s() });
  const isSeen = now_s() - since_s >= SEEN_S;
  // Not `disabled` meanwhile, which the Tab key would pass by.
  return h("button", { key: words, disabled, "aria-disabled": !isSeen && "true", onclick: isSeen && answer }, words);
}

/** An alarm that has come again, or has grown, is a new one to read. */
export const identity = ({ code, subject, raised, extent }) => [code, subject, raised, extent];
