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
  setTimeout(() => {
    isDue = false;
    draw();
  });
}
