// The one thing that the run now asks. Enter alone answers it, so a foot switch does too.

import { orAlert, post, setAlert, upload } from "./api.js";
import { dropZone } from "./files.js";
import { button, h, messageOf, newBatch, notice, t } from "./page.js";

/** @import { EventAt } from "../types/elements.js" */
/** @import { Question } from "../types/replies.js" */

// A switch that bounces, or a key that is held, must not answer the next question unread.
const DEAF_MS = 250;

// Beyond this many letters, large type would push the answer off a laptop's screen.
const LONG = 100;

/** @param {string} text */
const lines = (text) => text.split("\n").map((line) => h("p", line));

/** @param {string} text */
export const instruction = (text) => h(text.length > LONG ? ".instruction.long" : ".instruction", lines(text));

/** @param {string} key @param {Question} question */
export function questionForm(key, question) {
  const shownAt = performance.now();
  /** @param {string} text @param {string} [batch] */
  const send = async (text, batch) => {
    try {
      await post(`runs/${key}/answer`, { question: question.id, text, batch });
    } catch (error) {
      setAlert("error", messageOf(error));
    }
  };
  /** @param {string} text */
  const press = (text) => () => performance.now() - shownAt > DEAF_MS && send(text);
  const back = question.may_go_back && button("", t("page.go_back_one_reading", "Go back one reading"), press("back"));
  let controls;
  if (question.topic === "file") {
    /** @type {(files: [string, File][]) => Promise<void>} */
    const take = orAlert(async ([[name, file]]) => {
      const batch = newBatch();
      await upload(batch, name, file);
      await send(name, batch);
    });
    controls = [dropZone(t("page.drop_the_file_here", "Drop the file here"), take, { multiple: false })];
  } else if (question.kind === "confirm") {
    controls = [button(".primary.large.first", `${t("page.done", "Done")} ↵`, press(""))];
  } else if (question.kind === "yes_no") {
    /**
     * With no default, Enter says nothing: a yes or a no has to be meant.
     * @param {string} word
     * @param {string} title
     */
    const choice = (word, title) =>
      button(
        word === question.default ? ".primary.large.first" : ".large",
        `${title} (${word[0].toUpperCase()})${word === question.default ? " ↵" : ""}`,
        press(word),
        { "data-key": word[0] },
      );
    controls = [choice("yes", t("page.yes", "Yes")), choice("no", t("page.no", "No"))];
  } else {
    const input = h("input.large.first", {
      name: "answer",
      autocomplete: "off",
      spellcheck: "false",
      "aria-label": t("page.your_answer", "Your answer"),
      placeholder: question.default,
    });
    controls = [
      h(".with-unit", input, question.unit && h("span.unit", question.unit)),
      h("button.primary.large", `${t("page.enter", "Enter")} ↵`),
    ];
  }
  /** @param {EventAt<HTMLFormElement>} event */
  const onsubmit = (event) => {
    event.preventDefault();
    const text = String(new FormData(event.target).get("answer") ?? "");
    if (text) send(text);
    else press("")();
  };
  return h(
    "form.question",
    { onsubmit, "data-question": question.id, "data-topic": question.topic },
    question.topic === "review" ? h(".review", lines(question.text)) : instruction(question.text),
    question.complaint && notice("bad", question.complaint),
    h(".actions", controls, back),
  );
}

/**
 * Keys reach the question wherever the focus has strayed.
 * @param {KeyboardEvent} event
 */
export function passKeys(event) {
  const form = document.querySelector("form.question");
  if (!form || document.querySelector("dialog") || event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.repeat && event.key === "Enter") return event.preventDefault();
  const [first, chosen] = [".first", `[data-key="${CSS.escape(event.key.toLowerCase())}"]`].map((s) =>
    form.querySelector(s),
  );
  if (chosen instanceof HTMLElement) {
    event.preventDefault();
    chosen.click();
  } else if (event.target === document.body && (event.key === "Enter" || event.key.length === 1)) {
    if (first instanceof HTMLElement) first.focus();
  }
}
