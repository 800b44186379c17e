// What the server last said, what is on the screen, and the requests that change them.

/** @type {Record<string, any>} */
export const state = { review: null, step: null, search: "", scope: "like", tank: null, ran: {} };

const key = location.hash.slice(1);
let draw = () => {};
let queue = Promise.resolve();
let waiting = 0;

export function onChange(listener) {
  draw = listener;
}

/** Change what is on the screen. */
export function show(changes) {
  Object.assign(state, changes);
  draw();
}

export function notify(text, isRefusal = false) {
  const notice = document.getElementById("notice");
  notice.textContent = text ?? "";
  notice.classList.toggle("refusal", isRefusal);
}

async function post(path, body) {
  const headers = { Authorization: `Bearer ${key}` };
  const response = await fetch(`api/${path}`, { method: "POST", headers, body }).catch(() => {
    throw new Error(
      "The review has stopped. Start it again in the terminal. Your choices are saved.",
    );
  });
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

/** One thing at a time, in order. After a refusal nothing is drawn, so what was typed stays. */
function inTurn(work) {
  waiting += 1;
  document.body.ariaBusy = "true";
  queue = queue
    .then(work)
    .catch((error) => notify(error.message, true))
    .finally(() => {
      waiting -= 1;
      document.body.ariaBusy = String(waiting > 0);
    });
  return queue;
}

async function send(asked) {
  const review = await post("act", JSON.stringify(asked));
  notify(review.done);
  const isAnother = review.table?.id !== state.review?.table?.id;
  const ran = asked.do === "look" ? state.ran : { ...state.ran, check: null };
  show({ review, ran, scope: isAnother ? "like" : state.scope });
  if (isAnother || asked.do === "look") reveal(asked.row);
}

/** Bring a row into view: the one that was asked for, or else the first with a suspect cell. */
function reveal(row) {
  const pane = document.getElementById("source");
  const found = pane?.querySelector(row === undefined ? ".suspect" : `[data-row="${row}"]`);
  const offset = found ? found.getBoundingClientRect().top - pane.getBoundingClientRect().top : 0;
  pane?.scrollTo(0, found ? pane.scrollTop + offset - pane.clientHeight / 1.6 : 0);
}

/** Ask for a change, or only to look. It is of the table on the screen, unless it names a part. */
export function act(name, more = {}) {
  const asked = { do: name, part: state.review?.table?.id, ...more };
  return inTurn(() => send(asked));
}

async function upload(kind, files) {
  for (const file of files) await post(`files/${kind}?name=${encodeURIComponent(file.name)}`, file);
}

async function command(name, more = {}) {
  const result = await post("run", JSON.stringify({ name, ...more }));
  notify(null);
  show({ ran: { ...state.ran, [name]: { ...result, asked: more } } });
}

export const run = (name, more) => inTurn(() => command(name, more));

export const addToBook = (files) =>
  inTurn(() => upload("book", files).then(() => send({ do: "open" })));

export const addConditions = (files) =>
  inTurn(() => upload("condition", files).then(() => command("check")));

export const readMap = (file) =>
  inTurn(() => upload("map", [file]).then(() => command("map", { file: file.name })));
