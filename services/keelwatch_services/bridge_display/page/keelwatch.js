// All that a view may use of the page: `import { h, live } from "keelwatch"`.

export { priorityOf, signOf } from "./alarms.js";
export { chart, roundStep } from "./chart.js";
export { h } from "./dom.js";
export { confirm, openEntry, send, standing } from "./entry.js";
export { field, grid, group, NUMBER, SIGNED, typed } from "./fields.js";
export { icon } from "./icons.js";
export { live } from "./live.js";
export { button, cell, denseTable, empty, notes, panel, panelGrid, readout, reportLink, right, silence, table, toolbar, verdict, whileFresh, wide } from "./pieces.js";
export { formButton, viewLink } from "./plugins.js";
export { askService, question } from "./questions.js";
export { redraw, redrawNow } from "./redraw.js";
export { inUnits, parseNumber, shipTime, unitFor, units, zone } from "./units.js";
export { across, angle, bearing, capital, duration, figure, knots, known, signed, timeOfDay, total, trim } from "./words.js";
