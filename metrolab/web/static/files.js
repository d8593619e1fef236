// A place to drop files and folders.

import { h } from "./page.js";

/** @import { EventAt } from "../types/elements.js" */
/** @typedef {[string, File]} NamedFile A file and its name, with the folders that it was dropped in. */

/** @param {FileSystemEntry} entry @returns {AsyncGenerator<NamedFile>} */
async function* within(entry) {
  if (entry.isFile) {
    const file = /** @type {FileSystemFileEntry} */ (entry);
    yield [entry.fullPath.slice(1), await new Promise((done, failed) => file.file(done, failed))];
    return;
  }
  const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
  /** @returns {Promise<FileSystemEntry[]>} */
  const next = () => new Promise((done, failed) => reader.readEntries(done, failed));
  for (let some = await next(); some.length; some = await next()) {
    for (const inner of some) yield* within(inner);
  }
}

/** @param {FileList | null} files @returns {NamedFile[]} */
const named = (files) => [...(files ?? [])].map((file) => [file.name, file]);

/** @param {string} text @param {(files: NamedFile[]) => unknown} take */
export function dropZone(text, take, { multiple = true } = {}) {
  /** @param {EventAt<HTMLInputElement>} event */
  const onchange = (event) => {
    const files = named(event.target.files);
    event.target.value = "";
    if (files.length) take(files);
  };
  /** @param {DragEvent} event */
  const ondrop = async ({ dataTransfer }) => {
    if (!dataTransfer) return;
    const entries = [...dataTransfer.items].flatMap((item) => item.webkitGetAsEntry() ?? []);
    const files = entries.length ? [] : named(dataTransfer.files);
    for (const entry of entries) for await (const each of within(entry)) files.push(each);
    if (files.length) take(files);
  };
  return h("label.drop", { ondrop }, text, h("input", { type: "file", multiple, onchange }));
}
