// The worker's start: it loads the module, and runs the viewer or the benchmark in it.

/** @import { ToWorker } from "./messages.js" */

import { busy, crash, receive, tell } from "./host.js";
import load, { bench, view } from "./loftline.js";
import { findAbandonedCopies } from "./recovery.js";

/** @param {Exclude<ToWorker, { type: "events" }>} message */
async function run(message) {
  const adapter = await navigator.gpu?.requestAdapter({ powerPreference: "high-performance" });
  if (!adapter) {
    const cause =
      "This browser knows WebGPU, but offers no graphics adapter for it. Hardware acceleration may be turned off in its settings, or it may not trust this computer's driver.";
    return tell({ type: "unsupported", cause });
  }
  busy("Loading Loftline");
  if (message.type === "view") {
    await Promise.all([load(), findAbandonedCopies()]);
    return view(message.canvas, navigator.userAgent);
  }
  await load();
  const { vendor, architecture, device, description } = adapter.info;
  const name = [vendor, architecture, device, description].filter(Boolean).join(" ") || "not named";
  tell({ type: "report", text: await bench(message.flags, navigator.userAgent, name) });
}

/** @param {unknown} error */
const fail = (error) => crash(error instanceof Error ? error.message : String(error));

addEventListener("message", (/** @type {MessageEvent<ToWorker>} */ { data }) => {
  if (data.type === "events") data.events.forEach(({ event, files }) => receive(event, files));
  else run(data).catch(fail);
});
// A trap in the module, such as running out of memory, rejects no promise that is waited for here.
addEventListener("unhandledrejection", (event) => fail(event.reason));
