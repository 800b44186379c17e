// Shelving: an alarm is kept quiet for a limited time, and stays in sight.

import { h } from "./dom.js";
import { field, NUMBER } from "./fields.js";
import { live } from "./live.js";
import { tell } from "./notice.js";
import { act } from "./operator.js";
import { openSheet } from "./sheet.js";
import { inUnits } from "./units.js";

export const mayBeShelved = (alarm) => !live.last("alarms").never_shelved?.includes(alarm.code);

export function shelve({ code, subject, text }) {
  const { usual, most } = live.ship.shelf_hours;
  openSheet("form", {
    title: "Shelve this alarm",
    narrow: true,
    body: [
      h("p", h("strong", inUnits(text))),
      h("p", "It will not sound, so keep this watch by hand. It comes back when the time is up, or if something else shows it. A higher figure from the same sensor stays silent."),
      field("reason", "Reason", { hint: "Such as: gauge faulty, dipping every 15 minutes" }),
      field("hours", "Hours", { ...NUMBER, value: String(usual), hint: `At most ${most}` }),
    ],
    action: "Shelve",
    async send(typed) {
      const answer = await act("shelf", { ...typed, action: "shelve", code, subject, seen: text });
      if (!answer.refusal) tell(answer);
      return answer;
    },
  });
}

export async function unshelve({ code, subject }) {
  tell(await act("shelf", { action: "unshelve", code, subject }));
}
