// Sharing the keyboard and the pointer with the browser, and typing on a touch screen.

const typing = document.getElementById("typing");
/** The hidden field always holds this, so that Backspace has something to take away. */
const FILLER = "\u200b";
let isTextWanted = false;
let isUsedByTouch = false;

function focusTyping() {
  if (isTextWanted && isUsedByTouch && document.activeElement !== typing) {
    typing.value = FILLER;
    typing.focus();
  }
}

/** A touch screen shows its keyboard only for a real field. */
export function wantText(isWanted) {
  if (isWanted !== isTextWanted) {
    isTextWanted = isWanted;
    isWanted ? focusTyping() : document.getElementById("window").focus();
  }
}

function passOnTyping(send) {
  const passOn = ({ isComposing }) => {
    if (!isComposing && typing.value !== FILLER) {
      send(typing.value === "" ? { key: "Backspace" } : { text: typing.value.replace(FILLER, "") });
      typing.value = FILLER;
    }
  };
  typing.addEventListener("input", passOn);
  typing.addEventListener("compositionend", passOn);
  typing.addEventListener("keydown", ({ key }) => key === "Enter" && send({ key }));
}

/** A site without https has no clipboard for scripts, but may still copy what is selected. */
function provideClipboard(canvas) {
  const writeText = async (text) => {
    typing.value = text;
    typing.select();
    document.execCommand("copy");
    canvas.focus();
  };
  if (!navigator.clipboard) {
    Object.defineProperty(navigator, "clipboard", { value: { writeText } });
  }
}

export function holdBackBrowserInput(canvas, send) {
  for (const kind of ["wheel", "contextmenu"]) {
    canvas.addEventListener(kind, (event) => event.preventDefault(), { passive: false });
  }
  canvas.addEventListener("keydown", (event) => {
    const ours = event.ctrlKey || event.metaKey ? /^[aosyz]$/i : /^(.|Tab|Backspace|F1)$/;
    if (ours.test(event.key)) {
      event.preventDefault();
    }
  });
  canvas.addEventListener("pointerdown", ({ pointerType }) => (isUsedByTouch = pointerType !== "mouse"));
  // Safari raises its keyboard only within a touch. Without this, the tap would also go on as a click of a mouse.
  canvas.addEventListener("touchend", (event) => {
    if (event.cancelable) {
      event.preventDefault();
    }
    focusTyping();
  });
  for (const kind of ["paste", "copy", "cut"]) {
    addEventListener(kind, () => send({ wake: null }));
  }
  passOnTyping(send);
  provideClipboard(canvas);
}
