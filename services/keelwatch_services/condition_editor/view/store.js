// The work on the desk: the plan, the orders and the proposals. It is replaced whole at each change,
// so that undo is a list of earlier ones, and it is kept in the browser over a reload.

import { redraw } from "keelwatch";

const FORMAT = 2;
const MOST_UNDONE = 200;
const WHOLE = ["weights", "circumstances", "doubts"];

/**
 * @typedef {object} Work
 * @property {any} plan
 * @property {any} origin Where the plan came from, and the `plan` as it was then.
 * @property {Record<string, any>} orders
 * @property {Record<string, any>} proposals By planner, each with its `steps`.
 * @property {{planner: string, place: number} | null} open The step that is shown in place of the plan.
 */

/** @type {Work} */
let now = { plan: null, origin: null, orders: {}, proposals: {}, open: null };
let past = [];
let future = [];
let beforeTyping = null;
let typedInto = null;
let storageKey = null;
let isKept = true;

export const work = () => now;
export const canUndo = () => past.length > 0 || (beforeTyping !== null && beforeTyping !== now);
export const canRedo = () => future.length > 0;
export const survivesReload = () => isKept;

/** This browser tab's own work goes first, so that two tabs do not take each other's. */
export function restore(shipId) {
  storageKey = `plan ${shipId}`;
  try {
    const kept = JSON.parse(sessionStorage.getItem(storageKey) ?? localStorage.getItem(storageKey));
    if (kept?.format === FORMAT) now = kept.work;
    if (kept?.format === 1) now = fromFormat1(kept.work);
  } catch {
    isKept = false;
  }
}

/** It had one proposal for all the planners. */
const fromFormat1 = ({ plan, origin, orders, proposal }) => ({ plan, origin, orders, proposals: proposal ? { [proposal.planner]: proposal } : {}, open: null });

function become(next) {
  now = next;
  try {
    const text = JSON.stringify({ format: FORMAT, work: now });
    for (const storage of [sessionStorage, localStorage]) storage.setItem(storageKey, text);
    isKept = true;
  } catch {
    isKept = false;
  }
  redraw();
}

/** One step of undo. */
export function change(edit) {
  endTyping();
  type(edit);
  endTyping();
}

/** What undo passes over, such as opening a step. */
export function note(edit) {
  endTyping();
  become(edit(now));
}

/** Each key press in one `control` edits what there was before the first, and all are one step of undo. */
export function type(edit, control = null) {
  if (control !== typedInto) endTyping();
  typedInto = control;
  beforeTyping ??= now;
  become(edit(beforeTyping));
}

export function endTyping() {
  if (beforeTyping !== null && beforeTyping !== now) {
    past = [...past.slice(-MOST_UNDONE), beforeTyping];
    future = [];
  }
  beforeTyping = null;
}

export function cancelTyping() {
  if (beforeTyping !== null) become(beforeTyping);
  beforeTyping = null;
}

export function undo() {
  endTyping();
  if (!past.length) return;
  future.push(now);
  become(past.pop());
}

export function redo() {
  endTyping();
  if (!future.length) return;
  past.push(now);
  become(future.pop());
}

export const same = (one, other) => one === other || JSON.stringify(one) === JSON.stringify(other);
export const openStep = (of = now) => of.open?.place ?? null;
export const openProposal = (of = now) => of.proposals[of.open?.planner];

/** The plan that is on the screen: the officer's own, or the end of the step that is open. */
export function shownPlan(of = now) {
  const place = openStep(of);
  return place === null ? of.plan : { ...planAfter(openProposal(of).steps, place), name: stepName(openProposal(of), place) };
}

const stepName = ({ title, steps }, place) => `${title}, step ${place}: ${steps[place].title}`.slice(0, 80);

function planAfter(steps, place) {
  const plan = { tanks: {}, holds: {}, weights: [], circumstances: { mode: "sea", zone: "summer", water_density_t_m3: 1.025 }, doubts: [] };
  for (const step of steps.slice(0, place + 1)) {
    Object.assign(plan.tanks, step.tanks);
    Object.assign(plan.holds, step.holds);
    for (const part of WHOLE) plan[part] = step[part] ?? plan[part];
  }
  return plan;
}

/** A step takes over only what is edited, which then lasts until a later step changes it. */
export function withPlan(of, edit) {
  const place = openStep(of);
  if (place === null) return { ...of, plan: edit(of.plan) };
  const before = shownPlan(of);
  const after = edit(before);
  const proposal = openProposal(of);
  const step = { ...proposal.steps[place], isEdited: true };
  for (const part of WHOLE.filter((each) => after[each] !== before[each])) step[part] = after[part];
  for (const section of ["tanks", "holds"]) {
    const edited = Object.entries(after[section]).filter(([id, row]) => row !== before[section][id]);
    step[section] = { ...step[section], ...Object.fromEntries(edited) };
  }
  return { ...of, proposals: { ...of.proposals, [proposal.planner]: { ...proposal, steps: proposal.steps.with(place, step) } } };
}

export const withOrder = (of, name, order) => ({ ...of, orders: { ...of.orders, [name]: order } });
export const withOpenStep = (of, planner, place) => ({ ...of, open: { planner, place } });
export const withNoOpenStep = (of) => ({ ...of, open: null });

/** In place of that planner's last, if it had one. */
export const withProposal = (of, planner, proposal) => ({
  ...(of.open?.planner === planner ? withNoOpenStep(of) : of),
  proposals: { ...of.proposals, [planner]: proposal },
});
