// Serving the built site, and working it in headless Chromium.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import path from "node:path";
import { after } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";

import { chromium } from "playwright-core";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const target = path.resolve(root, process.env.CARGO_TARGET_DIR ?? "target");
export const scratch = mkdtempSync(path.join(tmpdir(), "membrane-lab-"));
const screenshots = path.join(target, "web-screenshots");
const PATIENCE_MS = Number(process.env.PATIENCE_MS ?? 240_000);
const FOLDER = "/courses/fluids/lab/";
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };

/** It sets no header but the type, and serves the site from a folder, as a plain file host would. */
const server = createServer(async (request, response) => {
  const name = new URL(request.url, "http://host").pathname;
  const file = path.join(target, "web", name.slice(FOLDER.length) || "index.html");
  const bytes = name.startsWith(FOLDER) && (await readFile(file).catch(() => null));
  response.writeHead(bytes ? 200 : 404, { "Content-Type": TYPES[path.extname(file)] ?? "application/octet-stream" });
  response.end(bytes || "");
});
await once(server.listen(0, "127.0.0.1"), "listening");
export const site = `http://127.0.0.1:${server.address().port}${FOLDER}`;

const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim(),
  args: ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"],
});
after(async () => {
  await browser.close();
  server.close();
  rmSync(scratch, { recursive: true });
});

/** What the desktop program prints. */
export function desktop(words, env = {}) {
  const program = process.env.MEMBRANE_LAB ?? path.join(target, "release/membrane-lab");
  return execFileSync(program, words.map(String), { encoding: "utf8", env: { ...process.env, ...env }, stdio: "pipe" });
}

/** The deadline only turns a hang into a failure. */
export async function until(what, holds) {
  for (const deadline = Date.now() + PATIENCE_MS; !(await holds()); await sleep(100)) {
    assert.ok(Date.now() < deadline, `gave up waiting for ${what}`);
  }
}

/** A new visitor's tab. When the test ends, the page must have had no error, and have asked only for the site's files. */
export async function newTab(test, device = { viewport: { width: 1280, height: 720 } }) {
  const context = await browser.newContext({ ...device, permissions: ["clipboard-read", "clipboard-write"] });
  const [page, faults] = [await context.newPage(), []];
  page.setDefaultTimeout(PATIENCE_MS);
  page.on("pageerror", (error) => faults.push(String(error)));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  context.on("request", (request) => {
    const isOurs = request.url().startsWith(site) || request.url().startsWith("blob:");
    if (!isOurs || request.method() !== "GET") {
      faults.push(`${request.method()} ${request.url()}`);
    }
  });
  test.after(async () => {
    await context.close();
    assert.deepEqual(faults, []);
  });

  const frames = async (count = 4) => {
    for (let frame = 0; frame < count; frame++) {
      await Promise.all([page.evaluate(() => new Promise(requestAnimationFrame)), sleep(70)]);
    }
  };
  const tab = {
    page,
    frames,
    async titled(pattern) {
      await until(pattern, async () => pattern.test(await page.title()));
      await frames();
    },
    async open(address, pattern) {
      await page.goto(address.startsWith("http") ? address : site + address);
      await tab.titled(pattern);
    },
    async press(...keys) {
      for (const key of keys) {
        await page.keyboard.press(key);
        await frames();
      }
    },
    /** One point makes a click, and more make a drag. */
    async stroke(...points) {
      const touches = device.hasTouch && (await context.newCDPSession(page));
      const touch = (type, touchPoints) => touches.send("Input.dispatchTouchEvent", { type, touchPoints });
      if (points.length === 1) {
        await (touches ? page.touchscreen.tap(...points[0]) : page.mouse.click(...points[0], { delay: 30 }));
        return frames(6);
      }
      for (const [index, [x, y]] of points.entries()) {
        await (touches ? touch(index ? "touchMove" : "touchStart", [{ x, y }]) : page.mouse.move(x, y));
        if (index === 0 && !touches) {
          await page.mouse.down();
        }
        await frames(1);
      }
      await (touches ? touch("touchEnd", []) : page.mouse.up());
      await frames();
    },
    async screenshot(name) {
      mkdirSync(screenshots, { recursive: true });
      return page.screenshot({ path: path.join(screenshots, `${name}.png`) });
    },
    /** The name and the bytes of what the `action` downloads. */
    async downloaded(action) {
      const [download] = await Promise.all([page.waitForEvent("download"), action()]);
      return { name: download.suggestedFilename(), bytes: await readFile(await download.path()) };
    },
    async savedScene() {
      return String((await tab.downloaded(() => tab.press("Control+s", "Enter"))).bytes);
    },
  };
  return tab;
}

export function ring([x, y], [width, height]) {
  const angles = Array.from({ length: 21 }, (_, k) => (2 * Math.PI * k) / 20);
  return angles.map((angle) => [x + width * Math.cos(angle), y + height * Math.sin(angle)]);
}
