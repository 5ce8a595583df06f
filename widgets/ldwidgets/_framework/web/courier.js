// Carries the user's moves to the kernel, one at a time. Moves made meanwhile are merged, so that
// no backlog builds. While any is under way, the element has the class "ld-waiting".
// Each has a serial number. When an answer is late, the courier asks whether that number arrived,
// and sends the move again only if it did not.
const PATIENCE_MS = 2000;

function courier(model, el, onIdle = () => {}) {
  const sender = Math.random();
  const queue = [];
  let [current, serial, timer] = [undefined, 0, undefined];

  // The waits double, so that few questions pile up behind a long cell.
  function dispatch({ message, buffers }, wait = PATIENCE_MS) {
    clearTimeout(timer);
    timer = setTimeout(dispatch, wait, { message: { is_query: true } }, 2 * wait);
    try {
      model.send({ ...message, sender, serial }, undefined, buffers);
    } catch {
      stop(); // The kernel has gone.
    }
  }
  function sendNext() {
    clearTimeout(timer);
    current = queue.shift();
    serial += 1;
    el?.classList.toggle("ld-waiting", current !== undefined);
    if (current) dispatch(current);
    else onIdle();
  }
  function stop() {
    clearTimeout(timer);
    [current, queue.length] = [undefined, 0];
    el?.classList.remove("ld-waiting");
  }
  model.on("msg:custom", (reply) => {
    if (!current || reply.sender !== sender || reply.serial !== serial) return;
    if (reply.is_done) sendNext();
    else dispatch(current);
  });

  return {
    stop,
    isBusy: () => current !== undefined,
    // `merge(waiting, message)` gives one message that stands for both, or nothing.
    post(message, merge = () => null, buffers = []) {
      const last = queue.at(-1);
      const merged = last && merge(last.message, message);
      if (merged) last.message = merged;
      else queue.push({ message, buffers });
      if (!current) sendNext();
    },
  };
}

const latest = (_, message) => message;

// Keys such as these are the notebook's or the browser's, whichever control has the focus.
const isShortcut = ({ key, ctrlKey, metaKey, altKey, shiftKey }) =>
  ctrlKey || metaKey || altKey || (shiftKey && key === "Enter") || /^F\d/.test(key);

function element(parent, tag, className, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), { className }, properties));
}

function follow(model, trait, show) {
  model.on(`change:${trait}`, show);
  show();
}

// Hears events anywhere in the explorer that holds `el`, before the notebook or a control does.
function listenInExplorer(el, types, listener, signal) {
  const hear = (event) =>
    event.target instanceof Element && el.closest(".ld-explorer")?.contains(event.target) && listener(event);
  for (const type of types) window.addEventListener(type, hear, { capture: true, signal });
}
