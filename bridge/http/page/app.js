import { follow } from "./api.js";
import { openBacnet, takeBacnetNews } from "./bacnet.js";
import { openDisplay } from "./display.js";
import { byId, setText } from "./dom.js";
import { markSelected, nameOf, takeFleetNews } from "./fleet.js";
import { openTimeline, takeFleetEvents } from "./timeline.js";

function showConnection(words, tone, live) {
  setText(byId("connection"), words);
  byId("connection").dataset.tone = tone;
  document.body.classList.toggle("outdated", !live);
}

function brokerOf(news) {
  if (!news.broker_enabled) return ["Running without MQTT", "good"];
  return news.broker_connected ? ["Broker connected", "good"] : ["No broker", "bad"];
}

function takeNews(news) {
  document.title = `${news.bridge} · display2mqtt`;
  setText(byId("bridge"), `${news.bridge} · ${news.version}`);
  showConnection(...brokerOf(news), true);
  takeFleetNews(news);
  takeFleetEvents(news, nameOf);
  takeBacnetNews(news);
}

function takeFault(error) {
  showConnection(error.status ? `Refused: ${error.message.slice(0, 120)}` : "Bridge not answering", "bad", false);
}

function showSelection() {
  // No id has a slash.
  const timeline = location.hash === "#/timeline";
  const bacnet = location.hash === "#/bacnet";
  const id = timeline || bacnet ? "" : location.hash.slice(1);
  if (!timeline) openTimeline(false);
  if (!bacnet) openBacnet(false);
  openDisplay(id);
  markSelected(id);
  if (timeline) openTimeline(true);
  if (bacnet) openBacnet(true);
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
