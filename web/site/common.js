// What both pages use.

/** @import { FromWorker } from "./messages.js" */

/**
 * The element that `selector` finds, which the page is known to have.
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} kind
 * @returns {T}
 */
export function find(selector, kind) {
  const element = document.querySelector(selector);
  if (!(element instanceof kind)) throw new Error(`the page has no ${selector}`);
  return element;
}

/** Why this browser cannot run Loftline, if that can be told without asking for an adapter. */
export function obstacle() {
  if (!isSecureContext) return "Browsers offer WebGPU only to pages that come over HTTPS, or from localhost.";
  if (!navigator.gpu)
    return "This browser has no WebGPU, or has it turned off. Try a current Chrome, Edge, Firefox or Safari.";
  return null;
}

/**
 * Starts the worker that runs Loftline's module.
 * @param {(message: FromWorker) => void} heed
 */
export function startWorker(heed) {
  const worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
  worker.onmessage = (message) => heed(message.data);
  worker.onerror = (error) => heed({ type: "crash", cause: error.message || "its scripts could not be loaded" });
  return {
    /** @type {(message: import("./messages.js").ToWorker, transfer?: Transferable[]) => void} */
    post: (message, transfer = []) => worker.postMessage(message, transfer),
    stop() {
      worker.onmessage = worker.onerror = null;
      worker.terminate();
    },
  };
}
