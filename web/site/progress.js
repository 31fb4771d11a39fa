// The card that says what the viewer is taken up with, and for how long it has been.

import { find } from "./common.js";

/** In milliseconds: how long work goes unmentioned, how long a frame does, and how long the card bridges two stages. */
const [QUIET_WORK, QUIET_FRAME, LINGER] = [300, 1500, 400];
const TICK = 100;

const [card, stop] = [find("#progress", HTMLElement), find("#stop", HTMLElement)];
const [label, seconds] = [find("#doing", HTMLElement), find("#seconds", HTMLElement)];

/** @type {{ doing: string, since: number } | null} */
let stage = null;
let [started, lastSlow] = [0, -Infinity];
/** @type {ReturnType<typeof setTimeout> | undefined} */
let timer;

function update() {
  const now = performance.now();
  if (stage && now - stage.since > (stage.doing === "Drawing" ? QUIET_FRAME : QUIET_WORK)) {
    if (card.hidden) started = stage.since;
    if (label.textContent !== `${stage.doing}…`) label.textContent = `${stage.doing}…`;
    // That would lose the very edits that are being kept.
    stop.hidden = stage.doing === "Keeping a recovery copy";
    lastSlow = now;
  }
  card.hidden = now - lastSlow > LINGER;
  seconds.textContent = `${Math.round((now - started) / 1000)} s`;
  timer = stage || !card.hidden ? setTimeout(update, TICK) : undefined;
}

/** @param {string | null} doing */
export function showProgress(doing) {
  stage = doing === null ? null : { doing, since: performance.now() };
  timer ??= setTimeout(update, TICK);
}
