// Files that are dropped on the page, and those inside dropped folders.

/** @typedef {import("./api.js").NamedFile} NamedFile */

/**
 * @param {FileSystemEntry} entry
 * @returns {Promise<NamedFile[]>}
 */
async function filesOf(entry) {
  if (entry.name.startsWith(".")) return [];
  if (entry.isFile) {
    const fileEntry = /** @type {FileSystemFileEntry} */ (entry);
    const file = await new Promise((resolve, reject) => fileEntry.file(resolve, reject));
    return [{ name: entry.fullPath.slice(1), file }];
  }
  const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
  const files = [];
  for (;;) {
    /** @type {FileSystemEntry[]} */
    const batch = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (!batch.length) return files;
    for (const child of batch) files.push(...(await filesOf(child)));
  }
}

/**
 * @param {?FileList} list
 * @returns {NamedFile[]}
 */
export function namedFiles(list) {
  return Array.from(list ?? [], (file) => ({ name: file.name, file }));
}

/**
 * @param {DataTransfer} transfer
 * @returns {Promise<NamedFile[]>}
 */
async function droppedFiles(transfer) {
  const entries = Array.from(transfer.items).flatMap((item) => item.webkitGetAsEntry() ?? []);
  if (!entries.some((entry) => entry.isDirectory)) return namedFiles(transfer.files);
  return (await Promise.all(entries.map(filesOf))).flat();
}

/**
 * Makes the whole page a drop target.
 * @param {(files: NamedFile[]) => void} take
 * @param {(error: unknown) => void} fail
 */
export function acceptDrops(take, fail) {
  const { classList } = document.body;
  document.addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    classList.add("dropping");
  });
  document.addEventListener("dragleave", () => classList.remove("dropping"));
  document.addEventListener("drop", (event) => {
    classList.remove("dropping");
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    droppedFiles(event.dataTransfer).then(take, fail);
  });
}
