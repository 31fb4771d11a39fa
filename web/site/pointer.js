// The mouse, a pen, a trackpad and fingers, as the viewer's events.

/** @import { Held, InputEvent } from "./messages.js" */

export const IS_APPLE = /Mac|iPhone|iPad/.test(navigator.userAgent);

/** The bit in `PointerEvent.buttons` of the primary, the middle and the secondary button. */
const BUTTON_BITS = [1, 4, 2];

/** Wheel events this many milliseconds apart or less belong to one gesture. */
const GESTURE_GAP = 200;

/** A mouse's notch is this much of the old `wheelDelta`. It is also never fewer pixels than the second, but on a Mac. */
const [NOTCH_DELTA, LEAST_NOTCH_PIXELS] = [120, 50];

/** A pinch reports 100 times the logarithm of its factor. A notch with Ctrl looks the same, and is held to the second. */
const [PINCH_PIXELS, MOST_PINCH_PIXELS] = [100, 22];

/**
 * @param {MouseEvent | KeyboardEvent} event
 * @returns {Held}
 */
export function held(event) {
  return {
    alt: event.altKey,
    ctrl: event.ctrlKey,
    shift: event.shiftKey,
    command: IS_APPLE ? event.metaKey : event.ctrlKey,
  };
}

/**
 * Browsers do not say what scrolled. A wheel moves along one axis in whole notches, and fingers start gently.
 * @param {WheelEvent & { wheelDelta?: number }} event the first of a gesture
 */
function isFromTrackpad({ deltaMode, deltaX, deltaY, wheelDelta = 0 }) {
  if (deltaMode !== WheelEvent.DOM_DELTA_PIXEL) return false;
  const isNotch =
    (wheelDelta !== 0 && wheelDelta % NOTCH_DELTA === 0) || Math.abs(deltaX + deltaY) >= LEAST_NOTCH_PIXELS;
  return (deltaX !== 0 && deltaY !== 0) || !isNotch;
}

/**
 * @param {HTMLElement} area it fills the window
 * @param {(event: InputEvent) => void} send
 */
export function watchPointer(area, send) {
  let buttons = 0;
  /**
   * The finger that stands for the pointer: the first to come down.
   * @type {number | undefined}
   */
  let finger;

  /**
   * @param {PointerEvent} event
   * @param {"start" | "move" | "end" | "cancel"} phase
   */
  function follow(event, phase) {
    /** @type {[number, number]} */
    const at = [event.clientX, event.clientY];
    const isTouch = event.pointerType === "touch";
    if (phase === "start" && event.isTrusted) area.setPointerCapture(event.pointerId);
    if (isTouch) {
      send({ type: "touch", id: event.pointerId >>> 0, at, phase });
      if (phase === "start" && event.isPrimary) finger = event.pointerId;
      if (finger !== event.pointerId) return;
    }
    // A cancelled pointer has no place.
    if (phase !== "cancel") {
      send({ type: "held", held: held(event) });
      send({ type: "move", at });
    }
    // A second button that is pressed during a drag comes as a move.
    const now = phase === "end" || phase === "cancel" ? 0 : event.buttons;
    BUTTON_BITS.forEach((bit, button) => {
      if ((buttons ^ now) & bit) send({ type: "button", at, button, isDown: (now & bit) !== 0, held: held(event) });
    });
    buttons = now;
    if (isTouch && now === 0) send({ type: "leave" });
  }

  area.addEventListener("pointerdown", (event) => follow(event, "start"));
  area.addEventListener("pointermove", (event) => follow(event, "move"));
  area.addEventListener("pointerup", (event) => follow(event, "end"));
  area.addEventListener("pointercancel", (event) => follow(event, "cancel"));
  area.addEventListener("pointerleave", (event) => event.pointerType !== "touch" && send({ type: "leave" }));
  // The secondary button orbits, the middle one pans, and the keyboard stays with the field that has it.
  area.addEventListener("contextmenu", (event) => event.preventDefault());
  area.addEventListener("mousedown", (event) => event.preventDefault());

  let [isTrackpad, lastScroll] = [false, -Infinity];
  /** @param {WheelEvent} event */
  function scroll(event) {
    event.preventDefault();
    if (event.timeStamp - lastScroll > GESTURE_GAP) isTrackpad = isFromTrackpad(event);
    lastScroll = event.timeStamp;
    const { deltaMode, deltaX, deltaY } = event;
    // A notch is three lines, or about a hundred pixels.
    const notches = (/** @type {number} */ delta) =>
      Math.sign(delta) * Math.max(1, Math.round(Math.abs(delta) / (deltaMode ? 3 : 100)));
    send({ type: "move", at: [event.clientX, event.clientY] });
    if (event.ctrlKey && !deltaMode) {
      const pixels = Math.min(Math.max(deltaY, -MOST_PINCH_PIXELS), MOST_PINCH_PIXELS);
      send({ type: "pinch", factor: Math.exp(-pixels / PINCH_PIXELS) });
    } else {
      send({
        type: "scroll",
        by: isTrackpad ? [-deltaX, -deltaY] : [-notches(deltaX), -notches(deltaY)],
        isTrackpad,
        held: held(event),
      });
    }
  }
  area.addEventListener("wheel", scroll, { passive: false });
}
