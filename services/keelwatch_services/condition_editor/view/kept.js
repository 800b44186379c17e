// The page is drawn twice for each key, and most of it has not changed.

import { live } from "keelwatch";

/** Gives its last result again while its arguments are the very same, and the ship's units are too. */
export function kept(make) {
  let last = null;
  return (...given) => {
    const all = [...given, ...Object.values(live.units)];
    if (last?.all.length !== all.length || all.some((each, place) => each !== last.all[place])) last = { all, made: make(...given) };
    return last.made;
  };
}
