/** By `problem_cause`, the gravest first. */
const problems = { unreachable: "Unreachable", too_hot: "Too hot", fault: "Reports a fault", no_signal: "No signal" };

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
  return problem && `${problem}.`;
}

/** The word, and the tone to show it in. */
export function powerOf(display) {
  return display.online === false ? ["Offline", "bad"] : (powers[display.power_status] ?? ["Unknown", "idle"]);
}

export const signalOf = (display) => signals[display.signal] ?? display.signal;
