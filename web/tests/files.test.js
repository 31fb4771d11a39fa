import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import path from "node:path";
import { test } from "node:test";

import { PNG } from "pngjs";

import { ROOT, assertNear, findPixels, useBrowser } from "./browser.js";
import { GATE, findGate, isGate, openGate, pointsIn } from "./gate.js";

const open = useBrowser();
const [BRACKET, FLANGE] = ["dxf/fixtures/bracket.dxf", "cad/fixtures/flange.step"].map((name) =>
  path.join(ROOT, "tests", name),
);
const RECOVER_BUTTON = [770, 53];
const isOnCanvas = (x, y) => x > 230 && x < 980 && y > 110 && y < 700;

async function startLargeDrop(visit) {
  const circle = (index) => `0\nCIRCLE\n10\n${index % 1000}.5\n20\n${Math.floor(index / 1000)}.5\n40\n0.25\n`;
  const circles = Array.from({ length: 1_000_000 }, (_, index) => circle(index)).join("");
  await visit.startDrop(await visit.file("large.dxf", `0\nSECTION\n2\nENTITIES\n${circles}0\nENDSEC\n0\nEOF\n`));
}

/** Returns the card's text. The page's own script sees it and presses the button, which it could not if it were frozen. */
async function stopReading(visit) {
  const shown = await visit.page.waitForFunction(() => {
    const text = document.querySelector("#progress:not([hidden])")?.textContent;
    return text?.includes("large.dxf") && (document.querySelector("#stop").click(), text);
  });
  await visit.settle();
  return shown.jsonValue();
}

test("a dropped DXF file shows, in its own colours and proportions", async (t) => {
  const visit = await open(t, "#hull");
  await visit.drop(BRACKET);
  assert.equal(await visit.page.title(), "bracket.dxf - Loftline");
  const isRed = ([red, green, blue], x, y) => isOnCanvas(x, y) && red > 120 && green < red / 2 && blue < red / 2;
  const outline = findPixels(await visit.picture("dxf"), isRed);
  assertNear(outline.width / outline.height, 100 / 40, 0.04);
});

test("a dropped STEP part shows", async (t) => {
  const visit = await open(t, "#hull");
  await visit.drop(FLANGE);
  assert.equal(await visit.page.title(), "flange.step - Loftline");
  const lit = findPixels(await visit.picture("step"), (color, x, y) => isOnCanvas(x, y) && Math.max(...color) > 90);
  assert(lit.count > 40_000, `${lit.count} pixels are lit`);
});

test("the dialog opens a file, and one that is damaged gets its name and place", async (t) => {
  const visit = await open(t, "#hull");
  await visit.settle();
  const [chooser] = await Promise.all([visit.page.waitForEvent("filechooser"), visit.page.keyboard.press("Control+o")]);
  await chooser.setFiles(BRACKET);
  await visit.settle();
  assert.equal(await visit.page.title(), "bracket.dxf - Loftline");

  await visit.drop(await visit.file("short.step", (await readFile(FLANGE)).subarray(0, 3000)));
  assert.match(await visit.announcement(), /short\.step.*line \d+/i);
  assert.equal(await visit.page.title(), "bracket.dxf - Loftline");
});

test("two files of one name both open", async (t) => {
  const visit = await open(t, "#hull");
  const named = (name) => visit.file(`${name}/gate.json`, JSON.stringify(GATE).replace("Gate", name));
  await visit.drop(await named("east"), await named("west"));
  const { content } = await visit.download("Control+s", "Enter");
  assert.deepEqual(
    JSON.parse(content).curves.map((curve) => curve.name),
    ["east", "west"],
  );
});

test("an edit downloads and reads back, and so does a picture of it", async (t) => {
  const visit = await open(t, "#hull");
  const gate = await openGate(visit);
  const { mouse } = visit.page;
  await mouse.click(gate.left + gate.width / 2, gate.top + 1);
  await visit.settle();
  // The last point goes half way up its side.
  await mouse.move(gate.right - 2, gate.bottom - 1);
  await mouse.down();
  await mouse.move(gate.right - 2, gate.top + gate.height / 2, { steps: 2 });
  await mouse.up();
  // This does not wait for the frame, so it must find its place behind the drag.
  await visit.press("Control+s");
  await visit.page.keyboard.insertText("größer");
  const saved = await visit.download("Enter");
  assert.equal(saved.name, "größer.json");
  const points = pointsIn(saved);
  assert.deepEqual(points.slice(0, 3), GATE.curves[0].points.slice(0, 3));
  [40, 10].forEach((expected, axis) => assertNear(points[3][axis], expected, 0.3));

  await visit.drop(await visit.file("again.json", saved.content));
  const isLowerRight = (color, x, y) => isGate(color) && x > gate.right - 10 && y > gate.top + gate.height / 2 + 6;
  assert.equal(findPixels(await visit.picture("edited"), isLowerRight).count, 0);
  assert.deepEqual((await visit.download("Control+s", "Enter")).content, saved.content);

  const picture = await visit.download("Control+e", "Enter", "Enter");
  assert.equal(picture.name, "again.png");
  assertNear(findPixels(PNG.sync.read(picture.content), isGate).width, 2 * gate.width, 4);
});

test("leaving asks first, and unsaved work is offered back", async (t) => {
  const visit = await open(t, "#hull");
  await openGate(visit);
  const questions = [];
  visit.page.on("dialog", (dialog) => (questions.push(dialog.type()), dialog.accept()));
  await visit.press("]", "Shift+ArrowLeft");
  await visit.page.reload();
  await visit.settle();
  assert.deepEqual(questions, ["beforeunload"]);

  await visit.picture("recovery");
  await visit.page.mouse.click(...RECOVER_BUTTON);
  await visit.settle();
  assert.match(await visit.announcement(), /^Recovered/);
  assert(pointsIn(await visit.download("Control+s", "Enter"))[0][0] < 0);
  await visit.page.reload();
  assert.equal(questions.length, 1, "saved work is not asked about");
});

test("while a large file is read, the page says so and can stop it", async (t) => {
  const visit = await open(t, "#hull");
  await visit.settle();
  await startLargeDrop(visit);
  assert.match(await stopReading(visit), /Reading large\.dxf \(\d+\.\d MB\)… \d+ s/);
  assert.match(await visit.page.title(), /^The convex hull/);
});

test("stopping long work offers unsaved changes back", async (t) => {
  const visit = await open(t, "#hull");
  await visit.settle();
  await visit.press("Control+a", "Shift+ArrowLeft");
  await startLargeDrop(visit);
  await stopReading(visit);
  await visit.page.mouse.click(...RECOVER_BUTTON);
  await visit.settle();
  assert.match(await visit.announcement(), /^Recovered/);
});

test("a lost device is replaced, and the scene is still there", async (t) => {
  const visit = await open(t, "#hull");
  const gate = await openGate(visit);
  const [worker] = visit.page.workers();
  await worker.evaluate(() => {
    const { createCommandEncoder } = GPUDevice.prototype;
    GPUDevice.prototype.createCommandEncoder = function (...given) {
      Object.assign(GPUDevice.prototype, { createCommandEncoder });
      self.lost = this.lost;
      this.destroy();
      return this.createCommandEncoder(...given);
    };
  });
  await visit.press("-");
  assert.equal(await worker.evaluate(async () => (await self.lost).reason), "destroyed");
  const smaller = await findGate(visit);
  assert(smaller.count > 0 && smaller.width < gate.width - 20, `${smaller.width} after ${gate.width}`);
  assert.equal(await visit.announcement(), "");
});
