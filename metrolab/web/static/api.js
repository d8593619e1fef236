// Talking to the server, and saying so when it is lost.

import { button, fill, h, notice, session, t } from "./page.js";

const alerts = { lost: false, noToken: false, error: null };

function showAlerts() {
  document.body.classList.toggle("lost", alerts.lost);
  document.querySelector("main").inert = alerts.lost;
  fill(
    document.querySelector("#alerts"),
    alerts.lost && notice("bad", h("strong", t("No connection to metrolab.")), " ",
      t("Nothing here is live, and Stop cannot reach the rig. If an axis is moving, stop it at the rig.")),
    alerts.noToken && notice("warn", t("You can only watch. To act, open the address that “metrolab serve” printed.")),
    alerts.error && notice("bad", alerts.error, " ", button(".small", t("Close"), () => setAlert("error", null))),
  );
}

export function setAlert(name, value) {
  if (alerts[name] === value) return;
  alerts[name] = value;
  showAlerts();
}

export const address = (path, query = {}) =>
  `/api/${path}?${new URLSearchParams({ language: session.language, ...query })}`;

export async function request(method, path, { body, query, patience } = {}) {
  const isFile = body instanceof Blob;
  let reply;
  try {
    reply = await fetch(address(path, query), {
      method,
      body: isFile ? body : body && JSON.stringify(body),
      headers: body && !isFile ? { "Content-Type": "application/json" } : {},
      signal: patience && AbortSignal.timeout(patience),
    });
  } catch {
    throw Object.assign(new Error(t("No connection to metrolab.")), { lost: true });
  }
  const content = await reply.json().catch(() => ({}));
  if (reply.ok) return content;
  const text = content.error ?? t("A fault in metrolab ({1}).", reply.status);
  throw Object.assign(new Error(t(text)), { status: reply.status, problems: content.problems });
}

export const get = (path, query) => request("GET", path, { query });
export const post = (path, body = {}) => request("POST", path, { body });

const LARGEST_UPLOAD = 256 * 2 ** 20;

export async function upload(batch, name, file) {
  // A browser shows no reply to a request that was refused while it was still being sent.
  if (file.size > LARGEST_UPLOAD) throw new Error(t("{1} is larger than the limit of 256 MiB.", name));
  await request("PUT", `uploads/${batch}/${name.split("/").map(encodeURIComponent).join("/")}`, { body: file });
}

// For a handler whose failure has no field to stand beside.
export const orAlert = (act) => async (...values) => {
  setAlert("error", null);
  try {
    await act(...values);
  } catch (error) {
    setAlert("error", error.message);
  }
};
