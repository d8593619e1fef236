// What every page is built with. Text only ever becomes a text node, so nothing that a user typed is markup.

export const session = { language: "en", words: {}, lab: null };

export function t(english, ...values) {
  return (session.words[english] ?? english).replace(/\{(\d)\}/g, (_, number) => values[number - 1]);
}

const present = (children) => children.flat(Infinity).filter((child) => child || child === 0);

function made(element, properties, children) {
  for (const [name, value] of Object.entries(properties ?? {})) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (name === "style") Object.assign(element.style, value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...present(children));
  return element;
}

// h("p.note", {id: "x"}, "text"); the properties may be left out.
export function h(selector, ...rest) {
  const [tag, ...classes] = selector.split(".");
  const properties = rest[0]?.constructor === Object ? rest.shift() : {};
  const element = made(document.createElement(tag || "div"), properties, rest);
  element.classList.add(...classes);
  return element;
}

export const svg = (tag, properties, ...children) =>
  made(document.createElementNS("http://www.w3.org/2000/svg", tag), properties, children);

export const fill = (element, ...children) => element.replaceChildren(...present(children));

// An element that is drawn again only when its data change, so that focus and typing are left alone.
export function region(selector, draw) {
  const element = h(selector);
  let drawn;
  element.show = (data) => {
    if (drawn === (drawn = JSON.stringify(data ?? null))) return;
    fill(element, data ? draw(data) : null);
  };
  return element;
}

// As an image, in which no script can run.
export const picture = (source, alt = "") =>
  h("img", { src: `data:image/svg+xml,${encodeURIComponent(source)}`, alt });

export const table = (header, rows) =>
  h(".scrolls", h("table", h("thead", h("tr", header.map((title) => h("th", title)))), h("tbody", rows)));

export const cells = (...values) => values.map((value) => h("td", value));

export const button = (selector, title, onclick, properties = {}) =>
  h(`button${selector}`, { type: "button", onclick, ...properties }, title);

export const notice = (kind, ...content) =>
  h(`p.notice.${kind}`, h("b", { "aria-hidden": "true" }, { bad: "✕", warn: "!", info: "i" }[kind]), h("span", content));

const SIGNS = { good: "✓", bad: "✕", warn: "!", busy: "▶", plain: "–" };

// A state is a sign and a word. Its colour only repeats them.
export const badge = (kind, word) => h(`span.badge.${kind}`, `${SIGNS[kind]} ${word}`);

export const simulatedMark = (is) => is && h("span.badge.simulated", t("Simulated"));

export function stateOf({ status, verdict }) {
  if (status === "complete") {
    const verdicts = { pass: ["good", t("Pass")], fail: ["bad", t("Fail")], undecided: ["warn", t("Undecided")] };
    return verdicts[verdict] ?? ["plain", t("No verdict")];
  }
  return {
    running: ["busy", t("Running")],
    waiting: ["busy", t("Waiting")],
    interrupted: ["warn", t("Interrupted")],
    aborted: ["plain", t("Given up")],
    not_started: ["warn", t("Not started")],
  }[status];
}

export const itemName = (item) => [item.name, item.serial && t("no. {1}", item.serial)].filter(Boolean).join(", ");

const two = (number) => String(number).padStart(2, "0");

export function timeOf(iso, { day = false, seconds = false } = {}) {
  const at = new Date(iso);
  const date = day ? `${at.getFullYear()}-${two(at.getMonth() + 1)}-${two(at.getDate())} ` : "";
  return `${date}${two(at.getHours())}:${two(at.getMinutes())}${seconds ? `:${two(at.getSeconds())}` : ""}`;
}

// A time alone would pass for today's.
export const timeOrDay = (iso) => timeOf(iso, { day: new Date(iso).toDateString() !== new Date().toDateString() });

export function duration(seconds) {
  const whole = Math.round(seconds);
  return `${Math.floor(whole / 3600)}:${two(Math.floor(whole / 60) % 60)}:${two(whole % 60)}`;
}

export const newBatch = () => [...crypto.getRandomValues(new Uint8Array(8))].map((n) => two(n.toString(16))).join("");

// Asks before something that goes into the record. `act` is given the form's values, and may throw.
export function askFirst(title, fields, confirm, act) {
  const problem = h(".problem");
  const onsubmit = async (event) => {
    event.preventDefault();
    try {
      await act(Object.fromEntries(new FormData(event.target)));
      dialog.close();
    } catch (error) {
      fill(problem, notice("bad", error.message));
    }
  };
  const actions = h(".actions", h("button.primary", confirm), button("", t("Cancel"), () => dialog.close()));
  const behind = document.querySelector("main > div");
  const onclose = () => {
    dialog.remove();
    behind.inert = false;
    // The next Enter is for the run's question, not for the button that opened this.
    document.activeElement?.blur();
  };
  // Not modal, since Stop must stay within reach.
  const dialog = h("dialog", { onclose, onkeydown: (e) => e.key === "Escape" && dialog.close() },
    h("form", { onsubmit }, h("h2", title), fields, problem, actions));
  behind.inert = true;
  document.querySelector("main").append(dialog);
  dialog.show();
}

export const labelled = (title, control) => h("label.field", h("span.title", title), control);

export function operatorField() {
  const onchange = (event) => localStorage.setItem("operator", event.target.value);
  const value = localStorage.getItem("operator") ?? "";
  return [
    h("input", { name: "operator", list: "people", autocomplete: "off", value, onchange }),
    h("datalist", { id: "people" }, session.lab.people.map((name) => h("option", { value: name }))),
  ];
}
