// Where a plan comes from and goes to: the ship, the saved conditions and the booklet's.

import { askService, button, cell, confirm, field, h, live, notes, openEntry, panel, question, redraw, right, shipTime, table } from "keelwatch";
import { unreadIn } from "./cells.js";
import { change, note, openStep, same, shownPlan, withNoOpenStep, work } from "./store.js";

const listing = question("list-conditions", { every_s: 5 });
let refusal = null;

export const isUnsaved = ({ plan, origin }) => !same(plan, origin.plan);

/** Resolves to the plan, with where it is from; or to null, and the list then says why. */
export async function fetchCondition(source, name = "") {
  const answer = await askService("open-condition", { source, name });
  refusal = answer.refusal;
  redraw();
  if (refusal) return null;
  const words = {
    ship: `From the ship at ${shipTime(live.time, { day: true })}`,
    empty: "From the empty ship",
    booklet: "From the ship's booklet",
    saved: `Saved, revision ${answer.revision}`,
  }[source];
  return { plan: answer.plan, words, revision: answer.revision };
}

export async function startFrom(source, name) {
  const origin = await fetchCondition(source, name);
  if (origin) change((now) => ({ ...withNoOpenStep(now), plan: origin.plan, origin }));
  return Boolean(origin);
}

/** Every condition that there is, each with a button for `pick(source, name)`. */
export function conditionList(layout, verb, pick, ...first) {
  const { saved = [], booklet = [], warnings = [], refusal: unlisted } = listing.ask().answer ?? {};
  const action = (source, name) => h("button", { "aria-label": `${verb} ${name}`, onclick: () => pick(source, name) }, verb);
  const remove = ({ name, revision }) =>
    confirm("delete-condition", "Delete the condition", `'${name}' will be gone for everyone.`, { name, revision: String(revision) }).then(listAgain);
  const savedRow = (each) => h("tr", { key: each.name },
    cell(h("b", each.name)),
    cell(h("small", `${each.operator}, ${shipTime(each.saved, { day: true })}, revision ${each.revision}`)),
    right(verb === "Open" && h("button", { "aria-label": `Delete ${each.name}`, onclick: () => remove(each) }, "Delete"), " ", action("saved", each.name)),
  );
  return [
    h("div.toolbar",
      first,
      layout.has_ship && button("The ship now", () => pick("ship")),
      button("The empty ship", () => pick("empty")),
    ),
    notes([refusal, unlisted, ...warnings].filter(Boolean), "warning"),
    saved.length > 0 && panel(null, table(["Saved conditions", "", ""], saved.map(savedRow))),
    booklet.length > 0 && panel(null, table(["The booklet's conditions", ""], booklet.map((name) => h("tr", cell(h("b", name)), right(action("booklet", name)))))),
  ];
}

function listAgain() {
  listing.forget();
  redraw();
}

export const canSave = () => !unreadIn(shownPlan()).length;

export async function save() {
  const plan = shownPlan();
  const isStep = openStep() !== null;
  const { origin } = work();
  let name = plan.name;
  const hidden = (id, value) => h("input", { type: "hidden", name: id, value });
  const isSaved = await openEntry("save-condition", {
    title: "Save the condition",
    narrow: true,
    action: "Save",
    body: [
      field("name", "Name", { value: name, onfocus: ({ target }) => target.select(), oninput: ({ target }) => (name = target.value) }),
      field("overwrite", "If another condition has this name", { options: [["", "Do not save"], ["yes", "Replace it"]] }),
      hidden("plan", JSON.stringify(plan)),
      !isStep && origin.revision && [hidden("opened", origin.plan.name), hidden("revision", origin.revision)],
    ],
  });
  listAgain();
  const saved = isSaved && !isStep && (await fetchCondition("saved", name));
  if (saved) note((now) => (now.origin === origin ? { ...now, plan: same(now.plan, plan) ? saved.plan : { ...now.plan, name: saved.plan.name }, origin: saved } : now));
}
