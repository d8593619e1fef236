// A new calibration: the choice of method, and that method's form.

import { get, orAlert, post, upload } from "./api.js";
import { clearProblem, field, fieldOf, fieldsOf, setValues, showProblems, valuesOf } from "./fields.js";
import { dropZone } from "./files.js";
import { button, fill, h, newBatch, notice, operatorField, session, t } from "./page.js";

const NO_TABLE = /\.(png|tiff?|bmp|jpe?g|x3p|sdf|plux?|sur|vk4|ya?ml|json|pdf)$/i;

// By method, so that a change of language or a look at the home page loses nothing.
const drafts = {};

export function methodsPage(main) {
  fill(main, h("h1", t("What is to be calibrated?")),
    h(".methods", Object.entries(session.lab.methods).sort(([, a], [, b]) => a.localeCompare(b)).map(([name, title]) =>
      h("a.card", { href: `#/new/${encodeURIComponent(name)}` }, title))));
}

function filesOf(draft, parts) {
  const list = h(".dropped");

  function remove() {
    Object.assign(draft, { batch: newBatch(), files: [], data: {} });
    show();
  }

  function show() {
    const tables = draft.files.filter((name) => !NO_TABLE.test(name));
    const choice = (part) => h("select", { id: `field-data.${part}`, onchange: (e) => (draft.data[part] = e.target.value) },
      h("option", { value: "" }, t("Not from a file")),
      tables.map((name) => h("option", { value: name, selected: draft.data[part] === name }, name)));
    fill(list, draft.files.length > 0 && [
      h(".actions", h("p.grows", t("Files dropped in: {1}. Say which part each table holds.", draft.files.length)),
        button(".small", t("Remove the files"), remove, { id: "remove-files" })),
      draft.files.some((name) => /\.ya?ml$/i.test(name))
        && notice("info", t("A job file is not read here. The settings and standards are those of this form.")),
      h(".fields", parts.map(([part, title]) => field(`data.${part}`, title, choice(part)))),
    ]);
  }

  const take = orAlert(async (files) => {
    fill(list, h("p.quiet", t("Uploading…")));
    try {
      for (const [name, file] of files) {
        await upload(draft.batch, name, file);
        if (!draft.files.includes(name)) draft.files.push(name);
        const stem = name.split("/").pop().replace(/\.[^.]*$/, "").toLowerCase();
        if (!NO_TABLE.test(name)) {
          for (const [part] of parts) if (part === stem || parts.length === 1) draft.data[part] ||= name;
        }
      }
    } finally {
      show();
    }
  });
  show();
  return h("", { "data-key": "data" }, h("p.problem"),
    dropZone(t("Or drop in readings that were taken elsewhere: tables, with any pictures or maps that they name"), take), list);
}

export async function formPage(main, procedure) {
  const { entries, jobs } = await get(`forms/${encodeURIComponent(procedure)}`);
  const draft = (drafts[procedure] ??= { batch: newBatch(), files: [], data: {}, values: {} });
  const [rig, parts, ...rest] = entries;
  const groups = rest.filter((entry) => entry.kind === "group");
  const summary = h("", { role: "alert" });
  const leftOut = h("");

  async function submit(when) {
    const typed = new FormData(form);
    const values = valuesOf(form, entries);
    const data = Object.fromEntries(Object.entries(draft.data).filter(([, name]) => name));
    // A file that was given a part must not be passed over for lack of a tick.
    if (values.parts.length) values.parts = [...new Set([...values.parts, ...Object.keys(data)])];
    const others = Object.fromEntries(["operator", "start", "finish_by"].map((name) => [name, typed.get(name)]));
    fill(summary, notice("info", t("Checking the job and the rig…")));
    buttons.disabled = true;
    try {
      const { key } = await post(`forms/${encodeURIComponent(procedure)}`, { values, data, batch: draft.batch, when, ...others });
      delete drafts[procedure];
      location.hash = `#/run/${encodeURIComponent(key)}`;
    } catch (error) {
      const unplaced = showProblems(form, error.problems ?? { "": error.message });
      fill(summary, notice("bad", t("Nothing was started."), " ", unplaced.join(" ") || t("See the marked fields.")));
      const first = [...form.querySelectorAll(".problem")].find((element) => element.textContent);
      (first ?? summary).scrollIntoView({ block: "center" });
      form.querySelector("[aria-invalid]")?.focus({ preventScroll: true });
    } finally {
      buttons.disabled = false;
    }
  }

  function beginWith({ target }) {
    const job = jobs.find((each) => each.name === target.value) ?? { values: {}, left_out: [] };
    setValues(form, entries, job.values);
    draft.values = valuesOf(form, entries);
    showProblems(form, {});
    fill(leftOut, job.left_out.length > 0 && notice("warn", t("Not taken over from that job: {1}.", job.left_out.join(", "))));
  }

  function oninput({ target }) {
    draft.values = valuesOf(form, entries);
    clearProblem(target);
  }

  const card = (key, title, ...content) => h("section.card", { "data-key": key }, h("h2", title), h("p.problem"), content);
  const time = (name) => h("input", { id: `field-${name}`, name, placeholder: "hh:mm", autocomplete: "off" });
  const buttons = h("fieldset.bare",
    h(".actions", button(".primary", t("Start now"), () => submit("now"), { id: "start" })),
    h(".fields.queueing",
      field("start", t("Not before"), time("start")),
      field("finish_by", t("Finish by"), time("finish_by")),
      h(".actions", button("", t("Add to tonight's queue"), () => submit("queue"), { id: "queue" }))));
  // Enter in a field starts nothing: a foot switch may be lying there.
  const form = h("form.job", { onsubmit: (e) => e.preventDefault(), oninput },
    groups.filter((group) => group.entries.length).map((group) => card(group.key, group.title, fieldsOf(group.entries))),
    card(null, t("Where the readings come from"),
      h(".fields", fieldOf({ ...rig, title: t("Rig") }),
        parts.choices.length > 1 && fieldOf({ ...parts, title: t("Parts"), help: t("With none ticked, a rig does the whole method.") })),
      filesOf(draft, parts.choices)),
    card(null, t("For the certificate"),
      fieldsOf(rest.filter((entry) => entry.kind !== "group"), field("operator", t("Calibrated by"), operatorField()))),
    h("section.card", summary, buttons));
  form.querySelector("[name=operator]").id = "field-operator";
  const saved = h("select", { id: "saved", onchange: beginWith }, h("option", { value: "" }, t("An empty form")),
    jobs.map((job) => h("option", { value: job.name }, job.name)));
  fill(main,
    h(".heading", h("h1", session.lab.methods[procedure]), jobs.length > 0 && h("label.inline", t("Begin with a saved job"), saved)),
    leftOut, form);
  setValues(form, entries, draft.values);
}
