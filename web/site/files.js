// Files on their way in, by a drop, the dialog or the clipboard, and on their way out as downloads.

/** @import { PageEvent } from "./messages.js" */

import { find } from "./common.js";

/** How long a download's address is kept, in milliseconds. A browser may first ask the user where to put it. */
const DOWNLOAD_LIFE = 5 * 60 * 1000;

const chooser = find("#chooser", HTMLInputElement);

/**
 * The viewer knows a file by its name alone, which files from two folders may share.
 * @param {File[]} files
 */
function withDistinctNames(files) {
  const taken = new Set();
  return files.map((file) => {
    let name = file.name;
    for (let copy = 2; taken.has(name); copy++) name = file.name.replace(/(\.[^.]*)?$/, ` (${copy})$1`);
    taken.add(name);
    return name === file.name ? file : new File([file], name);
  });
}

/** @param {(event: PageEvent, files?: File[]) => void} send */
export function watchFiles(send) {
  /** @param {FileList | null | undefined} list */
  function open(list) {
    const files = withDistinctNames([...(list ?? [])]);
    if (files.length > 0) send({ type: "files", names: files.map((file) => file.name) }, files);
    return files.length > 0;
  }

  let isOver = false;
  /** @param {boolean} now */
  function hover(now) {
    if (isOver !== now) send({ type: "filesHover", isOver: (isOver = now) });
  }

  document.addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    hover(true);
  });
  document.addEventListener("dragleave", () => hover(false));
  document.addEventListener("drop", (event) => {
    event.preventDefault();
    hover(false);
    open(event.dataTransfer?.files);
  });
  document.addEventListener("paste", (event) => {
    event.preventDefault();
    const text = event.clipboardData?.getData("text/plain") ?? "";
    if (text || !open(event.clipboardData?.files)) send({ type: "input", event: { type: "paste", text } });
  });
  chooser.addEventListener("change", () => {
    open(chooser.files);
    chooser.value = "";
  });
  find("#choose", HTMLButtonElement).addEventListener("click", () => chooser.click());
}

/** A browser opens its dialog only just after a click or a key. If the viewer was slower than that, it takes another. */
export function chooseFiles() {
  if (navigator.userActivation.isActive) chooser.click();
  else find("#choice", HTMLDialogElement).showModal();
}

/**
 * @param {string} name
 * @param {Blob} content
 */
export function download(name, content) {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(content), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), DOWNLOAD_LIFE);
}
