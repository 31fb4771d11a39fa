// The checks of library.rs.

import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";

import { ROOT, useBrowser } from "./browser.js";

const open = useBrowser({ folder: path.join(ROOT, "target/site-checks") });

const CHECKS = {
  blocking: "the blocking forms return an error instead of hanging",
  flatten: "a circle is flattened within the tolerance",
  mesh: "a sphere is meshed within the tolerance",
  picture: "a picture has the right amount of ink",
  fault: "a fault of the device reaches the caller, and the renderer recovers",
  loss: "a lost device reaches the caller",
  counts: "a frame's counts can be asked for after its device is lost",
};

for (const [name, claim] of Object.entries(CHECKS)) {
  test(`in a browser, ${claim}`, async (t) => {
    // Any document of that origin can import the module.
    const { page } = await open(t, "browser_checks.js");
    const run = async (name) => {
      const module = await import(location.href);
      await module.default();
      await module.check(name);
    };
    // An exception that passes through a Rust future leaves its promise pending for ever.
    const uncaught = new Promise((_, reject) => page.on("pageerror", reject));
    await assert.doesNotReject(Promise.race([page.evaluate(run, name), uncaught]));
  });
}
