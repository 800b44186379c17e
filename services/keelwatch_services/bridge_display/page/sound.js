// Each priority has a sound of its own. A caution has none.

import { now_s } from "./live.js";

// Notes are [start in seconds, length in seconds, hertz].
const TUNES = {
  emergency: { every_s: 1.2, notes: [[0, 0.3, 1320], [0.3, 0.3, 990], [0.6, 0.3, 1320], [0.9, 0.3, 990]] },
  alarm: { every_s: 7, notes: [[0, 0.35, 880], [0.55, 0.35, 880], [1.1, 0.35, 880]] },
  warning: { every_s: Infinity, notes: [[0, 0.35, 620], [0.55, 0.35, 620]] },
  lost: { every_s: 4, notes: [[0, 0.35, 740], [0.35, 0.35, 555], [0.7, 0.8, 415]] },
};
const VOLUME = 0.5;
const RAMP_S = 0.01;
const BUFFER_S = 0.05; // a shorter one wakes the computer a hundred times a second, also in silence

const audio = new AudioContext({ latencyHint: BUFFER_S });
let playing = null; // { tune, at_s, outlet }
let announced = new Set();

export const isBlocked = () => audio.state !== "running";

/** Browsers allow sound only after a touch, and may take it away again. */
export function watchPermission(changed) {
  audio.onstatechange = changed;
  // Not on pointerdown: the warning would go, and the page would move under the finger.
  for (const touch of ["pointerup", "keydown"]) {
    addEventListener(touch, () => audio.resume(), true);
  }
}

export function test() {
  play("alarm");
}

/** `causes` name what wants `tune` sounded. A new one sounds at once. With no tune, fall quiet. */
export function sound(tune, causes) {
  if (isBlocked()) return; // so whatever is due will sound when it can
  const isNews = causes.some((cause) => !announced.has(cause));
  announced = new Set(causes);
  if (tune !== playing?.tune) {
    playing?.outlet.disconnect();
    playing = null;
  }
  const since_s = playing ? now_s() - playing.at_s : Infinity;
  if (tune && (isNews || since_s >= TUNES[tune].every_s)) {
    playing?.outlet.disconnect();
    playing = { tune, at_s: now_s(), outlet: play(tune) };
  }
}

function play(tune) {
  const outlet = new GainNode(audio, { gain: VOLUME });
  outlet.connect(audio.destination);
  for (const [start_s, length_s, frequency] of TUNES[tune].notes) {
    const from_s = audio.currentTime + start_s;
    const note = new OscillatorNode(audio, { type: "square", frequency });
    const envelope = new GainNode(audio, { gain: 0 });
    envelope.gain.setTargetAtTime(1, from_s, RAMP_S);
    envelope.gain.setTargetAtTime(0, from_s + length_s - 4 * RAMP_S, RAMP_S);
    note.connect(envelope).connect(outlet);
    note.start(from_s);
    note.stop(from_s + length_s);
  }
  return outlet;
}
