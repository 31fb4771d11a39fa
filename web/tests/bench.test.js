import assert from "node:assert/strict";
import { test } from "node:test";

import { useBrowser } from "./browser.js";

const open = useBrowser();

async function run({ page }) {
  await page.click("#run");
  await page.waitForSelector("#run:enabled");
  return page.textContent("#doing");
}

test("the benchmark runs, and its report can be copied", async (t) => {
  const visit = await open(t, "bench.html?segments=100&rounds=1&only=curves");
  assert.equal(await run(visit), "Done.");
  await visit.page.click("#copy");
  await visit.page.getByText("Copied.").waitFor();
  const report = await visit.page.evaluate(() => navigator.clipboard.readText());
  await visit.picture("bench");
  assert.equal(report, await visit.page.textContent("#report"));
  [/swiftshader/i, /WebAssembly in .*Chrome/, /short/, /dashed/].forEach((part) => assert.match(report, part));
  assert.doesNotMatch(report, /NaN|\binf\b/);
});

test("a wrong flag in its address is named", async (t) => {
  assert.match(await run(await open(t, "bench.html?rounds=0")), /failed.*--rounds/);
});
