// Headless Chromium on the built page, with a software WebGPU adapter, and the ways in which the tests use a page.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { mkdir, mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import path from "node:path";
import { after, before } from "node:test";
import { fileURLToPath } from "node:url";

import { chromium } from "playwright-core";
import { PNG } from "pngjs";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const SITE = path.join(ROOT, "target/site");
const SCREENSHOTS = path.join(ROOT, "target/site-screenshots");

export const WIDE = { viewport: { width: 1280, height: 800 } };
export const PHONE = { viewport: { width: 390, height: 800 }, deviceScaleFactor: 2, hasTouch: true, isMobile: true };

/** Only a page that hangs takes this long, in milliseconds. */
const PATIENCE = 180_000;

const QUIET = [
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];
// Without the last three, WebGPU computes but its canvas stays blank.
const WEBGPU = [
  "--enable-unsafe-webgpu",
  "--use-webgpu-adapter=swiftshader",
  "--enable-features=Vulkan",
  "--use-vulkan=swiftshader",
  "--use-angle=swiftshader",
];

const TYPES = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

function findChromium() {
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const places = names.flatMap((name) =>
    process.env.PATH.split(path.delimiter).map((folder) => path.join(folder, name)),
  );
  const found = process.env.CHROMIUM || places.find(existsSync);
  assert(found, "Chromium is not on PATH; set CHROMIUM to its program");
  return found;
}

/** A static host with no special headers. The page lies in a subfolder of it, as it does on many. */
export async function serve(folder) {
  const server = createServer(async (request, response) => {
    if (request.url === "/favicon.ico") return response.writeHead(204).end();
    const [, name] = /^\/loftline\/([\w.-]*)(\?.*)?$/.exec(request.url) ?? [];
    const file = name === undefined ? "" : path.join(folder, name || "index.html");
    const content = await readFile(file).catch(() => null);
    response.writeHead(content ? 200 : 404, { "content-type": TYPES[path.extname(file)] ?? "text/plain" }).end(content);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  return { address: `http://127.0.0.1:${server.address().port}/loftline/`, server };
}

export function launch(hasWebGpu = true) {
  return chromium.launch({
    executablePath: findChromium(),
    args: [...QUIET, ...(hasWebGpu ? WEBGPU : ["--disable-gpu"])],
  });
}

/**
 * Starts a browser for the tests of a file. Returns a function that opens a page for one test, in a profile of its own.
 * That test fails if the console gets an error or a warning, or the page asks for anything but its own files.
 */
export function useBrowser({ folder = SITE, hasWebGpu = true } = {}) {
  let browser, host;
  before(async () => ([browser, host] = await Promise.all([launch(hasWebGpu), serve(folder)])));
  after(() => (host?.server.close(), browser?.close()));

  return async (test, link = "", { beforeScripts, ...screen } = WIDE) => {
    const context = await browser.newContext({
      colorScheme: "dark",
      permissions: ["clipboard-read", "clipboard-write"],
      ...screen,
    });
    context.setDefaultTimeout(PATIENCE);
    const [faults, scratch] = [[], await mkdtemp(path.join(tmpdir(), "loftline-"))];
    // A fault of the device is only a warning to Chromium.
    context.on("console", (message) => ["error", "warning"].includes(message.type()) && faults.push(message.text()));
    context.on("weberror", (event) => faults.push(event.error().message));
    context.on("request", (request) => {
      const isOwn = request.url().startsWith(host.address) && request.method() === "GET";
      if (!isOwn) faults.push(`${request.method()} ${request.url()}`);
    });
    test.after(async () => {
      await Promise.all([context.close(), rm(scratch, { recursive: true })]);
      assert.deepEqual(faults, []);
    });
    if (beforeScripts) await context.addInitScript(beforeScripts);
    const page = await context.newPage();
    await page.goto(host.address + link);
    return new Visit(page, await context.newCDPSession(page), scratch);
  };
}

/** A page in use. Each action returns when the viewer has come to rest. */
export class Visit {
  constructor(page, devtools, scratch) {
    Object.assign(this, { page, devtools, scratch });
  }

  async settle() {
    // Input and a change of address reach the page with its next frame.
    await this.page.evaluate(
      () => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))),
    );
    await this.page.waitForSelector("#viewer[aria-busy=false]", { state: "attached" });
    assert.equal(await this.page.isVisible("#message"), false, await this.page.textContent("#message p"));
  }

  /** The viewer's last notice or result. */
  announcement() {
    return this.page.textContent("#announcement");
  }

  async press(...keys) {
    for (const key of keys) {
      await this.page.keyboard.press(key);
      await this.settle();
    }
  }

  /** Writes a file that lasts as long as the test, and returns its path. */
  async file(name, content) {
    const file = path.join(this.scratch, name);
    await mkdir(path.dirname(file), { recursive: true });
    await writeFile(file, content);
    return file;
  }

  /** Drops files as a file manager does, and does not wait. */
  async startDrop(...files) {
    const data = { items: [], files, dragOperationsMask: 1 };
    for (const type of ["dragEnter", "dragOver", "drop"]) {
      await this.devtools.send("Input.dispatchDragEvent", { type, x: 200, y: 400, data });
    }
  }

  async drop(...files) {
    await this.settle();
    await this.startDrop(...files);
    await this.settle();
  }

  /** The name and the content of what the keys make the page download. */
  async download(...keys) {
    const [download] = await Promise.all([this.page.waitForEvent("download"), this.press(...keys)]);
    return { name: download.suggestedFilename(), content: await readFile(await download.path()) };
  }

  /** Puts fingers down at the first places, moves them through the others, and lifts them. */
  async touch(...steps) {
    for (const [index, fingers] of [...steps, []].entries()) {
      const type = index === 0 ? "touchStart" : fingers.length > 0 ? "touchMove" : "touchEnd";
      const touchPoints = fingers.map(([x, y], id) => ({ x, y, id }));
      await this.devtools.send("Input.dispatchTouchEvent", { type, touchPoints });
    }
    await this.settle();
  }

  /** What the screen shows, a pixel to a point. With a `name`, it is also kept for people to look at. */
  async picture(name) {
    const file = name && path.join(SCREENSHOTS, `${name}.png`);
    return PNG.sync.read(await this.page.screenshot({ path: file, scale: "css" }));
  }
}

/** How many pixels of a picture pass a test of their colour and place, and the box around them. */
export function findPixels({ width, height, data }, isWanted) {
  const found = { count: 0, left: width, top: height, right: 0, bottom: 0 };
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const at = 4 * (y * width + x);
      if (!isWanted([data[at], data[at + 1], data[at + 2]], x, y)) continue;
      [found.left, found.right] = [Math.min(found.left, x), Math.max(found.right, x + 1)];
      [found.top, found.bottom] = [Math.min(found.top, y), Math.max(found.bottom, y + 1)];
      found.count += 1;
    }
  }
  return { ...found, width: found.right - found.left, height: found.bottom - found.top };
}

export function assertNear(actual, expected, allowed) {
  assert(Math.abs(actual - expected) <= allowed, `${actual} is not within ${allowed} of ${expected}`);
}
