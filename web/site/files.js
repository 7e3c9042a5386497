// Files on their way in, by picking or dropping, and on their way out, as downloads.

/** The page keeps each file in memory, so none may be larger than a checkpoint may. */
const MOST_MEGABYTES = 256;
const DOWNLOAD_LIFETIME_MS = 60_000;

/** Files that come together may name each other. A lesson names scenes, a scene outlines, and a .vertex has its .spring. */
function rank(name, bytes) {
  if (/\.toml$/i.test(name)) {
    return new TextDecoder().decode(bytes).includes("[[page]]") ? 3 : 2;
  }
  return /\.spring$/i.test(name) ? 0 : 1;
}

async function takeIn(files, store, send) {
  let leader = null;
  for (const file of files) {
    const isTooLarge = file.size > MOST_MEGABYTES * 2 ** 20;
    const contents = isTooLarge ? null : await file.arrayBuffer().catch(() => null);
    if (!contents) {
      const problem = isTooLarge ? `is larger than the limit of ${MOST_MEGABYTES} MB` : "cannot be read, or is a folder";
      return send({ warning: `${file.name} ${problem}.` });
    }
    const [path, bytes] = [`opened/${file.name}`, new Uint8Array(contents)];
    store.write(path, bytes);
    if (rank(path, bytes) > (leader?.rank ?? -1)) {
      leader = { path, rank: rank(path, bytes) };
    }
  }
  if (leader) {
    send({ open: leader.path });
  }
}

export function pick(store, send) {
  const picker = Object.assign(document.createElement("input"), { type: "file", multiple: true });
  picker.addEventListener("change", () => takeIn([...picker.files], store, send));
  picker.click();
}

export function listenForDrops(store, send) {
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    event.preventDefault();
    takeIn([...event.dataTransfer.files], store, send);
  });
}

export function download(name, bytes) {
  const href = URL.createObjectURL(new Blob([bytes]));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_LIFETIME_MS);
}
