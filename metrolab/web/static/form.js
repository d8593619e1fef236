// A new calibration: the choice of method, and that method's form.

import { get, orAlert, post, Refusal, upload } from "./api.js";
import { clearProblem, field, fieldOf, fieldsOf, setValues, showProblems, valuesOf } from "./fields.js";
import { dropZone } from "./files.js";
import { button, elementAt, fill, h, messageOf, newBatch, notice, operatorField, session, t } from "./page.js";

/** @import { Child, EventAt } from "../types/elements.js" */
/** @import { FormValues } from "../types/replies.js" */

/**
 * What has been put into a form so far.
 * @typedef {object} Draft
 * @property {string} batch Under it, the server keeps the files that were dropped in.
 * @property {string[]} files
 * @property {Record<string, string>} data The file of each part.
 * @property {FormValues} values
 */

const NO_TABLE = /\.(png|tiff?|bmp|jpe?g|x3p|sdf|plux?|sur|vk4|ya?ml|json|pdf)$/i;

/**
 * By method, so that a change of language or a look at the home page loses nothing.
 * @type {Record<string, Draft>}
 */
const drafts = {};

/** @param {HTMLElement} main */
export function methodsPage(main) {
  fill(
    main,
    h("h1", t("page.choose_method", "What is to be calibrated?")),
    h(
      ".methods",
      Object.entries(session.lab.methods)
        .sort(([, a], [, b]) => a.localeCompare(b))
        .map(([name, title]) => h("a.card", { href: `#/new/${encodeURIComponent(name)}` }, title)),
    ),
  );
}

/** @param {Draft} draft @param {[string, string][]} parts */
function filesOf(draft, parts) {
  const list = h(".dropped");

  function remove() {
    Object.assign(draft, { batch: newBatch(), files: [], data: {} });
    show();
  }

  function show() {
    const tables = draft.files.filter((name) => !NO_TABLE.test(name));
    /** @param {string} part */
    const choice = (part) =>
      h(
        "select",
        { id: `field-data.${part}`, onchange: (e) => (draft.data[part] = e.target.value) },
        h("option", { value: "" }, t("page.not_from_a_file", "Not from a file")),
        tables.map((name) => h("option", { value: name, selected: draft.data[part] === name }, name)),
      );
    fill(
      list,
      draft.files.length > 0 && [
        h(
          ".actions",
          h(
            "p.grows",
            t("page.files_dropped", "Files dropped in: {count}. Say which part each table holds.", {
              count: draft.files.length,
            }),
          ),
          button(".small", t("page.remove_the_files", "Remove the files"), remove, { id: "remove-files" }),
        ),
        draft.files.some((name) => /\.ya?ml$/i.test(name)) &&
          notice(
            "info",
            t(
              "page.job_file_not_read",
              "A job file is not read here. The settings and standards are those of this form.",
            ),
          ),
        h(
          ".fields",
          parts.map(([part, title]) => field(`data.${part}`, title, choice(part))),
        ),
      ],
    );
  }

  /** @type {(files: [string, File][]) => Promise<void>} */
  const take = orAlert(async (files) => {
    fill(list, h("p.quiet", t("page.uploading", "Uploading…")));
    try {
      for (const [name, file] of files) {
        await upload(draft.batch, name, file);
        if (!draft.files.includes(name)) draft.files.push(name);
        const stem = name
          .slice(name.lastIndexOf("/") + 1)
          .replace(/\.[^.]*$/, "")
          .toLowerCase();
        if (!NO_TABLE.test(name)) {
          for (const [part] of parts) if (part === stem || parts.length === 1) draft.data[part] ||= name;
        }
      }
    } finally {
      show();
    }
  });
  show();
  return h(
    "",
    { "data-key": "data" },
    h("p.problem"),
    dropZone(
      t(
        "page.drop_readings",
        "Or drop in readings that were taken elsewhere: tables, with any pictures or maps that they name",
      ),
      take,
    ),
    list,
  );
}

/** @param {HTMLElement} main @param {string} procedure */
export async function formPage(main, procedure) {
  const { entries, jobs } = await get(`forms/${encodeURIComponent(procedure)}`);
  const draft = (drafts[procedure] ??= { batch: newBatch(), files: [], data: {}, values: {} });
  const [rig, parts, ...rest] = entries;
  const groups = rest.filter((entry) => entry.kind === "group");
  const summary = h("", { role: "alert" });
  const leftOut = h("");

  /** @param {"now" | "queue"} when */
  async function submit(when) {
    const typed = new FormData(form);
    const values = valuesOf(form, entries);
    const data = Object.fromEntries(Object.entries(draft.data).filter(([, name]) => name));
    // A file that was given a part must not be passed over for lack of a tick.
    if (values.parts.length) values.parts = [...new Set([...values.parts, ...Object.keys(data)])];
    const others = Object.fromEntries(["operator", "start", "finish_by"].map((name) => [name, typed.get(name)]));
    fill(summary, notice("info", t("page.checking_job", "Checking the job and the rig…")));
    buttons.disabled = true;
    try {
      const { key } = await post(`forms/${encodeURIComponent(procedure)}`, {
        values,
        data,
        batch: draft.batch,
        when,
        ...others,
      });
      delete drafts[procedure];
      location.hash = `#/run/${encodeURIComponent(key)}`;
    } catch (error) {
      const unplaced = showProblems(form, (error instanceof Refusal && error.problems) || { "": messageOf(error) });
      fill(
        summary,
        notice(
          "bad",
          t("page.nothing_was_started", "Nothing was started."),
          " ",
          unplaced.join(" ") || t("page.see_the_marked_fields", "See the marked fields."),
        ),
      );
      const first = [...form.querySelectorAll(".problem")].find((element) => element.textContent);
      (first ?? summary).scrollIntoView({ block: "center" });
      const wrong = form.querySelector("[aria-invalid]");
      if (wrong instanceof HTMLElement) wrong.focus({ preventScroll: true });
    } finally {
      buttons.disabled = false;
    }
  }

  /** @param {EventAt<HTMLInputElement>} event */
  function beginWith({ target }) {
    const job = jobs.find((each) => each.name === target.value) ?? { values: {}, left_out: [] };
    setValues(form, entries, job.values);
    draft.values = valuesOf(form, entries);
    showProblems(form, {});
    fill(
      leftOut,
      job.left_out.length > 0 &&
        notice(
          "warn",
          t("page.left_out_of_form", "Not taken over from that job: {keys}.", { keys: job.left_out.join(", ") }),
        ),
    );
  }

  /** @param {EventAt<HTMLInputElement>} event */
  function oninput({ target }) {
    draft.values = valuesOf(form, entries);
    clearProblem(target);
  }

  /** @param {string | null} key @param {string} title @param {...Child} content */
  const card = (key, title, ...content) =>
    h("section.card", { "data-key": key }, h("h2", title), h("p.problem"), content);
  /** @param {string} name */
  const time = (name) => h("input", { id: `field-${name}`, name, placeholder: "hh:mm", autocomplete: "off" });
  const buttons = h(
    "fieldset.bare",
    h(
      ".actions",
      button(".primary", t("page.start_now", "Start now"), () => submit("now"), { id: "start" }),
    ),
    h(
      ".fields.queueing",
      field("start", t("page.not_before", "Not before"), time("start")),
      field("finish_by", t("page.finish_by", "Finish by"), time("finish_by")),
      h(
        ".actions",
        button("", t("page.add_to_queue", "Add to tonight's queue"), () => submit("queue"), { id: "queue" }),
      ),
    ),
  );
  // Enter in a field starts nothing: a foot switch may be lying there.
  const form = h(
    "form.job",
    { onsubmit: (e) => e.preventDefault(), oninput },
    groups
      .filter((group) => group.entries.length)
      .map((group) => card(group.key, group.title, fieldsOf(group.entries))),
    card(
      null,
      t("page.source_of_readings", "Where the readings come from"),
      h(
        ".fields",
        fieldOf({ ...rig, title: t("page.rig", "Rig") }),
        parts.choices.length > 1 &&
          fieldOf({
            ...parts,
            title: t("page.parts", "Parts"),
            help: t("page.parts_help", "With none ticked, a rig does the whole method."),
          }),
      ),
      filesOf(draft, parts.choices),
    ),
    card(
      null,
      t("page.for_the_certificate", "For the certificate"),
      fieldsOf(
        rest.filter((entry) => entry.kind !== "group"),
        field("operator", t("page.calibrated_by", "Calibrated by"), operatorField()),
      ),
    ),
    h("section.card", summary, buttons),
  );
  elementAt("[name=operator]", form).id = "field-operator";
  const saved = h(
    "select",
    { id: "saved", onchange: beginWith },
    h("option", { value: "" }, t("page.empty_form", "An empty form")),
    jobs.map((job) => h("option", { value: job.name }, job.name)),
  );
  fill(
    main,
    h(
      ".heading",
      h("h1", session.lab.methods[procedure]),
      jobs.length > 0 && h("label.inline", t("page.begin_with_a_saved_job", "Begin with a saved job"), saved),
    ),
    leftOut,
    form,
  );
  setValues(form, entries, draft.values);
}
