// A run that has ended. Its numbers are the certificate's own; none is rounded here.

import { address, get, orAlert, post } from "./api.js";
import {
  askFirst, badge, button, cells, fill, h, itemName, labelled, notice, operatorField, picture, session, simulatedMark,
  stateOf, t, table, timeOf,
} from "./page.js";

const reshow = () => dispatchEvent(new Event("reshow"));
const card = (title, ...content) => h("section.card", h("h2", title), content);

const CONTENT = {
  paragraph: ({ text }) => h("p", text),
  verdict: ({ rule }) => h("p.quiet", rule),
  bullets: ({ items }) => h("ul", items.map((item) => h("li", item))),
  fields: ({ items }) => h("dl.facts", items.map(([name, value]) => [h("dt", name), h("dd", value)])),
  figure: ({ svg, caption }) => h("figure", picture(svg, caption), h("figcaption", caption)),
  table({ header, rows, caption, text_columns: words }, isFirst) {
    const line = (tag, row) => h("tr", row.map((cell, column) => h(column < words ? tag : `${tag}.number`, cell)));
    const whole = h(".scrolls", h("table", h("thead", line("th", header)), h("tbody", rows.map((row) => line("td", row)))));
    // A long table would bury what comes after it; but the results themselves are never folded away.
    if (rows.length > 16 && !isFirst) return h("details", h("summary", caption || t("Table")), whole);
    return h("figure", whole, h("figcaption", caption));
  },
};

const incidents = (page) => page.incidents.length > 0 && card(t("What happened"),
  table([t("Time"), ""], page.incidents.map(({ time, text }) => h("tr", cells(timeOf(time, { day: true }), text)))));

const results = (page) => [
  page.sections.map(({ title, content }, index) => card(title, content.map((each) => CONTENT[each.kind](each, index === 0)))),
  incidents(page),
];

const budgets = (page) => page.budgets.map(({ label, U, k, lines }) => card([label, h("span.quiet", `U = ${U}, k = ${k}`)],
  h(".bars", lines.map(({ source, u, share }) =>
    [h("span", source), h("", h(".bar", { style: { width: `${100 * share}%` } })), h("span.number", u)])),
  h("p.quiet", t("Each bar is a standard uncertainty. They add in quadrature."))));

async function readings(page, path) {
  const body = h("tbody");
  const more = button("", t("Show more"), orAlert(load));
  const fileLink = (name) => h("a", { href: address(`${path}/files/${name.split("/").map(encodeURIComponent).join("/")}`) }, name);
  async function load() {
    const found = await get(`${path}/readings`, { after: body.children.length });
    body.append(...found.readings.map((each) => h(each.superseded ? "tr.superseded" : "tr", cells(
      each.number, timeOf(each.time, { seconds: true }), h("span.whole", each.part),
      [each.values.map(([name, value]) => [h("span.value", h("span.quiet", name), " ", value), " "]),
        each.files.map((name) => [fileLink(name), " "]),
        each.superseded && h("p", badge("plain", t("Superseded")), " ", each.superseded)]))));
    more.hidden = body.children.length >= found.count;
  }
  await load();
  const header = h("thead", h("tr", [t("No."), t("Time"), t("Part"), t("Reading")].map((title) => h("th", title))));
  return card(t("Every reading, in the order taken"), h(".scrolls", h("table", header, body)), more);
}

function signOff(page, path) {
  const roles = { calibrator: t("Calibrated by"), checker: t("Checked by"), approver: t("Approved by") };
  const sign = (role) => () => {
    const people = page.people.filter((person) => person.roles.includes(role));
    askFirst(roles[role], [
      labelled(t("Name"), h("select", { name: "by", required: true }, h("option", { value: "" }, t("Choose…")),
        people.map(({ name }) => h("option", { value: name }, name)))),
      ...page.unstated.map((text) => notice("warn", text)),
      role === "approver" && h("p", t("This issues the certificate, under the lab's next number.")),
    ], t("Sign"), ({ by }) => post(`${path}/sign`, { role, by }).then(reshow));
  };
  return card(t("Sign-off"),
    h("ul.rows", Object.entries(roles).map(([role, title]) => {
      const signed = page.signatures[role];
      return h("li", h(".grows", title, signed && h("p.quiet", `${signed.by}, ${timeOf(signed.time, { day: true })}`)),
        signed ? badge("good", t("Signed")) : button(".small", t("Sign"), sign(role), {
          id: `sign-${role}`, disabled: !page.people.length || (role === "approver" && page.simulated),
        }));
    })),
    page.simulated && h("p.quiet", t("A simulated run cannot be issued.")),
    !page.people.length && h("p.quiet", t("Nobody can sign until the lab's people are listed in lab.yaml.")));
}

function certificate(page, path) {
  const link = (title, query, kind = "") => h(`a.button${kind}`, { href: address(`${path}/certificate`, query), download: true }, title);
  const [other, otherTitle] = session.language === "en" ? ["zh", t("PDF in Chinese")] : ["en", t("PDF in English")];
  const pages = h(".pages", h("p.quiet", t("Laying out the pages…")));
  get(`${path}/pages`).then(
    (found) => fill(pages, found.map((src, index) => h("img", { src, alt: t("Page {1}", index + 1) }))),
    (error) => fill(pages, notice("bad", error.message)));
  return h(".columns.certificate", pages, h("",
    card(page.number ?? t("Draft"), h(".actions",
      link(t("Download PDF"), {}, ".primary"), link(otherTitle, { language: other }), link(t("DCC (XML)"), { format: "dcc" }))),
    signOff(page, path)));
}

async function history(page, path) {
  const { svg, rows } = await get(`${path}/history`);
  if (!rows.length) return h("section.card", h("p.nothing", t("There is no result under this serial number.")));
  return card(itemName(page.item), h("figure", picture(svg, t("History"))),
    table([t("Date"), t("Result"), t("Value"), "U", ""], rows.map((row) => h("tr", cells(
      h("a", { href: `#/run/${encodeURIComponent(row.run)}` }, row.date), row.label, row.value, row.U,
      [row.flagged && badge("warn", t("Change beyond the uncertainties")), " ", simulatedMark(row.simulated)])))));
}

function goingOn(page, path) {
  const name = () => labelled(t("Your name"), operatorField());
  const resume = () => askFirst(t("Resume"), [
    name(),
    labelled(t("Rig"), h("select", { name: "rig" }, h("option", { value: "" }, t("As it was")),
      Object.entries(page.rigs).map(([value, title]) => h("option", { value }, title)))),
    h("p.quiet", t("The set-up is checked again, and the axes may move.")),
  ], t("Resume"), (typed) => post(`${path}/resume`, typed).then(reshow));
  const giveUp = () => askFirst(t("Give up"), [
    labelled(t("Reason"), h("input", { name: "reason", required: true })), name(),
    h("p.quiet", t("Its readings are kept, but it can never be resumed.")),
  ], t("Give up"), (typed) => post(`${path}/abort`, typed).then(reshow));
  return h(".actions", button(".primary.large", t("Resume"), resume, { id: "resume" }), button("", t("Give up"), giveUp));
}

export async function resultPage(main, signal, run, chosen) {
  const path = `runs/${encodeURIComponent(run)}`;
  fill(main, h("p.nothing", t("Reading the record…")));
  const page = await get(path);
  const tabs = page.status === "complete" ? {
    result: [t("Result"), results], budget: [t("Uncertainty"), budgets], readings: [t("Readings"), readings],
    certificate: [t("Certificate"), certificate], history: [t("History"), history],
  } : { result: [t("What happened"), incidents], readings: [t("Readings"), readings] };
  const body = h("");
  const links = h("nav.tabs", Object.entries(tabs).map(([name, [title]]) =>
    button("", title, orAlert(() => showTab(name)), { id: `tab-${name}` })));
  let turn = 0;

  async function showTab(name) {
    const mine = ++turn;
    window.history.replaceState(null, "", `#/run/${encodeURIComponent(run)}/${name}`);
    for (const link of links.children) link.ariaCurrent = link.id === `tab-${name}` ? "page" : null;
    fill(body, h("p.nothing", t("Reading the record…")));
    const content = await tabs[name][1](page, path);
    if (mine === turn) fill(body, content);
  }

  if (signal.aborted) return;
  const [kind, word] = stateOf(page);
  const facts = [page.title, timeOf(page.started, { day: true }), page.operator, page.number ?? page.run].filter(Boolean);
  fill(main,
    h(".heading", h(".grows", h("h1", itemName(page.item) || page.run), h("p.quiet", facts.join(" · "), " ", simulatedMark(page.simulated)))),
    page.problem && notice("bad", page.problem),
    h(`section.card.verdict.${kind}`, badge(kind, word), h("p.grows", page.sentence ?? page.reason),
      page.status === "interrupted" && goingOn(page, path)),
    page.warnings?.map((text) => notice("warn", text)),
    links, body);
  await showTab(chosen in tabs ? chosen : "result");
}
