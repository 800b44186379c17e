// The ship's state as the server tells it, and whether it can be believed.

const SILENCE_S = 3; // the server speaks twice a second
const RETRY_S = 1;
const GRACE_S = 2.5; // for the first news after connecting
const CLOCK_DRIFT = 0.001;

export const now_s = () => performance.now() / 1000;

const parts = new Map();
let source = null;
let heard = new Set(); // on this connection
let stale = new Set();
let openedAt_s = 0;
let greetedAt_s = -Infinity;
let frameAt_s = -Infinity;
let offset_s = Infinity;
let description = null;
let onChange = () => {};

export const live = {
  ship: null,
  time: null,
  units: { pressure_unit: "kPa", force_unit: "kN", volume_unit: "m3", utc_offset_min: 0 },
  /** null, or why no alarm can be shown: "starting", "server" or "alarm-logic". */
  fault: "starting",
  /** The last that was heard of a part, however old. */
  last: (name) => parts.get(name) ?? null,
  isFresh: (name) => isLinked() && heard.has(name) && !stale.has(name),
  fresh: (name) => (live.isFresh(name) ? parts.get(name) : null),
  /** The names of all the parts that have been heard of. */
  names: (prefix) => [...parts.keys()].filter((name) => name.startsWith(prefix)),
};

export const isLinked = () => now_s() - frameAt_s < SILENCE_S;

export function connect(changed) {
  onChange = changed;
  open();
}

/** Call several times a second: silence raises no event of its own. */
export function check() {
  const quiet_s = now_s() - Math.max(frameAt_s, openedAt_s);
  if (quiet_s > (source.readyState === EventSource.CLOSED ? RETRY_S : SILENCE_S)) open();
  if (judge()) onChange();
}

function open() {
  source?.close();
  source = new EventSource("api/live");
  openedAt_s = now_s();
  source.addEventListener("ship", (event) => greet(event.data));
  source.onmessage = (event) => take(JSON.parse(event.data));
  source.onerror = () => source.close();
}

function greet(text) {
  // Another ship, or another release, now has this address.
  if (description !== null && description !== text) location.reload();
  description = text;
  live.ship = JSON.parse(text);
  heard = new Set();
  greetedAt_s = now_s();
  offset_s = Infinity;
}

function take(frame) {
  // Frames held up on the way must not pass for news. The quickest so far sets the mark.
  const gap_s = now_s() - frame.sent_s;
  offset_s = Math.min(gap_s, offset_s + CLOCK_DRIFT * Math.min(now_s() - frameAt_s, SILENCE_S));
  frameAt_s = frame.sent_s + offset_s;
  for (const [name, part] of Object.entries(frame.parts)) {
    parts.set(name, part);
    heard.add(name);
  }
  stale = new Set(frame.stale);
  live.time = frame.time;
  live.units = frame.units;
  judge();
  onChange();
}

function judge() {
  const before = live.fault;
  if (live.isFresh("alarms")) {
    live.fault = null;
  } else if (!isLinked()) {
    live.fault = before === "starting" && now_s() < SILENCE_S + GRACE_S ? before : "server";
  } else if (heard.has("alarms") || now_s() - greetedAt_s > GRACE_S) {
    live.fault = "alarm-logic";
  } else {
    live.fault = before ?? "starting";
  }
  return live.fault !== before;
}
