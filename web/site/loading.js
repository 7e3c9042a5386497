// The cover that shows progress or a problem, and fetching the program.

const [cover, news, progress, cause] = ["cover", "news", "progress", "cause"].map((id) => document.getElementById(id));
let hasProblem = false;

/** The smallest module that mentions a vector: it declares the type of a function that returns one. */
const USES_VECTORS = new Uint8Array([0, 0x61, 0x73, 0x6d, 1, 0, 0, 0, 1, 5, 1, 0x60, 0, 1, 0x7b]);

/** Only the first problem is shown, since the others follow from it. */
export function showProblem(words, detail = "") {
  if (!hasProblem) {
    [news.textContent, cause.textContent] = [words, detail];
    [hasProblem, progress.hidden, cover.hidden] = [true, true, false];
  }
}

export function hideCover() {
  cover.hidden = !hasProblem;
}

/** Why this browser cannot run the program, if it cannot. */
export function whatIsMissing() {
  const graphics = document.createElement("canvas").getContext("webgl2");
  graphics?.getExtension("WEBGL_lose_context")?.loseContext();
  if (!graphics) {
    return "This browser has no WebGL 2, which membrane-lab draws with. Turn on its graphics acceleration, or try another browser.";
  }
  if (!globalThis.WebAssembly?.validate(USES_VECTORS) || !globalThis.DecompressionStream) {
    return "This browser is too old for membrane-lab, or has WebAssembly turned off. Try one from 2023 or later.";
  }
}

/** The program is stored compressed, since a plain file host does not compress it. Some hosts unpack it on the way. */
export async function compileProgram() {
  const response = await fetch(new URL("membrane_lab.wasm.gz", import.meta.url));
  if (!response.ok) {
    throw new Error(`The site answered with status ${response.status}.`);
  }
  const [reader, chunks] = [response.body.getReader(), []];
  const isPacked = () => chunks[0][0] === 0x1f;
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    chunks.push(chunk.value);
    progress.value += chunk.value.length * (isPacked() ? 1 : progress.max / progress.dataset.unpacked);
    news.textContent = `Loading… ${Math.round(100 * progress.position)}% of ${(progress.max / 1e6).toFixed(1)} MB`;
  }
  news.textContent = "Starting…";
  const stream = new Blob(chunks).stream();
  const unpacked = isPacked() ? stream.pipeThrough(new DecompressionStream("gzip")) : stream;
  return WebAssembly.compile(await new Response(unpacked).arrayBuffer());
}

/**
 * When Chromium imitates a phone, it scales the page but not its count of an element's device pixels, and the window would
 * be drawn far too large. Without that count, the window works its size out from the scale, as it does in Safari.
 */
export async function distrustWrongPixelCounts() {
  const [entry] = await new Promise((resolve) => new ResizeObserver(resolve).observe(cover));
  if (Math.abs(entry.devicePixelContentBoxSize?.[0].inlineSize - entry.contentRect.width * devicePixelRatio) > 2) {
    delete ResizeObserverEntry.prototype.devicePixelContentBoxSize;
  }
}
