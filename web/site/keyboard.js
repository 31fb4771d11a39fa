// Keys and text, as the viewer's events.
//
// A canvas gets keys but no text from an input method or a phone's keyboard. So while one of the viewer's fields is
// being typed in, an unseen field of the page has the focus, and what changes in it is passed on.

/** @import { InputEvent, State } from "./messages.js" */

import { held } from "./pointer.js";

/** The unseen field starts with this, so that a phone's Backspace has something to delete. */
const FILLER = " ".repeat(64);

/** With Ctrl, these go to the viewer besides the letters of its commands. */
const EDITING_KEYS = /^(Arrow|Backspace|Delete|Home|End)/;

/** These stay the browser's. */
const BROWSER_KEYS = /^F([2-9]|1\d)$/;

/**
 * @param {HTMLElement} area
 * @param {HTMLInputElement} field
 * @param {(event: InputEvent) => void} send
 * @returns {(state: State) => void} to be called after each frame
 */
export function watchKeyboard(area, field, send) {
  let [letters, isTyping, known] = ["", false, FILLER];

  /** @param {KeyboardEvent} event */
  function key(event) {
    const [{ key, code }, modifiers, isDown] = [event, held(event), event.type === "keydown"];
    if (event.isComposing || ["Process", "Unidentified", "Dead"].includes(key)) return;
    send({ type: "held", held: modifiers });
    // AltGr arrives as Ctrl+Alt, and types.
    const isCommand = modifiers.command && !modifiers.alt;
    const letter = /^[a-z]$/i.test(key) ? key.toUpperCase() : /^Key(.)$/.exec(code)?.[1];
    const isOurs = isCommand ? EDITING_KEYS.test(key) || (letter && letters.includes(letter)) : !BROWSER_KEYS.test(key);
    // Only by letting Ctrl+V through does a page get the clipboard without asking for leave.
    if (!isOurs || (isCommand && letter === "V") || (modifiers.alt && key.startsWith("Arrow"))) return;
    event.preventDefault();
    if (isCommand && (letter === "C" || letter === "X")) {
      if (isDown) send({ type: letter === "C" ? "copy" : "cut" });
      return;
    }
    send({ type: "key", key, code, isDown, held: modifiers });
    if (isDown && !isCommand && [...key].length === 1) send({ type: "text", text: key });
  }

  /** Passes on the change in the unseen field, as Backspaces and then new text. */
  function typed() {
    const [before, after] = [[...known], [...field.value]];
    const differs = before.findIndex((character, index) => character !== after[index]);
    const kept = differs < 0 ? before.length : differs;
    const none = { alt: false, ctrl: false, shift: false, command: false };
    for (let count = kept; count < before.length; count++) {
      for (const isDown of [true, false])
        send({ type: "key", key: "Backspace", code: "Backspace", isDown, held: none });
    }
    if (kept < after.length) send({ type: "text", text: after.slice(kept).join("") });
    known = field.value;
  }

  const focus = () => (isTyping ? field : area).focus({ preventScroll: true });

  area.tabIndex = 0;
  for (const element of [area, field]) {
    element.addEventListener("keydown", key);
    element.addEventListener("keyup", key);
  }
  field.addEventListener("input", typed);
  field.addEventListener("focus", () => {
    field.value = known = FILLER;
    field.setSelectionRange(FILLER.length, FILLER.length);
  });
  area.addEventListener("pointerdown", focus);
  // An iPhone shows its keyboard only for a focus that is given during a tap, so there it takes a second tap.
  area.addEventListener("click", () => isTyping && (field.blur(), focus()));
  addEventListener("focus", () => send({ type: "focus", isFocused: true }));
  addEventListener("blur", () => {
    send({ type: "held", held: { alt: false, ctrl: false, shift: false, command: false } });
    send({ type: "focus", isFocused: false });
  });
  focus();

  return ({ caret, letters: ours }) => {
    letters = ours;
    // An input method puts its candidates beside the field.
    if (caret) Object.assign(field.style, { left: `${caret[0]}px`, top: `${caret[1]}px` });
    if (isTyping !== (caret !== null) || document.activeElement === document.body) {
      isTyping = caret !== null;
      focus();
    }
  };
}
