// The one way to the server.

// `fault` is the server's: a message, and the field, file or row that it concerns.
export class Refusal extends Error {
  constructor(fault, status = 0) {
    super(fault.message);
    Object.assign(this, { fault, status });
  }
}

export const connection = new EventTarget();

async function request(method, path, body, more = {}) {
  let reply, text;
  try {
    // "quiet" asks for refusals as ordinary answers: they are no errors of the page.
    // `keepalive` lets a small change outlive the page.
    reply = await fetch(path, { method, body, keepalive: body?.length < 4000, headers: { "X-Riskroute": "quiet", ...more } });
    text = await reply.text();
  } catch {
    connection.dispatchEvent(new Event("lost"));
    throw new Refusal({ message: "riskroute did not answer, so this was not done." });
  }
  if (!reply.headers.get("Content-Type")?.includes("json")) {
    throw new Refusal({ message: `riskroute could not do this (status ${reply.status}). Its terminal may say why.` }, reply.status);
  }
  const answer = JSON.parse(text);
  if (!reply.ok || answer?.refused) throw new Refusal(answer.error, answer.refused ?? reply.status);
  return answer;
}

export const get = (path) => request("GET", `/api/${path}`);
export const post = (path, body = {}) => request("POST", `/api/${path}`, JSON.stringify(body), { "Content-Type": "application/json" });
export const put = (path, file) => request("PUT", `/api/${path}`, file);
