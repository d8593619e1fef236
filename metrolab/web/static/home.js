// The lab at a glance.

import { get, orAlert, post, request } from "./api.js";
import {
  badge,
  button,
  cells,
  fill,
  h,
  itemName,
  notice,
  region,
  session,
  simulatedMark,
  stateOf,
  t,
  table,
  timeOf,
  timeOrDay,
} from "./page.js";

/** @import { Child, Tone } from "../types/elements.js" */
/** @import { DueStandard, Item, Queue, RecentRun, Rig, UnderWay } from "../types/replies.js" */

/** @typedef {Rig & { checking: boolean }} ShownRig */

const REFRESH_MS = 3000;

/** @param {string} key @param {Child} title */
const runLink = (key, title) => h("a", { href: `#/run/${encodeURIComponent(key)}` }, title);
/** @param {string} text */
const nothing = (text) => h("p.nothing", text);

function offer() {
  const open = orAlert(async () => {
    await post("example");
    dispatchEvent(new Event("reshow"));
  });
  return h(
    "section.card.offer",
    h("h2", t("page.no_lab_yet", "This folder is no lab yet")),
    h(
      "p",
      t(
        "page.example_lab_offer",
        "Try everything in the example lab, whose instruments are simulated. It is kept in the folder example-lab.",
      ),
    ),
    button(".primary", t("page.open_the_example_lab", "Open the example lab"), open),
  );
}

/** @param {UnderWay[]} tasks */
function underWay(tasks) {
  const shown = tasks.filter((task) => task.kind !== "queue");
  if (!shown.length) return nothing(t("page.nothing_is_running", "Nothing is running."));
  return h(
    "ul.rows",
    shown.map((task) =>
      h(
        "li",
        h(
          ".grows",
          runLink(task.key, task.title),
          task.step && task.steps && h("progress", { value: task.step - 1, max: task.steps }),
        ),
        task.step &&
          task.steps &&
          h("span.quiet", t("page.step_of", "Step {step} of {steps}", { step: task.step, steps: task.steps })),
        task.asks ? badge("warn", t("page.needs_you", "Needs you")) : badge("busy", t("page.running", "Running")),
      ),
    ),
  );
}

/** @param {ShownRig} rig */
function rigState({ check, checking }) {
  if (checking) return badge("busy", t("page.checking", "Checking"));
  if (!check) return badge("plain", t("page.not_checked", "Not checked"));
  /** @type {Record<typeof check.state, [Tone, string]>} */
  const states = {
    answers: ["good", t("page.answered", "Answered")],
    fault: ["bad", t("page.fault", "Fault")],
    "in use": ["busy", t("page.in_use", "In use")],
    "by hand": ["plain", t("page.by_hand", "By hand")],
  };
  const [kind, word] = states[check.state];
  return badge(kind, check.state === "by hand" ? word : `${word} ${timeOrDay(check.time)}`);
}

/** @param {ShownRig[]} list @param {(id: string) => unknown} check */
function rigs(list, check) {
  if (!list.length) return nothing(t("page.no_rigs", "The lab has no rig. Calibrations can still be made from files."));
  return h(
    "ul.rows",
    list.map((rig) =>
      h(
        "li",
        h(
          ".grows",
          rig.name,
          rig.simulated && h("p.quiet", t("page.simulated", "Simulated")),
          rig.check?.problems.map((problem) => h("p.problem", problem)),
        ),
        rigState(rig),
        button(".small", t("page.check", "Check"), () => check(rig.id), {
          "aria-label": `${t("page.check", "Check")}: ${rig.name}`,
        }),
      ),
    ),
  );
}

/** @param {Queue} queue @param {() => Promise<unknown>} refresh */
function queue({ entries, running, notes, morning }, refresh) {
  /** @param {string} method @param {string} path */
  const act = (method, path) =>
    orAlert(async () => {
      await request(method, path);
      await refresh();
    });
  /** @param {{ item: Item, title?: string, run: string | null }} job */
  const named = ({ item, title, run }) => {
    const name = itemName(item) || title || run;
    return run ? runLink(run, name) : name;
  };
  const states = {
    queued: t("page.queued", "Queued"),
    started: t("page.started", "Started"),
    done: t("page.done", "Done"),
    removed: t("page.removed", "Removed"),
  };
  return [
    notes.map((note) => notice("warn", note)),
    entries.length
      ? h(
          "ul.rows",
          entries.map((entry) =>
            h(
              "li",
              h(
                ".grows",
                named(entry),
                entry.repeat[1] > 1 && ` (${entry.repeat.join("/")})`,
                entry.state === "queued" &&
                  h(
                    "p.quiet",
                    entry.start && `${t("page.starts_at", "Not before {time}.", { time: timeOf(entry.start) })} `,
                    t("page.expected_end", "Expected to end at {time}.", { time: timeOf(entry.end, { day: true }) }),
                  ),
              ),
              badge(entry.state === "started" ? "busy" : "plain", states[entry.state]),
              entry.state === "queued" &&
                button(".small", t("page.remove", "Remove"), act("DELETE", `queue/${entry.number}`)),
            ),
          ),
        )
      : nothing(t("page.queue_is_empty", "The queue is empty.")),
    running
      ? notice("info", t("page.queue_is_running", "The queue is running. Leave this PC on, and metrolab open."))
      : entries.length > 0 &&
        h(
          ".actions",
          button(".primary", t("page.start_the_queue", "Start the queue"), act("POST", "queue/run")),
          h("span.quiet", t("page.queue_waits", "Nothing runs until you start it.")),
        ),
    morning.length > 0 && [
      h("h3", t("page.morning_report", "Morning report")),
      h(
        "ul.rows.morning",
        morning.map((job) =>
          h(
            "li",
            h(".grows", named(job), h("p.quiet", job.reason)),
            simulatedMark(job.simulated),
            badge(...stateOf(job)),
          ),
        ),
      ),
    ],
  ];
}

/** @param {RecentRun[]} list */
function runs(list) {
  if (!list.length) return nothing(t("page.no_run_was_found", "No run was found."));
  return table(
    [t("page.item", "Item"), t("page.began", "Began"), t("page.state", "State"), t("page.certificate", "Certificate")],
    list.map((run) =>
      h(
        "tr",
        cells(
          [
            runLink(run.run, run.item.name || run.title),
            h(
              "p.quiet",
              run.item.serial && t("page.serial_number", "no. {serial}", { serial: run.item.serial }),
              " ",
              simulatedMark(run.simulated),
            ),
          ],
          h("span.whole", timeOf(run.started, { day: true })),
          badge(...stateOf(run)),
          h("span.whole", run.number ?? (run.status === "complete" ? t("page.draft", "Draft") : "–")),
        ),
      ),
    ),
  );
}

/** @param {DueStandard[]} list */
function standards(list) {
  if (!list.length) return nothing(t("page.no_standard_due", "No standard is due within 60 days."));
  /** @param {DueStandard} each */
  const state = (each) =>
    ({
      due: badge("warn", t("page.due_in", "Due in {days} days", { days: each.days_left ?? 0 })),
      overdue: badge("bad", t("page.overdue", "Overdue")),
      unreadable: badge("bad", t("page.unreadable", "Unreadable")),
    })[each.state];
  return h(
    "ul.rows",
    list.map((each) =>
      h(
        "li",
        h(".grows", [each.id, each.name].filter(Boolean).join(" · "), h("p.quiet", each.problem ?? each.valid_until)),
        state(each),
      ),
    ),
  );
}

/** @param {HTMLElement} main @param {AbortSignal} signal */
export async function homePage(main, signal) {
  /** @type {string | null} */
  let checking = null;
  let queueIsRunning = false;
  const find = h("input", {
    type: "search",
    placeholder: t("page.find_a_serial_number", "Find a serial number"),
    "aria-label": t("page.find_a_serial_number", "Find a serial number"),
  });
  const regions = {
    rigs: region("", (/** @type {ShownRig[]} */ list) => rigs(list, orAlert(check))),
    queue: region("", (/** @type {Queue} */ found) => queue(found, refresh)),
    runs: region("", runs),
    standards: region("", standards),
  };
  const running = region("", underWay);

  async function refresh() {
    const home = await get("home", { find: find.value });
    queueIsRunning = home.queue.running;
    regions.rigs.show(home.rigs.map((rig) => ({ ...rig, checking: rig.id === checking })));
    regions.queue.show(home.queue);
    regions.runs.show(home.runs);
    regions.standards.show(home.standards);
    return home;
  }

  /** @param {string} id */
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

  const home = await refresh();
  if (signal.aborted) return;
  /** @param {Child} title @param {...Child} content */
  const card = (title, ...content) => h("section.card", h("h2", title), content);
  fill(
    main,
    !session.lab.is_lab && offer(),
    h(
      ".heading",
      h("h1", session.lab.name ?? session.lab.folder),
      h("a.button.primary", { href: "#/new" }, t("page.new_calibration", "New calibration")),
    ),
    h(
      ".columns",
      h(
        "",
        card(t("page.running_now", "Running now"), running),
        card([t("page.recent_runs", "Recent runs"), find], regions.runs),
      ),
      h(
        "",
        card(t("page.tonights_queue", "Tonight's queue"), regions.queue),
        card(t("page.standards_coming_due", "Standards coming due"), regions.standards),
        card(t("page.rigs", "Rigs"), regions.rigs),
      ),
    ),
  );

  const quietly = () => refresh().catch(() => {});
  const timer = setInterval(quietly, REFRESH_MS);
  signal.addEventListener("abort", () => clearInterval(timer));
  find.addEventListener("input", quietly);
  addEventListener("pulse", () => running.show(session.underWay), { signal });
  running.show(session.underWay);

  (async () => {
    for (const rig of home.rigs.filter((each) => !each.check)) {
      // A check takes the rig for a moment, and a queued job that found it taken would be lost.
      if (signal.aborted || queueIsRunning) return;
      await check(rig.id);
    }
  })().catch(() => {});
}
