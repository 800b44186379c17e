// The page draws itself after each click, and on news. A view calls `redraw` for any other change.

let draw = () => {};
let isDue = false;

export function drawWith(given) {
  draw = given;
}

/** Several calls in a row draw once. */
export function redraw() {
  if (isDue) return;
  isDue = true;
  setTimeout(drawIfDue);
}

/** For a handler that goes on to use what is drawn. */
export function redrawNow() {
  isDue = false;
  draw();
}

function drawIfDue() {
  if (isDue) redrawNow();
}

// A busy browser lets keys and clicks go before its timers. They must not act on a picture that is an edit behind.
for (const input of ["keydown", "pointerdown"]) addEventListener(input, drawIfDue, true);
