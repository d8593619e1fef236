// What every page is built with. Text only ever becomes a text node, so nothing that a user typed is markup.

/** @import { Attribute, Child, ElementFor, EventAt, Nothing, Properties, Region, Tone } from "../types/elements.js" */
/** @import { Item, Lab, Language, Outcome, UnderWay } from "../types/replies.js" */

/**
 * @typedef {object} Session
 * @property {Language} language
 * @property {Record<string, string>} words The translations of the pages' words, by id.
 * @property {Lab} lab It is read anew before each page is shown.
 * @property {UnderWay[]} underWay
 * @property {string | null} watching The key of the run that this page shows live.
 * @property {boolean} silent Whether that run's events have stopped coming.
 */

/** @type {Session} */
export const session = {
  language: "en",
  words: {},
  lab: { folder: "", is_lab: false, name: null, language: "en", people: [], methods: {} },
  underWay: [],
  watching: null,
  silent: false,
};

/**
 * Gives one of the pages' own texts in the session's language, with its gaps filled.
 * The id and the English must be written out in the call, where tools/catalogues.py finds them.
 * @param {string} id
 * @param {string} english
 * @param {Record<string, string | number>} values
 */
export function t(id, english, values = {}) {
  return (session.words[id] ?? english).replace(/\{(\w+)\}/g, (_, name) => String(values[name]));
}

/** @param {unknown} error */
export const messageOf = (error) => (error instanceof Error ? error.message : String(error));

/**
 * Finds an element that the page is known to have.
 * @param {string} selector
 * @param {ParentNode} within
 */
export function elementAt(selector, within = document) {
  const element = within.querySelector(selector);
  if (!(element instanceof HTMLElement)) throw new TypeError(selector);
  return element;
}

/** @param {Child} child @returns {(Node | string)[]} */
function present(child) {
  if (Array.isArray(child)) return child.flatMap(present);
  if (child instanceof Node) return [child];
  return child || child === 0 ? [String(child)] : [];
}

/** @param {Properties | Child} first @returns {first is Properties} */
const isProperties = (first) => first?.constructor === Object;

/**
 * @template {HTMLElement | SVGElement} Made
 * @param {Made} element
 * @param {Properties | Record<string, Attribute>} properties
 * @param {Child} children
 */
function made(element, properties, children) {
  for (const [name, value] of Object.entries(properties)) {
    if (typeof value === "function") element.addEventListener(name.slice(2), /** @type {EventListener} */ (value));
    else if (name === "style") Object.assign(element.style, value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : String(value));
  }
  element.append(...present(children));
  return element;
}

/**
 * h("p.note", {id: "x"}, "text"); the properties may be left out.
 * @template {string} Selector
 * @param {Selector} selector
 * @param {Properties | Child} [first]
 * @param {...Child} rest
 */
export function h(selector, first, ...rest) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag || "div");
  element.classList.add(...classes);
  const filled = isProperties(first) ? made(element, first, rest) : made(element, {}, [first, rest]);
  return /** @type {ElementFor<Selector>} */ (filled);
}

/** @param {string} tag @param {Record<string, Attribute>} properties @param {...Child} children */
export const svg = (tag, properties, ...children) =>
  made(document.createElementNS("http://www.w3.org/2000/svg", tag), properties, children);

/** @param {Element} element @param {...Child} children */
export const fill = (element, ...children) => element.replaceChildren(...present(children));

/**
 * An element that is drawn again only when its data change, so that focus and typing are left alone.
 * @template Data
 * @param {string} selector
 * @param {(data: Data) => Child} draw
 * @returns {Region<Data>}
 */
export function region(selector, draw) {
  const element = h(selector);
  let drawn = "";
  /** @param {Data | Nothing} data */
  const show = (data) => {
    if (drawn === (drawn = JSON.stringify(data ?? null))) return;
    fill(element, data ? draw(data) : null);
  };
  return Object.assign(element, { show });
}

/**
 * As an image, in which no script can run.
 * @param {string} source
 */
export const picture = (source, alt = "") => h("img", { src: `data:image/svg+xml,${encodeURIComponent(source)}`, alt });

/** @param {string[]} header @param {Child} rows */
export const table = (header, rows) =>
  h(
    ".scrolls",
    h(
      "table",
      h(
        "thead",
        h(
          "tr",
          header.map((title) => h("th", title)),
        ),
      ),
      h("tbody", rows),
    ),
  );

/** @param {...Child} values */
export const cells = (...values) => values.map((value) => h("td", value));

/**
 * @param {string} selector
 * @param {string} title
 * @param {Properties["onclick"]} onclick
 * @param {Properties} properties
 */
export const button = (selector, title, onclick, properties = {}) =>
  h(`button${selector}`, { type: "button", onclick, ...properties }, title);

/** @param {"bad" | "warn" | "info"} kind @param {...Child} content */
export const notice = (kind, ...content) =>
  h(
    `p.notice.${kind}`,
    h("b", { "aria-hidden": "true" }, { bad: "✕", warn: "!", info: "i" }[kind]),
    h("span", content),
  );

const SIGNS = { good: "✓", bad: "✕", warn: "!", busy: "▶", plain: "–" };

/**
 * A state is a sign and a word. Its colour only repeats them.
 * @param {Tone} kind
 * @param {string} word
 */
export const badge = (kind, word) => h(`span.badge.${kind}`, `${SIGNS[kind]} ${word}`);

/** @param {boolean | undefined} is */
export const simulatedMark = (is) => is && h("span.badge.simulated", t("page.simulated", "Simulated"));

/** @param {Outcome} outcome @returns {[Tone, string]} */
export function stateOf({ status, verdict }) {
  switch (status === "complete" ? verdict : status) {
    case "pass":
      return ["good", t("page.pass", "Pass")];
    case "fail":
      return ["bad", t("page.fail", "Fail")];
    case "undecided":
      return ["warn", t("page.undecided", "Undecided")];
    case "running":
      return ["busy", t("page.running", "Running")];
    case "waiting":
      return ["busy", t("page.waiting", "Waiting")];
    case "interrupted":
      return ["warn", t("page.interrupted", "Interrupted")];
    case "aborted":
      return ["plain", t("page.given_up", "Given up")];
    case "not_started":
      return ["warn", t("page.not_started", "Not started")];
    default:
      return ["plain", t("page.no_verdict", "No verdict")];
  }
}

/** @param {Item} item */
export const itemName = (item) =>
  [item.name, item.serial && t("page.serial_number", "no. {serial}", { serial: item.serial })]
    .filter(Boolean)
    .join(", ");

/** @param {number | string} number */
const two = (number) => String(number).padStart(2, "0");

/** @param {string} iso */
export function timeOf(iso, { day = false, seconds = false } = {}) {
  const at = new Date(iso);
  const date = day ? `${at.getFullYear()}-${two(at.getMonth() + 1)}-${two(at.getDate())} ` : "";
  return `${date}${two(at.getHours())}:${two(at.getMinutes())}${seconds ? `:${two(at.getSeconds())}` : ""}`;
}

/**
 * A time alone would pass for today's.
 * @param {string} iso
 */
export const timeOrDay = (iso) => timeOf(iso, { day: new Date(iso).toDateString() !== new Date().toDateString() });

/** @param {number} seconds */
export function duration(seconds) {
  const whole = Math.round(seconds);
  return `${Math.floor(whole / 3600)}:${two(Math.floor(whole / 60) % 60)}:${two(whole % 60)}`;
}

export const newBatch = () => [...crypto.getRandomValues(new Uint8Array(8))].map((n) => two(n.toString(16))).join("");

/**
 * Asks before something that goes into the record. `act` is given the form's values, and may throw.
 * @param {string} title
 * @param {Child} fields
 * @param {string} confirm
 * @param {(typed: Record<string, FormDataEntryValue>) => Promise<unknown>} act
 */
export function askFirst(title, fields, confirm, act) {
  const problem = h(".problem");
  /** @param {EventAt<HTMLFormElement>} event */
  const onsubmit = async (event) => {
    event.preventDefault();
    try {
      await act(Object.fromEntries(new FormData(event.target)));
      dialog.close();
    } catch (error) {
      fill(problem, notice("bad", messageOf(error)));
    }
  };
  const actions = h(
    ".actions",
    h("button.primary", confirm),
    button("", t("page.cancel", "Cancel"), () => dialog.close()),
  );
  const behind = elementAt("main > div");
  const onclose = () => {
    dialog.remove();
    behind.inert = false;
    // The next Enter is for the run's question, not for the button that opened this.
    if (document.activeElement instanceof HTMLElement) document.activeElement.blur();
  };
  /**
   * Not modal, since Stop must stay within reach.
   * @type {HTMLDialogElement}
   */
  const dialog = h(
    "dialog",
    { onclose, onkeydown: (e) => e.key === "Escape" && dialog.close() },
    h("form", { onsubmit }, h("h2", title), fields, problem, actions),
  );
  behind.inert = true;
  elementAt("main").append(dialog);
  dialog.show();
}

/** @param {string} title @param {Child} control */
export const labelled = (title, control) => h("label.field", h("span.title", title), control);

export function operatorField() {
  /** @param {EventAt<HTMLInputElement>} event */
  const onchange = (event) => localStorage.setItem("operator", event.target.value);
  const value = localStorage.getItem("operator") ?? "";
  return [
    h("input", { name: "operator", list: "people", autocomplete: "off", value, onchange }),
    h(
      "datalist",
      { id: "people" },
      session.lab.people.map((name) => h("option", { value: name })),
    ),
  ];
}
