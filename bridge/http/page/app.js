import { follow } from "./api.js";
import { openDisplay } from "./display.js";
import { byId, setText } from "./dom.js";
import { markSelected, nameOf, takeFleetNews } from "./fleet.js";
import { openTimeline, takeFleetEvents } from "./timeline.js";

function showConnection(words, tone, live) {
  setText(byId("connection"), words);
  byId("connection").dataset.tone = tone;
  document.body.classList.toggle("outdated", !live);
}

function takeNews(news) {
  document.title = `${news.bridge} · display2mqtt`;
  setText(byId("bridge"), `${news.bridge} · ${news.version}`);
  showConnection(...(news.broker_connected ? ["Broker connected", "good"] : ["No broker", "bad"]), true);
  takeFleetNews(news);
  takeFleetEvents(news, nameOf);
}

function takeFault(error) {
  showConnection(error.status ? `Refused: ${error.message.slice(0, 120)}` : "Bridge not answering", "bad", false);
}

function showSelection() {
  // No id has a slash.
  const timeline = location.hash === "#/timeline";
  const id = timeline ? "" : location.hash.slice(1);
  if (!timeline) openTimeline(false);
  openDisplay(id);
  markSelected(id);
  if (timeline) openTimeline(true);
}

document.onkeydown = (event) => {
  if (document.querySelector("dialog[open]") || event.target.matches("input:not([type=range])")) return;
  if (event.key === "Escape" && location.hash) location.hash = "";
  if (event.key !== "/") return;
  event.preventDefault();
  byId("search").focus();
};
window.onhashchange = showSelection;
showSelection();
follow({ onNews: takeNews, onFault: takeFault });
