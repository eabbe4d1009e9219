import { byId, setText, show, sleep } from "./dom.js";

// Paths are relative, so that the page works under a proxy's prefix.
const base = "api/displays";
const tokenKey = "display2mqtt-token";
const betweenAnswers = 150;
const beforeRetry = 1500;
// The bridge answers within 20 s even if it has no news.
const patience = 30000;
// A browser opens six connections to a host, and the two feeds must always get theirs.
const mostWaitingCommands = 3;

let token = remembered();
let login = null;
const waitingCommands = new Set();

/** A browser may forbid storage, and the token then lasts as long as the page. */
function remembered(newToken) {
  try {
    if (newToken) localStorage.setItem(tokenKey, newToken);
    return localStorage.getItem(tokenKey);
  } catch {
    return newToken;
  }
}

async function askForToken() {
  setText(byId("login-hint"), token ? "That token was not accepted." : "It is under [http] in the configuration.");
  await show(byId("login"));
  token = remembered(byId("token").value.trim());
  byId("token").value = "";
  login = null;
}

async function call(path, options) {
  const response = await fetch(path, { ...options, headers: token ? { Authorization: `Bearer ${token}` } : {} });
  if (response.ok) return response.json();
  const error = Object.assign(new Error((await response.text()).trim()), { status: response.status });
  // Home Assistant's proxy says 401 too, when its own session has ended.
  if (response.headers.get("WWW-Authenticate") === "Bearer") await (login ??= askForToken());
  throw error;
}

async function untilVisible() {
  while (document.hidden) {
    await new Promise((resolve) => document.addEventListener("visibilitychange", resolve, { once: true }));
  }
}

/** Follows all displays, or the one named, until the signal says to stop. */
export async function follow({ id, onNews, onFault, signal = new AbortController().signal }) {
  let cursor = "";
  while (!signal.aborted) {
    await untilVisible();
    let news;
    const asking = new AbortController();
    signal.onabort = () => asking.abort();
    const timeout = setTimeout(signal.onabort, patience);
    try {
      const path = `${base}${id ? `/${encodeURIComponent(id)}` : ""}?after=${cursor}`;
      news = await call(path, { signal: asking.signal });
    } catch (error) {
      if (signal.aborted) return;
      // With a cursor, the bridge would hold its answer until something changed.
      cursor = "";
      onFault(error);
      await sleep(error.status === 401 ? betweenAnswers : beforeRetry);
      continue;
    } finally {
      clearTimeout(timeout);
    }
    if (signal.aborted) return;
    cursor = news.cursor;
    onNews(news);
    if (!news.more) await sleep(betweenAnswers);
  }
}

/**
 * Sends what the MQTT topic of this name takes, and gives the results. It gives null if newer commands needed its
 * connection: the command goes on, and its result still comes through the display's feed.
 */
export async function command(topic, payload = "") {
  if (waitingCommands.size >= mostWaitingCommands) {
    const [oldest] = waitingCommands;
    waitingCommands.delete(oldest);
    oldest.abort();
  }
  const waiting = new AbortController();
  waitingCommands.add(waiting);
  try {
    return await call(`${base}/${topic}`, { method: "POST", body: payload, signal: waiting.signal });
  } catch (error) {
    if (waiting.signal.aborted) return null;
    return [{ status: "error", message: error.status ? error.message : "the bridge did not answer" }];
  } finally {
    waitingCommands.delete(waiting);
  }
}
