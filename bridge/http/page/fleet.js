import { command } from "./api.js";
import { agreed, arrange, byId, counted, element, setText } from "./dom.js";
import { isOffTarget, targetForSearch, targetInBrief } from "./target.js";
import { failureOf, gravity, powerOf, problemOf, signalOf } from "./words.js";

// Only so many rows are in the document, whatever the size of the fleet.
const rowsPerPage = 100;
const collator = new Intl.Collator(undefined, { numeric: true, sensitivity: "base" });
const filters = {
  Displays: () => true,
  On: (display) => ["on", "warming"].includes(display.power_status),
  Standby: (display) => ["off", "cooling"].includes(display.power_status),
  Problems: (display) => problemOf(display) !== "",
  "Off target": isOffTarget,
};

let displays = new Map();
let arriving = null;
let byName = [];
let rows = new Map();
let filter = "Displays";
let limit = rowsPerPage;
let selected = "";

const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const group = () => byId("group").value || "all";
const inGroup = (display) => group() === "all" || display.groups.includes(group());

const tiles = Object.keys(filters).map((name) => {
  const tile = element("button", { className: "tile card" }, element("b", {}, "–"), ` ${name}`);
  tile.dataset.filter = name;
  tile.hidden = name === "Off target";
  tile.onclick = () => {
    filter = filter === name ? "Displays" : name;
    narrow();
  };
  return tile;
});

function newRow(id) {
  const name = element("th", { scope: "row" }, element("a", { href: `#${id}` }), " ", element("mark"), element("small"));
  const cells = Array.from({ length: 3 }, () => element("td"));
  const row = element("tr", {}, name, element("td", {}, element("span", { className: "status" })), ...cells);
  row.onclick = () => (location.hash = id);
  return row;
}

/** Most sites have no targets, and their rows then have nothing for one. */
function fillTarget(name, display) {
  const brief = targetInBrief(display);
  if (brief && !name.querySelector(".aim")) name.append(element("small", { className: "aim" }));
  if (brief) setText(name.lastChild, brief);
  if (!brief) name.querySelector(".aim")?.remove();
}

function fill(row, display) {
  const [name, power, input, signal, temperature] = row.cells;
  const [link, problem, place] = name.children;
  const [powerWord, tone] = powerOf(display);
  setText(link, display.name);
  setText(problem, problemOf(display) || (isOffTarget(display) ? "Off target" : ""));
  problem.classList.toggle("busy", !problemOf(display));
  fillTarget(name, display);
  setText(place, [display.area, display.model || display.protocol].filter(Boolean).join(" · "));
  setText(power.firstChild, powerWord);
  power.firstChild.dataset.tone = tone;
  setText(input, display.input ?? "");
  setText(signal, signalOf(display) ?? "");
  setText(temperature, display.temperature == null ? "" : `${display.temperature} °C`);
  signal.classList.toggle("bad", display.problem_cause === "no_signal");
  temperature.classList.toggle("bad", display.problem_cause === "too_hot");
  link.ariaCurrent = display.id === selected ? "true" : null;
  return row;
}

function render() {
  const members = byName.map((id) => displays.get(id)).filter(inGroup);
  for (const tile of tiles) {
    const count = members.filter(filters[tile.dataset.filter]).length;
    setText(tile.firstChild, count.toLocaleString("en"));
    tile.ariaPressed = tile.dataset.filter === filter;
    tile.firstChild.classList.toggle("bad", tile.dataset.filter === "Problems" && count > 0);
    if (tile.dataset.filter !== "Off target") continue;
    tile.firstChild.classList.toggle("busy", count > 0);
    tile.hidden = filter !== "Off target" && !members.some((display) => display.target);
  }
  const words = plain(byId("search").value).split(/\s+/);
  const matches = members
    .filter((display) => filters[filter](display) && words.every((word) => display.words.includes(word)))
    .sort((a, b) => gravity(a) - gravity(b));
  const shown = matches.slice(0, limit);
  rows = new Map(shown.map((display) => [display.id, fill(rows.get(display.id) ?? newRow(display.id), display)]));
  arrange(byId("rows"), [...rows.values()]);

  const none = displays.size ? "No display matches." : "No displays are configured. display2mqtt scan PORT finds them.";
  const part = shown.length < matches.length ? `${shown.length.toLocaleString("en")} of ` : "";
  setText(byId("list-note"), matches.length ? part + counted(matches.length, "display") : none);
  byId("show-more").hidden = !part;
  setText(byId("group-on"), group() === "all" ? "All on" : "Group on");
  setText(byId("group-off"), group() === "all" ? "All off" : "Group off");
}

function narrow() {
  limit = rowsPerPage;
  render();
}

/** Names and groups change only when displays come or go. */
function index() {
  const all = [...displays.values()];
  byName = all.sort((a, b) => collator.compare(a.name, b.name)).map((display) => display.id);
  const groups = [...new Set(all.flatMap((display) => display.groups))].sort(collator.compare);
  const chosen = groups.includes(group()) ? group() : "all";
  byId("group").replaceChildren(new Option("All groups", "all"), ...groups.map((name) => new Option(name)));
  byId("group").value = chosen;
  byId("group").hidden = groups.length === 0;
}

async function switchGroup(power) {
  const name = group();
  const members = counted([...displays.values()].filter(inGroup).length, "display");
  const subject = name === "all" ? `all ${members}` : `the ${members} of ${name}`;
  if (!(await agreed(`Switch ${power} ${subject}?`, `Switch ${power}`))) return;
  const note = byId("group-result");
  note.classList.remove("bad");
  setText(note, `Switching ${power} ${subject}…`);
  const results = await command(`${name}/power/set`, power);
  const failures = results?.filter((result) => result.status === "error") ?? [];
  const confirmed = results?.filter((result) => result.status === "ok").length;
  const reasons = failures.slice(0, 3).map((failure) => {
    return [displays.get(failure.display)?.name, failureOf(failure)].filter(Boolean).join(": ");
  });
  const outcome = [`${confirmed?.toLocaleString("en")} of ${members} confirmed ${power}.`, ...reasons];
  if (failures.length > reasons.length) outcome.push(`${failures.length - reasons.length} more failed.`);
  setText(note, results ? outcome.join("\n") : `Sent to ${subject}. Each shows its own result.`);
  note.classList.toggle("bad", failures.length > 0);
}

export function takeFleetNews(news) {
  // The old list stays until the whole of the new one is here.
  if (news.reset) arriving = new Map();
  for (const display of news.displays) {
    const { id, name, area, groups, protocol, port, model, serial_number: serial, input } = display;
    const facts = [id, name, area, ...groups, protocol, port, model, serial, input, problemOf(display)];
    display.words = plain([...facts, ...targetForSearch(display)].join(" "));
    (arriving ?? displays).set(id, display);
  }
  if (arriving && news.more) return;
  const renewed = arriving !== null;
  displays = arriving ?? displays;
  arriving = null;
  if (renewed || byName.length !== displays.size) index();
  render();
}

export const nameOf = (id) => displays.get(id)?.name ?? id;

export function markSelected(id) {
  const previous = selected;
  selected = id;
  if (byName.length) render();
  if (!id) rows.get(previous)?.querySelector("a").focus();
}

byId("tiles").append(...tiles);
byId("search").oninput = byId("group").onchange = narrow;
byId("group-on").onclick = () => switchGroup("on");
byId("group-off").onclick = () => switchGroup("off");
byId("show-more").onclick = () => {
  limit += rowsPerPage;
  render();
  byId("rows").children[limit - rowsPerPage]?.querySelector("a").focus();
};
byId("rows").onkeydown = (event) => {
  const row = event.target.closest("tr");
  const next = { ArrowDown: row.nextElementSibling, ArrowUp: row.previousElementSibling }[event.key];
  if (!next) return;
  event.preventDefault();
  next.querySelector("a").focus();
};
