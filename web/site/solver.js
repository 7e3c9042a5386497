// A Web Worker with a solver in it. Its first message is the compiled program, and the others are orders.

import start, { WebSolver } from "./membrane_lab.js";

// A message to itself lets new orders in between two steps, and unlike a timer it is never delayed.
const { port1: alarm, port2: setAlarm } = new MessageChannel();
let solver = null;
let isWorking = false;

function withSolver(task) {
  solver.then(task).catch(() => postMessage([JSON.stringify("Crashed"), ""]));
}

function goOn(hasWork) {
  isWorking = hasWork;
  if (hasWork) {
    setAlarm.postMessage(null);
  }
}

alarm.onmessage = () =>
  withSolver((solver) => {
    const answer = solver.work();
    if (answer) {
      postMessage(answer);
    }
    goOn(Boolean(answer));
  });

onmessage = ({ data }) => {
  if (!solver) {
    solver = start({ module_or_path: data }).then(() => new WebSolver());
    return;
  }
  withSolver((solver) => {
    solver.accept(...data);
    if (!isWorking) {
      goOn(true);
    }
  });
};
