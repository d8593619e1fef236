// The fields of a form, as the server describes them.

import { elementAt, h, t } from "./page.js";

/** @import { Child } from "../types/elements.js" */
/** @import { Entry, FormValues } from "../types/replies.js" */

/** @type {{ [Kind in Entry["kind"]]?: string }} */
const PATTERNS = { date: "YYYY-MM-DD", moment: "YYYY-MM-DD hh:mm" };

/**
 * "0.1 cm2" must not be followed by "mm²".
 * @param {HTMLInputElement | HTMLSelectElement} input
 */
function showUnit(input) {
  input.parentElement
    ?.querySelector(".unit")
    ?.classList.toggle("overruled", /\d.*[^-+\d\s.,;；eE]/.test(input.value.normalize("NFKC")));
}

/** @param {Entry} entry */
function control(entry) {
  const common = { id: `field-${entry.key}`, name: entry.key, "aria-describedby": `about-${entry.key}` };
  if (entry.kind === "choices") {
    return h(
      ".ticks",
      { id: common.id, role: "group", "aria-label": entry.title },
      entry.choices.map(([value, title]) =>
        h("label", h("input", { type: "checkbox", name: entry.key, value }), title),
      ),
    );
  }
  if (entry.kind === "choice") {
    const usual = entry.choices.find(([value]) => value === entry.default);
    const empty = usual
      ? t("page.default_choice", "{choice} (default)", { choice: usual[1] })
      : entry.required
        ? t("page.choose", "Choose…")
        : "–";
    return h(
      "select",
      common,
      h("option", { value: "" }, empty),
      entry.choices.map(([value, title]) => h("option", { value }, title)),
    );
  }
  // Always text: a browser's own fields drop a decimal comma, or a date that is half typed, without a word.
  const placeholder = PATTERNS[entry.kind] ?? entry.default;
  const list = entry.choices.length > 0 && `choices-${entry.key}`;
  return h(
    ".with-unit",
    h("input", {
      ...common,
      list,
      placeholder,
      autocomplete: "off",
      spellcheck: "false",
      oninput: ({ target }) => showUnit(target),
    }),
    entry.unit && h("span.unit", entry.unit),
    list &&
      h(
        "datalist",
        { id: list },
        entry.choices.map(([value, title]) => h("option", { value }, title)),
      ),
  );
}

/** @param {string} key @param {string} title @param {Child} element @param {string} [help] */
export function field(key, title, element, help, required = false) {
  return h(
    ".field",
    { "data-key": key },
    h("label.title", { for: `field-${key}` }, title, required && h("span.required", t("page.required", "required"))),
    element,
    h("", { id: `about-${key}` }, h("p.problem"), help && h("p.quiet", help)),
  );
}

/** @param {Entry} entry @returns {HTMLElement} */
export function fieldOf(entry) {
  if (entry.kind === "group") {
    return h(
      "details.group",
      { "data-key": entry.key, open: entry.required },
      h("summary", entry.title),
      h("p.problem"),
      entry.help && h("p.quiet", entry.help),
      h(".fields", entry.entries.map(fieldOf)),
    );
  }
  const help = [entry.help, entry.kind === "list" && t("page.list_help", "Part several with a semicolon.")]
    .filter(Boolean)
    .join(" ");
  return field(entry.key, entry.title, control(entry), help, entry.required);
}

/**
 * What a technician usually has to look at, and the rest folded away.
 * @param {Entry[]} entries
 * @param {Child} [first]
 */
export function fieldsOf(entries, first) {
  /** @param {Entry} entry */
  const isShown = (entry) => entry.required || entry.usual;
  const folded = entries.filter((entry) => !isShown(entry));
  return [
    h(".fields", first, entries.filter(isShown).map(fieldOf)),
    folded.length > 0 &&
      h("details", h("summary", t("page.more_settings", "More settings")), h(".fields", folded.map(fieldOf))),
  ];
}

/** @param {Entry[]} entries @returns {Entry[]} */
export const leaves = (entries) =>
  entries.flatMap((entry) => (entry.kind === "group" ? leaves(entry.entries) : [entry]));

/** @param {HTMLFormElement} form @param {Entry[]} entries @returns {FormValues} */
export function valuesOf(form, entries) {
  const data = new FormData(form);
  return Object.fromEntries(
    leaves(entries).map(({ key, kind }) => [
      key,
      kind === "choices" ? data.getAll(key).map(String) : String(data.get(key) ?? ""),
    ]),
  );
}

/** @param {Element} element */
function unfold(element) {
  for (let fold = element.closest("details"); fold; fold = fold.parentElement?.closest("details") ?? null)
    fold.open = true;
}

/** @param {HTMLFormElement} form @param {Entry[]} entries @param {FormValues} values */
export function setValues(form, entries, values) {
  for (const { key } of leaves(entries)) {
    for (const element of form.querySelectorAll(`[name="${CSS.escape(key)}"]`)) {
      if (!(element instanceof HTMLInputElement || element instanceof HTMLSelectElement)) continue;
      if (element instanceof HTMLInputElement && element.type === "checkbox") {
        element.checked = values[key]?.includes(element.value) ?? false;
      } else element.value = String(values[key] ?? "");
      showUnit(element);
      // Nothing that goes into the job may be out of sight.
      if (values[key]?.length) unfold(element);
    }
  }
}

/** @param {Element} control */
export function clearProblem(control) {
  control.removeAttribute("aria-invalid");
  control.closest(".field")?.querySelector(".problem")?.replaceChildren();
}

/**
 * A file's name keeps its case.
 * @param {string} text
 */
const sentence = (text) => (/^\S+\.\w+[,:]/.test(text) ? text : text[0].toUpperCase() + text.slice(1));

/**
 * Shows each problem beside its field, or beside the nearest group. Gives those that belong to none.
 * @param {HTMLFormElement} form
 * @param {Record<string, string>} problems
 */
export function showProblems(form, problems) {
  for (const element of form.querySelectorAll("[data-key] .problem")) element.textContent = "";
  for (const element of form.querySelectorAll("[aria-invalid]")) element.removeAttribute("aria-invalid");
  const others = [];
  for (const [key, text] of Object.entries(problems)) {
    const names = key.split(".");
    let place = null;
    for (; names.length && !place; names.pop())
      place = form.querySelector(`[data-key="${CSS.escape(names.join("."))}"]`);
    if (place) {
      elementAt(".problem", place).append(`✕ ${sentence(text)} `);
      if (place.matches(".field")) place.querySelector("input, select")?.setAttribute("aria-invalid", "true");
      unfold(place);
    } else others.push(key ? `${key}: ${text}` : text);
  }
  return others;
}
