// The benchmark's page. What follows `?` in its address are further flags of `loftline bench`.

/** @import { FromWorker } from "./messages.js" */

import { find, obstacle, startWorker } from "./common.js";

const form = find("form", HTMLFormElement);
const [run, stop, copy] = [find("#run", HTMLButtonElement), find("#stop", HTMLElement), find("#copy", HTMLElement)];
const [doing, bar, report] = [find("#doing", HTMLElement), find("progress", HTMLElement), find("#report", HTMLElement)];

/** @type {ReturnType<typeof startWorker> | null} */
let worker = null;

/** @param {string} outcome */
function end(outcome) {
  // That also gives its memory back.
  worker?.stop();
  [worker, doing.textContent, run.disabled, stop.hidden, bar.hidden] = [null, outcome, false, true, true];
}

/** @param {FromWorker} news */
function heed(news) {
  if (news.type === "busy") doing.textContent = `${news.doing}…`;
  if (news.type === "line") doing.textContent = `Now ${news.line}…`;
  if (news.type === "unsupported") end(`Loftline needs WebGPU. ${news.cause}`);
  if (news.type === "crash") end(`The benchmark failed: ${news.cause}`);
  if (news.type === "report") {
    [report.textContent, report.hidden, copy.hidden] = [news.text, false, false];
    end("Done.");
  }
}

function flags() {
  const chosen = [...new FormData(form)].filter(([name, value]) => value || name === "json");
  const given = new Map([...chosen, ...new URLSearchParams(location.search)]);
  return [...given].map(([name, value]) => (value ? `--${name}=${value}` : `--${name}`));
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  [run.disabled, stop.hidden, bar.hidden, report.hidden, copy.hidden] = [true, false, false, true, true];
  worker = startWorker(heed);
  worker.post({ type: "bench", flags: flags() });
});
stop.addEventListener("click", () => end("Stopped."));
copy.addEventListener("click", () => {
  getSelection()?.selectAllChildren(report);
  navigator.clipboard.writeText(report.textContent ?? "").then(
    () => (doing.textContent = "Copied."),
    () =>
      (doing.textContent = "The browser did not let this page copy. The report is selected: copy it with the keys."),
  );
});

const cause = obstacle();
if (cause) [doing.textContent, run.disabled] = [`Loftline needs WebGPU. ${cause}`, true];
