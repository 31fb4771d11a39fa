import assert from "node:assert/strict";
import { test } from "node:test";

import { PHONE, assertNear, useBrowser } from "./browser.js";
import { GATE, findGate, openGate, pointsIn } from "./gate.js";

const open = useBrowser();

test("a trackpad pans and pinches, and a wheel zooms", async (t) => {
  const visit = await open(t, "#hull");
  const gate = await openGate(visit);
  const scroll = async (deltaX, deltaY, modifiers = 0) => {
    await visit.devtools.send("Input.dispatchMouseEvent", {
      type: "mouseWheel",
      x: 600,
      y: 400,
      deltaX,
      deltaY,
      modifiers,
    });
    await visit.settle();
    return findGate(visit);
  };
  const zoomed = await scroll(0, 120);
  assert(zoomed.width < 0.95 * gate.width, `${zoomed.width} after ${gate.width}`);

  const panned = await scroll(12, -30);
  assertNear(panned.left, zoomed.left - 12, 1);
  assertNear(panned.top, zoomed.top + 30, 1);

  // A pinch comes as a scroll with Ctrl, by 100 times the logarithm of its factor.
  assertNear((await scroll(0, 20, 2)).width, panned.width * Math.exp(-0.2), 2);
});

test("the clipboard carries a curve out as text, and in again", async (t) => {
  const visit = await open(t, "#hull");
  await openGate(visit);
  await visit.press("Control+a", "Control+c");
  assert.match(await visit.page.evaluate(() => navigator.clipboard.readText()), /Gate/);
  await visit.press("Control+v");
  assert.equal(JSON.parse((await visit.download("Control+s", "Enter")).content).curves.length, 2);
});

test("on a phone, two fingers zoom, and one pans, selects and edits", async (t) => {
  const visit = await open(t, "#de-casteljau", PHONE);
  await visit.settle();
  await visit.picture("phone-lesson");
  const whole = await openGate(visit);
  assert(whole.width > 280, `the gate is ${whole.width} wide`);

  const below = whole.bottom + 60;
  await visit.touch(
    [
      [95, below],
      [295, below],
    ],
    [
      [120, below],
      [270, below],
    ],
    [
      [145, below],
      [245, below],
    ],
  );
  const half = await findGate(visit);
  assertNear(half.width - 3, (whole.width - 3) / 2, 2);

  await visit.touch([[200, below]], [[180, below - 40]], [[160, below - 80]]);
  const gate = await findGate(visit);
  assertNear(gate.left, half.left - 40, 1);
  assertNear(gate.top, half.top - 80, 1);

  await visit.touch([[gate.left + gate.width / 2, gate.top + 5]]);
  const [x, y] = [gate.left + 1, gate.bottom - 1];
  await visit.touch([[x, y]], [[x, y + 20]], [[x, y + gate.height - 2]]);
  await visit.picture("phone-edited");
  const points = pointsIn(await visit.download("Control+s", "Enter"));
  [0, -20].forEach((expected, axis) => assertNear(points[0][axis], expected, 1));
  assert.deepEqual(points.slice(1), GATE.curves[0].points.slice(1));
});
