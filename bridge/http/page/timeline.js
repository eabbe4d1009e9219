// What happened, newest first: to one display in its panel, and to all of them in a panel of their own.
import { byId, element, prepend } from "./dom.js";
import { dayAndTime, failureOf, labelOf, problemOf, valueOf } from "./words.js";

const mostOfADisplay = 100;
const mostOfTheFleet = 200;
const causes = {
  command: "by a command",
  schedule: "by its schedule",
  desired: "by a desired state",
  bacnet: "over BACnet",
  display: "at the display",
};

let unshown = [];
let nameOf;

/** What happened, the small print, and the class to show it in. */
function describe(event, labels) {
  const { property, from, to } = event;
  const value = (each) => valueOf(labels, property, each);
  const cause = causes[event.cause] ?? `by ${event.cause}`;
  const problem = (each) => problemOf({ problem_cause: each }) || each;
  if (event.event === "problem") return [problem(to), "", "bad"];
  if (event.event === "recovered") return ["Recovered", `was: ${problem(from)}`, "good"];
  const label = property == null ? "Request" : labelOf(labels, property);
  if (event.event === "failed") return [`${label}${to == null ? "" : ` ${value(to)}`} failed`, `${cause}: ${failureOf(event)}`, "bad"];
  return [`${label}: ${from == null ? "" : `${value(from)} → `}${value(to)}`, cause, ""];
}

function eventItem(event, labels, ...subject) {
  const [what, detail, className] = describe(event, labels);
  const time = element("time", { dateTime: event.time }, dayAndTime.format(new Date(event.time)));
  const words = [...subject, element("span", { className }, what), detail ? element("small", {}, detail) : null];
  return element("li", {}, time, element("span", {}, ...words));
}

export function takeDisplayEvents({ reset, events }, labels) {
  if (reset) byId("events").replaceChildren();
  prepend(byId("events"), events.map((event) => eventItem(event, labels)), mostOfADisplay);
}

/** An edge gives a fleet thousands of events, so none is worded while the panel is closed. */
function showFleetEvents() {
  if (byId("timeline").hidden) return;
  const link = (id) => element("a", { href: `#${id}` }, nameOf(id));
  const items = unshown.splice(0).map((event) => eventItem(event, {}, link(event.display), " "));
  prepend(byId("fleet-events"), items, mostOfTheFleet);
}

export function takeFleetEvents({ reset, more, events }, names) {
  if (reset) byId("fleet-events").replaceChildren();
  unshown = [...(reset ? [] : unshown), ...events].slice(-mostOfTheFleet);
  nameOf = names;
  // The names may still be on their way.
  if (!more) showFleetEvents();
}

export function openTimeline(open) {
  const closing = !open && !byId("timeline").hidden;
  byId("timeline").hidden = !open;
  showFleetEvents();
  if (open) byId("timeline-title").focus();
  if (closing) byId("open-timeline").focus();
}
