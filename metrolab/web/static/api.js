// Talking to the server, and saying so when it is lost.

import { button, elementAt, fill, h, messageOf, notice, session, t } from "./page.js";

/** @import { Posted, Refused, Reply } from "../types/replies.js" */

/** The server refused a request. */
export class Refusal extends Error {
  /** @param {string} text @param {Refused["problems"]} problems */
  constructor(text, problems) {
    super(text);
    this.problems = problems;
  }
}

/** @type {{ lost: boolean, noToken: boolean, error: string | null }} */
const alerts = { lost: false, noToken: false, error: null };

function showAlerts() {
  document.body.classList.toggle("lost", alerts.lost);
  elementAt("main").inert = alerts.lost;
  fill(
    elementAt("#alerts"),
    alerts.lost &&
      notice(
        "bad",
        h("strong", t("page.no_connection", "No connection to metrolab.")),
        " ",
        t(
          "page.nothing_is_live",
          "Nothing here is live, and Stop cannot reach the rig. If an axis is moving, stop it at the rig.",
        ),
      ),
    alerts.noToken &&
      notice(
        "warn",
        t("page.watching_only", "You can only watch. To act, open the address that “metrolab serve” printed."),
      ),
    alerts.error &&
      notice(
        "bad",
        alerts.error,
        " ",
        button(".small", t("page.close", "Close"), () => setAlert("error", null)),
      ),
  );
}

/** @template {keyof typeof alerts} Name @param {Name} name @param {(typeof alerts)[Name]} value */
export function setAlert(name, value) {
  if (alerts[name] === value) return;
  alerts[name] = value;
  showAlerts();
}

/** @param {string} path @param {Record<string, string>} query */
export const address = (path, query = {}) =>
  `/api/${path}?${new URLSearchParams({ language: session.language, ...query })}`;

/**
 * @param {string} method
 * @param {string} path
 * @param {{ body?: object, query?: Record<string, string>, patience?: number }} options
 * @returns {Promise<unknown>}
 */
export async function request(method, path, { body, query, patience } = {}) {
  const isFile = body instanceof Blob;
  let reply;
  try {
    reply = await fetch(address(path, query), {
      method,
      body: isFile ? body : body && JSON.stringify(body),
      headers: body && !isFile ? { "Content-Type": "application/json" } : {},
      signal: patience ? AbortSignal.timeout(patience) : null,
    });
  } catch {
    throw new Error(t("page.no_connection", "No connection to metrolab."));
  }
  const content = await reply.json().catch(() => ({}));
  if (reply.ok) return content;
  /** @type {Refused} */
  const refused = content;
  const text = refused.error ?? t("page.server_fault", "A fault in metrolab ({status}).", { status: reply.status });
  throw new Refusal(text, refused.problems);
}

/**
 * @template {string} Path
 * @param {Path} path
 * @param {Record<string, string>} [query]
 * @param {number} [patience] How long to wait for the reply, in milliseconds.
 */
export const get = (path, query, patience) =>
  /** @type {Promise<Reply<Path>>} */ (request("GET", path, { query, patience }));

/** @template {string} Path @param {Path} path @param {object} body */
export const post = (path, body = {}) => /** @type {Promise<Posted<Path>>} */ (request("POST", path, { body }));

const LARGEST_UPLOAD = 256 * 2 ** 20;

/** @param {string} batch @param {string} name @param {File} file */
export async function upload(batch, name, file) {
  // A browser shows no reply to a request that was refused while it was still being sent.
  if (file.size > LARGEST_UPLOAD)
    throw new Error(t("page.file_too_large", "{name} is larger than the limit of 256 MiB.", { name }));
  await request("PUT", `uploads/${batch}/${name.split("/").map(encodeURIComponent).join("/")}`, { body: file });
}

/**
 * For a handler whose failure has no field to stand beside.
 * @template {unknown[]} Values
 * @param {(...values: Values) => unknown} act
 * @returns {(...values: Values) => Promise<void>}
 */
export const orAlert =
  (act) =>
  async (...values) => {
    setAlert("error", null);
    try {
      await act(...values);
    } catch (error) {
      setAlert("error", messageOf(error));
    }
  };
