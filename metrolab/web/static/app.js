// The frame: its header with Stop, the choice of language, and which page is shown.

import { get, orAlert, post, setAlert } from "./api.js";
import { formPage, methodsPage } from "./form.js";
import { homePage } from "./home.js";
import { button, elementAt, fill, h, messageOf, notice, region, session, t } from "./page.js";
import { runPage } from "./run.js";

/** @import { Region } from "../types/elements.js" */
/** @import { Language } from "../types/replies.js" */

const PULSE_MS = 1000;
const PATIENCE_MS = 4000;

let leaving = new AbortController();
let wasLost = false;

// On a run's own page it stops that run; anywhere else, all that is running.
const stop = orAlert(() => post("stop", { key: session.watching ?? null }));
/** @type {Region<{ going: boolean, all: boolean, language: Language }>} */
const stopButton = region(".stop-place", ({ going, all }) =>
  button(".stop", `■ ${all ? t("page.stop_all", "Stop all") : t("page.stop", "Stop")}`, stop, {
    id: "stop",
    disabled: !going,
  }),
);

function showStop() {
  const count = session.underWay.length;
  const going = Boolean(count || session.watching);
  stopButton.show({ going, all: !session.watching && count > 1, language: session.language });
}

async function pulse() {
  try {
    const found = await get("pulse", {}, PATIENCE_MS);
    session.underWay = found.under_way;
    setAlert("noToken", !found.has_token);
    setAlert("lost", session.silent);
    if (wasLost && !location.hash.startsWith("#/new")) show();
    wasLost = false;
    showStop();
    dispatchEvent(new Event("pulse"));
  } catch {
    setAlert("lost", (wasLost = true));
  }
  setTimeout(pulse, PULSE_MS);
}

/** @param {Language} language */
async function speak(language) {
  session.language = document.documentElement.lang = language;
  session.words = await get("words");
}

function showHeader() {
  /** @type {[Language, string]} */
  const other = session.language === "en" ? ["zh", "中文"] : ["en", "English"];
  const change = orAlert(async () => {
    localStorage.setItem("language", other[0]);
    await speak(other[0]);
    await show();
  });
  /** @param {string} href @param {string} title @param {boolean} here */
  const link = (href, title, here) => h("a", { href, "aria-current": here && "page" }, title);
  fill(
    elementAt("header"),
    h("a.brand", { href: "#/" }, h("img", { src: "/static/icon.svg", alt: "" }), h("span", "metrolab")),
    h(
      "nav",
      link("#/", t("page.home", "Home"), location.hash.length < 3),
      link("#/new", t("page.new_calibration", "New calibration"), location.hash.startsWith("#/new")),
    ),
    h("span.lab", session.lab.name),
    button(".language", other[1], change, { lang: other[0] }),
    stopButton,
  );
}

async function show() {
  leaving.abort();
  const { signal } = (leaving = new AbortController());
  const [page, ...names] = location.hash.slice(2).split("/").map(decodeURIComponent);
  const main = h("div");
  session.watching = null;
  session.silent = false;
  fill(elementAt("main"), main);
  try {
    session.lab = await get("lab");
    if (signal.aborted) return;
    showHeader();
    if (page === "run") await runPage(main, signal, names[0], names[1]);
    else if (page === "new") await (names[0] ? formPage(main, names[0]) : methodsPage(main));
    else await homePage(main, signal);
  } catch (error) {
    showHeader();
    fill(main, notice("bad", messageOf(error)));
  }
  showStop();
}

addEventListener("hashchange", () => {
  setAlert("error", null);
  scrollTo(0, 0);
  show();
});
addEventListener("reshow", show);
addEventListener("watching", showStop);
// A file that misses its place must not replace the page.
for (const kind of ["dragover", "drop"]) addEventListener(kind, (event) => event.preventDefault());

const labs = await get("lab").then(
  (lab) => lab.language,
  () => "en",
);
const chosen = localStorage.getItem("language") ?? (navigator.language.startsWith("zh") ? "zh" : labs);
await speak(chosen === "zh" ? "zh" : "en").catch(() => {});
show();
pulse();
