// The viewer's page. The viewer itself runs in a worker; see `src/bin/loftline/viewer/page`.

/** @import { FromWorker, InputEvent, PageEvent, State } from "./messages.js" */

import { find, obstacle, startWorker } from "./common.js";
import { chooseFiles, download, watchFiles } from "./files.js";
import { watchKeyboard } from "./keyboard.js";
import { watchPointer } from "./pointer.js";
import { showProgress } from "./progress.js";

const area = find("#viewer", HTMLElement);
const announcement = find("#announcement", HTMLElement);
const message = find("#message", HTMLElement);
const restart = find("#restart", HTMLButtonElement);
const prefersDark = matchMedia("(prefers-color-scheme: dark)");

/** @type {ReturnType<typeof startWorker> | null} */
let worker = null;
/** How many events this worker has been sent, and how many up to the last link. */
let [sent, sentWithLink] = [0, 0];
/** Whether the address is one that the viewer has not answered yet. */
let isLinkOpen = false;
let isUnsaved = false;
let sentModifiers = "";
/** @type {{ event: PageEvent, files: File[] }[]} */
const outbox = [];
/**
 * The canvas's size in real pixels, where the browser tells it exactly.
 * @type {ResizeObserverSize | undefined}
 */
let exactSize;

/**
 * @param {PageEvent} event
 * @param {File[]} files
 */
function send(event, files = []) {
  if (!worker) return;
  sent += 1;
  area.ariaBusy = "true";
  // What one event of the browser means, such as a touch and its press, must not be parted between two frames.
  if (outbox.push({ event, files }) === 1) {
    queueMicrotask(() => worker?.post({ type: "events", events: outbox.splice(0) }));
  }
}

/** @param {InputEvent} event */
function sendInput(event) {
  // Only a change of the modifiers is news. The viewer can then skip all but the last of a run of moves.
  if (event.type === "held") {
    if (sentModifiers === JSON.stringify(event.held)) return;
    sentModifiers = JSON.stringify(event.held);
  }
  send({ type: "input", event });
}

function sendScreen() {
  const { width, height } = area.getBoundingClientRect();
  // An emulated screen's exact size ignores its density.
  const exact = (/** @type {number} */ side, told = NaN) => (Math.abs(told - side) <= 1 ? told : Math.round(side));
  send({
    type: "screen",
    width: exact(width * devicePixelRatio, exactSize?.inlineSize),
    height: exact(height * devicePixelRatio, exactSize?.blockSize),
    scale: devicePixelRatio,
    isDark: prefersDark.matches,
  });
}

function sendLink() {
  send({ type: "link", name: location.hash.slice(1) });
  [sentWithLink, isLinkOpen] = [sent, true];
}

/**
 * Keeps the address that of the open scene. A scene that was chosen in the viewer is a step for the Back button.
 * @param {string | null} example
 */
function showLink(example) {
  const hash = example ? `#${example}` : "";
  if (hash !== location.hash) {
    history[isLinkOpen || !example ? "replaceState" : "pushState"](
      null,
      "",
      location.pathname + location.search + hash,
    );
  }
  isLinkOpen = false;
}

/** @param {string} action */
const reportRefusal = (action) => () => send({ type: "failed", cause: `the browser did not let this page ${action}` });

/**
 * @param {State} state
 * @param {number} heard
 */
function show(state, heard) {
  document.title = state.title;
  document.documentElement.style.colorScheme = state.isDark ? "dark" : "light";
  area.style.cursor = state.cursor;
  isUnsaved = state.isUnsaved;
  if (announcement.textContent !== state.announcement) announcement.textContent = state.announcement;
  if (heard >= sentWithLink) showLink(state.example);
  followKeyboard(state);
  if (state.copied !== null) navigator.clipboard.writeText(state.copied).catch(reportRefusal("copy"));
  if (state.opened !== null) open(state.opened, "_blank", "noopener");
  if (state.wantsPaste) {
    navigator.clipboard
      .readText()
      .then((text) => sendInput({ type: "paste", text }), reportRefusal("paste; use the keys"));
  }
}

/** @param {FromWorker} news */
function heed(news) {
  switch (news.type) {
    case "state":
      return show(news.state, news.heard);
    case "busy":
      area.ariaBusy = "true";
      return showProgress(news.doing);
    case "idle":
      area.ariaBusy = String(!news.isSettled || news.heard < sent);
      return showProgress(null);
    case "chooseFiles":
      return chooseFiles();
    case "download":
      return download(news.name, news.content);
    case "line":
      return console.info(news.line);
    case "unsupported":
      return showUnsupported(news.cause);
    case "crash": {
      // Rust ends with this trap when it is refused memory.
      const cause = /unreachable/.test(news.cause) ? "It ran out of memory. A page may use 4 GB at most." : news.cause;
      return end("Loftline has stopped", `${cause}\n\nUnsaved changes are offered back when it starts again.`, true);
    }
  }
}

/** @param {string} cause */
function showUnsupported(cause) {
  end("Loftline needs WebGPU", `${cause}\n\nThe loftline program does the same without a browser.`, false);
}

function stop() {
  worker?.stop();
  [worker, sent, sentModifiers, isUnsaved] = [null, 0, "", false];
  outbox.length = 0;
  area.replaceChildren();
  showProgress(null);
}

/**
 * @param {string} title
 * @param {string} text
 * @param {boolean} canRestart
 */
function end(title, text, canRestart) {
  stop();
  find("#message h1", HTMLElement).textContent = title;
  find("#message p", HTMLElement).textContent = text;
  [message.hidden, restart.hidden, area.ariaBusy] = [false, !canRestart, "false"];
}

function start() {
  stop();
  const cause = obstacle();
  if (cause) return showUnsupported(cause);
  message.hidden = true;
  // A canvas can be handed to a worker only once.
  const canvas = area.appendChild(document.createElement("canvas")).transferControlToOffscreen();
  worker = startWorker(heed);
  worker.post({ type: "view", canvas }, [canvas]);
  sendScreen();
  sendInput({ type: "focus", isFocused: document.hasFocus() });
  sendLink();
}

/** A window that moves to another monitor may change its density and nothing else. */
function watchDensity() {
  const changed = () => (sendScreen(), watchDensity());
  matchMedia(`(resolution: ${devicePixelRatio}dppx)`).addEventListener("change", changed, { once: true });
}

const followKeyboard = watchKeyboard(area, find("#typing", HTMLInputElement), sendInput);
watchPointer(area, sendInput);
watchFiles(send);
watchDensity();
new ResizeObserver(([entry]) => {
  exactSize = entry?.devicePixelContentBoxSize?.[0];
  sendScreen();
}).observe(area);
prefersDark.addEventListener("change", sendScreen);
addEventListener("hashchange", sendLink);
addEventListener("beforeunload", (event) => isUnsaved && event.preventDefault());
document.addEventListener("visibilitychange", () => document.hidden && send({ type: "hidden" }));
restart.addEventListener("click", start);
find("#stop", HTMLButtonElement).addEventListener("click", start);
start();
