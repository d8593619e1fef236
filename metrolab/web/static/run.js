// A run under way. The server sends its whole state; nothing of it is kept here.

import { address, get, orAlert, post, setAlert } from "./api.js";
import { cameraView, room, values } from "./instruments.js";
import {
  askFirst, badge, button, cells, duration, fill, h, itemName, labelled, notice, picture, region, session,
  simulatedMark, t, table, timeOf,
} from "./page.js";
import { instruction, passKeys, questionForm } from "./question.js";
import { resultPage } from "./result.js";

const SILENCE_MS = 3500;
const NEWS_MS = 8000;

function steps({ outline, progress }) {
  const line = (state, title, inner) => h(`li.${state.replace(" ", "-")}`, { "aria-current": state === "current" && "step" },
    h("span.sign", { done: "✓", current: "▶", "to do": "○" }[state]), h("", title, inner));
  const inner = progress && h("ol",
    progress.behind.slice(-1).map((title) => line("done", title)),
    line("current", progress.title),
    progress.ahead.slice(0, 2).map((title) => line("to do", title)));
  return h("ol.steps", outline.map(({ title, state }) => line(state, title, state === "current" && inner)));
}

// It is an estimate, so seconds would claim too much.
function timeLeft(seconds) {
  if (seconds == null) return t("Time left not yet known");
  if (seconds < 60) return t("Less than a minute left");
  const minutes = Math.round(seconds / 60);
  return minutes < 60 ? t("About {1} min left", minutes) : t("About {1} h {2} min left", Math.floor(minutes / 60), minutes % 60);
}

function howFar({ step, steps: count, seconds_left: left }) {
  return [
    h("progress", { value: step - 1, max: count }),
    h("span", t("Step {1} of {2}", Math.min(step, count), count)),
    h("span", timeLeft(left)),
  ];
}

// When nothing is asked: what the run is doing.
function activity({ stopping, paused, told, asked, title, waiting }) {
  if (stopping) {
    return [h(".instruction", t("Stopping…")), asked && notice("warn", t("It is waiting for an answer in its terminal. Press Ctrl-C there."))];
  }
  if (paused) return h(".instruction", `❚❚ ${t("Paused")}`);
  return [
    instruction([told, asked].filter(Boolean).join("\n") || title || t("Connecting to the rig…")),
    waiting != null && h("p.figure", t("{1} more", duration(waiting))),
    asked && notice("info", t("Answer this in the terminal where the run was started.")),
  ];
}

function controls(key, { pausing, paused, may_retake: any, may_retake_last: last }, stageNow) {
  const pause = orAlert(async ({ target }) => {
    target.blur();
    await post(`runs/${key}/pause`, { pausing: !pausing });
  });
  const what = (value, title, properties) => h("label", h("input", { type: "radio", name: "what", value, ...properties }), title);
  const retake = (stage) => askFirst(t("Take again"), [
    labelled(t("Reason"), h("input", { name: "reason", required: true, autocomplete: "off" })),
    h(".ticks", what("last", last ? t("The last reading") : t("The last reading (pause first)"), { checked: last, disabled: !last }),
      what("block", t("All readings of this stage: {1}", stage), { checked: !last })),
    h("p.quiet", t("The earlier readings stay in the record, marked as superseded."), " ", t("The run then goes on.")),
  ], t("Take again"), ({ reason, what }) => {
    // The run may have gone on while the reason was typed.
    if (stageNow() !== stage) throw new Error(t("That stage has ended. Nothing was taken again."));
    return post(`runs/${key}/retake`, { reason, whole: what === "block" });
  });
  return [
    pausing && !paused && badge("warn", t("Pauses before the next reading")),
    button(paused ? ".primary" : "", pausing ? `▶ ${t("Continue")}` : `❚❚ ${t("Pause")}`, pause, { id: "pause" }),
    button("", `↺ ${t("Take again")}`, () => retake(stageNow()), { id: "retake", disabled: !any }),
  ];
}

// Only the newest part's, since another has other columns.
function lastReadings(all) {
  const list = all.filter((each) => each.part === all[0].part);
  const names = [...new Set(list.flatMap((each) => each.values.map(([name]) => name)))];
  const row = (each) => h(each.superseded ? "tr.superseded" : "tr", { "data-reading": each.number }, cells(
    [each.number, " ", each.superseded && badge("plain", t("Superseded"))],
    ...names.map((name) => h("span.value", new Map(each.values).get(name))),
    timeOf(each.time, { seconds: true })));
  return list.length > 0 && h("section.card.readings", h("h2", t("Last readings"), h("span.quiet", list[0].part)),
    table([t("No."), ...names, t("Time")], list.map(row)));
}

const notices = (list) => list.map(({ text, warning }) => notice(warning ? "warn" : "info", text));

// Parts the messages into the earlier and the new. An old "take it again" beside the next question would mislead.
function sortingNews() {
  let known = [];
  let news = { count: 0 };
  return (messages, step, asked) => {
    const texts = messages.map(({ text }) => text);
    const answered = news.asked && news.asked !== asked;
    if (answered || (step !== news.step && performance.now() > news.until)) news = { count: 0 };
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

// Fetches again whenever `stamp` has changed, but one at a time: a slow picture never holds up the rest.
function following(fetchIt, element) {
  let wanted, fetched, busy;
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

function liveView(main, key) {
  let run, stage;
  let best = 0;
  const parts = {
    title: region(".grows.run-title", ({ item, title, simulated }) =>
      [h("h1", item), h("p.quiet", !item.includes(title) && title, " ", simulatedMark(simulated))]),
    controls: region(".actions", (own) => controls(key, own, () => stage)),
    far: region(".how-far", howFar),
    steps: region("aside.card", steps),
    stage: region("p.stage", (text) => text),
    activity: region("", activity),
    question: region("", (question) => questionForm(key, question)),
    drawing: region(".drawing", (source) => picture(source, t("The set-up"))),
    news: region(".news", notices),
    earlier: region("", (list) => list.length > 0 && h("section.card.earlier", h("h2", t("Earlier messages")), notices(list))),
    values: region(".live", values),
    camera: region(".live", cameraView),
    curve: region("", ({ svg, caption }) => h("figure.card.curve", h("figcaption", caption), picture(svg, caption))),
    room: region(".live", room),
    readings: region("", lastReadings),
  };
  const sorted = sortingNews();
  const curve = following(() => get(`runs/${run}/curve`), parts.curve);
  const camera = following(async () => {
    const view = await get(`runs/${run}/camera`);
    return view && { ...view, best: (best = Math.max(0.98 * best, view.sharpness)) };
  }, parts.camera);
  fill(main, h(".heading", parts.title, parts.controls), parts.far,
    h(".run", parts.steps,
      h(".centre",
        h("section.card.now", { "aria-live": "polite" }, parts.drawing, parts.stage, parts.activity, parts.news, parts.question),
        h(".so-far", parts.curve, parts.readings, parts.earlier)),
      h(".side", parts.camera, parts.values, parts.room)));

  return ({ own, record, progress, ...state }) => {
    const question = !state.stopping && own?.question;
    const before = document.querySelector("form.question");
    run = state.run && encodeURIComponent(state.run);
    stage = progress?.stage ?? "";
    parts.title.show(record ? { item: itemName(record.item) || state.run, title: record.title, simulated: record.simulated }
      : { item: own?.title ?? "", title: own?.kind === "adding" && t("For tonight's queue: do the set-up now.") });
    parts.controls.show(own?.kind === "run" && {
      pausing: own.pausing, paused: own.paused, may_retake: own.may_retake, may_retake_last: own.may_retake_last,
    });
    parts.far.show(progress);
    parts.steps.show(record && { outline: record.outline, progress });
    parts.stage.show(progress && (question || state.instruction ? `${progress.stage} · ${progress.title}` : progress.stage));
    const sentence = progress && progress.title[0].toUpperCase() + progress.title.slice(1);
    parts.activity.show(question ? question.typed && state.instruction && { told: state.instruction } : {
      stopping: state.stopping, paused: own?.paused, told: state.instruction, asked: state.asked_elsewhere,
      title: sentence, waiting: progress?.waiting_seconds,
    });
    parts.question.show(question);
    const now = document.querySelector("form.question");
    if (now !== before && !document.querySelector("dialog")) now?.querySelector(".first")?.focus({ preventScroll: true });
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

export function runPage(main, signal, name, tab) {
  const key = encodeURIComponent(name);
  let source, show, watchdog;

  function close() {
    source?.close();
    clearTimeout(watchdog);
  }

  function ended({ run, own }) {
    close();
    document.querySelector("dialog")?.close();
    session.watching = null;
    dispatchEvent(new Event("watching"));
    if (run) return resultPage(main, signal, run, tab).catch((error) => fill(main, notice("bad", error.message)));
    if (own?.problem) return fill(main, notice("bad", own.problem));
    if (own?.kind !== "adding") return resultPage(main, signal, name).catch((error) => fill(main, notice("bad", error.message)));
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
    source = new EventSource(address(`runs/${key}/events`));
    source.onerror = () => {
      // Closed for good: the server answered, and knows no such run.
      if (source.readyState === EventSource.CLOSED) ended({});
      setAlert("lost", (session.silent = source.readyState !== EventSource.CLOSED));
    };
    source.onmessage = ({ data }) => {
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
  document.addEventListener("visibilitychange", () => {
    if (!session.watching) return;
    if (document.hidden) close();
    else listen();
  }, { signal });
  addEventListener("keydown", passKeys, { signal });
  signal.addEventListener("abort", close);
  listen();
}
