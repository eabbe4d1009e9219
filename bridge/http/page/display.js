import { command, follow } from "./api.js";
import { newControl } from "./controls.js";
import { arrange, byId, element, prepend, setText } from "./dom.js";
import { isLocked, showTarget } from "./target.js";
import { takeDisplayEvents } from "./timeline.js";
import { adviceFor, failureOf } from "./words.js";

const everyday = ["power", "input", "volume", "mute", "brightness", "backlight"];
const mostResults = 8;
const mostFrames = 200;
const marks = { sent: "→", received: "←", skipped: "?", unanswered: "✕", port: "•" };
const prefixes = { skipped: "not a frame: ", unanswered: "no answer to " };

let following = new AbortController();
let shown;

function clock(time, fractionalSecondDigits) {
  const parts = { hour: "2-digit", minute: "2-digit", second: "2-digit", hourCycle: "h23", fractionalSecondDigits };
  return element("time", {}, new Date(time).toLocaleTimeString("en", parts));
}

function resultItem(result) {
  const { time, property, value, status, error } = result;
  const words = Object.hasOwn(shown.labels, property) ? shown.labels[property] : { options: {} };
  const asked = [words.label ?? property, Object.hasOwn(words.options, value) ? words.options[value] : value].join(" ");
  const word = { ok: "Confirmed", superseded: "Replaced" }[status] ?? (error === "overridden" ? "Overridden" : "Failed");
  const outcome = element("span", { className: "status" }, word);
  outcome.dataset.tone = { ok: "good", error: "bad" }[status] ?? "idle";
  const reason = result.message && element("small", {}, failureOf(result));
  return element("li", {}, clock(time), element("span", {}, asked, reason), outcome);
}

function frameItem({ time, kind, hex, text }) {
  const mark = element("b", { role: "img", ariaLabel: kind }, marks[kind]);
  const bytes = kind === "unanswered" ? null : element("small", {}, hex);
  return element("li", { className: kind }, clock(time, 3), mark, element("span", {}, (prefixes[kind] ?? "") + text, bytes));
}

/** A control is made anew only if its description has changed, so that it keeps the focus. */
function showControls({ summary, properties, labels, state }) {
  if (!summary.online) delete state.power;
  const { id, controls } = shown;
  const places = { everyday: [], settings: [], readings: [] };
  const names = new Set([...everyday.filter((name) => name in properties), ...Object.keys(properties)]);
  for (const name of names) {
    const shape = JSON.stringify([properties[name], labels[name]]);
    if (controls.get(name)?.shape !== shape) {
      const send = (value) => command(`${id}/${name}/set`, value);
      controls.set(name, { shape, ...newControl(name, properties[name], labels[name], send) });
    }
    controls.get(name).update(state[name], isLocked(summary, name));
    const place = everyday.includes(name) ? "everyday" : properties[name].access === "read" ? "readings" : "settings";
    places[place].push(controls.get(name).row);
  }
  for (const [place, rows] of Object.entries(places)) arrange(byId(place), rows);
  byId("more").hidden = places.settings.length === 0;
}

function showSummary({ id, name, protocol, port, baud, address, power_status: power }) {
  setText(byId("name"), name);
  const facts = [id !== name && id, protocol, port, baud && `${baud}\u00a0baud`, address != null && `address\u00a0${address}`];
  setText(byId("about"), facts.filter(Boolean).join(" · "));
  byId("display").classList.toggle("resting", power !== "on");
}

function takeNews(news) {
  if (news.reset) {
    for (const list of ["results", "wire"]) byId(list).replaceChildren();
    shown.frames = [];
  }
  if (news.summary) {
    Object.assign(shown, { summary: news.summary, labels: news.labels });
    showSummary(news.summary);
    showTarget(news.summary, news.labels);
    showControls(news);
  }
  byId("display").classList.remove("empty");
  setText(byId("trouble"), adviceFor(shown.summary, news.port_fault));
  prepend(byId("results"), news.results.map(resultItem), mostResults);
  takeDisplayEvents(news, shown.labels);
  shown.frames = [...shown.frames, ...news.wire].slice(-mostFrames);
  if (byId("pause").ariaPressed !== "true") showFrames();
}

function showFrames() {
  for (const frame of shown.frames.splice(0)) {
    if (frame.kind === "understood") {
      byId("wire").querySelector(".received > span")?.append(element("em", {}, frame.text));
    } else {
      prepend(byId("wire"), [frameItem(frame)], mostFrames);
    }
  }
}

function takeFault(error) {
  if (error.status !== 404) return;
  byId("display").classList.add("empty");
  setText(byId("trouble"), "This bridge has no such display.");
}

/** An empty id closes the panel. */
export function openDisplay(id) {
  following.abort();
  byId("display").hidden = !id;
  if (!id) return;
  following = new AbortController();
  shown = { id, controls: new Map(), frames: [] };
  byId("display").classList.add("empty");
  byId("pause").ariaPressed = "false";
  for (const text of ["about", "trouble"]) setText(byId(text), "");
  setText(byId("name"), id);
  byId("name").focus();
  follow({ id, onNews: takeNews, onFault: takeFault, signal: following.signal });
}

byId("read-now").onclick = () => command(`${shown.id}/power/get`);
byId("pause").onclick = () => {
  byId("pause").ariaPressed = byId("pause").ariaPressed !== "true";
  showFrames();
};
