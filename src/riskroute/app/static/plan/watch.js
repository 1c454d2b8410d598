// Follows a running search or sweep, and notices when the server has gone.

import { Refusal, connection, get, post } from "../core/api.js";
import { byId, refreshAll } from "../core/dom.js";
import { app, emit, inTurn, reload } from "../core/store.js";

const BUSY_MS = 150, IDLE_MS = 3000, GONE_MS = 500;
const GONE = "riskroute is not running, so nothing can be changed. Your job is kept. Run “riskroute serve” in the same folder, at the same port, and this page carries on.";

export let job = { running: false };

let timer, seen = 0, isGone = false, turn = 0;

function setGone(gone) {
  isGone = gone;
  Object.assign(byId("gone"), { hidden: !gone, textContent: gone ? GONE : "" });
  document.querySelector("main").inert = gone;
}

// Another tab has changed the job, or another program one of its files.
async function catchUp() {
  const title = await inTurn(() => app.state.title); // after this page's own changes
  await reload();
  if (app.state.title !== title) emit("opened");
}

async function take(news) {
  const hasEnded = (job.running || (job.id !== undefined && news.id !== job.id)) && !news.running;
  // The plan is fetched first, so that the page never shows neither a search nor its result.
  if (hasEnded) await reload();
  else if (news.revision && news.revision !== app.state.revision) await catchUp();
  const isNews = hasEnded || news.running !== job.running;
  job = news;
  if (news.routes && news.running) emit("routes", news.routes);
  seen = news.routes ? news.sketch : seen;
  emit("job", { hasEnded });
  if (isNews) refreshAll();
}

async function poll() {
  const own = turn;
  try {
    const news = await get(`job?seen=${seen}`);
    if (isGone) await reload();
    setGone(false);
    if (own === turn) await take(news);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
  } finally {
    schedule();
  }
}

function schedule() {
  clearTimeout(timer);
  timer = setTimeout(poll, isGone ? GONE_MS : job.running ? BUSY_MS : IDLE_MS);
}

// Starts or stops a job. An answer to an earlier poll is then out of date.
export async function command(path, body) {
  const news = await inTurn(() => post(path, body));
  turn += 1;
  if (news.id !== job.id) seen = 0;
  await take(news);
  schedule();
}

export function startWatching() {
  connection.addEventListener("lost", () => {
    setGone(true);
    schedule();
  });
  addEventListener("focus", poll);
  take(app.state.job);
  schedule();
}
