// Puts `shownAlarms` and `shownParts` in place of the ship's own. While `isHeld` is set, no news comes and the page's
// clock stands, so a slow check sees one picture and does not look like a lost server.

{
  const realNow = performance.now.bind(performance);
  let [lost_ms, heldAt_ms, waiting] = [0, null, {}];
  performance.now = () => (heldAt_ms ?? realNow()) - lost_ms;
  Object.defineProperty(globalThis, "isHeld", {
    set(isHeld) {
      if (heldAt_ms !== null) lost_ms += realNow() - heldAt_ms;
      heldAt_ms = isHeld ? realNow() : null;
    },
  });

  const { set } = Object.getOwnPropertyDescriptor(EventSource.prototype, "onmessage");
  Object.defineProperty(EventSource.prototype, "onmessage", {
    set(take) {
      set.call(this, (event) => {
        const frame = JSON.parse(event.data);
        Object.assign(waiting, frame.parts, globalThis.shownParts, { alarms: { alarms: globalThis.shownAlarms, flood: false, shelved: [] } });
        if (heldAt_ms !== null) return;
        take({ data: JSON.stringify({ ...frame, parts: waiting }) });
        waiting = {};
        globalThis.onNews?.();
      });
    },
  });

  // So that a test can wait for what a button has asked for.
  const realFetch = fetch;
  globalThis.asking = 0;
  globalThis.fetch = async (...given) => {
    globalThis.asking++;
    try {
      const response = await realFetch(...given);
      await response.clone().arrayBuffer();
      return response;
    } finally {
      globalThis.asking--;
    }
  };

  const still = new CSSStyleSheet();
  still.replaceSync(`
    .icon { opacity: 1 !important; }
    .bar { border-color: var(--tone) !important; }
    #view[inert] { display: none; } /* it is not checked under a form, and is slow to lay out */
  `);
  document.adoptedStyleSheets.push(still);
}
