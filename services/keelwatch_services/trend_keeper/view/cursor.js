// The one cursor of all the charts. It keeps its time while the lines move on.

import { shipTime } from "keelwatch";

const KEYS = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1, PageDown: -30, PageUp: 30, Home: -Infinity, End: Infinity };

let at_ms = null; // with none, it is on the newest step

const stepAt = ({ start, step_s }, time_ms) => Math.floor((time_ms - Date.parse(start)) / (1000 * step_s));
const timeAt = ({ start, step_s }, step) => Date.parse(start) + 1000 * step_s * step;

function moveTo(answer, step) {
  at_ms = step >= answer.steps - 1 ? null : timeAt(answer, Math.max(step, 0));
}

export const cursor = {
  step: (answer) => Math.max(0, Math.min(at_ms === null ? Infinity : stepAt(answer, at_ms), answer.steps - 1)),
  time_ms: (answer) => timeAt(answer, cursor.step(answer)),
  /** Whether this time is in the cursor's step. */
  isAt: (answer, time) => stepAt(answer, Date.parse(time)) === cursor.step(answer),
  /** The time at which it was put, or null. */
  get put_ms() { return at_ms; },
  put(time) { at_ms = time && Date.parse(time); },

  /** The attributes that let an element move it, by keys, mouse or touch. */
  slider(answer, label, moved) {
    function follow(event) {
      if (!event.buttons) return;
      const { left, width } = event.currentTarget.getBoundingClientRect();
      moveTo(answer, Math.floor(((event.clientX - left) / width) * answer.steps));
      moved();
    }
    function press(event) {
      if (!(event.key in KEYS)) return;
      event.preventDefault();
      moveTo(answer, cursor.step(answer) + KEYS[event.key] * (event.shiftKey ? 10 : 1));
      moved();
    }
    return {
      role: "slider",
      tabindex: 0,
      "aria-label": `Cursor on ${label}`,
      "aria-valuemin": 0,
      "aria-valuemax": answer.steps - 1,
      "aria-valuenow": cursor.step(answer),
      "aria-valuetext": shipTime(cursor.time_ms(answer), { day: true, seconds: true }),
      onpointerdown: follow,
      onpointermove: follow,
      onkeydown: press,
    };
  },
};
