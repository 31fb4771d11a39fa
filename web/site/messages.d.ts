// What the page and its worker say to each other. `src/bin/loftline/viewer/page` has the twins of the first four types.

export type Held = { alt: boolean; ctrl: boolean; shift: boolean; command: boolean };

export type InputEvent =
  | { type: "move"; at: [number, number] }
  | { type: "button"; at: [number, number]; button: number; isDown: boolean; held: Held }
  | { type: "touch"; id: number; at: [number, number]; phase: "start" | "move" | "end" | "cancel" }
  | { type: "scroll"; by: [number, number]; isTrackpad: boolean; held: Held }
  | { type: "pinch"; factor: number }
  | { type: "key"; key: string; code: string; isDown: boolean; held: Held }
  | { type: "held"; held: Held }
  | { type: "text" | "paste"; text: string }
  | { type: "focus"; isFocused: boolean }
  | { type: "leave" | "cut" | "copy" };

export type PageEvent =
  | { type: "screen"; width: number; height: number; scale: number; isDark: boolean }
  | { type: "link"; name: string }
  | { type: "filesHover"; isOver: boolean }
  | { type: "files"; names: string[] }
  | { type: "hidden" }
  | { type: "failed" | "recoveryFailed"; cause: string }
  | { type: "input"; event: InputEvent };

export type State = {
  title: string;
  example: string | null;
  isUnsaved: boolean;
  isDark: boolean;
  announcement: string;
  cursor: string;
  caret: [number, number] | null;
  letters: string;
  copied: string | null;
  wantsPaste: boolean;
  opened: string | null;
};

export type ToWorker =
  | { type: "view"; canvas: OffscreenCanvas }
  | { type: "bench"; flags: string[] }
  | { type: "events"; events: { event: PageEvent; files: File[] }[] };

/** `heard` counts the page's events that the viewer had taken in by then. */
export type FromWorker =
  | { type: "state"; state: State; heard: number }
  | { type: "busy"; doing: string }
  | { type: "idle"; isSettled: boolean; heard: number }
  | { type: "chooseFiles" }
  | { type: "download"; name: string; content: Blob }
  | { type: "line"; line: string }
  | { type: "report"; text: string }
  | { type: "unsupported" | "crash"; cause: string };
