import assert from "node:assert/strict";
import { readFile, readdir } from "node:fs/promises";
import path from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";

import { PHONE, SITE, useBrowser } from "./browser.js";

const open = useBrowser({ hasWebGpu: false });

test("the folder is under 5 MB compressed", async () => {
  const files = await Promise.all((await readdir(SITE)).map((name) => readFile(path.join(SITE, name))));
  const bytes = files.reduce((sum, file) => sum + gzipSync(file).length, 0);
  assert(bytes < 5e6, `${bytes} bytes`);
});

test("a browser without WebGPU is told so on both pages", async (t) => {
  const screen = { ...PHONE, beforeScripts: () => delete Navigator.prototype.gpu };
  const visit = await open(t, "", screen);
  assert.match(await visit.page.innerText("#message"), /Loftline needs WebGPU\s+This browser has no WebGPU/);
  await visit.picture("unsupported");
  const { page } = await open(t, "bench.html", screen);
  assert.match(await page.innerText("#doing"), /Loftline needs WebGPU/);
  assert(await page.isDisabled("#run"));
});

test("so is one that offers no adapter", async (t) => {
  const { page } = await open(t);
  await page.getByText("offers no graphics adapter").waitFor();
  assert.equal(await page.innerText("#message h1"), "Loftline needs WebGPU");
});
