// The one rule for keys, for whatever has the focus in an explorer: shortcuts go to the notebook,
// and all other keys stay with the control. Escape drops what was typed, and leaves for the cell.
function shareKeys(el, signal) {
  let beforeTyping = null;
  listenInExplorer(el, ["beforeinput"], ({ target }) => (beforeTyping ??= target.value), signal);
  listenInExplorer(el, ["change", "focusout"], () => (beforeTyping = null), signal);

  function route(event) {
    const { target } = event;
    // JupyterLab matches its one-letter commands on the focused element itself, so a mark on a
    // parent would not stop them.
    target.toggleAttribute("data-lm-suppress-shortcuts", !isShortcut(event));
    if (isShortcut(event)) {
      event.stopPropagation = () => {}; // The text boxes of ipywidgets would stop every key.
    } else if (event.key === "Escape") {
      if (typeof beforeTyping === "string") {
        target.value = beforeTyping;
        target.dispatchEvent(new Event("input", { bubbles: true }));
      }
      target.blur();
      target.closest(".jp-Cell")?.focus({ preventScroll: true });
    }
  }
  listenInExplorer(el, ["keydown"], route, signal);
}
