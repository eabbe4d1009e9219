/** By `problem_cause`, the gravest first. */
const problems = {
  unreachable: "Unreachable",
  too_hot: "Too hot",
  fault: "Reports a fault",
  no_signal: "No signal",
  off_target: "Stays off target",
};

const links = {
  no_reply: ["No reply", "Check the cable (crossed or straight), the baud rate, the address and the display's menu."],
  port_missing: ["Port missing", "Check the adapter."],
  port_busy: ["Port busy", "Another program may be holding the port."],
  connect_failed: ["Cannot connect", "Check the address, and that control over LAN is on."],
  auth_failed: ["Login refused", "Check the password."],
};

const powers = {
  on: ["On", "good"],
  off: ["Standby", "idle"],
  warming: ["Warming up", "busy"],
  cooling: ["Cooling down", "busy"],
};

const signals = { ok: "OK", no_signal: "None", power_save: "Asleep", off: "Off" };

/** Lower is graver. A display without a problem comes last. */
export function gravity(display) {
  const causes = Object.keys(problems);
  return causes.includes(display.problem_cause) ? causes.indexOf(display.problem_cause) : causes.length;
}

export function problemOf(display) {
  return (display.problem_cause === "unreachable" && links[display.link]?.[0]) || problems[display.problem_cause] || "";
}

export function adviceFor(display, portFault) {
  const problem = problemOf(display);
  if (display.online === false && portFault) return `${portFault[0].toUpperCase()}${portFault.slice(1)}.`;
  if (display.online === false) return `${problem}. ${links[display.link]?.[1] ?? ""}`;
  if (display.problem_cause === "too_hot" && display.temperature != null) return `${problem}: ${display.temperature} °C.`;
  if (display.problem_cause === "off_target") {
    return `${problem}. It does not take a value, or something keeps changing it: see its timeline. The bridge keeps trying.`;
  }
  return problem && `${problem}.`;
}

/** The word, and the tone to show it in. */
export function powerOf(display) {
  return display.online === false ? ["Offline", "bad"] : (powers[display.power_status] ?? ["Unknown", "idle"]);
}

export const signalOf = (display) => signals[display.signal] ?? display.signal;

const sources = { schedule: "schedule ", desired: "desired state of ", bacnet: "BACnet Output of " };

/** From "schedule:office", "desired:lobby" or "bacnet:lobby". */
export const sourceOf = (source) => source.replace(/^(\w+):/, (whole, kind) => sources[kind] ?? whole);

export function failureOf({ error, message }) {
  return error === "overridden" ? message.replace(/desired:\S+/, (source) => `the ${sourceOf(source)}`) : message;
}

/** Only the feed of one display has `labels`. */
export function labelOf(labels, property) {
  if (Object.hasOwn(labels, property)) return labels[property].label;
  return property.replaceAll("_", " ").replace(/^./, (first) => first.toUpperCase());
}

export function valueOf(labels, property, value) {
  const options = { ON: "On", OFF: "Off", ...(Object.hasOwn(labels, property) ? labels[property].options : {}) };
  return Object.hasOwn(options, value) ? options[value] : String(value);
}

const sixDays = 6 * 24 * 3600 * 1000;
const minute = { hour: "2-digit", minute: "2-digit", hourCycle: "h23" };
const thisWeek = new Intl.DateTimeFormat("en", { weekday: "short", ...minute });
const anyDay = new Intl.DateTimeFormat("en", { year: "numeric", month: "short", day: "numeric", ...minute });
export const dayAndTime = new Intl.DateTimeFormat("en", { month: "short", day: "numeric", ...minute, second: "2-digit" });

/** A time to come, in the browser's zone like every other on the page. */
export function momentOf(stamp) {
  const time = Date.parse(stamp);
  if (Number.isNaN(time)) return stamp;
  return (Math.abs(time - Date.now()) < sixDays ? thisWeek : anyDay).format(time).replaceAll(" ", "\u00a0");
}
