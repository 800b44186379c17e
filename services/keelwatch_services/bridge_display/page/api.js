// Requests to the server. Every answer is an object; one that failed has a `refusal`.

const TOKEN = "sign-in";

export function keepToken(token) {
  if (token) localStorage.setItem(TOKEN, token);
  else localStorage.removeItem(TOKEN);
}

export async function ask(path, body, patience_s = 15) {
  try {
    const response = await fetch(`api/${path}`, {
      method: body ? "POST" : "GET",
      headers: {
        "Content-Type": "application/json",
        Authorization: `Bearer ${localStorage.getItem(TOKEN) ?? ""}`,
      },
      body: body && JSON.stringify(body),
      signal: AbortSignal.timeout(1000 * patience_s),
    });
    const isJson = response.headers.get("Content-Type") === "application/json";
    const answer = isJson ? await response.json() : { refusal: await response.text() };
    return { ...answer, status: response.status };
  } catch {
    const doubt = body ? " It may not have been done: look in the history." : "";
    return { refusal: `The server did not answer.${doubt}` };
  }
}
