// The lab at a glance.

import { get, orAlert, post, request } from "./api.js";
import {
  badge, button, cells, fill, h, itemName, notice, region, session, simulatedMark, stateOf, t, table, timeOf, timeOrDay,
} from "./page.js";

const REFRESH_MS = 3000;

const runLink = (key, title) => h("a", { href: `#/run/${encodeURIComponent(key)}` }, title);
const nothing = (text) => h("p.nothing", text);

function offer() {
  const open = orAlert(async () => {
    await post("example");
    dispatchEvent(new Event("reshow"));
  });
  return h("section.card.offer",
    h("h2", t("This folder is no lab yet")),
    h("p", t("Try everything in the example lab, whose instruments are simulated. It is kept in the folder example-lab.")),
    button(".primary", t("Open the example lab"), open));
}

function underWay(tasks) {
  const shown = tasks.filter((task) => task.kind !== "queue");
  if (!shown.length) return nothing(t("Nothing is running."));
  return h("ul.rows", shown.map((task) => h("li",
    h(".grows", runLink(task.key, task.title),
      task.steps && h("progress", { value: task.step - 1, max: task.steps })),
    task.steps && h("span.quiet", t("Step {1} of {2}", task.step, task.steps)),
    task.asks ? badge("warn", t("Needs you")) : badge("busy", t("Running")))));
}

function rigState({ check, checking }) {
  if (checking) return badge("busy", t("Checking"));
  if (!check) return badge("plain", t("Not checked"));
  const [kind, word] = {
    answers: ["good", t("Answered")],
    fault: ["bad", t("Fault")],
    "in use": ["busy", t("In use")],
    "by hand": ["plain", t("By hand")],
  }[check.state];
  return badge(kind, check.state === "by hand" ? word : `${word} ${timeOrDay(check.time)}`);
}

function rigs(list, check) {
  if (!list.length) return nothing(t("The lab has no rig. Calibrations can still be made from files."));
  return h("ul.rows", list.map((rig) => h("li",
    h(".grows", rig.name, rig.simulated && h("p.quiet", t("Simulated")),
      rig.check?.problems.map((problem) => h("p.problem", problem))),
    rigState(rig),
    button(".small", t("Check"), () => check(rig.id), { "aria-label": `${t("Check")}: ${rig.name}` }))));
}

function queue({ entries, running, notes, morning }, refresh) {
  const act = (method, path) => orAlert(async () => {
    await request(method, path);
    await refresh();
  });
  const named = ({ item, title, run }) => {
    const name = itemName(item) || title || run;
    return run ? runLink(run, name) : name;
  };
  const states = { queued: t("Queued"), started: t("Started"), done: t("Done"), removed: t("Removed") };
  return [
    notes.map((note) => notice("warn", note)),
    entries.length ? h("ul.rows", entries.map((entry) => h("li",
      h(".grows", named(entry), entry.repeat[1] > 1 && ` (${entry.repeat.join("/")})`,
        entry.state === "queued" && h("p.quiet", entry.start && `${t("Not before {1}.", timeOf(entry.start))} `,
          t("Expected to end at {1}.", timeOf(entry.end, { day: true })))),
      badge(entry.state === "started" ? "busy" : "plain", states[entry.state]),
      entry.state === "queued" && button(".small", t("Remove"), act("DELETE", `queue/${entry.number}`)))))
      : nothing(t("The queue is empty.")),
    running ? notice("info", t("The queue is running. Leave this PC on, and metrolab open."))
      : entries.length > 0 && h(".actions", button(".primary", t("Start the queue"), act("POST", "queue/run")),
        h("span.quiet", t("Nothing runs until you start it."))),
    morning.length > 0 && [h("h3", t("Morning report")), h("ul.rows.morning", morning.map((job) => h("li",
      h(".grows", named(job), h("p.quiet", job.reason)),
      simulatedMark(job.simulated), badge(...stateOf(job)))))],
  ];
}

function runs(list) {
  if (!list.length) return nothing(t("No run was found."));
  return table([t("Item"), t("Began"), t("State"), t("Certificate")], list.map((run) => h("tr", cells(
    [runLink(run.run, run.item.name || run.title),
      h("p.quiet", run.item.serial && t("no. {1}", run.item.serial), " ", simulatedMark(run.simulated))],
    h("span.whole", timeOf(run.started, { day: true })),
    badge(...stateOf(run)),
    h("span.whole", run.number ?? (run.status === "complete" ? t("Draft") : "–"))))));
}

function standards(list) {
  if (!list.length) return nothing(t("No standard is due within 60 days."));
  const state = (each) => ({
    due: badge("warn", t("Due in {1} days", each.days_left)),
    overdue: badge("bad", t("Overdue")),
    unreadable: badge("bad", t("Unreadable")),
  })[each.state];
  return h("ul.rows", list.map((each) => h("li",
    h(".grows", [each.id, each.name].filter(Boolean).join(" · "), h("p.quiet", each.problem ?? each.valid_until)),
    state(each))));
}

export async function homePage(main, signal) {
  let checking = null;
  let home;
  const find = h("input", { type: "search", placeholder: t("Find a serial number"), "aria-label": t("Find a serial number") });
  const regions = {
    rigs: region("", (list) => rigs(list, orAlert(check))),
    queue: region("", (found) => queue(found, refresh)),
    runs: region("", runs),
    standards: region("", standards),
  };
  const running = region("", underWay);

  async function refresh() {
    home = await get("home", { find: find.value });
    home.rigs = home.rigs.map((rig) => ({ ...rig, checking: rig.id === checking }));
    for (const [name, element] of Object.entries(regions)) element.show(home[name]);
  }

  async function check(id) {
    checking = id;
    refresh();
    try {
      await post(`rigs/${encodeURIComponent(id)}/check`);
    } finally {
      checking = null;
      await refresh();
    }
  }

  await refresh();
  if (signal.aborted) return;
  const card = (title, ...content) => h("section.card", h("h2", title), content);
  fill(main,
    !session.lab.is_lab && offer(),
    h(".heading", h("h1", session.lab.name ?? session.lab.folder), h("a.button.primary", { href: "#/new" }, t("New calibration"))),
    h(".columns",
      h("", card(t("Running now"), running), card([t("Recent runs"), find], regions.runs)),
      h("", card(t("Tonight's queue"), regions.queue), card(t("Standards coming due"), regions.standards),
        card(t("Rigs"), regions.rigs))));

  const quietly = () => refresh().catch(() => {});
  const timer = setInterval(quietly, REFRESH_MS);
  signal.addEventListener("abort", () => clearInterval(timer));
  find.addEventListener("input", quietly);
  addEventListener("pulse", () => running.show(session.underWay), { signal });
  running.show(session.underWay ?? []);

  (async () => {
    for (const rig of home.rigs.filter((each) => !each.check)) {
      // A check takes the rig for a moment, and a queued job that found it taken would be lost.
      if (signal.aborted || home.queue.running) return;
      await check(rig.id);
    }
  })().catch(() => {});
}
