// Loads the program, offers it the page as `host`, and opens its window.

import { download, listenForDrops, pick } from "./files.js";
import { holdBackBrowserInput, wantText } from "./input.js";
import { compileProgram, distrustWrongPixelCounts, hideCover, showProblem, whatIsMissing } from "./loading.js";
import start, { deliver, open_window, tell } from "./membrane_lab.js";
import { openStore, workBeforeReload } from "./store.js";
import { workerPool } from "./workers.js";

const canvas = document.getElementById("window");
const earlyEvents = [];
let send = (event) => earlyEvents.push(event);

function showFailure(cause) {
  showProblem("membrane-lab has stopped. Reload the page to carry on from its last save.", cause);
}

function sharedLink() {
  return location.hash.length > 1 ? location.href : undefined;
}

async function main() {
  const missing = whatIsMissing();
  if (missing) {
    return showProblem(missing);
  }
  const [program, store] = await Promise.all([compileProgram(), openStore((warning) => send({ warning }))]);
  await Promise.all([start({ module_or_path: program }), distrustWrongPixelCounts()]);
  globalThis.host = {
    store,
    workers: workerPool(program, deliver),
    pick: () => pick(store, send),
    download,
    wantText,
    workBeforeReload,
    showFailure,
    ownSite: () => location.origin + location.pathname,
    showTitle(title) {
      document.title = title;
      hideCover();
    },
  };
  send = (event) => tell(JSON.stringify(event));
  earlyEvents.forEach(send);
  listenForDrops(store, send);
  holdBackBrowserInput(canvas, send);
  canvas.addEventListener("webglcontextlost", () => showFailure("The browser took the graphics card away."));
  addEventListener("hashchange", () => sharedLink() && send({ open: sharedLink() }));
  const query = new URLSearchParams(location.search);
  open_window(sharedLink() ?? query.get("scene") ?? undefined, query.get("lesson") ?? undefined);
  canvas.focus();
}

addEventListener("error", ({ error }) => error instanceof WebAssembly.RuntimeError && showFailure(String(error)));
main().catch((error) => showProblem("membrane-lab could not be loaded. Check the connection, and reload the page.", String(error)));
