// A run under way. The server sends its whole state; nothing of it is kept here.

import { address, get, orAlert, post, setAlert } from "./api.js";
import { cameraView, room, values } from "./instruments.js";
import {
  askFirst,
  badge,
  button,
  cells,
  duration,
  fill,
  h,
  itemName,
  labelled,
  notice,
  picture,
  region,
  session,
  simulatedMark,
  t,
  table,
  timeOf,
} from "./page.js";
import { instruction, passKeys, questionForm } from "./question.js";
import { resultPage } from "./result.js";

/** @import { Child, EventAt, Nothing, Properties, Region } from "../types/elements.js" */
/** @import { Controls, Figure, Live, Progress, Question, Reading, Stage, Told } from "../types/replies.js" */

/** @typedef {{ item: string, title: string | false, simulated?: boolean }} Heading */
/**
 * @typedef {object} Activity
 * @property {boolean} [stopping]
 * @property {boolean} [paused]
 * @property {string | null} told The instruction that is now shown.
 * @property {string | false | null} [asked] The question that waits in another process's terminal.
 * @property {string | null} [title]
 * @property {number | null} [waiting] The seconds that are left of a long wait.
 */

const SILENCE_MS = 3500;
const NEWS_MS = 8000;

/** @param {{ outline: Stage[], progress: Progress | null }} run */
function steps({ outline, progress }) {
  /** @param {Stage["state"]} state @param {string} title @param {Child} [inner] */
  const line = (state, title, inner) =>
    h(
      `li.${state.replace(" ", "-")}`,
      { "aria-current": state === "current" && "step" },
      h("span.sign", { done: "✓", current: "▶", "to do": "○" }[state]),
      h("", title, inner),
    );
  const inner =
    progress &&
    h(
      "ol",
      progress.behind.slice(-1).map((title) => line("done", title)),
      line("current", progress.title),
      progress.ahead.slice(0, 2).map((title) => line("to do", title)),
    );
  return h(
    "ol.steps",
    outline.map(({ title, state }) => line(state, title, state === "current" && inner)),
  );
}

/**
 * It is an estimate, so seconds would claim too much.
 * @param {number | null} seconds
 */
function timeLeft(seconds) {
  if (seconds == null) return t("page.time_left_not_yet_known", "Time left not yet known");
  if (seconds < 60) return t("page.less_than_a_minute_left", "Less than a minute left");
  const minutes = Math.round(seconds / 60);
  return minutes < 60
    ? t("page.minutes_left", "About {minutes} min left", { minutes })
    : t("page.hours_left", "About {hours} h {minutes} min left", {
        hours: Math.floor(minutes / 60),
        minutes: minutes % 60,
      });
}

/** @param {Progress} progress */
function howFar({ step, steps: count, seconds_left: left }) {
  return [
    h("progress", { value: step - 1, max: count }),
    h("span", t("page.step_of", "Step {step} of {steps}", { step: Math.min(step, count), steps: count })),
    h("span", timeLeft(left)),
  ];
}

/**
 * When nothing is asked: what the run is doing.
 * @param {Activity} activity
 */
function activity({ stopping, paused, told, asked, title, waiting }) {
  if (stopping) {
    return [
      h(".instruction", t("page.stopping", "Stopping…")),
      asked &&
        notice("warn", t("page.stop_in_terminal", "It is waiting for an answer in its terminal. Press Ctrl-C there.")),
    ];
  }
  if (paused) return h(".instruction", `❚❚ ${t("page.paused", "Paused")}`);
  return [
    instruction(
      [told, asked].filter(Boolean).join("\n") || title || t("page.connecting_to_the_rig", "Connecting to the rig…"),
    ),
    waiting != null && h("p.figure", t("page.still_to_wait", "{time} more", { time: duration(waiting) })),
    asked && notice("info", t("page.answer_in_terminal", "Answer this in the terminal where the run was started.")),
  ];
}

/** @param {string} key @param {Controls} state @param {() => string} stageNow */
function controls(key, { pausing, paused, may_retake: mayRetake, may_retake_last: last }, stageNow) {
  /** @type {(event: EventAt<HTMLElement>) => Promise<void>} */
  const pause = orAlert(async ({ target }) => {
    target.blur();
    await post(`runs/${key}/pause`, { pausing: !pausing });
  });
  /** @param {string} value @param {string} title @param {Properties} properties */
  const what = (value, title, properties) =>
    h("label", h("input", { type: "radio", name: "what", value, ...properties }), title);
  /** @param {string} stage */
  const retake = (stage) =>
    askFirst(
      t("page.take_again", "Take again"),
      [
        labelled(t("page.reason", "Reason"), h("input", { name: "reason", required: true, autocomplete: "off" })),
        h(
          ".ticks",
          what(
            "last",
            last
              ? t("page.last_reading", "The last reading")
              : t("page.last_reading_after_pause", "The last reading (pause first)"),
            { checked: last, disabled: !last },
          ),
          what("block", t("page.whole_stage", "All readings of this stage: {stage}", { stage }), { checked: !last }),
        ),
        h(
          "p.quiet",
          t("page.retake_keeps_readings", "The earlier readings stay in the record, marked as superseded."),
          " ",
          t("page.run_then_goes_on", "The run then goes on."),
        ),
      ],
      t("page.take_again", "Take again"),
      ({ reason, what }) => {
        // The run may have gone on while the reason was typed.
        if (stageNow() !== stage)
          throw new Error(t("page.stage_has_ended", "That stage has ended. Nothing was taken again."));
        return post(`runs/${key}/retake`, { reason, whole: what === "block" });
      },
    );
  return [
    pausing && !paused && badge("warn", t("page.pausing", "Pauses before the next reading")),
    button(
      paused ? ".primary" : "",
      pausing ? `▶ ${t("page.continue", "Continue")}` : `❚❚ ${t("page.pause", "Pause")}`,
      pause,
      { id: "pause" },
    ),
    button("", `↺ ${t("page.take_again", "Take again")}`, () => retake(stageNow()), {
      id: "retake",
      disabled: !mayRetake,
    }),
  ];
}

/**
 * Only the newest part's, since another has other columns.
 * @param {Reading[]} all
 */
function lastReadings(all) {
  const list = all.filter((each) => each.part === all[0].part);
  const names = [...new Set(list.flatMap((each) => each.values.map(([name]) => name)))];
  /** @param {Reading} each */
  const row = (each) =>
    h(
      each.superseded ? "tr.superseded" : "tr",
      { "data-reading": each.number },
      cells(
        [each.number, " ", each.superseded && badge("plain", t("page.superseded", "Superseded"))],
        ...names.map((name) => h("span.value", new Map(each.values).get(name))),
        timeOf(each.time, { seconds: true }),
      ),
    );
  return (
    list.length > 0 &&
    h(
      "section.card.readings",
      h("h2", t("page.last_readings", "Last readings"), h("span.quiet", list[0].part)),
      table([t("page.reading_number", "No."), ...names, t("page.time", "Time")], list.map(row)),
    )
  );
}

/** @param {Told[]} list */
const notices = (list) => list.map(({ text, warning }) => notice(warning ? "warn" : "info", text));

/**
 * Parts the messages into the earlier and the new. An old "take it again" beside the next question would mislead.
 * @returns {(messages: Told[], step?: number, asked?: string) => [Told[], Told[]]}
 */
function sortingNews() {
  /** @type {string[]} */
  let known = [];
  /** @type {{ count: number, step?: number, until?: number, asked?: string }} */
  let news = { count: 0 };
  return (messages, step, asked) => {
    const texts = messages.map(({ text }) => text);
    const answered = news.asked && news.asked !== asked;
    if (answered || (step !== news.step && performance.now() > (news.until ?? Infinity))) news = { count: 0 };
    if (texts.join() !== known.join()) {
      const added = Math.max(texts.filter((text) => !known.includes(text)).length, texts.length - known.length);
      if (added > 0) news = { count: news.count + added, step, until: performance.now() + NEWS_MS };
      known = texts;
    }
    if (news.count) news.asked ??= asked;
    const first = Math.max(messages.length - news.count, 0);
    return [messages.slice(0, first), messages.slice(first)];
  };
}

/**
 * Fetches again whenever `stamp` has changed, but one at a time: a slow picture never holds up the rest.
 * @template Data
 * @param {() => Promise<Data | null>} fetchIt
 * @param {Region<Data>} element
 * @returns {(stamp: string | number | Nothing) => Promise<void>}
 */
function following(fetchIt, element) {
  /** @type {string | number | Nothing} */
  let wanted;
  /** @type {string | number | undefined} */
  let fetched;
  let busy = false;
  return async (stamp) => {
    wanted = stamp;
    if (!stamp) element.show(null);
    while (!busy && wanted && wanted !== fetched) {
      [busy, fetched] = [true, wanted];
      const found = await fetchIt().catch(() => null);
      element.show(wanted && found);
      busy = false;
    }
  };
}

/** @param {HTMLElement} main @param {string} key @returns {(state: Live) => void} */
function liveView(main, key) {
  let run = "";
  let stage = "";
  let best = 0;
  const parts = {
    title: region(".grows.run-title", (/** @type {Heading} */ { item, title, simulated }) => [
      h("h1", item),
      h("p.quiet", title && !item.includes(title) && title, " ", simulatedMark(simulated)),
    ]),
    controls: region(".actions", (/** @type {Controls} */ own) => controls(key, own, () => stage)),
    far: region(".how-far", howFar),
    steps: region("aside.card", steps),
    stage: region("p.stage", (/** @type {string} */ text) => text),
    activity: region("", activity),
    question: region("", (/** @type {Question} */ question) => questionForm(key, question)),
    drawing: region(".drawing", (/** @type {string} */ source) => picture(source, t("page.set_up", "The set-up"))),
    news: region(".news", notices),
    earlier: region(
      "",
      (/** @type {Told[]} */ list) =>
        list.length > 0 &&
        h("section.card.earlier", h("h2", t("page.earlier_messages", "Earlier messages")), notices(list)),
    ),
    values: region(".live", values),
    camera: region(".live", cameraView),
    curve: region("", (/** @type {Figure} */ { svg, caption }) =>
      h("figure.card.curve", h("figcaption", caption), picture(svg, caption)),
    ),
    room: region(".live", room),
    readings: region("", lastReadings),
  };
  const sorted = sortingNews();
  const curve = following(() => get(`runs/${run}/curve`), parts.curve);
  const camera = following(async () => {
    const view = await get(`runs/${run}/camera`);
    return view && { ...view, best: (best = Math.max(0.98 * best, view.sharpness)) };
  }, parts.camera);
  fill(
    main,
    h(".heading", parts.title, parts.controls),
    parts.far,
    h(
      ".run",
      parts.steps,
      h(
        ".centre",
        h(
          "section.card.now",
          { "aria-live": "polite" },
          parts.drawing,
          parts.stage,
          parts.activity,
          parts.news,
          parts.question,
        ),
        h(".so-far", parts.curve, parts.readings, parts.earlier),
      ),
      h(".side", parts.camera, parts.values, parts.room),
    ),
  );

  return ({ own, record, progress, ...state }) => {
    const question = state.stopping ? null : own?.question;
    const before = document.querySelector("form.question");
    run = encodeURIComponent(state.run ?? "");
    stage = progress?.stage ?? "";
    parts.title.show(
      record
        ? { item: itemName(record.item) || (state.run ?? ""), title: record.title, simulated: record.simulated }
        : {
            item: own?.title ?? "",
            title: own?.kind === "adding" && t("page.set_up_for_queue", "For tonight's queue: do the set-up now."),
          },
    );
    parts.controls.show(
      own?.kind === "run" && {
        pausing: own.pausing,
        paused: own.paused,
        may_retake: own.may_retake,
        may_retake_last: own.may_retake_last,
      },
    );
    parts.far.show(progress);
    parts.steps.show(record && { outline: record.outline, progress });
    parts.stage.show(
      progress && (question || state.instruction ? `${progress.stage} · ${progress.title}` : progress.stage),
    );
    const sentence = progress && progress.title[0].toUpperCase() + progress.title.slice(1);
    parts.activity.show(
      question
        ? question.typed && state.instruction && { told: state.instruction }
        : {
            stopping: state.stopping,
            paused: own?.paused,
            told: state.instruction,
            asked: state.asked_elsewhere,
            title: sentence,
            waiting: progress?.waiting_seconds,
          },
    );
    parts.question.show(question);
    const now = document.querySelector("form.question");
    const first = now !== before && !document.querySelector("dialog") && now?.querySelector(".first");
    if (first instanceof HTMLElement) first.focus({ preventScroll: true });
    parts.drawing.show(own?.drawing);
    const [earlier, news] = sorted(state.messages, progress?.step, question?.id);
    parts.earlier.show(earlier);
    parts.news.show(news);
    parts.values.show(state.values);
    parts.room.show(record?.room);
    parts.readings.show(record?.readings);
    curve(record?.curve);
    camera(own?.picture);
  };
}

/** @param {HTMLElement} main @param {AbortSignal} signal @param {string} name @param {string} [tab] */
export function runPage(main, signal, name, tab) {
  const key = encodeURIComponent(name);
  /** @type {EventSource | undefined} */
  let source;
  /** @type {((state: Live) => void) | undefined} */
  let show;
  let watchdog = 0;

  function close() {
    source?.close();
    clearTimeout(watchdog);
  }

  /** @param {Partial<Live>} state */
  function ended({ run, own }) {
    close();
    document.querySelector("dialog")?.close();
    session.watching = null;
    dispatchEvent(new Event("watching"));
    if (run) return resultPage(main, signal, run, tab).catch((error) => fill(main, notice("bad", error.message)));
    if (own?.problem) return fill(main, notice("bad", own.problem));
    if (own?.kind !== "adding")
      return resultPage(main, signal, name).catch((error) => fill(main, notice("bad", error.message)));
    location.replace("#/");
  }

  function expect() {
    clearTimeout(watchdog);
    watchdog = setTimeout(() => {
      setAlert("lost", (session.silent = true));
      listen();
    }, SILENCE_MS);
  }

  function listen() {
    close();
    expect();
    const events = (source = new EventSource(address(`runs/${key}/events`)));
    events.onerror = () => {
      // Closed for good: the server answered, and knows no such run.
      if (events.readyState === EventSource.CLOSED) ended({});
      setAlert("lost", (session.silent = events.readyState !== EventSource.CLOSED));
    };
    events.onmessage = ({ data }) => {
      /** @type {Live} */
      const state = JSON.parse(data);
      setAlert("lost", (session.silent = false));
      if (!state.going) return ended(state);
      expect();
      if (!show) {
        show = liveView(main, key);
        session.watching = name;
        dispatchEvent(new Event("watching"));
      }
      show(state);
    };
  }

  // A browser has only a few connections to one server, and Stop needs one.
  document.addEventListener(
    "visibilitychange",
    () => {
      if (!session.watching) return;
      if (document.hidden) close();
      else listen();
    },
    { signal },
  );
  addEventListener("keydown", passKeys, { signal });
  signal.addEventListener("abort", close);
  listen();
}
