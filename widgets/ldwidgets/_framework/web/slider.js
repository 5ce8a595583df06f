// The handle always runs from 0 to 1 and reports only the user's own moves, so it cannot overwrite
// a value that the kernel set.
function render({ model, el }) {
  el.classList.add("ld-slider");
  el.dataset.trait = model.get("trait");
  el.dataset.lmSuppressShortcuts = "true";
  const name = model.get("description");
  element(el, "span", "ld-label", { textContent: name });
  const handle = element(el, "input", "ld-handle", { type: "range", min: 0, max: 1, step: "any" });
  const readout = element(el, "input", "ld-readout", { type: "text", inputMode: "decimal" });
  handle.ariaLabel = name;
  readout.ariaLabel = `${name}, as a number`;

  let isHeld = false;
  let isBehind = true;
  const post = courier(model, el, catchUp);
  const latest = (_, message) => message;

  function catchUp() {
    if (!isBehind || isHeld || post.isBusy()) return;
    handle.value = model.get("position");
    isBehind = false;
  }
  function showText() {
    readout.value = handle.ariaValueText = model.get("text");
  }
  follow(model, "position", () => {
    isBehind = true;
    catchUp();
  });
  follow(model, "text", showText);

  const report = () => post.post({ position: handle.valueAsNumber }, latest);
  const letGo = () => {
    isHeld = false;
    catchUp();
  };
  handle.addEventListener(model.get("is_live") ? "input" : "change", report);
  handle.addEventListener("pointerdown", () => (isHeld = true));
  for (const event of ["pointerup", "pointercancel", "blur"]) {
    handle.addEventListener(event, () => setTimeout(letGo));
  }
  function reportText() {
    if (readout.value === model.get("text")) return;
    post.post({ typed: readout.value }, latest);
    showText(); // It stays if the kernel cannot read what was typed.
  }
  readout.addEventListener("change", reportText);
  // In JupyterLab, Enter alone brings no "change".
  readout.addEventListener("keydown", (event) => event.key === "Enter" && reportText());
}

export default { initialize, render };
