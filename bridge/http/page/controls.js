// One control for each property of a display's `info`. At rest, each shows only what the display has confirmed.
import { agreed, element, setText, sleep } from "./dom.js";
import { failureOf, momentOf } from "./words.js";

// An arrow key changes a list at each step, and a display takes seconds over each input.
const timeToChoose = 400;
// A result arrives a moment before the state that goes with it.
const timeForState = 350;

const notes = { estimated_energy: "An estimate, from the configured watts unless the display has a meter of its own" };

const withUnit = (value, unit) => (value == null ? "–" : [value.toLocaleString("en"), unit].filter(Boolean).join(" "));

function switchOf({ send }) {
  const buttons = ["On", "Off"].map((word) => element("button", { onclick: () => send(word.toUpperCase()) }, word));
  return {
    node: element("span", { className: "together switch" }, ...buttons),
    show: (value) => buttons.forEach((button) => (button.ariaPressed = button.textContent.toUpperCase() === value)),
  };
}

function levelOf({ description: { range: [min, max], step = 1, unit }, label, send, hold }) {
  const slider = element("input", { type: "range", min, max, step, ariaLabel: label });
  const figure = element("span", { className: "figure" });
  slider.oninput = () => {
    hold();
    setText(figure, withUnit(slider.valueAsNumber, unit));
  };
  slider.onchange = () => send(slider.value);
  return {
    node: element("span", { className: "level" }, slider, figure),
    show(value) {
      slider.value = value ?? min;
      slider.classList.toggle("unknown", value == null);
      setText(figure, withUnit(value, unit));
    },
  };
}

function choiceOf({ description, label, optionLabels, send, hold }) {
  const other = element("option", { value: "", disabled: true, hidden: true });
  const options = description.options.map((token) => new Option(optionLabels[token], token));
  const list = element("select", { ariaLabel: label }, other, ...options);
  let choosing;
  list.onchange = () => {
    hold();
    clearTimeout(choosing);
    choosing = setTimeout(send, timeToChoose, list.value);
  };
  return {
    node: list,
    show(value) {
      const known = description.options.includes(value);
      setText(other, known ? "" : (value ?? "–"));
      if (list.value !== (known ? value : "") || list.selectedIndex < 0) list.value = known ? value : "";
      if (!known) other.selected = true;
    },
  };
}

function textOf({ description, label, send, hold }) {
  const field = element("input", { ariaLabel: label, placeholder: description.format ?? "", required: true });
  const form = element("form", { className: "level" }, field, element("button", {}, "Set"));
  field.oninput = hold;
  form.onsubmit = (event) => {
    event.preventDefault();
    send(field.value);
  };
  return { node: form, show: (value) => (field.value = value ?? "") };
}

function actionOf({ name, description, label, optionLabels, send }) {
  const press = async (token) => {
    const grave = name === "factory_reset" || name === "restart";
    if (!grave || (await agreed(`${label}: are you sure?`, label))) send(token);
  };
  const buttons = (description.options ?? ["press"]).map((token) => {
    return element("button", { onclick: () => press(token) }, optionLabels[token] ?? "Run");
  });
  return { node: element("span", { className: "keys" }, ...buttons), show() {} };
}

function readingOf({ name, description, optionLabels }) {
  const figure = element("span");
  const note = Object.hasOwn(notes, name) ? element("small", {}, notes[name]) : null;
  function word(value) {
    if (name === "next_edge" && value != null) return momentOf(value);
    return Object.hasOwn(optionLabels, value) ? optionLabels[value] : withUnit(value, description.unit);
  }
  return { node: element("span", {}, figure, note), show: (value) => setText(figure, word(value)) };
}

const makers = { switch: switchOf, level: levelOf, choice: choiceOf, text: textOf, action: actionOf };

/** `sendValue` gives the results of the command. */
export function newControl(name, description, { label, options: optionLabels }, sendValue) {
  let confirmed;
  let gesture = 0;
  let sent = 0;
  const complaint = element("p", { className: "complaint bad", role: "alert" });
  const row = element("div", { className: "control", role: "group", ariaLabel: label });

  function hold() {
    row.ariaBusy = "true";
    return ++gesture;
  }

  function release() {
    row.ariaBusy = null;
    widget.show(confirmed);
  }

  async function send(value) {
    const own = (sent = hold());
    setText(complaint, "");
    const [result] = (await sendValue(value)) ?? [];
    if (own === gesture && result?.status === "error") setText(complaint, failureOf(result));
    await sleep(timeForState);
    if (own === gesture) release();
  }

  const make = description.access === "read" ? readingOf : makers[description.type];
  const widget = make({ name, description, label, optionLabels, send, hold });
  const lock = element("mark", { className: "busy" });
  row.append(element("span", { className: "label" }, element("span", { ariaHidden: "true" }, label), " ", lock), widget.node, complaint);
  // A slider that is let go where it started, or a field that is left, sends nothing.
  row.addEventListener(description.type === "text" ? "focusout" : "pointerup", async () => {
    const own = gesture;
    await sleep(2 * timeToChoose);
    const typing = description.type === "text" && row.matches(":focus-within");
    if (own === gesture && sent !== gesture && !typing) release();
  });
  return {
    row,
    update(value, locked) {
      setText(lock, locked ? "Locked" : "");
      confirmed = value;
      if (!row.ariaBusy) widget.show(value);
    },
  };
}
