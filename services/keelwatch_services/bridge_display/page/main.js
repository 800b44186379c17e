// Puts the page together, and redraws it when anything changes.

import { alarmBar } from "./alarm-bar.js";
import { alarms, awaitsAcknowledgement, isLost, soundAlarms } from "./alarms.js";
import { h, patch } from "./dom.js";
import { check, connect, isLinked, live } from "./live.js";
import { nav } from "./nav.js";
import { checkOperator } from "./operator.js";
import { closeSheet } from "./sheet.js";
import { watchPermission } from "./sound.js";
import * as alarmList from "./views/alarms.js";
import * as approach from "./views/approach.js";
import * as history from "./views/history.js";
import * as holds from "./views/holds.js";
import * as list from "./views/list.js";
import * as reports from "./views/reports.js";
import * as stability from "./views/stability.js";
import * as tanks from "./views/tanks.js";

const VIEWS = { tanks, stability, holds, list, approach, alarms: alarmList, history, reports };
const CHECK_OPERATOR_MS = 60_000;

const place = (id) => document.getElementById(id);
let wasLinked = false;

function drawBar() {
  soundAlarms();
  patch(place("alarm-bar"), alarmBar());
  const waiting = alarms().filter(awaitsAcknowledgement).length;
  const news = isLost() ? "NO WATCH · " : waiting ? `(${waiting}) ` : "";
  const title = `${news}${live.ship?.name ?? "Keelwatch"}`;
  if (document.title !== title) document.title = title;
}

function drawView() {
  const ids = [...live.ship.views, "alarms", "history", ...(live.ship.reports.length ? ["reports"] : [])];
  const id = ids.find((each) => `#${each}` === location.hash) ?? ids[0];
  patch(place("nav"), nav(ids.map((each) => [each, VIEWS[each]]), id));
  try {
    patch(place("view"), h("div.view", { key: id, class: `view-${id}` }, VIEWS[id].draw()));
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

function keepAwake() {
  if (!document.hidden) navigator.wakeLock?.request().catch(() => {}); // not every device allows it
}

connect(draw);
watchPermission(drawBar);
new Worker("pulse.js").onmessage = () => {
  check();
  drawBar();
};
setInterval(() => isLinked() && checkOperator(), CHECK_OPERATOR_MS);
addEventListener("click", draw);
addEventListener("hashchange", () => {
  closeSheet("form");
  place("view").scrollTop = 0;
  draw();
});
document.addEventListener("visibilitychange", () => {
  keepAwake();
  draw();
});
keepAwake();
