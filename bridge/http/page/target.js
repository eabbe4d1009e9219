// What a display should be like, who says so, and whether it is.
import { arrange, byId, element, setText } from "./dom.js";
import { labelOf, momentOf, sourceOf, valueOf } from "./words.js";

export const isOffTarget = ({ target }) => target != null && (!target.reached || target.changed != null);
export const isLocked = ({ target }, property) => target?.locked?.includes(property) ?? false;

const sentence = (parts) => parts.filter(Boolean).join(" · ").replace(/^./, (first) => first.toUpperCase());

/** `until` is when the first of the sources ends, which need not be the one that is named. */
function endOf({ target, next_edge: edge }) {
  if (!target?.until) return "";
  const scheduled = target.source.startsWith("schedule:") || target.other_sources;
  if (scheduled && Date.parse(target.until) === Date.parse(edge)) return "";
  return `${target.other_sources ? "in part until" : "until"} ${momentOf(target.until)}`;
}

function originOf(display) {
  const { target, next_edge: edge } = display;
  return [target && sourceOf(target.source), endOf(display), edge && `next edge ${momentOf(edge)}`];
}

/** One line for the list, or "" if there is neither a target nor an edge. */
export function targetInBrief(display) {
  const { target } = display;
  if (!target) return sentence(originOf(display));
  const power = { ON: "on", OFF: "standby" }[target.values.power];
  const standing = isOffTarget(display) && standingOf(target)[0].toLowerCase();
  return `Target: ${[power, target.locked && "locked", standing, ...originOf(display)].filter(Boolean).join(" · ")}`;
}

/** Only a display that is off its target has the word "target", or a search for both words would find "office". */
export function targetForSearch(display) {
  const { source = "", other_sources: others = {}, locked } = display.target ?? {};
  return [source, ...Object.values(others), locked && "locked", isOffTarget(display) && "off target"].filter(Boolean);
}

function standingOf(target) {
  if (!target) return ["None now", "idle"];
  if (!target.reached) return ["Not reached", "busy"];
  return target.changed ? ["A change stands", "busy"] : ["Reached", "good"];
}

function partItem(summary, labels, [property, value]) {
  const { other_sources: others = {}, changed, lacks } = summary.target;
  const note = sentence([
    isLocked(summary, property) && "locked",
    Object.hasOwn(others, property) && sourceOf(others[property]),
    changed?.includes(property) && "changed since",
    lacks?.includes(property) && "this model lacks it",
  ]);
  const wanted = `${labelOf(labels, property)}: ${valueOf(labels, property, value)}`;
  return element("li", {}, element("span", {}, wanted), note ? element("small", {}, note) : null);
}

export function showTarget(summary, labels) {
  const { target, next_edge: edge } = summary;
  byId("target").hidden = !target && !edge;
  const [word, tone] = standingOf(target);
  setText(byId("standing"), word);
  byId("standing").dataset.tone = tone;
  setText(byId("target-origin"), sentence(originOf(summary)));
  const list = byId("target-values");
  const items = Object.entries(target?.values ?? {}).map((part) => partItem(summary, labels, part));
  arrange(list, items.map((item, index) => (item.isEqualNode(list.children[index]) ? list.children[index] : item)));
}
