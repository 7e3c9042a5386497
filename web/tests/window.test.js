// The window in a browser, worked as a student would. It is a canvas, so its buttons are found by their places.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { inflateSync } from "node:zlib";

import jsQR from "jsqr";
import { PNG } from "pngjs";

import { desktop, newTab, ring, root, scratch, site, until } from "./browser.js";

const PHONE = { viewport: { width: 390, height: 720 }, deviceScaleFactor: 2, hasTouch: true, isMobile: true };
const TABLET = { viewport: { width: 820, height: 1100 }, hasTouch: true, isMobile: true };
const [FILE_MENU, SHARE_MENU] = [[24, 17], [294, 17]];

const count = (text, words) => text.split(words).length - 1;

test("it shows progress while it loads, and then plays a preset", async (t) => {
  const tab = await newTab(t);
  await tab.page.route("**/*.wasm.gz", async (route) => {
    await tab.screenshot("loading");
    assert.ok(await tab.page.isVisible("progress"));
    await route.continue();
  });
  await tab.open("?scene=heart", /^Heart \(semi-implicit, running\) - membrane-lab$/);
  assert.ok(await tab.page.isHidden("#cover"));
  await tab.frames(30);
  await tab.screenshot("preset");
});

test("the explicit scheme blows up beside a sound run, and undo takes it back", async (t) => {
  const tab = await newTab(t);
  await tab.open("?scene=blow-up", /explicit, blew up/);
  await tab.screenshot("blow-up");
  await tab.press("Enter");
  await tab.titled(/semi-implicit, running/);
  await tab.press("r", "e");
  await tab.titled(/explicit, blew up/);
  await tab.press("Control+z");
  await tab.titled(/semi-implicit/);
  await tab.press("c");
  await tab.frames(60);
  await tab.screenshot("compare");
});

test("a drawn shape survives a reload with its undo, and travels by link and by QR code", async (t) => {
  const tab = await newTab(t);
  await tab.open("?scene=circle", /running/);
  await tab.press("3");
  await tab.stroke(...ring([600, 330], [170, 110]));
  await tab.press("f", "Space");
  const drawn = await tab.savedScene();
  assert.match(drawn, /shape = "polygon"/);
  await tab.screenshot("drawn");
  await tab.frames(45);

  await tab.page.reload();
  await tab.titled(/paused/);
  await until("the drawn shape", async () => (await tab.savedScene()) === drawn);
  await tab.screenshot("reloaded");
  await tab.stroke(SHARE_MENU);
  await tab.stroke([330, 50]);
  const link = await tab.page.evaluate(() => navigator.clipboard.readText());
  assert.ok(link.startsWith(`${site}#v1.`), link);
  await tab.stroke(SHARE_MENU);
  await tab.stroke([330, 76]);
  const { data, width, height } = PNG.sync.read(await tab.screenshot("qr-code"));
  await tab.press("Escape", "Control+z");
  assert.match(await tab.savedScene(), /shape = "circle"/);

  const other = await newTab(t);
  await other.open(link, /running/);
  assert.equal(await other.savedScene(), drawn);
  await other.screenshot("shared");
  await other.open(jsQR(new Uint8ClampedArray(data), width, height).data, /running/);
  assert.match(await other.savedScene(), /shape = "polygon"/);
});

test("a lesson's pages turn, and a reload comes back to the same one", async (t) => {
  const tab = await newTab(t);
  await tab.open("?lesson=tank-treading", /^Tank-treading/);
  await tab.screenshot("lesson-1");
  await tab.press("ArrowRight");
  await tab.titled(/^Tumbling/);
  await tab.frames(45);
  await tab.page.reload();
  await tab.titled(/^Tumbling/);
  await tab.screenshot("lesson-2");
  await tab.press("ArrowLeft");
  await tab.titled(/^Tank-treading/);
});

test("a link of version 1 opens, and a damaged one leaves the usual scene", async (t) => {
  const tab = await newTab(t);
  const fragment = `#${readFileSync(path.join(root, "tests/samples/link-v1.txt"), "utf8").trim().split("#")[1]}`;
  await tab.open(fragment.slice(0, -9), /^Ringing/);
  await tab.screenshot("damaged-link");
  await tab.open(fragment, /^Valve/);
});

test("files are dropped and picked, their text stays text, and exports download", async (t) => {
  const tab = await newTab(t);
  await tab.open("?scene=circle", /running/);
  const files = {
    "shape.csv": "x,y\n0.3,0.3\n0.7,0.3\n0.5,0.7\n",
    "scene.toml": 'title = "<img src=x onerror=alert(1)>"\n[[membrane]]\nshape = "polygon"\nfile = "shape.csv"',
  };
  await tab.page.evaluate((files) => {
    const dataTransfer = new DataTransfer();
    Object.entries(files).forEach(([name, text]) => dataTransfer.items.add(new File([text], name)));
    dispatchEvent(new DragEvent("drop", { dataTransfer }));
  }, files);
  await tab.titled(/^<img src=x onerror=alert\(1\)> .*running/);
  assert.equal(await tab.page.locator("img").count(), 1);
  await tab.press("Space");

  const exported = (row) => tab.downloaded(async () => {
    await tab.stroke(FILE_MENU);
    await tab.screenshot("file-menu");
    await tab.stroke([70, row]);
    await tab.press("Enter");
  });
  const [checkpoint, picture, results] = [await exported(166), await exported(203), await exported(281)];
  writeFileSync(path.join(scratch, checkpoint.name), checkpoint.bytes);
  assert.ok(JSON.parse(desktop(["run", path.join(scratch, checkpoint.name), "--steps", 1, "--json"])).steps > 1);
  assert.equal(PNG.sync.read(picture.bytes).height, 1080);
  assert.ok(results.name.endsWith("-results.zip") && results.bytes.includes("-results/history.csv"));

  const [picker] = await Promise.all([tab.page.waitForEvent("filechooser"), tab.press("Control+o")]);
  await picker.setFiles(path.join(root, "docs/images/mask.png"));
  await tab.frames(15);
  await tab.screenshot("picked-mask");
});

test("on a phone, a finger draws a shape, turns a page and types a value", async (t) => {
  const tab = await newTab(t, PHONE);
  await tab.open("?scene=circle", /running/);
  await tab.screenshot("phone");
  await tab.stroke([86, 50]);
  await tab.stroke(...ring([160, 215], [70, 45]));
  await tab.stroke([345, 570]);
  await tab.page.keyboard.type("25\n", { delay: 150 });
  await tab.frames();
  await tab.screenshot("phone-drawn");
  await tab.page.focus("canvas");
  const scene = await tab.savedScene();
  assert.ok(count(scene, 'shape = "polygon"') === 1 && scene.includes("kappa = 25"), scene.slice(0, 900));
  await tab.stroke([195, 702]);
  await tab.screenshot("phone-plots");

  await tab.open("?lesson=tank-treading", /^Tank-treading/);
  await tab.screenshot("phone-lesson");
  await tab.stroke([62, 511]);
  await tab.titled(/^Tumbling/);
  await tab.page.setViewportSize({ width: 800, height: 360 });
  await tab.frames(10);
  await tab.screenshot("phone-sideways");
});

test("on a tablet, two fingers zoom", async (t) => {
  const tab = await newTab(t, TABLET);
  await tab.open("?lesson=why-cut", /^Circle at rest/);
  await tab.screenshot("tablet");
  const touches = await tab.page.context().newCDPSession(tab.page);
  for (const [type, apart] of [["touchStart", 30], ["touchMove", 40], ["touchMove", 60], ["touchMove", 90], ["touchEnd"]]) {
    const touchPoints = apart ? [0, 1].map((id) => ({ id, x: 190 + (2 * id - 1) * apart, y: 300 })) : [];
    await touches.send("Input.dispatchTouchEvent", { type, touchPoints });
    await tab.frames();
  }
  await tab.stroke([375, 21]);
  await tab.stroke([410, 62]);
  const data = (await tab.page.evaluate(() => navigator.clipboard.readText())).split("#v1.")[1];
  const { zoom } = JSON.parse(inflateSync(Buffer.from(data, "base64url"))).view.camera;
  assert.ok(Math.abs(zoom - 3) < 0.1, `${zoom}`);
});

test("with no WebGL 2 it says so plainly", async (t) => {
  const { page, screenshot } = await newTab(t);
  await page.addInitScript(() => (HTMLCanvasElement.prototype.getContext = () => null));
  await page.goto(site);
  await until("the message", async () => (await page.textContent("#news")).includes("no WebGL 2"));
  await screenshot("no-webgl");
});
