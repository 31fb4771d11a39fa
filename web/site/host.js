// What the module calls in the worker. `src/bin/loftline/platform/browser/host.rs` declares it.

/** @import { FromWorker, PageEvent } from "./messages.js" */

/** A tab that is out of sight gets no animation frames, but may still have work to keep. In milliseconds. */
const LONGEST_FRAME_WAIT = 100;

/**
 * Those that wait for a frame, each with how many had come from the page by then.
 * @type {{ event: PageEvent, received: number }[]}
 */
const events = [];
/** How many events have come from the page, and how many of those the viewer has taken. */
let [received, heard] = [0, 0];
/** @type {Map<string, File>} */
const files = new Map();
let endSleep = () => {};

/** @param {FromWorker} message */
export function tell(message) {
  postMessage(message);
}

/**
 * Takes an event from the page, with the files that it names.
 * @param {PageEvent} event
 * @param {File[]} named
 */
export function receive(event, named) {
  received += 1;
  named.forEach((file) => files.set(file.name, file));
  queue(event);
}

/** @param {PageEvent} event */
export function queue(event) {
  events.push({ event, received });
  wake();
}

export function hasEvents() {
  return events.length > 0;
}

/**
 * The events for one frame, as JSON. They pile up while the viewer is busy, and a frame takes its keys before its
 * clicks. So it ends at a release of a button, and what came after finds that click or drag done.
 */
export function takeEvents() {
  const release = events.findIndex(
    ({ event }) => event.type === "input" && event.event.type === "button" && !event.event.isDown,
  );
  const taken = events.splice(0, release < 0 ? events.length : release + 1);
  heard = taken.at(-1)?.received ?? heard;
  // Half of a surrogate pair is no text to Rust.
  return JSON.stringify(
    taken.map(({ event }) => event),
    (_, value) => (typeof value === "string" ? value.toWellFormed() : value),
  );
}

/**
 * Waits for `wake`, or until the time is up.
 * @param {number | undefined} milliseconds
 * @returns {Promise<void>}
 */
export function sleep(milliseconds) {
  return new Promise((resolve) => {
    const timer = milliseconds === undefined ? undefined : setTimeout(resolve, Math.ceil(milliseconds));
    endSleep = () => {
      clearTimeout(timer);
      resolve();
    };
    if (hasEvents()) endSleep();
  });
}

export function wake() {
  endSleep();
}

/** @returns {Promise<unknown>} */
export function nextFrame() {
  return new Promise((resolve) => {
    requestAnimationFrame(resolve);
    setTimeout(resolve, LONGEST_FRAME_WAIT);
  });
}

/** @param {string} state the viewer's, as JSON */
export function show(state) {
  tell({ type: "state", state: JSON.parse(state), heard });
}

/** @param {string} doing what this thread is about to be taken up with */
export function busy(doing) {
  tell({ type: "busy", doing });
}

/** @param {boolean} isSettled whether nothing more will happen without an event */
export function idle(isSettled) {
  tell({ type: "idle", isSettled, heard });
}

/** @param {string} line */
export function printError(line) {
  tell({ type: "line", line });
}

/** @param {string} cause */
export function crash(cause) {
  tell({ type: "crash", cause });
}

/** @param {string} name */
export function fileSize(name) {
  return files.get(name)?.size ?? 0;
}

/** @param {string} name */
export function readFile(name) {
  const file = files.get(name);
  if (!file) throw new Error("the page was given no such file");
  try {
    return new Uint8Array(new FileReaderSync().readAsArrayBuffer(file));
  } catch (cause) {
    throw new Error("it is a folder, or has been changed or moved since it was chosen", { cause });
  }
}

export function chooseFiles() {
  tell({ type: "chooseFiles" });
}

/**
 * @param {string} name
 * @param {Uint8Array<ArrayBuffer>[]} parts
 */
export function download(name, parts) {
  tell({ type: "download", name, content: new Blob(parts, { type: "application/octet-stream" }) });
}
