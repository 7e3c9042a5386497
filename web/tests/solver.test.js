// The site's size, and its solver against the desktop's. Times are reported, and never asserted.

import assert from "node:assert/strict";
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";

import { desktop, newTab, scratch, site, target } from "./browser.js";

const files = readdirSync(path.join(target, "web"), { recursive: true });

/** Runs in the page. It gives a checkpoint to one of the site's own workers, and collects so many steps. */
async function stepsInWorker({ script, checkpoint, steps }) {
  const packed = await fetch(new URL("membrane_lab.wasm.gz", script));
  const program = await WebAssembly.compile(await new Response(packed.body.pipeThrough(new DecompressionStream("gzip"))).arrayBuffer());
  const [worker, times] = [new Worker(script, { type: "module" }), []];
  worker.postMessage(program);
  worker.postMessage([JSON.stringify({ Steps: { ticket: 1, received: steps, until: 1e9 } }), checkpoint]);
  return new Promise((resolve) => {
    worker.onmessage = ({ data: [, last] }) => {
      if (times.push(performance.now()) === steps || !last) {
        worker.terminate();
        resolve({ last, times });
      }
    };
  });
}

async function inBrowser(t, name, steps) {
  const { page } = await newTab(t);
  await page.route(site, (route) => route.fulfill({ contentType: "text/html", body: '<link rel="icon" href="data:,">' }));
  await page.goto(site);
  desktop(["run", name, "--steps", 0, "--out", scratch, "--overwrite"]);
  const checkpoint = readFileSync(path.join(scratch, "final.checkpoint"), "utf8");
  return page.evaluate(stepsInWorker, { script: site + files.find((file) => file.endsWith("solver.js")), checkpoint, steps });
}

function numbersOf(json) {
  const { energy, kinetic_energy, max_speed, membranes, fibres, obstacles } = JSON.parse(json);
  const places = [...membranes, ...fibres].flatMap((body) => body.vertices.flat());
  return [energy, kinetic_energy, max_speed, ...places, ...obstacles.flatMap((body) => [...body.centroid, ...body.force])];
}

test("the whole site takes at most 10 MB, gzipped", (t) => {
  const paths = files.map((file) => path.join(target, "web", file)).filter((file) => statSync(file).isFile());
  const bytes = paths.reduce((sum, file) => sum + gzipSync(readFileSync(file)).length, 0);
  t.diagnostic(`${(bytes / 1e6).toFixed(2)} MB`);
  assert.ok(bytes <= 10e6);
});

for (const name of ["ringing", "heart", "tank-treading", "suspension", "vortex-street", "falling-ellipse", "bubble", "flag", "swimmer"]) {
  test(`${name} gives the desktop's numbers to 1e-10`, async (t) => {
    const file = path.join(scratch, "browser.checkpoint");
    writeFileSync(file, (await inBrowser(t, name, 20)).last);
    const [ours, theirs] = [[file, 0], [name, 20]].map(([scene, steps]) => numbersOf(desktop(["run", scene, "--steps", steps, "--json"])));
    const worst = Math.max(...theirs.map((value, k) => Math.abs(ours[k] - value) / Math.max(1, Math.abs(value))));
    t.diagnostic(`the largest difference is ${worst.toExponential(1)}`);
    assert.ok(ours.length === theirs.length && worst <= 1e-10, `${worst}`);
  });
}

test("the time of a step at N = 32, over that of the desktop on one thread", async (t) => {
  const ratios = [];
  for (let turn = 0; turn < 5; turn++) {
    const { times } = await inBrowser(t, "ellipse", 51);
    const native = JSON.parse(desktop(["bench", "--json"], { RAYON_NUM_THREADS: "1" })).ms_per_step;
    assert.equal(times.length, 51);
    ratios.push([(times[50] - times[0]) / 50 / native, native]);
  }
  const [ratio, native] = ratios.sort(([a], [b]) => a - b)[2];
  t.diagnostic(`${ratio.toFixed(2)} times ${native.toFixed(1)} ms, with the state's packing for the page (target: at most 3)`);
});
