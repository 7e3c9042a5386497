// The page's files. The program reads and writes them in memory, and IndexedDB keeps a copy for the next visit.

/** Two sites on one host keep their work apart. */
const NAME = `membrane-lab ${new URL("..", import.meta.url).pathname}`;
const MOST_OPENED_FILES = 30;
const MOST_KEPT_OPENED_BYTES = 1 << 20;

/** Null if the browser allows the page no storage. */
function tabStorage() {
  try {
    return sessionStorage;
  } catch {
    return null;
  }
}

const isReloaded = performance.getEntriesByType("navigation")[0]?.type !== "navigate";
if (!isReloaded) {
  tabStorage()?.removeItem(NAME);
}

/** The folder that this tab last saved its work in. */
export function workBeforeReload() {
  return tabStorage()?.getItem(NAME) ?? undefined;
}

function outcomeOf(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

async function openDatabase() {
  const opening = indexedDB.open(NAME, 1);
  opening.onupgradeneeded = () => opening.result.createObjectStore("files", { keyPath: "path" });
  const database = await outcomeOf(opening);
  return { database, kept: await outcomeOf(database.transaction("files").objectStore("files").getAll()) };
}

function isWorthKeeping({ path, bytes }) {
  return !path.startsWith("downloads/") && !(path.startsWith("opened/") && bytes.length > MOST_KEPT_OPENED_BYTES);
}

/** `warn` is called once if the files cannot be kept. */
export async function openStore(warn) {
  let hasWarned = false;
  const complain = (error) => {
    if (!hasWarned) {
      warn(`This browser cannot keep your work (${error?.name}), so save a scene or a checkpoint before you leave.`);
    }
    hasWarned = true;
    return { kept: [] };
  };
  const { database, kept } = await openDatabase().catch(complain);
  const files = new Map(kept.map((file) => [file.path, file]));
  const changed = new Set();

  // All that one save has changed goes into one transaction, so the save is kept whole or not at all.
  function commit() {
    const paths = [...changed];
    const transaction = database.transaction("files", "readwrite");
    for (const path of paths) {
      const [file, table] = [files.get(path), transaction.objectStore("files")];
      file && isWorthKeeping(file) ? table.put(file) : table.delete(path);
    }
    changed.clear();
    transaction.onabort = () => {
      complain(transaction.error);
      paths.forEach((path) => changed.add(path));
    };
    transaction.oncomplete = () => {
      const index = paths.find((path) => path.startsWith("autosave/") && path.endsWith("/index") && files.has(path));
      if (index) {
        tabStorage()?.setItem(NAME, index.slice(0, -"/index".length));
      }
    };
    transaction.commit?.();
  }

  let committing = null;
  function note(path) {
    if (database) {
      changed.add(path);
      committing ??= Promise.resolve().then(commit).catch(complain).finally(() => (committing = null));
    }
  }

  const store = {
    size: (path) => files.get(path)?.bytes.length,
    modified: (path) => files.get(path)?.time,
    read: (path, most) => files.get(path)?.bytes.subarray(0, most),
    under: (folder) => [...files.keys()].filter((path) => path.startsWith(`${folder}/`)),
    write(path, bytes) {
      // The bytes are only lent, and are part of the program's memory.
      files.set(path, { path, bytes: bytes.slice(), time: Date.now() });
      note(path);
    },
    remove(path) {
      files.delete(path);
      note(path);
    },
  };
  const newestFirst = store.under("opened").sort((a, b) => store.modified(b) - store.modified(a));
  newestFirst.slice(MOST_OPENED_FILES).forEach(store.remove);
  return store;
}
