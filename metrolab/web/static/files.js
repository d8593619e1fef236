// A place to drop files and folders.

import { h } from "./page.js";

async function* within(entry) {
  if (entry.isFile) {
    yield [entry.fullPath.slice(1), await new Promise((done, failed) => entry.file(done, failed))];
    return;
  }
  const reader = entry.createReader();
  for (let some; (some = await new Promise((done, failed) => reader.readEntries(done, failed))).length; ) {
    for (const inner of some) yield* within(inner);
  }
}

// `take` is given pairs of a name, with its folders, and a file.
export function dropZone(text, take, { multiple = true } = {}) {
  const named = (files) => [...files].map((file) => [file.name, file]);
  const onchange = (event) => {
    const files = named(event.target.files);
    event.target.value = "";
    if (files.length) take(files);
  };
  const ondrop = async ({ dataTransfer }) => {
    const entries = [...dataTransfer.items].map((item) => item.webkitGetAsEntry()).filter(Boolean);
    const files = entries.length ? [] : named(dataTransfer.files);
    for (const entry of entries) for await (const each of within(entry)) files.push(each);
    if (files.length) take(files);
  };
  return h("label.drop", { ondrop }, text, h("input", { type: "file", multiple, onchange }));
}
