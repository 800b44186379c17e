// Puts the page together, and redraws it when anything changes.

import { alarmBar } from "./alarm-bar.js";
import { alarms, awaitsAcknowledgement, isLost, soundAlarms } from "./alarms.js";
import { h, patch } from "./dom.js";
import { check, connect, isLinked, live } from "./live.js";
import { drawNav } from "./nav.js";
import { checkOperator } from "./operator.js";
import { installedViews, loadViews } from "./plugins.js";
import { drawWith } from "./redraw.js";
import { followView, setAsideForms } from "./sheet.js";
import { watchPermission } from "./sound.js";
import * as alarmList from "./views/alarms.js";
import * as history from "./views/history.js";
import * as reports from "./views/reports.js";

const CHECK_OPERATOR_MS = 60_000;
const LONGEST_REST_MS = 500;
const [PULSES_A_FLASH, PULSES_LIT] = [5, 3];

const place = (id) => document.getElementById(id);
let pulses = 0;
let wasLinked = false;
let viewRests = null;

function drawBar() {
  soundAlarms();
  patch(place("alarm-bar"), alarmBar());
  const waiting = alarms().filter(awaitsAcknowledgement).length;
  const news = isLost() ? "NO WATCH · " : waiting ? `(${waiting}) ` : "";
  const title = `${news}${live.ship?.name ?? "Keelwatch"}`;
  if (document.title !== title) document.title = title;
}

function drawView() {
  loadViews(draw);
  const views = new Map([...installedViews(), ["alarms", alarmList], ["history", history]]);
  if (live.ship.reports.length) views.set("reports", reports);
  const ids = [...views.keys()];
  const id = ids.find((each) => `#${each}` === location.hash) ?? ids[0];
  drawNav([...views], id);
  followView(id);
  try {
    patch(place("view"), h("div.view", { key: id, class: `view-${id}` }, setAsideForms(), views.get(id).draw()));
  } catch (error) {
    // Or the last picture would stay, and pass for a live one.
    patch(place("view"), h("p.banner", `This view has failed: ${error.message}. Alarms still work.`));
    console.error(error);
  }
}

function draw() {
  drawBar();
  if (isLinked() && !wasLinked) checkOperator();
  wasLinked = isLinked();
  if (live.ship && !document.hidden) drawView();
}

/** The alarm bar at once. The view rests after each drawing, so that on a slow computer it cannot hold up the bar. */
function drawNews() {
  if (viewRests) {
    viewRests.hasNews = true;
    return drawBar();
  }
  const started_ms = performance.now();
  draw();
  if (document.hidden) return;
  viewRests = { hasNews: false };
  const wake = () => {
    const { hasNews } = viewRests;
    viewRests = null;
    if (hasNews) drawNews();
  };
  // A timer that is set in an animation frame runs after the paint, so the paint is counted.
  const rest = () => setTimeout(wake, Math.min(2 * (performance.now() - started_ms), LONGEST_REST_MS));
  requestAnimationFrame(() => setTimeout(rest));
}

function keepAwake() {
  if (!document.hidden) navigator.wakeLock?.request().catch(() => {}); // not every device allows it
}

drawWith(draw);
connect(drawNews);
watchPermission(drawBar);
new Worker("pulse.js").onmessage = () => {
  check();
  drawBar();
  pulses += 1;
  document.documentElement.toggleAttribute("data-dimmed", pulses % PULSES_A_FLASH >= PULSES_LIT);
};
setInterval(() => isLinked() && checkOperator(), CHECK_OPERATOR_MS);
addEventListener("click", draw);
addEventListener("hashchange", () => {
  place("view").scrollTop = 0;
  draw();
});
document.addEventListener("visibilitychange", () => {
  keepAwake();
  draw();
});
keepAwake();
