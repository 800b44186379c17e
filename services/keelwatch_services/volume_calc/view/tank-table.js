// Every tank in one table, group by group.

import { cell, denseTable, duration, figure, h, known, live, panel, right, units } from "keelwatch";
import { byUllage, dipWords, isBehind, levelOf, signOfFill, stopWords } from "./tank-card.js";

const seen = new Set(); // the sensors that have ever read: one that falls silent is unknown, and not absent

/** `groups` are pairs of a name and its tanks. */
export function tankTable(groups) {
  const { volume, rate, pressure } = units;
  const headings = [
    ...["Tank", "Grade", ">Fill, %", ">Target, %", ">Level, m", ">Stop at, m", `>Volume, ${volume.symbol}`, ">Mass, t"],
    ...[`>To go, ${volume.symbol}`, `>Rate, ${rate.symbol}`, ">Time to target", ">Temp., °C", `>Pressure, ${pressure.symbol}`, ">Oxygen, %"],
  ];
  return panel(null, denseTable("All tanks", headings, groups.map(([name, tanks]) => [sums(name, tanks), tanks.map(row)])));
}

function sums(name, tanks) {
  const group = live.fresh("cargo-figures")?.uses.find((each) => each.name === name.toLowerCase());
  const work = group?.has_targets && group;
  const about = (value) => known(value) && tanks.some(isBehind) && "≈";
  return h("tr.sums", { key: name },
    cell(name),
    h("td", { colspan: 3 }),
    h("td.right", { colspan: 2 }, tanks.some(byUllage) ? "Ullages" : "Soundings"),
    right(group && [about(group.aboard_m3), units.volume.figure(group.aboard_m3)]),
    right(group && [about(group.aboard_t), figure(group.aboard_t)]),
    right(work && [about(work.to_go_m3), units.volume.figure(work.to_go_m3)]),
    right(work && units.rate.figure(work.rate_m3_h)),
    right(work && known(work.time_left_s) && duration(work.time_left_s)),
    h("td", { colspan: 3 }),
  );
}

function row(tank, _, group) {
  const { id, planned, stop, isFresh, isDoubted } = tank;
  const sensors = isFresh ? tank.state : {};
  const state = isDoubted ? {} : sensors;
  const target_pct = known(planned?.target_m3) && (100 * planned.target_m3) / tank.state.capacity_m3;
  const sign = known(state.fill_pct) && signOfFill(tank);
  const odd = group.some(byUllage) && !byUllage(tank) && known(state.sounding_m) && "Snd. ";
  const sensor = (name, words) => {
    if (known(sensors[name])) seen.add(`${id} ${name}`);
    return right(seen.has(`${id} ${name}`) && words(sensors[name]));
  };
  return h("tr", { key: id, class: [state.rate_m3_h && "moving", !known(state.fill_pct) && "unknown"] },
    cell(h("b", id), tank.sign),
    h("td.words", !isFresh ? h("span.flag", "STALE") : isDoubted ? h("span.flag", "DOUBTED") : planned?.grade),
    right(sign, figure(state.fill_pct, 1)),
    right(Number.isFinite(target_pct) && figure(target_pct, 1)),
    right(odd, figure(levelOf(tank, state), 2)),
    right(stop && h("b", stopWords(tank, 2))),
    right(units.volume.figure(state.volume_m3)),
    right(figure(state.mass_t ?? (known(state.volume_m3) && state.volume_m3 < 0.5 ? 0 : null))),
    right(stop && units.volume.figure(stop.to_go_m3)),
    tank.dip && known(state.fill_pct)
      ? h("td.right", { colspan: 2 }, dipWords(tank))
      : [right(state.rate_m3_h !== 0 && units.rate.figure(state.rate_m3_h)), right(state.time_to_target_s > 0 && duration(state.time_to_target_s))],
    sensor("temperature_c", (value) => figure(value, 1)),
    sensor("pressure_kpa", (value) => units.pressure.figure(value, 1)),
    sensor("oxygen_pct", (value) => figure(value, 1)),
  );
}
