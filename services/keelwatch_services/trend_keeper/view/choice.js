// What is drawn: some quantities, of some places. Each browser keeps its own choice.

import { h, live } from "keelwatch";

const STORED = "trends";
const distinct = (values) => [...new Set(values)];
const all = () => live.ship.trends.series;
const placeOf = ({ group, label }) => `${group}: ${label}`;

let choice = null;

function current() {
  if (choice) return choice;
  try {
    const { quantities, places } = JSON.parse(localStorage.getItem(STORED));
    choice = { quantities: new Set(quantities), places: new Set(places) };
  } catch {
    const usual = all().find(({ group }) => group === "Holds") ?? all().find(({ group }) => group === "Cargo tanks") ?? all()[0];
    const places = all().filter(({ group }) => group === usual.group).map(placeOf);
    choice = { quantities: new Set([usual.quantity, "Stress"]), places: new Set(places) };
  }
  return choice;
}

export function chosenSeries() {
  const { quantities, places } = current();
  return all().filter((each) => quantities.has(each.quantity) && (!each.group || places.has(placeOf(each))));
}

function set(kind, values, isOn) {
  for (const value of values) current()[kind][isOn ? "add" : "delete"](value);
  localStorage.setItem(STORED, JSON.stringify({ quantities: [...choice.quantities], places: [...choice.places] }));
}

function toggle(kind, values, words, label) {
  const isOn = values.every((value) => current()[kind].has(value));
  return h("button", { "aria-pressed": String(isOn), "aria-label": label, onclick: () => set(kind, values, !isOn) }, words);
}

const toggles = (title, ...buttons) => h("fieldset.toggles", h("legend", title), buttons);

export function chooser() {
  const quantities = (some) => distinct(some.map((each) => each.quantity)).map((each) => toggle("quantities", [each], each.replace(/ \(.*/, "")));
  const ofPlaces = all().filter((each) => each.group);
  const offered = ofPlaces.filter((each) => current().quantities.has(each.quantity));
  return [
    toggles("The ship", quantities(all().filter((each) => !each.group))),
    ofPlaces.length > 0 && toggles("For each place", quantities(ofPlaces)),
    distinct(offered.map((each) => each.group)).map((group) => {
      const places = new Map(offered.filter((each) => each.group === group).map((each) => [placeOf(each), each.label]));
      return toggles(group,
        toggle("places", [...places.keys()], "All", `All ${group.toLowerCase()}`),
        [...places].map(([place, label]) => toggle("places", [place], label)),
      );
    }),
  ];
}
