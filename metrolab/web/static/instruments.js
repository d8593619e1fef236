// What the instruments and the room now show.

import { badge, h, svg, t, timeOrDay } from "./page.js";

/** @import { CameraView, LiveValue, Room, Tilt } from "../types/replies.js" */

const REACHES = [2, 10, 60, 300, 1200, 7200];

/** @param {Tilt} tilt */
function crosshair([along, across]) {
  const reach = REACHES.find((size) => size > 1.1 * Math.hypot(along, across ?? 0)) ?? Math.max(...REACHES);
  const [x, y] = [(90 * along) / reach, (-90 * (across ?? 0)) / reach];
  return h(
    "figure.crosshair",
    svg(
      "svg",
      { viewBox: "-100 -100 200 200", role: "img", "aria-label": t("page.crosshair", "Crosshair") },
      [45, 90].map((r) => svg("circle", { r, class: "scale" })),
      svg("path", { d: "M-98 0H98M0 -98V98", class: "scale" }),
      svg("path", { d: `M${x - 24} ${y}h48M${x} ${y - 24}v48`, class: "beam" }),
    ),
    h("figcaption", t("page.outer_ring", "Outer ring: {angle}″", { angle: reach })),
  );
}

/** @param {LiveValue[]} list */
export const values = (list) =>
  list.length > 0 &&
  h(
    "section.card.values",
    list.map((value) => value.tilt && crosshair(value.tilt)),
    h(
      "dl",
      list.map((value) => [h("dt", value.title), h("dd", value.text)]),
    ),
  );

/** @param {CameraView & { best: number }} view */
export function cameraView({ image, size: [width, height], outlines, problem, sharpness, best }) {
  return h(
    "section.card.camera",
    // Pixel (0, 0) is the centre of the first pixel.
    svg(
      "svg",
      { viewBox: `-0.5 -0.5 ${width} ${height}`, role: "img", "aria-label": t("page.camera", "Camera") },
      svg("image", { href: image, x: -0.5, y: -0.5, width, height }),
      outlines.map((line) => svg("polyline", { points: line.join(" "), class: "fit" })),
    ),
    h(
      "label.inline",
      t("page.sharpness", "Sharpness"),
      h("progress", { value: sharpness, max: best }),
      h("b", sharpness.toPrecision(4)),
    ),
    problem && h("p.quiet", t("page.no_fit", "No fit: {problem}", { problem })),
  );
}

/** @param {Room} room */
export function room({ temperature, humidity, time, within_k: within, ok }) {
  const place = within && Math.max(2, Math.min(98, 50 + (35 * (temperature - 20)) / within));
  return h(
    "section.card.room",
    h(
      "h2",
      t("page.room", "Room"),
      within &&
        (ok
          ? badge("good", t("page.within_limits", "Within limits"))
          : badge("bad", t("page.out_of_limits", "Out of limits"))),
    ),
    h(
      "p.figure",
      `${temperature.toFixed(2)} °C`,
      h(
        "span.quiet",
        humidity != null && `${humidity.toFixed(0)} % · `,
        t("page.read_at", "read at {time}", { time: timeOrDay(time) }),
      ),
    ),
    within && [
      h(".band", h(".allowed"), h(".mark", { style: { left: `${place}%` } })),
      h(".band-ends", h("span", `${20 - within} °C`), h("span", `${20 + within} °C`)),
    ],
  );
}
