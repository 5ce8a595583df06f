// The handle always runs from 0 to 1 and reports only the user's own moves, so it cannot overwrite
// a value that the kernel set. A key sends a share of the track, since only the kernel knows how far
// it is to the next value.
const SHARES = { ArrowRight: 0.01, ArrowUp: 0.01, PageUp: 0.1, ArrowLeft: -0.01, ArrowDown: -0.01, PageDown: -0.1 };
const ENDS = { Home: 0, End: 1 };

const mergeSteps = (waiting, { steps }) => waiting.steps && { steps: [...waiting.steps, ...steps] };

function render({ model, el }) {
  el.classList.add("ld-slider");
  el.dataset.trait = model.get("trait");
  const name = model.get("description");
  element(el, "span", "ld-label", { textContent: name });
  const handle = element(el, "input", "ld-handle", { type: "range", min: 0, max: 1, step: "any" });
  const readout = element(el, "input", "ld-readout", { type: "text" });
  const complaint = element(el, "span", "ld-complaint", { role: "alert" });
  handle.ariaLabel = name;
  readout.ariaLabel = `${name}, as a number`;

  let isHeld = false;
  let isBehind = true;
  let isLeading = false; // The handle is where the mouse put it, ahead of the kernel.
  const post = courier(model, el, catchUp);

  function catchUp() {
    if (!isBehind || isHeld || (isLeading && post.isBusy())) return;
    handle.value = model.get("position");
    isBehind = false;
  }
  function showText() {
    readout.value = handle.ariaValueText = model.get("text");
    readout.style.minWidth = `${readout.value.length}ch`;
  }
  follow(model, "position", () => {
    isBehind = true;
    catchUp();
  });
  follow(model, "text", showText);
  follow(model, "complaint", () => (complaint.textContent = model.get("complaint")));

  function report() {
    isLeading = true;
    post.post({ position: handle.valueAsNumber }, latest);
  }
  const letGo = () => {
    isHeld = false;
    catchUp();
  };
  handle.addEventListener(model.get("is_live") ? "input" : "change", report);
  handle.addEventListener("pointerdown", () => (isHeld = true));
  for (const event of ["pointerup", "pointercancel", "blur"]) {
    handle.addEventListener(event, () => setTimeout(letGo));
  }
  handle.addEventListener("keydown", (event) => {
    const { key } = event;
    if (isShortcut(event) || !(key in SHARES || key in ENDS)) return;
    event.preventDefault();
    isLeading = false;
    if (key in ENDS) post.post({ position: ENDS[key] }, latest);
    else post.post({ steps: [SHARES[key] * (event.shiftKey ? 5 : 1)] }, mergeSteps);
  });
  readout.addEventListener("change", () => {
    if (readout.value === model.get("text")) return;
    post.post({ typed: readout.value });
    showText(); // It stays if the kernel cannot read what was typed.
  });
  // In JupyterLab, Enter alone brings no "change".
  readout.addEventListener("keydown", ({ key }) => key === "Enter" && readout.dispatchEvent(new Event("change")));
  return post.stop;
}

export default { initialize, render };
