// A run that has ended. Its numbers are the certificate's own; none is rounded here.

import { address, get, orAlert, post } from "./api.js";
import {
  askFirst,
  badge,
  button,
  cells,
  fill,
  h,
  itemName,
  labelled,
  notice,
  operatorField,
  picture,
  session,
  simulatedMark,
  stateOf,
  t,
  table,
  timeOf,
} from "./page.js";

/** @import { Child } from "../types/elements.js" */
/** @import { Complete, Content, Ended, RunPath, SigningRole, Table } from "../types/replies.js" */

/** @type {SigningRole[]} */
const SIGNING_ROLES = ["calibrator", "checker", "approver"];

const reshow = () => dispatchEvent(new Event("reshow"));
/** @param {Child} title @param {...Child} content */
const card = (title, ...content) => h("section.card", h("h2", title), content);

/** @param {Table} table @param {boolean} isFirst */
function resultTable({ header, rows, caption, text_columns: words }, isFirst) {
  /** @param {string} tag @param {string[]} row */
  const line = (tag, row) =>
    h(
      "tr",
      row.map((cell, column) => h(column < words ? tag : `${tag}.number`, cell)),
    );
  const whole = h(
    ".scrolls",
    h(
      "table",
      h("thead", line("th", header)),
      h(
        "tbody",
        rows.map((row) => line("td", row)),
      ),
    ),
  );
  // A long table would bury what comes after it; but the results themselves are never folded away.
  if (rows.length > 16 && !isFirst) return h("details", h("summary", caption || t("page.table", "Table")), whole);
  return h("figure", whole, h("figcaption", caption));
}

/** @param {Content} content @param {boolean} isFirst */
function shown(content, isFirst) {
  switch (content.kind) {
    case "paragraph":
      return h("p", content.text);
    case "verdict":
      return h("p.quiet", content.rule);
    case "bullets":
      return h(
        "ul",
        content.items.map((item) => h("li", item)),
      );
    case "fields":
      return h(
        "dl.facts",
        content.items.map(([name, value]) => [h("dt", name), h("dd", value)]),
      );
    case "figure":
      return h("figure", picture(content.svg, content.caption), h("figcaption", content.caption));
    case "table":
      return resultTable(content, isFirst);
    // No part of a certificate may be left out without a word.
    default:
      throw new TypeError(JSON.stringify(content));
  }
}

/** @param {Ended} page */
const incidents = (page) =>
  page.incidents.length > 0 &&
  card(
    t("page.what_happened", "What happened"),
    table(
      [t("page.time", "Time"), ""],
      page.incidents.map(({ time, text }) => h("tr", cells(timeOf(time, { day: true }), text))),
    ),
  );

/** @param {Complete} page */
const results = (page) => [
  page.sections.map(({ title, content }, index) =>
    card(
      title,
      content.map((each) => shown(each, index === 0)),
    ),
  ),
  incidents(page),
];

/** @param {Complete} page */
const budgets = (page) =>
  page.budgets.map(({ label, U, k, lines }) =>
    card(
      [label, h("span.quiet", `U = ${U}, k = ${k}`)],
      h(
        ".bars",
        lines.map(({ source, u, share }) => [
          h("span", source),
          h("", h(".bar", { style: { width: `${100 * share}%` } })),
          h("span.number", u),
        ]),
      ),
      h("p.quiet", t("page.budget_help", "Each bar is a standard uncertainty. They add in quadrature.")),
    ),
  );

/** @param {RunPath} path */
async function readings(path) {
  const body = h("tbody");
  const more = button("", t("page.show_more", "Show more"), orAlert(load));
  /** @param {string} name */
  const fileLink = (name) =>
    h("a", { href: address(`${path}/files/${name.split("/").map(encodeURIComponent).join("/")}`) }, name);
  async function load() {
    const found = await get(`${path}/readings`, { after: String(body.children.length) });
    body.append(
      ...found.readings.map((each) =>
        h(
          each.superseded ? "tr.superseded" : "tr",
          cells(each.number, timeOf(each.time, { seconds: true }), h("span.whole", each.part), [
            each.values.map(([name, value]) => [h("span.value", h("span.quiet", name), " ", value), " "]),
            each.files.map((name) => [fileLink(name), " "]),
            each.superseded && h("p", badge("plain", t("page.superseded", "Superseded")), " ", each.superseded),
          ]),
        ),
      ),
    );
    more.hidden = body.children.length >= found.count;
  }
  await load();
  const header = h(
    "thead",
    h(
      "tr",
      [
        t("page.reading_number", "No."),
        t("page.time", "Time"),
        t("page.part", "Part"),
        t("page.reading", "Reading"),
      ].map((title) => h("th", title)),
    ),
  );
  return card(
    t("page.all_readings", "Every reading, in the order taken"),
    h(".scrolls", h("table", header, body)),
    more,
  );
}

/** @param {Complete} page @param {RunPath} path */
function signOff(page, path) {
  const roles = {
    calibrator: t("page.calibrated_by", "Calibrated by"),
    checker: t("page.checked_by", "Checked by"),
    approver: t("page.approved_by", "Approved by"),
  };
  /** @param {SigningRole} role */
  const sign = (role) => () => {
    const people = page.people.filter((person) => person.roles.includes(role));
    askFirst(
      roles[role],
      [
        labelled(
          t("page.name", "Name"),
          h(
            "select",
            { name: "by", required: true },
            h("option", { value: "" }, t("page.choose", "Choose…")),
            people.map(({ name }) => h("option", { value: name }, name)),
          ),
        ),
        ...page.unstated.map((text) => notice("warn", text)),
        role === "approver" &&
          h("p", t("page.signing_issues", "This issues the certificate, under the lab's next number.")),
      ],
      t("page.sign", "Sign"),
      ({ by }) => post(`${path}/sign`, { role, by }).then(reshow),
    );
  };
  return card(
    t("page.sign_off", "Sign-off"),
    h(
      "ul.rows",
      SIGNING_ROLES.map((role) => {
        const signed = page.signatures[role];
        return h(
          "li",
          h(".grows", roles[role], signed && h("p.quiet", `${signed.by}, ${timeOf(signed.time, { day: true })}`)),
          signed
            ? badge("good", t("page.signed", "Signed"))
            : button(".small", t("page.sign", "Sign"), sign(role), {
                id: `sign-${role}`,
                disabled: !page.people.length || (role === "approver" && page.simulated),
              }),
        );
      }),
    ),
    page.simulated && h("p.quiet", t("page.simulated_not_issued", "A simulated run cannot be issued.")),
    !page.people.length &&
      h("p.quiet", t("page.nobody_can_sign", "Nobody can sign until the lab's people are listed in lab.yaml.")),
  );
}

/** @param {Complete} page @param {RunPath} path */
function certificate(page, path) {
  /** @param {string} title @param {Record<string, string>} query */
  const link = (title, query, kind = "") =>
    h(`a.button${kind}`, { href: address(`${path}/certificate`, query), download: true }, title);
  const [other, otherTitle] =
    session.language === "en"
      ? ["zh", t("page.pdf_in_chinese", "PDF in Chinese")]
      : ["en", t("page.pdf_in_english", "PDF in English")];
  const pages = h(".pages", h("p.quiet", t("page.laying_out_the_pages", "Laying out the pages…")));
  get(`${path}/pages`).then(
    (found) =>
      fill(
        pages,
        found.map((src, index) =>
          h("img", { src, alt: t("page.page_number", "Page {number}", { number: index + 1 }) }),
        ),
      ),
    (error) => fill(pages, notice("bad", error.message)),
  );
  return h(
    ".columns.certificate",
    pages,
    h(
      "",
      card(
        page.number ?? t("page.draft", "Draft"),
        h(
          ".actions",
          link(t("page.download_pdf", "Download PDF"), {}, ".primary"),
          link(otherTitle, { language: other }),
          link(t("page.dcc_xml", "DCC (XML)"), { format: "dcc" }),
        ),
      ),
      signOff(page, path),
    ),
  );
}

/** @param {Ended} page @param {RunPath} path */
async function history(page, path) {
  const { svg, rows } = await get(`${path}/history`);
  if (!svg || !rows.length)
    return h("section.card", h("p.nothing", t("page.no_history", "There is no result under this serial number.")));
  return card(
    itemName(page.item),
    h("figure", picture(svg, t("page.history", "History"))),
    table(
      [t("page.date", "Date"), t("page.result", "Result"), t("page.value", "Value"), "U", ""],
      rows.map((row) =>
        h(
          "tr",
          cells(h("a", { href: `#/run/${encodeURIComponent(row.run)}` }, row.date), row.label, row.value, row.U, [
            row.flagged && badge("warn", t("page.change_beyond_the_uncertainties", "Change beyond the uncertainties")),
            " ",
            simulatedMark(row.simulated),
          ]),
        ),
      ),
    ),
  );
}

/** @param {Ended} page @param {RunPath} path */
function goingOn(page, path) {
  const name = () => labelled(t("page.your_name", "Your name"), operatorField());
  const resume = () =>
    askFirst(
      t("page.resume", "Resume"),
      [
        name(),
        labelled(
          t("page.rig", "Rig"),
          h(
            "select",
            { name: "rig" },
            h("option", { value: "" }, t("page.as_it_was", "As it was")),
            Object.entries(page.rigs).map(([value, title]) => h("option", { value }, title)),
          ),
        ),
        h("p.quiet", t("page.resume_warning", "The set-up is checked again, and the axes may move.")),
      ],
      t("page.resume", "Resume"),
      (typed) => post(`${path}/resume`, typed).then(reshow),
    );
  const giveUp = () =>
    askFirst(
      t("page.give_up", "Give up"),
      [
        labelled(t("page.reason", "Reason"), h("input", { name: "reason", required: true })),
        name(),
        h("p.quiet", t("page.give_up_warning", "Its readings are kept, but it can never be resumed.")),
      ],
      t("page.give_up", "Give up"),
      (typed) => post(`${path}/abort`, typed).then(reshow),
    );
  return h(
    ".actions",
    button(".primary.large", t("page.resume", "Resume"), resume, { id: "resume" }),
    button("", t("page.give_up", "Give up"), giveUp),
  );
}

/** @param {HTMLElement} main @param {AbortSignal} signal @param {string} run */
export async function resultPage(main, signal, run, chosen = "result") {
  /** @type {RunPath} */
  const path = `runs/${encodeURIComponent(run)}`;
  fill(main, h("p.nothing", t("page.reading_the_record", "Reading the record…")));
  const page = await get(path);
  /** @type {Record<string, [string, () => Child | Promise<Child>]>} */
  const tabs =
    page.status === "complete"
      ? {
          result: [t("page.result", "Result"), () => results(page)],
          budget: [t("page.uncertainty", "Uncertainty"), () => budgets(page)],
          readings: [t("page.readings", "Readings"), () => readings(path)],
          certificate: [t("page.certificate", "Certificate"), () => certificate(page, path)],
          history: [t("page.history", "History"), () => history(page, path)],
        }
      : {
          result: [t("page.what_happened", "What happened"), () => incidents(page)],
          readings: [t("page.readings", "Readings"), () => readings(path)],
        };
  const body = h("");
  const links = h(
    "nav.tabs",
    Object.entries(tabs).map(([name, [title]]) =>
      button(
        "",
        title,
        orAlert(() => showTab(name)),
        { id: `tab-${name}` },
      ),
    ),
  );
  let turn = 0;

  /** @param {string} name */
  async function showTab(name) {
    const mine = ++turn;
    window.history.replaceState(null, "", `#/run/${encodeURIComponent(run)}/${name}`);
    for (const link of links.children) link.ariaCurrent = link.id === `tab-${name}` ? "page" : null;
    fill(body, h("p.nothing", t("page.reading_the_record", "Reading the record…")));
    const content = await tabs[name][1]();
    if (mine === turn) fill(body, content);
  }

  if (signal.aborted) return;
  const [kind, word] = stateOf(page);
  const facts = [page.title, timeOf(page.started, { day: true }), page.operator, page.number ?? page.run].filter(
    Boolean,
  );
  fill(
    main,
    h(
      ".heading",
      h(
        ".grows",
        h("h1", itemName(page.item) || page.run),
        h("p.quiet", facts.join(" · "), " ", simulatedMark(page.simulated)),
      ),
    ),
    page.problem && notice("bad", page.problem),
    h(
      `section.card.verdict.${kind}`,
      badge(kind, word),
      h("p.grows", page.status === "complete" ? page.sentence : page.reason),
      page.status === "interrupted" && goingOn(page, path),
    ),
    page.status === "complete" && page.warnings.map((text) => notice("warn", text)),
    links,
    body,
  );
  await showTab(chosen in tabs ? chosen : "result");
}
