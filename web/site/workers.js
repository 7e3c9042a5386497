// Carries messages between the window and its solvers. `src/window/worker/browser/message.rs` says what they mean.

const CRASHED = JSON.stringify("Crashed");

/** Each worker is started by the first message for its number, from the `program` that the page has compiled. */
export function workerPool(program, deliver) {
  const workers = new Map();

  function start(number) {
    const worker = new Worker(new URL("solver.js", import.meta.url), { type: "module" });
    const receive = (header, body) => {
      if (header === CRASHED) {
        worker.terminate();
        workers.delete(number);
      }
      deliver(number, header, body);
    };
    worker.onmessage = ({ data }) => receive(...data);
    worker.onerror = () => receive(CRASHED, "");
    worker.postMessage(program);
    workers.set(number, worker);
    return worker;
  }

  return { post: (number, header, body) => (workers.get(number) ?? start(number)).postMessage([header, body]) };
}
